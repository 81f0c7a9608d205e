"""How often the search for causes is wrong: on printed values with no cause, and on slips that we plant.

Each trial puts one made-up value in the place of a real printed number, leaves the paper's other numbers as they
are, and runs the very search and rule that the ledger uses.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hivrepro.audit import slips
from hivrepro.audit.causes import Causes
from hivrepro.audit.departures import Departure
from hivrepro.audit.search import CHANCE_LIMIT
from hivrepro.errors import Problem
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project

_SPREAD = 2.0
"""A false value misses ours by the real mismatch, times or divided by up to this factor, to either side."""
_MOST_DRAWS = 200


class Outcome(NamedTuple):
    kind: str
    """Of the planted slip; for a false value, that which explained it, if any."""
    digits: int
    found: bool
    explained: bool


def calibrate(project: Project, seed: int, false_values: int, planted: int, reach: float) -> dict[str, Any]:
    papers = [Causes(project, paper, reach) for paper in project.papers]
    if not any(causes.targets for causes in papers):
        raise Problem("calibrate: no printed number is a mismatch, so there is nothing to model the trials on")
    false = list(_false_trials(papers, np.random.default_rng([seed, 0]), false_values))
    slipped = list(_planted_trials(papers, np.random.default_rng([seed, 1]), planted))
    return {
        "false_explained": _share(false, "explained"),
        "planted_found": _share(slipped, "found"),
        "planted_explained": _share(slipped, "explained"),
        "false_trials": len(false),
        "planted_trials": len(slipped),
        "seed": seed,
        "chance_limit": CHANCE_LIMIT,
        "false_by_digits": _split(false, lambda o: o.digits, ["explained"]),
        "false_by_kind": {kind: n / len(false) for kind, n in Counter(o.kind for o in false if o.explained).items()},
        "planted_by_digits": _split(slipped, lambda o: o.digits, ["found", "explained"]),
        "planted_by_kind": _split(slipped, lambda o: o.kind, ["found", "explained"]),
    }


def _false_trials(papers: Sequence[Causes], rng: np.random.Generator, count: int) -> Iterator[Outcome]:
    """Each real mismatch in turn. The real printed value is never drawn, since it may have a cause."""
    places = [(causes, key) for causes in papers for key in causes.targets]
    for causes, key in (places[i % len(places)] for i in range(count)):
        real, ours = causes.targets[key].printed, causes.ours(causes.published.numbers[key])
        for draw in range(_MOST_DRAWS):
            gap = abs(real.value - ours) * _SPREAD ** rng.uniform(-1, 1 + draw / 20)
            printed = _printed_like(real, ours + gap * rng.choice([-1, 1]))
            if not printed.matches(ours) and printed.value != real.value and printed.value * real.value >= 0:
                cause, tried = _search_with(causes, key, printed, ours)
                kind = next(
                    (each.kind for each in tried if cause and cause.slip in each.hits), "follows from another number"
                )
                yield Outcome(kind, printed.digits, False, cause is not None)
                break


def _planted_trials(papers: Sequence[Causes], rng: np.random.Generator, count: int) -> Iterator[Outcome]:
    """Each kind in turn, on any printed number that it can move. The value is worked out anew, with no table."""
    places = [(causes, key, claim) for causes in papers for key, claim in causes.published.numbers.items()]
    kinds = list(slips.KINDS)
    while count > 0 and kinds:
        kind = kinds.pop(0)
        for place in rng.permutation(len(places)):
            causes, key, claim = places[place]
            real, ours, measure = Printed(claim.printed), causes.ours(claim), claim.of.partition(".")[2]
            table = causes.search.tables.table(kind, causes.scenario(claim), measure, Departure())
            moved = np.flatnonzero(np.abs(table.values - ours) > real.unit)
            if moved.size:
                slip = table.at(rng.choice(moved))
                printed = _printed_like(real, causes.value(claim, slip))
                cause, tried = _search_with(causes, key, printed, ours)
                found = any(slip in each.hits for each in tried) or bool(cause and cause.slip == slip)
                yield Outcome(kind, printed.digits, found, cause is not None)
                count, kinds = count - 1, [*kinds, kind]
                break


def _search_with(causes: Causes, key: str, printed: Printed, ours: float) -> tuple[Any, list[Any]]:
    claim = causes.published.numbers[key]
    target = causes.target(claim.model_copy(update={"printed": printed.text}), ours)
    others = {k: t for k, t in causes.targets.items() if t.of != claim.of}
    accepted, tried = causes.search.run(others | {key: target})
    return accepted.get(key), tried[key]


def _printed_like(real: Printed, value: float) -> Printed:
    return Printed(real.like(round(value, real.decimals)))


def _share(outcomes: Sequence[Outcome], field: str) -> float:
    return sum(getattr(outcome, field) for outcome in outcomes) / max(len(outcomes), 1)


def _split(outcomes: Sequence[Outcome], by: Callable[[Outcome], Any], fields: list[str]) -> dict[str, Any]:
    groups = {group: [o for o in outcomes if by(o) == group] for group in sorted(set(map(by, outcomes)))}
    return {
        str(g): {"trials": len(own), **{field: _share(own, field) for field in fields}} for g, own in groups.items()
    }
