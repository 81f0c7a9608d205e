"""The rule by which a hit becomes a cause. docs/method.md states it as a formula."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from hivrepro.audit.causes import chance
from hivrepro.audit.causes.hits import Hits
from hivrepro.audit.causes.printed_number import Number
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
    """The choice among the hits on top of `given`, on the mismatches that are still `open`."""

    def __init__(self, hits: Hits, open_numbers: Sequence[Number], reproduced: Sequence[Number], given: Slip) -> None:
        self.hits = hits
        self.open = open_numbers
        self.reproduced = reproduced
        self.given = given

        self._tallies = []
        for number in open_numbers:
            self._tallies += [(number, tried) for tried in hits.tried[number.key] if tried.given == given]
        self._searched = len({number.key for number, _ in self._tallies})

    def best(self, given_by_rounding: Callable[[], set[str]]) -> Cause | None:
        """The most numbers first; then the fewest broken, and the least chance. Rounding is asked only if need be."""
        by_count = defaultdict(list)
        for candidate in self._candidates:
            if self._chance(candidate, all_count=True) < CHANCE_LIMIT:  # Weighing it can only raise its chance.
                by_count[len(candidate.gives)].append(candidate)

        for count in sorted(by_count, reverse=True):
            causes = self._weighed(by_count[count])
            causes.sort(key=lambda cause: (len(cause.breaks), cause.chance, cause.slip.size))
            for cause in causes:
                if cause.chance < CHANCE_LIMIT and self._beats_rounding(cause, given_by_rounding):
                    return cause._replace(rivals=self._rivals(cause))
        return None

    @cached_property
    def _candidates(self) -> list[_Candidate]:
        """Where hits are too many to follow up, those on the numbers with the fewest go first."""
        of_one_number = []
        shared = []
        for number, tried in sorted(self._tallies, key=lambda tally: len(tally[1].hits)):
            for slip in tried.hits:
                if slip.digits_exchanged:
                    of_one_number.append(_Candidate(slip, gives=[number], moved=1))
                else:
                    shared.append(slip)

        evaluator = self.hits.influence.evaluator
        are_quick = all(evaluator.is_quick(number.quantity) for number in self.open)
        most = _MOST_CANDIDATES if are_quick else _MOST_CANDIDATES_THAT_NEED_RUNS
        distinct = list(dict.fromkeys(shared))
        return of_one_number + self._across_the_paper(distinct[:most])

    def _across_the_paper(self, slips: list[Slip]) -> list[_Candidate]:
        """Try each slip on all open numbers. It gives only those that it moves."""
        values = self.hits.values(self.open, slips)
        unmoved = self.hits.values(self.open, [NO_SLIP])
        units = np.array([[number.printed.unit] for number in self.open])
        stays = np.abs(values - unmoved) <= units / 100
        matches = np.array([number.printed.matches(row) for number, row in zip(self.open, values, strict=True)])

        candidates = []
        for column, slip in enumerate(slips):
            is_moved = ~stays[:, column]
            gives = list(compress(self.open, matches[:, column] & is_moved))
            if gives:
                moved = len(gives) if slip.is_in_writing else int(is_moved.sum())
                candidates.append(_Candidate(slip, gives, moved))
        return candidates

    def _weighed(self, candidates: list[_Candidate]) -> list[Cause]:
        """Each with its full chance. What the slip `given` breaks has been paid for already."""
        paid_for = set()
        if self.given != NO_SLIP:
            (already_broken,) = self._broken([self.given])
            paid_for = {number.calculation for number in already_broken}

        causes = []
        broken_by_each = self._broken([candidate.slip for candidate in candidates])
        for candidate, broken in zip(candidates, broken_by_each, strict=True):
            calculations = {number.calculation for number in broken} - paid_for
            by_chance = self._chance(candidate, all_count=not self._one_parameter_fits(candidate))
            by_chance *= _COST_OF_BREAKING ** len(calculations)
            causes.append(Cause(candidate.slip, by_chance, gives=_keys(candidate.gives), breaks=_keys(broken)))
        return causes

    def _chance(self, candidate: _Candidate, all_count: bool) -> float:
        """Its chance before the cost of what it breaks. Unless `all_count`, only its best hit is evidence."""

        def expected_hits(number: Number) -> float:
            return self.hits.expected(number, candidate.slip, self.given)

        best, *further = sorted(candidate.gives, key=expected_hits)
        by_chance = expected_hits(best) * chance.ways_to_choose(len(candidate.gives), candidate.moved, self._searched)
        if not all_count or not further:
            return by_chance

        sensitivities = self.hits.influence.sensitivities([number.quantity for number in (best, *further)])
        _, *independence = chance.new_directions(sensitivities)
        for number, new_direction in zip(further, independence, strict=True):
            start = self.hits.start(number, self.given)
            by_chance *= chance.chance_of_further_hit(number.printed, start, new_direction)
        return by_chance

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
        made_throughout = [NO_SLIP if slip.is_in_writing else slip for slip in slips]
        broken = []
        for values in self.hits.values(self.reproduced, made_throughout).T:
            pairs = zip(self.reproduced, values, strict=True)
            broken.append([number for number, value in pairs if not number.printed.matches(value)])
        return broken

    def _one_parameter_fits(self, candidate: _Candidate) -> bool:
        """Whether some value of one other parameter, round or not, gives all its numbers about as well."""
        if len(candidate.gives) < 2:
            return False
        slip = candidate.slip
        start = Slip(without_changes=slip.without_changes)
        others = self.hits.kinds.movers(candidate.gives[0].quantity)
        is_one_parameter = len(slip.new_values) == 1 and slip._replace(new_values=()) == start
        if is_one_parameter:
            others = [parameter for parameter in others if parameter.name != slip.new_values[0].name]
        return any(self._fits(parameter, candidate.gives, start) for parameter in others)

    def _fits(self, parameter: PrintedParameter, numbers: list[Number], start: Slip) -> bool:
        """Values between the round ones come from a cubic spline, so a fiftieth of each gap is allowed."""
        round_slips = self.hits.kinds.round_slips(parameter)
        round_values = [slip.new_values[0].value for slip in round_slips]
        logs = np.log([abs(parameter.value), *round_values])
        values = self.hits.values(numbers, [slip.over(start) for slip in (NO_SLIP, *round_slips)])
        known = [column for column in np.argsort(logs) if np.isfinite(values[:, column]).all()]
        if len(known) < 2:
            return False

        spline = CubicSpline(logs[known], values[:, known], axis=1)
        everywhere = np.linspace(logs[known[0]], logs[known[-1]], 4000)
        near_the_printed = logs[0] + np.linspace(-0.05, 0.05, 2000)
        curves = spline(np.concatenate([everywhere, near_the_printed]))

        printed = np.array([[number.printed.value] for number in numbers])
        allowed = np.array([[number.printed.unit + number.gap / 50] for number in numbers])
        gives_all = np.all(np.abs(curves - printed) <= allowed, axis=0)
        return bool(gives_all.any())


def cutting_off(mismatches: Sequence[Number], reproduced: Sequence[Number]) -> Cause | None:
    """Cutting off as a cause, if it gives every number.

    Half of all values are the same cut off as rounded, so each mismatch halves the chance.
    """
    for number in (*mismatches, *reproduced):
        if not number.printed.matches(number.printed.cut_off(number.ours)):
            return None
    distinct = {(number.ours, number.printed.unit) for number in mismatches}
    by_chance = 0.5 ** len(distinct)
    if by_chance >= CHANCE_LIMIT:
        return None
    return Cause(Slip(cut_off=True), by_chance, gives=_keys(mismatches))


def follows(hits: Hits, number: Number, slip: Slip) -> bool:
    """Whether an accepted slip brings a number from afar to where cutting off or rounding twice gives it."""
    is_far = chance.chance_of_following(number.printed, number.ours) < CHANCE_LIMIT
    return is_far and not slip.is_in_writing and number.printed.could_show(hits.value(number, slip))


def _keys(numbers: Sequence[Number]) -> tuple[str, ...]:
    return tuple(number.key for number in numbers)
