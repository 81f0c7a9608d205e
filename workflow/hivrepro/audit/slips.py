"""The kinds of slip that the search tries. Each is general: none knows a paper or a claim."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, product

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.audit.departures import Departure, switches
from hivrepro.audit.evaluation import Evaluator, needs_a_run
from hivrepro.model.scenario import Scenario
from hivrepro.plugins import offered

REACH = 5.0
"""A round value is tried if it is within this factor of the printed one."""
ROUNDED, EXCHANGED, ROUNDED_TWICE = "one rounded intermediate", "two indices exchanged", "two rounded intermediates"
READ_EARLY, BORROWED, HELD = "a run read at a round year", "a borrowed initial state", "a switch held in one branch"
BOTH = "a borrowed state and a held switch"
ONE, TWO = "one round parameter", "two round parameters"
KINDS = (ROUNDED, EXCHANGED, ROUNDED_TWICE, READ_EARLY, BORROWED, HELD, BOTH, ONE, TWO)
"""Simplest first."""

_MANTISSAS = ("1", "1.5", "2", "2.5", "3", "4", "5", "6", "7", "8", "9")
_DECIMALS = range(7)
_LAST_YEAR = 2000
_MOST_SETS = 500_000
_MOST_RUNS = 300
"""For a measure that takes a run for each set, or a solution with this many states, far fewer sets are affordable."""


@dataclass
class Table:
    """A quantity under each slip of one kind. Slips that are the same for all scenarios are `listed`."""

    values: Array = field(default_factory=lambda: np.empty(0))
    listed: Sequence[Departure] = ()
    slip: Callable[[int], Departure] | None = None

    def at(self, row: int) -> Departure:
        return self.slip(row) if self.slip else self.listed[row]


def round_values(near: float, reach: float = REACH) -> list[float]:
    if near <= 0:
        return []
    powers = range(math.floor(math.log10(near / reach)), math.ceil(math.log10(near * reach)) + 1)
    values = (float(f"{mantissa}e{power}") for power in powers for mantissa in _MANTISSAS)
    return [v for v in values if 1 / reach - 1e-9 <= v / near <= reach + 1e-9 and not math.isclose(v, near)]


class Slips:
    """A paper's tables, each worked out once. None of them depends on a printed value."""

    def __init__(self, evaluator: Evaluator, reach: float = REACH) -> None:
        self.evaluator, self.reach = evaluator, reach
        self._tables: dict[tuple[str, str, str, Departure], Table] = {}

    def table(self, kind: str, scenario: Scenario, measure: str, given: Departure) -> Table:
        """Each slip is laid over `given`."""
        if (key := (kind, scenario.name, measure, given)) not in self._tables:
            starts = dict.fromkeys(
                [given, replace(given, before_changes=bool(scenario.changes) or given.before_changes)]
            )
            if kind in (READ_EARLY, BORROWED, HELD, BOTH):
                self._tables[key] = self._of_runs(kind, scenario, measure, given)
            else:
                make = {EXCHANGED: self._exchanges, ONE: self._singles, TWO: self._pairs}.get(kind)
                parts = [
                    make(scenario, measure, s) if make else self._roundings(kind, scenario, measure, s) for s in starts
                ]
                self._tables[key] = _joined(parts)
        return self._tables[key]

    def _roundings(self, kind: str, scenario: Scenario, measure: str, start: Departure) -> Table:
        paper = self.evaluator.paper
        names = [name for name in offered(paper, "measures", "INTERMEDIATES", ()) if name not in dict(start.round)]
        if measure not in self.evaluator.closed:
            return Table()
        p, ours = start.parameters(scenario), self.evaluator.value(scenario, measure, start)

        def values(choices: Sequence[dict[str, int]]) -> Array:
            rounding = {name: np.array([choice.get(name, np.nan) for choice in choices]) for name in names}
            return np.broadcast_to(closed_forms(paper, p, dict(start.round) | rounding)[measure], len(choices))

        felt = [name for name, value in zip(names, values([{name: 0} for name in names]), strict=True) if value != ours]
        count = 1 if kind == ROUNDED else 2
        choices = [
            dict(zip(own, d, strict=True))
            for own in combinations(felt, count)
            for d in product(_DECIMALS, repeat=count)
        ]
        return Table(values(choices), [Departure(round=tuple(choice.items())).over(start) for choice in choices])

    def _exchanges(self, scenario: Scenario, measure: str, start: Departure) -> Table:
        p, letters = start.parameters(scenario), dict[str, list[str]]()
        for name in p:
            letters.setdefault(_letter(name), []).append(name)
        pairs = [(a, b) for own in letters.values() for a, b in combinations(own, 2) if p[a] != p[b]]
        pairs = pairs[: self._affordable(scenario, measure)]

        def changed(each: Scenario) -> dict[str, Array]:
            own, columns = (
                start.parameters(each),
                {name: np.full(len(pairs), np.nan) for pair in pairs for name in pair},
            )
            for row, (a, b) in enumerate(pairs):
                columns[a][row], columns[b][row] = own.get(b, np.nan), own.get(a, np.nan)
            return columns

        values = self.evaluator.over_sets(scenario, measure, start, changed, len(pairs))
        return Table(values, [Departure(exchange=(pair,)).over(start) for pair in pairs])

    def _of_runs(self, kind: str, scenario: Scenario, measure: str, given: Departure) -> Table:
        if measure.partition(".")[0] not in ("R0", "infected", "equilibrium", "change") and not needs_a_run(measure):
            return Table()
        starts = self._other_starts(scenario) if kind in (BORROWED, BOTH) else [""]
        holds = [True, False] * bool(switches(scenario.model)) if kind in (HELD, BOTH) else [None]
        years = [year for power in range(4) for m in _MANTISSAS if (year := float(f"{m}e{power}")) <= _LAST_YEAR]
        as_it_stands = kind == HELD or (kind != READ_EARLY and needs_a_run(measure))
        readings: list[Sequence[float | None]] = [[None]] if as_it_stands else []
        readings.append([0.0] * (measure == "R0") + years)
        listed, values = [], [np.empty(0)]
        for how in (Departure(start=start, hold=hold).over(given) for start in starts for hold in holds):
            for own in readings:
                listed += [replace(how, read_at=year) for year in own]
                values.append(self.evaluator.along_run(scenario, measure, how, own))
        return Table(np.concatenate(values), listed)

    def _other_starts(self, scenario: Scenario) -> list[str]:
        """Each other initial state of this model, among this paper's scenarios and those of the papers it builds on."""
        project, found = self.evaluator.project, {tuple(scenario.initial.items()): ""}
        own = [
            project.scenario(f"{self.evaluator.paper}/{name}") for name in project.paper(self.evaluator.paper).scenarios
        ]
        for other in (step for each in own for step in reversed(each.lineage)):
            if other.initial.keys() == scenario.initial.keys():
                found.setdefault(tuple(other.initial.items()), other.name)
        return [name for name in found.values() if name]

    def _singles(self, scenario: Scenario, measure: str, start: Departure) -> Table:
        options = {name: round_values(value, self.reach) for name, value in start.parameters(scenario).items()}
        return self._of_sets(scenario, measure, start, options, 1)

    def _pairs(self, scenario: Scenario, measure: str, start: Departure) -> Table:
        """Of the parameters that move the quantity on their own."""
        singles, ours = self._singles(scenario, measure, start), self.evaluator.value(scenario, measure, start)
        moved = np.flatnonzero(np.abs(singles.values - ours) > 1e-9 * abs(ours))
        moving = {name for row in moved for name, _ in set(singles.at(int(row)).set) - set(start.set)}
        options = {n: round_values(v, self.reach) for n, v in start.parameters(scenario).items() if n in moving}
        return self._of_sets(scenario, measure, start, options, 2)

    def _of_sets(
        self, scenario: Scenario, measure: str, start: Departure, options: dict[str, list[float]], count: int
    ) -> Table:
        owners = np.array([i for i, values in enumerate(options.values()) for _ in values], dtype=int)
        names, values = list(options), np.array([value for values in options.values() for value in values])
        if math.comb(len(values), count) > self._affordable(scenario, measure):
            return Table()
        picks = np.arange(len(values))[None] if count == 1 else np.array(np.nonzero(owners[:, None] < owners))
        changed = {name: np.full(picks.shape[1], np.nan) for name in names}
        for (i, name), pick in product(enumerate(names), picks):
            changed[name][owners[pick] == i] = values[pick[owners[pick] == i]]

        def slip(row: int) -> Departure:
            return Departure(tuple((names[owners[i]], float(values[i])) for i in picks[:, row])).over(start)

        return Table(self.evaluator.over_sets(scenario, measure, start, lambda _: changed, picks.shape[1]), slip=slip)

    @staticmethod
    def _affordable(scenario: Scenario, measure: str) -> int:
        return _MOST_RUNS if needs_a_run(measure) else int(_MOST_SETS * min(1, (10 / len(scenario.model.states)) ** 2))


def _letter(name: str) -> str:
    """What is left of a name without its index."""
    found = re.match(r"[A-Z]?[a-z]+|[A-Z]", name)
    return found[0] if found else name


def _joined(tables: list[Table]) -> Table:
    if len(tables) == 1:
        return tables[0]
    first, second = tables

    def slip(row: int) -> Departure:
        return first.at(row) if row < len(first.values) else second.at(row - len(first.values))

    return Table(np.concatenate([first.values, second.values]), [*first.listed, *second.listed], slip)
