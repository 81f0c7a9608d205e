"""When a model's events happen, and which of their assignments are known before a run."""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise

from hivrepro.model.formula import COMPARISONS, TIME, Formula, minus, value_of
from hivrepro.model.model import Event, Model


def is_at_set_times(when: Formula) -> bool:
    """Whether time enters a condition only by comparisons that are linear in it."""
    if when.op in COMPARISONS:
        return all(map(_is_linear, when.args))
    return all(map(is_at_set_times, when.args))


def times_of(event: Event, parameters: Mapping[str, float]) -> list[float]:
    """Each time at which its condition comes to hold, plus its delay."""
    turns = _turning_times(event.when, parameters)
    times = []
    held_before = event.held_before
    some_time_later = 2 * turns[-1] + 1
    for turn, next_turn in pairwise([*turns, some_time_later]):
        holds_now = bool(value_of(event.when, parameters, turn))
        holds_after = bool(value_of(event.when, parameters, (turn + next_turn) / 2))
        if (holds_now and not held_before) or (holds_after and not holds_now):
            times.append(turn + value_of(event.delay, parameters))
        held_before = holds_after
    return times


def _turning_times(when: Formula, parameters: Mapping[str, float]) -> list[float]:
    """The start, and where the two sides of a comparison meet. Both are linear in time."""
    times = {0.0}
    for part in when.parts():
        if part.op not in COMPARISONS or not part.has_time:
            continue
        gap_at_0 = value_of(minus(*part.args), parameters, 0.0)
        gap_at_1 = value_of(minus(*part.args), parameters, 1.0)
        constant_sides = [side for side in part.args if not side.has_time]
        if constant_sides and TIME in part.args:  # Taken as it is written, so that no rounding moves it.
            times.add(value_of(constant_sides[0], parameters))
        elif gap_at_0 != gap_at_1:
            times.add(gap_at_0 / (gap_at_0 - gap_at_1))
    return sorted(time for time in times if 0 <= time < math.inf)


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
    assigned = dict(first)
    needed = model.used_by(second.values())
    for definition in model.definitions:
        if definition.name in needed and assigned.keys() & definition.value.names:
            assigned[definition.name] = definition.value.substituted(assigned)
    in_earlier_values = {name: value.substituted(assigned) for name, value in second.items()}
    return first | in_earlier_values


def used_in_timing(model: Model) -> set[str]:
    """The names that decide when an event happens."""
    names: set[str] = set()
    for event in model.events:
        names.update(event.when.names, event.delay.names)
    return names


@lru_cache(maxsize=64)
def set_in_run(model: Model) -> set[str]:
    """What events assign that only a run can tell: states, and parameters that follow from states."""
    assignments: list[tuple[str, Formula]] = []
    for event in model.events:
        assignments += event.assignments.items()
    varying = {*model.state, *(definition.name for definition in model.definitions)}

    found = {name for name, _ in assignments if name in model.state}
    while True:
        unknown = varying | found
        following = {name for name, value in assignments if not unknown.isdisjoint(value.names)}
        if following <= found:
            return found
        found |= following


def _is_linear(formula: Formula) -> bool:
    timed = [argument for argument in formula.args if argument.has_time]
    if not timed:
        return True
    is_multiple = formula.op == "mul" or (formula.op == "div" and formula.args[0].has_time)
    keeps_it_linear = formula.op in ("add", "neg") or (is_multiple and len(timed) == 1)
    return keeps_it_linear and all(map(_is_linear, timed))
