"""A search for small departures that give printed values, with the number of hits expected by chance.

docs/method.md explains the families that are tried and how chance is estimated.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from hivrepro.analysis.system import Array
from hivrepro.audit.variants import Departure, evaluate
from hivrepro.inputs.printed import Printed
from hivrepro.model.scenario import Scenario
from hivrepro.papers import formulas_of

_MANTISSAS = ("1", "1.5", "2", "2.5", "3", "4", "5", "6", "7", "8", "9")
_MOST_DECIMALS = 6
_WIDEST_WINDOW = 0.05
_BLOCK = 4000
REACH = 5.0
"""A round value is tried if it is within this factor of the printed one."""


@dataclass(frozen=True)
class Target:
    """A hit is within `slack` units of the last printed digit."""

    scenario: Scenario
    measure: str
    printed: Printed
    slack: float = 1.0


@dataclass(frozen=True)
class Family:
    """`hits` are the departures that meet every target; those that give one value count once in `distinct`."""

    name: str
    tried: int
    hits: list[Departure]
    distinct: int
    expected: float


def round_values(near: float, reach: float = REACH) -> list[float]:
    if near <= 0:
        return []
    powers = range(math.floor(math.log10(near / reach)), math.ceil(math.log10(near * reach)) + 1)
    values = (float(f"{mantissa}e{power}") for power in powers for mantissa in _MANTISSAS)
    return [v for v in values if 1 / reach - 1e-9 <= v / near <= reach + 1e-9 and not math.isclose(v, near)]


def search(targets: Sequence[Target], given: Departure | None = None, reach: float = REACH) -> list[Family]:
    """Every family, simplest first. All departures are laid over `given`."""
    start = Departure(given=given)
    starts = [start] + [replace(start, before_changes=True)] * any(t.scenario.changes for t in targets)
    first = targets[0].scenario
    intermediates = formulas_of(first.paper).INTERMEDIATES
    roundings = [{name: decimals} for name in intermediates for decimals in range(_MOST_DECIMALS + 1)]
    exchanges = [(a, b) for a, b in combinations(first.model.parameter, 2) if _stem(a) == _stem(b)]
    tally = _Tally(targets, _values(targets, start, [{}])[0])

    def one_by_one(departures: list[Departure]) -> Iterator[tuple[Departure, list[dict[str, float]]]]:
        return ((departure, [{}]) for departure in departures)

    singles, pairs = [], []
    for each in starts:
        options = _options(targets, each, reach)
        singles.append((each, [{name: value} for name, values in options.items() for value in values]))
        sets = [{a: u, b: v} for a, b in combinations(options, 2) for u, v in product(options[a], options[b])]
        pairs.append((each, sets))
    return [
        tally.family("one rounded intermediate", one_by_one([replace(s, round=r) for s in starts for r in roundings])),
        tally.family("two indices exchanged", one_by_one([replace(s, exchange=e) for s in starts for e in exchanges])),
        tally.family("one round parameter", iter(singles)),
        tally.family("two round parameters", iter(pairs)),
    ]


def chance_of(departure: Departure, families: Sequence[Family]) -> float | None:
    """Hits expected by chance among departures no less simple than this one; None if it is no hit."""
    for position, family in enumerate(families, 1):
        if str(departure) in map(str, family.hits):
            return sum(simpler.expected for simpler in families[:position])
    return None


def _stem(name: str) -> str:
    return re.split(r"[_\d]", name)[0]


def _options(targets: Sequence[Target], start: Departure, reach: float) -> dict[str, list[float]]:
    """The round values of each parameter that has an effect on the targets."""
    options = {name: round_values(value, reach) for name, value in start.parameters(targets[0].scenario).items()}
    sets = [{name: value} for name, values in options.items() for value in values]
    values = _values(targets, start, [{}, *sets])
    moved = (np.abs(values[1:] - values[0]) > 1e-9 * np.abs(values[0])).any(axis=1)
    effective = {name for change, has_effect in zip(sets, moved, strict=True) if has_effect for name in change}
    return {name: values for name, values in options.items() if name in effective}


def _values(targets: Sequence[Target], start: Departure, sets: list[dict[str, float]]) -> Array:
    """One row for each of `sets` laid over `start`, one column for each target; NaN where it is no valid model."""
    values = np.full((len(sets), len(targets)), np.nan)
    for column, target in enumerate(targets):
        base = start.parameters(target.scenario)
        p = {name: np.full(len(sets), value) for name, value in base.items()}
        for row, change in enumerate(sets):
            for name, value in change.items():
                p[name][row] = value
        valid = np.flatnonzero(target.scenario.model.admits(p))
        for rows in (valid[i : i + _BLOCK] for i in range(0, len(valid), _BLOCK)):
            block = {name: array[rows] for name, array in p.items()}
            values[rows, column] = evaluate(target.scenario, target.measure, block, start.rounding)
    return values


class _Tally:
    """Counts hits, and estimates chance from how thickly the values lie around the printed ones."""

    def __init__(self, targets: Sequence[Target], ours: Array) -> None:
        self.targets, self.ours = targets, ours
        self.printed = np.array([target.printed.value for target in targets])
        self.unit = np.array([target.printed.unit for target in targets])
        self.tolerance = self.unit * [target.slack for target in targets]
        gap = np.nan_to_num(np.abs(self.printed - ours), nan=np.inf)
        self.window = np.maximum(np.minimum(2 * gap, _WIDEST_WINDOW * np.abs(self.printed)), 2 * self.unit)
        self.seen: set[tuple[float, ...]] = set()

    def family(self, name: str, batches: Iterator[tuple[Departure, list[dict[str, float]]]]) -> Family:
        tried, hits = 0, []
        near: dict[tuple[float, ...], bool] = {}
        for start, sets in batches:
            values = _values(self.targets, start, sets)
            tried += int(np.isfinite(values).all(axis=1).sum())
            distance = np.abs(values - self.printed)
            moved = (np.round(values / self.unit) != np.round(self.ours / self.unit)).any(axis=1)
            for row in np.flatnonzero((distance <= self.window).all(axis=1) & moved):
                key = tuple(np.round(values[row] / self.unit, 4).tolist())
                if key not in self.seen:
                    near[key] = bool((distance[row] <= self.tolerance).all())
                    hits += [replace(start, set=sets[row])] * near[key]
        self.seen |= near.keys()
        return Family(name, tried, hits, sum(near.values()), len(near) * float(np.prod(self.tolerance / self.window)))
