"""The search itself, and the rule by which a hit becomes a cause. It sees the printed numbers, and no variant."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from hivrepro.analysis.equations.system import Array
from hivrepro.audit.causes import chance, kinds, rounding
from hivrepro.audit.causes.kinds import Kinds
from hivrepro.audit.causes.numbers import Number
from hivrepro.audit.causes.slip import NO_SLIP, Slip
from hivrepro.inputs.claims.digits import PrintedParameter

CHANCE_LIMIT = 0.02
"""A slip is no cause if this many hits as good, or more, are expected by chance."""
CHANCE_LIMIT_BESIDE_ROUNDING = 1e-4
"""The same, where rounding in print gives its numbers and the slip accounts for less than rounding does."""
_COST_OF_BREAKING = 2.0
_MOST_WITH_PAIRS = 4
_MOST_CANDIDATES = 3000
_MOST_CANDIDATES_THAT_NEED_RUNS = 60
_MOST_LAYERS = 6


class Tried(NamedTuple):
    """One kind of slip on one number, on top of the slip `given`."""

    kind: str
    given: Slip
    slips: int
    hits: list[Slip]
    expected: float


class Cause(NamedTuple):
    """`gives` and `breaks` are keys of numbers. `rivals` are the other slips that fit as well."""

    slip: Slip
    chance: float
    gives: tuple[str, ...]
    breaks: tuple[str, ...] = ()
    rivals: tuple[Slip, ...] = ()


class _Candidate(NamedTuple):
    slip: Slip
    given: Slip
    hits: list[Number]
    moved: int
    """How many of the open mismatches it moves."""
    among: int
    """How many were searched."""


class Search:
    """`causes` and `tried` are by the key of each mismatch, and are filled by `run`."""

    def __init__(self, slips: Kinds, numbers: Sequence[Number]) -> None:
        self.kinds = slips
        self.influence = slips.influence
        self.mismatches = [number for number in numbers if number.is_mismatch]
        self.reproduced = [number for number in numbers if not number.is_mismatch]
        self.causes: dict[str, Cause] = {}
        self._kind_of: dict[tuple[Slip, Slip], str] = {}
        self.tried: dict[str, list[Tried]] = {number.key: [] for number in self.mismatches}

    @property
    def open(self) -> list[Number]:
        return [number for number in self.mismatches if number.key not in self.causes]

    @cached_property
    def given_by_rounding(self) -> set[str]:
        """The mismatches that one set of parameters within their rounding gives, with all reproduced numbers."""
        return rounding.given_at_once(self.influence, self.mismatches, self.reproduced)

    def run(self, progress: Callable[[Sequence[str]], Iterable[str]] = iter) -> "Search":
        self._accept_cutting_off()
        for kind in progress(kinds.KINDS):
            if kind != kinds.TWO:
                self._try(kind, self.open, NO_SLIP)
                continue
            self._accept(NO_SLIP)
            self._try_on_top_of_causes()
            # Pairs are dear, and so many that only a number with many digits can tell them apart.
            sharpest = sorted(
                (own for own in self.open if not own.is_close), key=lambda own: own.printed.unit / own.gap
            )
            self._try(kind, sharpest[:_MOST_WITH_PAIRS], NO_SLIP)
            self._accept(NO_SLIP)
        return self

    def values(self, numbers: Sequence[Number], slips: Sequence[Slip]) -> Array:
        """A row for each number and a column for each slip."""
        computed = [NO_SLIP if slip.digits_exchanged or slip.cut_off else slip for slip in slips]
        quantities, decimals = [own.quantity for own in numbers], [own.printed.decimals for own in numbers]
        values = self.influence.evaluator.under_slips(quantities, decimals, computed)
        for column, slip in enumerate(slips):
            if slip.digits_exchanged:
                values[:, column] = [
                    own.printed.with_digits_exchanged(own.ours, slip.digits_exchanged) for own in numbers
                ]
            if slip.cut_off:
                values[:, column] = [own.printed.cut_off(own.ours) for own in numbers]
        return values

    def value(self, number: Number, slip: Slip) -> float:
        return float(self.values([number], [slip])[0, 0])

    def tally(self, kind: str, number: Number, given: Slip = NO_SLIP) -> Tried:
        if kind == kinds.TWO:
            has_changes = bool(self.influence.evaluator.scenario(number.quantity.scenario).changes)
            starts = {given: None} | ({given._replace(without_changes=True): None} if has_changes else {})
            tables = [self.kinds.pairs(number.quantity, start) for start in starts]
            values = np.concatenate([table.values for table in tables])
            hits = [
                table.slip(int(at)) for table in tables for at in np.flatnonzero(number.printed.matches(table.values))
            ]
        else:
            slips = self.kinds.slips(kind, number, given)
            (values,) = self.values([number], slips)
            hits = [slips[at] for at in np.flatnonzero(number.printed.matches(values))]
        expected = chance.expected_hits(number.printed, self._start(number, given), values)
        return Tried(kind, given, int(np.isfinite(values).sum()), hits, expected)

    def _start(self, number: Number, given: Slip) -> float:
        """The value from which the slips on top of `given` set out."""
        value = self.value(number, given) if given != NO_SLIP and given.is_in_parameters else np.nan
        return value if np.isfinite(value) else number.ours

    def _try(self, kind: str, numbers: Sequence[Number], given: Slip) -> None:
        self.influence.slopes([number.quantity for number in numbers])
        if kind in (kinds.ONE, kinds.EXCHANGED):  # The numbers of one scenario share their solutions.
            for scenario in dict.fromkeys(number.quantity.scenario for number in numbers):
                own = [number for number in numbers if number.quantity.scenario == scenario]
                slips = dict.fromkeys(slip for number in own for slip in self.kinds.slips(kind, number, given))
                self.values(own, list(slips))
        for number in numbers:
            if (tried := self.tally(kind, number, given)).slips:
                self.tried[number.key].append(tried)
                for slip in tried.hits:
                    self._kind_of.setdefault((slip, given), kind)

    def _try_on_top_of_causes(self) -> None:
        """Authors who made one slip may have made it again with another year, or made a second beside it."""
        for cause in list(dict.fromkeys(self.causes.values()))[:_MOST_LAYERS]:
            given = cause.slip
            if given.read_at is not None:
                layers = [kinds.READ_EARLY]
                given = given._replace(parts_rounded=False)
            else:
                layers = [kinds.ROUNDED, kinds.EXCHANGED, kinds.ONE] if given.is_in_parameters else []
            moved = [
                number for number in self.open if abs(self.value(number, given) - number.ours) > number.printed.unit
            ]
            for kind in layers if not cause.rivals else ():
                self._try(kind, moved, given)
            self._accept(given)

    def _accept_cutting_off(self) -> None:
        """Half of all values are the same when cut off, so each mismatch that is not halves the chance."""
        slip = Slip(cut_off=True)
        numbers = [*self.mismatches, *self.reproduced]
        distinct = len({(number.ours, number.printed.unit) for number in self.mismatches})
        gives_all = all(number.printed.matches(number.printed.cut_off(number.ours)) for number in numbers)
        if gives_all and 0.5**distinct < CHANCE_LIMIT:
            keys = tuple(number.key for number in self.mismatches)
            self.causes = dict.fromkeys(keys, Cause(slip, 0.5**distinct, keys))

    def _accept(self, given: Slip) -> None:
        """The best of the hits on top of `given`, and then the best on the numbers that are left."""
        while cause := self._best(self._candidates(given)):
            self.causes |= dict.fromkeys(cause.gives, cause)
            self.causes |= {number.key: cause for number in self.open if self._follows(number, cause.slip)}

    def _follows(self, number: Number, slip: Slip) -> bool:
        """Whether an accepted slip brings a number from afar to where cutting off or rounding twice gives it."""
        is_far = chance.chance_of_following(number.printed, number.ours) < CHANCE_LIMIT
        return is_far and not slip.is_in_writing and number.printed.could_show(self.value(number, slip))

    def _candidates(self, given: Slip) -> list[_Candidate]:
        """Where hits are too many to follow up, those on the numbers with the fewest go first."""
        numbers = self.open
        tallies = [(own, tried) for own in numbers for tried in self.tried[own.key] if tried.given == given]
        tallies.sort(key=lambda entry: len(entry[1].hits))
        among = len({own.key for own, _ in tallies})
        is_quick = all(self.influence.evaluator.is_quick(number.quantity) for number in numbers)
        most = _MOST_CANDIDATES if is_quick else _MOST_CANDIDATES_THAT_NEED_RUNS
        shared = list(dict.fromkeys(slip for _, tried in tallies for slip in tried.hits if not slip.digits_exchanged))[
            :most
        ]
        found = [
            _Candidate(slip, given, [own], 1, among)
            for own, tried in tallies
            for slip in tried.hits
            if slip.digits_exchanged
        ]
        values = self.values(numbers, shared)
        starts = self.values(numbers, [NO_SLIP])[:, 0]
        gives = np.array([own.printed.matches(row) for own, row in zip(numbers, values, strict=True)])
        units = np.array([own.printed.unit for own in numbers])
        moves = ~(np.abs(values - starts[:, None]) <= units[:, None] / 100)
        for column, slip in enumerate(shared):
            hits = [numbers[row] for row in np.flatnonzero(gives[:, column] & moves[:, column])]
            if hits:
                moved = len(hits) if slip.is_in_writing else int(moves[:, column].sum())
                found.append(_Candidate(slip, given, hits, moved, among))
        return found

    def _best(self, candidates: list[_Candidate]) -> Cause | None:
        """The most numbers first; then the fewest broken, and the least chance."""
        hopeful = [each for each in candidates if self._chance(each, all_count=True) < CHANCE_LIMIT]
        for count in sorted({len(each.hits) for each in hopeful}, reverse=True):
            causes = self._weighed([each for each in hopeful if len(each.hits) == count])
            for cause in sorted(causes, key=lambda own: (len(own.breaks), own.chance, len(str(own.slip)))):
                if self._is_accepted(cause, candidates[0].given):
                    return cause._replace(rivals=self._rivals(cause, candidates))
        return None

    def _weighed(self, candidates: list[_Candidate]) -> list[Cause]:
        causes = []
        for candidate, broken in zip(candidates, self._broken([each.slip for each in candidates]), strict=True):
            (already,) = self._broken([candidate.given]) if candidate.given != NO_SLIP else [[]]
            calculations = {own.calculation for own in broken} - {own.calculation for own in already}
            own_chance = self._chance(candidate, all_count=not self._one_parameter_fits(candidate))
            own_chance *= _COST_OF_BREAKING ** len(calculations)
            gives, breaks = (tuple(number.key for number in own) for own in (candidate.hits, broken))
            causes.append(Cause(candidate.slip, own_chance, gives, breaks))
        return causes

    def _is_accepted(self, cause: Cause, given: Slip) -> bool:
        if cause.chance >= CHANCE_LIMIT:
            return False
        gives_all = len(cause.gives) == len(self.open) and not cause.breaks
        if gives_all or given != NO_SLIP or cause.chance < CHANCE_LIMIT_BESIDE_ROUNDING:
            return True
        by_rounding = self.given_by_rounding - self.causes.keys()
        is_as_good = by_rounding == set(cause.gives) and not cause.breaks
        return is_as_good or not by_rounding >= set(cause.gives)

    def _rivals(self, cause: Cause, candidates: list[_Candidate]) -> tuple[Slip, ...]:
        def essence(slip: Slip) -> Slip:
            return slip._replace(parts_rounded=False)

        others = {
            essence(each.slip): each.slip for each in candidates if {own.key for own in each.hits} >= set(cause.gives)
        }
        others.pop(essence(cause.slip), None)
        slips = list(others.values())
        return tuple(
            slip for slip, broken in zip(slips, self._broken(slips), strict=True) if len(broken) <= len(cause.breaks)
        )

    def _broken(self, slips: list[Slip]) -> list[list[Number]]:
        """For each slip, the reproduced numbers that it would take off their digits."""
        values = self.values(self.reproduced, [NO_SLIP if slip.is_in_writing else slip for slip in slips])
        rows = list(zip(self.reproduced, values, strict=True))
        return [[own for own, row in rows if not own.printed.matches(row[column])] for column in range(len(slips))]

    def _chance(self, candidate: _Candidate, all_count: bool) -> float:
        """Before the cost of what it breaks. Unless `all_count`, only its best hit is evidence."""
        expected = {number.key: self._expected(number, candidate) for number in candidate.hits}
        first, *further = sorted(candidate.hits, key=lambda number: expected[number.key])
        found = expected[first.key] * chance.ways_to_choose(len(candidate.hits), candidate.moved, candidate.among)
        if all_count and further:
            slopes = self.influence.slopes([number.quantity for number in (first, *further)])
            for number, share in zip(further, chance.new_directions(slopes)[1:], strict=True):
                found *= chance.chance_of_further_hit(number.printed, self._start(number, candidate.given), share)
        return found

    def _expected(self, number: Number, candidate: _Candidate) -> float:
        """On one number, by slips of its kind and of the simpler ones. It is infinite if they were not tried there."""
        kind, total = self._kind_of[candidate.slip, candidate.given], 0.0
        for tried in self.tried[number.key]:
            if tried.given == candidate.given:
                total += tried.expected
                if tried.kind == kind:
                    return total
        return np.inf

    def _one_parameter_fits(self, candidate: _Candidate) -> bool:
        """Whether some value of one other parameter, round or not, gives all its hits about as well."""
        if len(candidate.hits) < 2:
            return False
        slip = candidate.slip
        is_single = len(slip.new_values) == 1 and slip._replace(new_values=(), without_changes=False) == NO_SLIP
        own = slip.new_values[0].name if is_single else ""
        others = [each for each in self.kinds.movers(candidate.hits[0].quantity) if each.name != own]
        start = Slip(without_changes=slip.without_changes)
        return any(self._fits(parameter, candidate.hits, start) for parameter in others)

    def _fits(self, parameter: PrintedParameter, numbers: list[Number], start: Slip) -> bool:
        """The values between the round ones are interpolated, so a fiftieth of each gap is allowed."""
        slips = [NO_SLIP, *self.kinds.round_slips(parameter)]
        places = np.log([abs(parameter.value), *(slip.new_values[0].value for slip in slips[1:])])
        values = self.values(numbers, [slip.over(start) for slip in slips])
        known = [column for column in np.argsort(places) if np.isfinite(values[:, column]).all()]
        if len(known) < 2:
            return False
        spline = CubicSpline(places[known], values[:, known], axis=1)
        near_the_printed = places[0] + np.linspace(-0.05, 0.05, 2000)
        curves = spline(np.concatenate([np.linspace(places[known[0]], places[known[-1]], 4000), near_the_printed]))
        printed = np.array([[number.printed.value] for number in numbers])
        allowed = np.array([[number.printed.unit + number.gap / 50] for number in numbers])
        return bool((np.abs(curves - printed) <= allowed).all(axis=0).any())
