"""The rule by which a hit becomes a cause. docs/method.md states it as a formula."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from hivrepro.audit.causes import chance
from hivrepro.audit.causes.hits import Hits
from hivrepro.audit.causes.numbers import Number
from hivrepro.audit.causes.slip import NO_SLIP, Slip
from hivrepro.inputs.claims.digits import PrintedParameter

CHANCE_LIMIT = 0.02
"""A slip is no cause if this many hits as good, or more, are expected by chance."""
_CHANCE_LIMIT_BESIDE_ROUNDING = 1e-4
"""The same, where rounding in print gives its numbers and the slip accounts for less than rounding does."""
_COST_OF_BREAKING = 2.0
_MOST_CANDIDATES = 3000
_MOST_CANDIDATES_THAT_NEED_RUNS = 60


class Cause(NamedTuple):
    """`gives` and `breaks` are keys of numbers. `rivals` are the other slips that fit as well."""

    slip: Slip
    chance: float
    gives: tuple[str, ...]
    breaks: tuple[str, ...] = ()
    rivals: tuple[Slip, ...] = ()


class _Candidate(NamedTuple):
    """A slip with the mismatches that it gives, and the count of those that it moves."""

    slip: Slip
    gives: list[Number]
    moved: int


class Weighing:
    """Of the hits on top of `given`, on the mismatches that are still `open`."""

    def __init__(self, hits: Hits, open_numbers: Sequence[Number], reproduced: Sequence[Number], given: Slip) -> None:
        self.hits = hits
        self.open = open_numbers
        self.reproduced = reproduced
        self.given = given
        self._tallies = [(own, tried) for own in open_numbers for tried in hits.tried[own.key] if tried.given == given]
        self._searched = len({number.key for number, _ in self._tallies})

    def best(self, given_by_rounding: Callable[[], set[str]]) -> Cause | None:
        """The most numbers first; then the fewest broken, and the least chance. Rounding is asked only if need be."""
        hopeful = [each for each in self._candidates if self._chance(each, all_count=True) < CHANCE_LIMIT]
        for count in sorted({len(each.gives) for each in hopeful}, reverse=True):
            causes = self._weighed([each for each in hopeful if len(each.gives) == count])
            causes.sort(key=lambda cause: (len(cause.breaks), cause.chance, len(str(cause.slip))))
            for cause in causes:
                if cause.chance < CHANCE_LIMIT and self._beats_rounding(cause, given_by_rounding):
                    return cause._replace(rivals=self._rivals(cause))
        return None

    @cached_property
    def _candidates(self) -> list[_Candidate]:
        """Where hits are too many to follow up, those on the numbers with the fewest go first."""
        of_one_number, shared = [], []
        for number, tried in sorted(self._tallies, key=lambda tally: len(tally[1].hits)):
            for slip in tried.hits:
                if slip.digits_exchanged:
                    of_one_number.append(_Candidate(slip, [number], 1))
                else:
                    shared.append(slip)
        are_quick = all(self.hits.influence.evaluator.is_quick(number.quantity) for number in self.open)
        most = _MOST_CANDIDATES if are_quick else _MOST_CANDIDATES_THAT_NEED_RUNS
        return of_one_number + self._across_the_paper(list(dict.fromkeys(shared))[:most])

    def _across_the_paper(self, slips: list[Slip]) -> list[_Candidate]:
        """A slip gives only what it moves."""
        values = self.hits.values(self.open, slips)
        unmoved = self.hits.values(self.open, [NO_SLIP])
        matches = np.array([number.printed.matches(row) for number, row in zip(self.open, values, strict=True)])
        units = np.array([number.printed.unit for number in self.open])[:, None]
        moves = ~(np.abs(values - unmoved) <= units / 100)
        candidates = []
        for column, slip in enumerate(slips):
            gives = [self.open[row] for row in np.flatnonzero(matches[:, column] & moves[:, column]).tolist()]
            moved = len(gives) if slip.is_in_writing else int(moves[:, column].sum())
            if gives:
                candidates.append(_Candidate(slip, gives, moved))
        return candidates

    def _weighed(self, candidates: list[_Candidate]) -> list[Cause]:
        """What the slip `given` breaks has been paid for already."""
        already_broken = self._broken([self.given])[0] if self.given != NO_SLIP else []
        paid_for = {number.calculation for number in already_broken}
        causes = []
        for candidate, broken in zip(candidates, self._broken([each.slip for each in candidates]), strict=True):
            calculations = {number.calculation for number in broken} - paid_for
            by_chance = self._chance(candidate, all_count=not self._one_parameter_fits(candidate))
            by_chance *= _COST_OF_BREAKING ** len(calculations)
            causes.append(Cause(candidate.slip, by_chance, _keys(candidate.gives), _keys(broken)))
        return causes

    def _chance(self, candidate: _Candidate, all_count: bool) -> float:
        """Before the cost of what it breaks. Unless `all_count`, only its best hit is evidence."""
        expected = {own.key: self.hits.expected(own, candidate.slip, self.given) for own in candidate.gives}
        first, *further = sorted(candidate.gives, key=lambda number: expected[number.key])
        found = expected[first.key] * chance.ways_to_choose(len(candidate.gives), candidate.moved, self._searched)
        if all_count and further:
            slopes = self.hits.influence.slopes([number.quantity for number in (first, *further)])
            for number, independence in zip(further, chance.new_directions(slopes)[1:], strict=True):
                found *= chance.chance_of_further_hit(number.printed, self.hits.start(number, self.given), independence)
        return found

    def _beats_rounding(self, cause: Cause, given_by_rounding: Callable[[], set[str]]) -> bool:
        """On top of an accepted cause, rounding has been beaten already."""
        gives_all = len(cause.gives) == len(self.open) and not cause.breaks
        if gives_all or self.given != NO_SLIP or cause.chance < _CHANCE_LIMIT_BESIDE_ROUNDING:
            return True
        by_rounding = given_by_rounding() & set(_keys(self.open))
        is_as_good = by_rounding == set(cause.gives) and not cause.breaks
        return is_as_good or not by_rounding.issuperset(cause.gives)

    def _rivals(self, cause: Cause) -> tuple[Slip, ...]:
        """Slips that differ only in rounding the parts of a sum count as one."""
        others = {}
        for candidate in self._candidates:
            if set(_keys(candidate.gives)).issuperset(cause.gives):
                others[candidate.slip._replace(parts_rounded=False)] = candidate.slip
        del others[cause.slip._replace(parts_rounded=False)]
        slips = list(others.values())
        with_broken = zip(slips, self._broken(slips), strict=True)
        return tuple(slip for slip, broken in with_broken if len(broken) <= len(cause.breaks))

    def _broken(self, slips: list[Slip]) -> list[list[Number]]:
        """For each slip, the reproduced numbers that it would take off their digits."""
        values = self.hits.values(self.reproduced, [NO_SLIP if slip.is_in_writing else slip for slip in slips])
        broken = []
        for column in values.T:
            pairs = zip(self.reproduced, column, strict=True)
            broken.append([number for number, value in pairs if not number.printed.matches(value)])
        return broken

    def _one_parameter_fits(self, candidate: _Candidate) -> bool:
        """Whether some value of one other parameter, round or not, gives all its numbers about as well."""
        if len(candidate.gives) < 2:
            return False
        slip = candidate.slip
        start = Slip(without_changes=slip.without_changes)
        is_one_parameter = len(slip.new_values) == 1 and slip._replace(new_values=()) == start
        own = slip.new_values[0].name if is_one_parameter else ""
        others = [each for each in self.hits.kinds.movers(candidate.gives[0].quantity) if each.name != own]
        return any(self._fits(parameter, candidate.gives, start) for parameter in others)

    def _fits(self, parameter: PrintedParameter, numbers: list[Number], start: Slip) -> bool:
        """The values between the round ones are interpolated, so a fiftieth of each gap is allowed."""
        round_slips = self.hits.kinds.round_slips(parameter)
        places = np.log([abs(parameter.value), *(slip.new_values[0].value for slip in round_slips)])
        values = self.hits.values(numbers, [slip.over(start) for slip in (NO_SLIP, *round_slips)])
        known = [column for column in np.argsort(places) if np.isfinite(values[:, column]).all()]
        if len(known) < 2:
            return False
        spline = CubicSpline(places[known], values[:, known], axis=1)
        everywhere = np.linspace(places[known[0]], places[known[-1]], 4000)
        near_the_printed = places[0] + np.linspace(-0.05, 0.05, 2000)
        curves = spline(np.concatenate([everywhere, near_the_printed]))
        printed = np.array([[number.printed.value] for number in numbers])
        allowed = np.array([[number.printed.unit + number.gap / 50] for number in numbers])
        return bool((np.abs(curves - printed) <= allowed).all(axis=0).any())


def cutting_off(mismatches: Sequence[Number], reproduced: Sequence[Number]) -> Cause | None:
    """It must give every number. Half of all values are the same when cut off, so each mismatch halves the chance."""
    gives_all = all(own.printed.matches(own.printed.cut_off(own.ours)) for own in (*mismatches, *reproduced))
    by_chance = 0.5 ** len({(number.ours, number.printed.unit) for number in mismatches})
    return Cause(Slip(cut_off=True), by_chance, _keys(mismatches)) if gives_all and by_chance < CHANCE_LIMIT else None


def follows(hits: Hits, number: Number, slip: Slip) -> bool:
    """Whether an accepted slip brings a number from afar to where cutting off or rounding twice gives it."""
    is_far = chance.chance_of_following(number.printed, number.ours) < CHANCE_LIMIT
    return is_far and not slip.is_in_writing and number.printed.could_show(hits.value(number, slip))


def _keys(numbers: Sequence[Number]) -> tuple[str, ...]:
    return tuple(number.key for number in numbers)
