"""The search for the causes of a paper's mismatches, and the rule by which a cause is accepted.

It is given printed numbers and nothing else: no variant in config steers it. docs/method.md explains it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.audit import slips
from hivrepro.audit.departures import Departure
from hivrepro.audit.slips import Slips, Table
from hivrepro.inputs.formats.printed import Printed
from hivrepro.model.scenario import Scenario

CHANCE_LIMIT = 0.05
"""A slip explains nothing if the search expects this many hits as good, or more, by chance."""
_WIDEST_WINDOW = 0.05
_NONE = Departure()
_LAYERED = {slips.EXCHANGED: (slips.ROUNDED, slips.EXCHANGED), slips.ONE: (slips.ONE,)}
"""After each of these kinds, the kinds that are tried again on top of every accepted slip of that sort."""


@dataclass(frozen=True)
class Target:
    """A printed number that ours misses. It is `close` if it is called approximate, and ours is near enough."""

    scenario: Scenario = field(compare=False)
    of: str
    printed: Printed
    close: bool = False

    @property
    def measure(self) -> str:
        return self.of.partition(".")[2]


class Tried(NamedTuple):
    """One kind of slip on one number. `expected` is for hits that round to it; for others it is 1.55 times that."""

    kind: str
    given: Departure
    slips: int
    hits: list[Departure]
    expected: float


class Cause(NamedTuple):
    """`chance` is that of the evidence on which the slip was accepted. `evidence` names those numbers."""

    slip: Departure
    chance: float
    evidence: tuple[str, ...]


class _Near(NamedTuple):
    """The rows of a table that move the quantity to near the printed value, and those among them that hit it."""

    table: Table
    rows: Array
    hits: Array
    share: float
    """Of the window, that which rounds to the printed value."""


class Search:
    """It keeps what it has worked out, so that a search with one number changed is quick."""

    def __init__(self, tables: Slips) -> None:
        self.tables = tables
        self._near, self._tried = cache(self._look), cache(self._tally)
        self._values: dict[tuple[str, Departure], Any] = {}

    def value(self, scenario: Scenario, of: str, slip: Departure) -> Any:
        if (of, slip) not in self._values:
            self._values[of, slip] = self.tables.evaluator.value(scenario, of.partition(".")[2], slip)
        return self._values[of, slip]

    def run(self, targets: Mapping[str, Target]) -> tuple[dict[str, Cause], dict[str, list[Tried]]]:
        """By each target's key: its cause, where one is accepted, and all that was tried for it."""
        causes: dict[str, Cause] = {}
        tried: dict[str, list[Tried]] = {key: [] for key in targets}
        for kind, given in self._passes(causes):
            left = {
                key: target
                for key, target in targets.items()
                if (key not in causes or self._is_loose(target, causes[key], given))
                and not (target.close and kind == slips.TWO)
            }
            # A number with a cause is still searched, so that its rivals are known; but not by the dearest kinds.
            for key, target in (left if kind == slips.TWO or given != _NONE else targets).items():
                tried[key].append(self._tried(target, kind, given))
            while best := min(self._candidates(left, kind, given, tried), key=_merit, default=None):
                for key, target in targets.items():
                    if key in best.evidence or (key not in causes and self._follows(target, best.slip)):
                        causes[key] = best
                left = {key: target for key, target in left.items() if causes.get(key) != best}
        return causes, {key: [each for each in own if each.slips] for key, own in tried.items()}

    def try_alone(self, target: Target, given: Departure = _NONE) -> list[Tried]:
        """Every kind on one number, whatever is found."""
        return [each for kind in slips.KINDS if (each := self._tried(target, kind, given)).slips]

    @staticmethod
    def _passes(causes: Mapping[str, Cause]) -> Iterator[tuple[str, Departure]]:
        for kind in slips.KINDS:
            yield kind, _NONE
            accepted = dict.fromkeys(cause.slip for cause in causes.values() if not cause.slip.of_the_run)
            for given in (slip for slip in accepted if bool(slip.set) == (kind == slips.ONE)):
                yield from ((layer, given) for layer in _LAYERED.get(kind, ()))

    def _candidates(
        self, left: Mapping[str, Target], kind: str, given: Departure, tried: Mapping[str, list[Tried]]
    ) -> Iterator[Cause]:
        """Each hit whose chance is below the limit, on one number or on several together."""
        hit_by: dict[Departure, dict[str, str]] = {}
        for key, target in left.items():
            for slip in tried[key][-1].hits:
                if (
                    chance := sum(each.expected for each in tried[key]) * self._width(target, slip, kind, given)
                ) < CHANCE_LIMIT:
                    yield Cause(slip, chance, (key,))
                if kind not in (slips.ONE, slips.TWO):
                    hit_by.setdefault(slip, {}).setdefault(
                        target.scenario.name, key
                    )  # Numbers of one run are not independent.
        for slip, by_scenario in hit_by.items():
            if len(keys := tuple(by_scenario.values())) > 1:
                near = [self._near(left[key], kind, given) for key in keys]
                rivals = set.intersection(*({own.table.at(row) for row in own.rows} for own in near))
                moved = {
                    t.scenario.name
                    for t in left.values()
                    if slip in map((n := self._near(t, kind, given)).table.at, n.rows)
                }
                shares = (
                    own.share * self._width(left[key], slip, kind, given) for key, own in zip(keys, near, strict=True)
                )
                if (chance := len(rivals) * math.comb(len(moved), len(keys)) * math.prod(shares)) < CHANCE_LIMIT:
                    yield Cause(slip, chance, keys)

    def _width(self, target: Target, slip: Departure, kind: str, given: Departure) -> float:
        near = self._near(target, kind, given)
        value = next(near.table.values[row] for row in near.hits if near.table.at(row) == slip)
        return 1.0 if target.printed.matches(value) else 1.55

    def _is_loose(self, target: Target, cause: Cause, given: Departure) -> bool:
        """A number that `given` gives only if cut off or rounded twice is searched again on top of it."""
        return cause.slip == given and not target.printed.matches(self.value(target.scenario, target.of, given))

    def _follows(self, target: Target, slip: Departure) -> bool:
        return bool(target.printed.could_show(self.value(target.scenario, target.of, slip)))

    def _look(self, target: Target, kind: str, given: Departure) -> _Near:
        table, printed = self.tables.table(kind, target.scenario, target.measure, given), target.printed
        ours = self.value(target.scenario, target.of, given)
        gap = abs(printed.value - ours) if ours == ours else math.inf
        window = max(min(2 * gap, _WIDEST_WINDOW * abs(printed.value)), 2 * printed.unit)
        rows = np.flatnonzero(np.abs(table.values - printed.value) <= window)
        rows = rows[np.round(table.values[rows] / printed.unit) != np.round(ours / printed.unit)]
        return _Near(table, rows, rows[printed.could_show(table.values[rows])], printed.unit / (2 * window))

    def _tally(self, target: Target, kind: str, given: Departure) -> Tried:
        """Slips that give one value count once towards chance."""
        near = self._near(target, kind, given)
        distinct = np.unique(np.round(near.table.values[near.rows] / target.printed.unit, 2)).size
        hits = [near.table.at(row) for row in near.hits]
        return Tried(kind, given, int(np.isfinite(near.table.values).sum()), hits, distinct * near.share)


def _merit(cause: Cause) -> tuple[Any, ...]:
    """The most evidence first, then the least chance, then the fewest changes."""
    return -len(cause.evidence), cause.chance, len(str(replace(cause.slip, read_at=None)))
