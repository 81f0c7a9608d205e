"""When a model's events happen, and which of their assignments are known before a run."""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache

from hivrepro.model.formula import COMPARISONS, Formula, minus, value_of
from hivrepro.model.model import Event, Model


def is_at_set_times(when: Formula) -> bool:
    """Whether time enters a condition only by comparisons that are linear in it."""
    if when.op in COMPARISONS:
        return all(map(_is_linear, when.args))
    return all(map(is_at_set_times, when.args))


def times_of(event: Event, parameters: Mapping[str, float]) -> list[float]:
    edges = {0.0}
    for part in event.when.parts():
        if part.op in COMPARISONS and part.has_time:
            at_0, at_1 = (value_of(minus(*part.args), parameters, time) for time in (0.0, 1.0))
            plain = [value_of(side, parameters) for side in part.args if not side.has_time]
            if plain and any(side.op == "time" for side in part.args):
                edges.add(plain[0])
            elif at_0 != at_1:
                edges.add(at_0 / (at_0 - at_1))
    times, held = [], event.held_before
    rising = sorted(edge for edge in edges if 0 <= edge < math.inf)
    for edge, following in zip(rising, [*rising[1:], 2 * rising[-1] + 1], strict=True):
        now, after = (bool(value_of(event.when, parameters, time)) for time in (edge, (edge + following) / 2))
        if (now and not held) or (after and not now):
            times.append(edge + value_of(event.delay, parameters))
        held = after
    return times


def combined(model: Model, timed: Iterable[tuple[float, Event]]) -> dict[float, dict[str, Formula]]:
    """The events of each time as one assignment, in the file's order and by SBML's `useValuesFromTriggerTime`."""
    timeline: dict[float, dict[str, Formula]] = {}
    for at, event in timed:
        earlier = timeline.get(at, {})
        if event.uses_values_from_trigger:
            timeline[at] = earlier | event.assignments
        else:
            timeline[at] = followed_by(model, earlier, event.assignments)
    return timeline


def followed_by(model: Model, first: dict[str, Formula], second: dict[str, Formula]) -> dict[str, Formula]:
    """One assignment that does what these two do in turn."""
    assigned, needed = dict(first), model.used_by(second.values())
    for definition in model.definitions:
        if definition.name in needed and assigned.keys() & definition.value.names:
            assigned[definition.name] = definition.value.substituted(assigned)
    return first | {name: value.substituted(assigned) for name, value in second.items()}


@lru_cache(maxsize=64)
def set_in_run(model: Model) -> set[str]:
    """What events assign that only a run can tell: states, and parameters that follow from states."""
    assignments = [pair for event in model.events for pair in event.assignments.items()]
    found = {name for name, _ in assignments if name in model.state}
    unknown = set(model.state) | {definition.name for definition in model.definitions}
    while more := {name for name, value in assignments if (unknown | found) & set(value.names)} - found:
        found |= more
    return found


def _is_linear(formula: Formula) -> bool:
    timed = [argument for argument in formula.args if argument.has_time]
    scaling = len(timed) == 1 and (formula.op == "mul" or (formula.op == "div" and formula.args[0].has_time))
    return not timed or ((scaling or formula.op in ("add", "neg")) and all(map(_is_linear, timed)))
