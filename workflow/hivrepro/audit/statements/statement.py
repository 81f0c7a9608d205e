"""A statement as a pair of formulas, and how it fares in each of many parameter sets."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.evaluation import Quantities
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.analysis.steady.equilibria import is_endemic
from hivrepro.audit.conventions import Convention
from hivrepro.model.formula import COMPARISONS, Formula, call, conjuncts, number
from hivrepro.model.quantities import ALONG_THE_RUN, AT_REST, OF_THE_THRESHOLD, R0, rewritten, uses

ALWAYS = call("eq", number(1), number(1))
_CLEARLY = 5e-4
"""A set is used only if it meets the condition by this share of its sides. At a threshold, runs settle too slowly."""
_IDENTICAL = 1e-12
_MISSED_ROOTS = (1, 2, 3, 4, 8)
_STEADY = (*AT_REST, *OF_THE_THRESHOLD, "critical", "endemic_count")


class Tally(NamedTuple):
    """Each has an entry for each set. Of those that `meet` the condition, each has one of the next four marks."""

    meet: Array
    hold: Array
    fail: Array
    tie: Array
    """The sides are too close to tell."""
    lack: Array
    """A side has no value, or the condition has none."""
    margin: Array
    """How far the statement is from failing, in units of our error."""
    states: Array
    """Where it fails in one of several stable states, that state; else NaN."""


class Statement(NamedTuple):
    holds: Formula
    given: Formula
    from_any_start: bool = True
    conventions: tuple[Convention, ...] = ()
    """Other meanings that its R0 may have."""

    def uses(self, *operations: str) -> bool:
        return uses(self.holds, *operations) or uses(self.given, *operations)

    @property
    def is_an_equation(self) -> bool:
        return all(part.op == "eq" for part in conjuncts(self.holds))

    def is_quick(self, reference: OneScenario) -> bool:
        return reference.is_quick(self.holds) and reference.is_quick(self.given)

    def under(self, convention: Convention) -> "Statement":
        return self._replace(holds=convention.applied_to(self.holds), given=convention.applied_to(self.given))

    def with_more_roots(self) -> list["Statement"]:
        """The statement as it would stand had we missed one root, or a few. None if it counts no roots."""

        def counting(more: int, formula: Formula) -> Formula:
            return rewritten(
                formula, lambda part: call("add", part, number(more)) if part.op == "endemic_count" else part
            )

        missed = _MISSED_ROOTS if self.uses("endemic_count") else ()
        return [self._replace(holds=counting(more, self.holds), given=counting(more, self.given)) for more in missed]

    def in_one(self, one: OneScenario) -> float:
        """1 if it holds or its condition is not met, 0 if it fails, and NaN if we cannot tell."""
        return one.number(call("or", call("not", self.given), self.holds))

    def tally(self, solved: ManySets, at_the_edge: bool = False) -> Tally:
        """With `at_the_edge`, a set counts however narrowly it meets the condition."""
        nowhere = np.zeros(solved.size, dtype=bool)
        meet, fail, tie, lack = (nowhere.copy() for _ in range(4))
        margin = np.full(solved.size, np.inf)
        states = np.full((solved.system.size, solved.size), np.nan)
        has_a_meaning = self.has_a_meaning(solved)

        for view, applies, is_needed in self._views(solved):
            applies = applies & has_a_meaning
            here = applies & (view.value(self.given) == 1) & (at_the_edge | is_clearly_met(self.given, view))
            holds = view.value(self.holds)
            is_open = here & np.isnan(holds) & is_needed
            is_missing = lacks_a_side(self.holds, view)
            is_unknown = applies & is_needed & np.isnan(view.value(self.given)) & lacks_a_side(self.given, view)

            newly_failing = here & (holds == 0) & ~fail
            if view is not solved:
                states[:, newly_failing] = view.reached[:, newly_failing]
            meet |= here | is_unknown
            fail |= newly_failing
            tie |= is_open & ~is_missing
            lack |= (is_open & is_missing) | (is_unknown & (holds != 1))
            margin = np.fmin(margin, np.where(here, _margin(self.holds, view), np.inf))
        lack &= ~fail
        tie &= ~fail & ~lack
        return Tally(meet, meet & ~(fail | tie | lack), fail, tie, lack, margin, states)

    def surely_fails(self, solved: ManySets, tally: Tally) -> Array:
        """By set: whether it fails, and would do so with more roots than we find, or with another R0."""
        if not tally.fail.any():
            return tally.fail
        others = [other for other in map(self.under, self.conventions) if other.is_quick(solved.reference)]
        others += self.with_more_roots()
        return np.all([tally.fail, *(other.tally(solved).fail for other in others)], axis=0)

    def has_a_meaning(self, solved: ManySets) -> Array:
        """False for a set in which a population dies out or grows without end, where the scenario's own does not."""
        if not self.uses(*_STEADY) or np.isnan(solved.reference.number(R0)):
            return np.ones(solved.size, dtype=bool)
        may_be_zero = solved.reference.number(R0) == 0 or (self.given != ALWAYS and uses(self.given, "eq"))
        r0 = solved.value(R0)  # Without its vectors, say, a model has an R0 of 0.
        return np.asarray(np.isfinite(r0) & (may_be_zero | (r0 > 0)))

    def is_identical(self, solved: ManySets) -> Array:
        """By set: whether the sides of a strict inequality are the same to the last digits, and no run made them so.

        A run that has all but settled also gives such sides, and there the inequality is true.
        """
        identical = np.zeros(solved.size, dtype=bool)
        for part in conjuncts(self.holds):
            if part.op in ("lt", "gt", "ne"):
                left, right = map(solved.value, part.args)
                identical |= np.abs(left - right) <= _IDENTICAL * np.abs(left)
        for part in self.holds.parts():
            if part.op in ("peak", "peak_time"):
                identical &= solved.value(Formula("peak_time", part.args)) == 0
            elif part.op in (*ALONG_THE_RUN, *AT_REST) and not solved.is_quick(part):
                identical &= False
        return identical

    def _views(self, solved: ManySets) -> Iterator[tuple[ManySets, Array | bool, bool]]:
        """The sets in each of their stable states, with those that have it, and whether it must give a value."""
        reference = solved.reference
        is_about_any_start = self.from_any_start and self.uses("equilibrium")
        if not is_about_any_start or not reference.routes.finds_stable_states:
            yield solved, True, True
            return

        rest = solved.rest
        at_equilibrium = [part for part in call("and", self.holds, self.given).parts() if part.op == "equilibrium"]
        if all(map(reference.is_quick, at_equilibrium)):
            for place, states in enumerate(rest.stable):
                yield solved.resting_at(states), rest.has_state(states) | (place == 0), True
            return

        yield solved, True, True
        for states in rest.stable:
            is_a_state = rest.has_state(states) & (rest.is_independent_of_start | is_endemic(rest.system, states))
            yield solved.resting_at(states), is_a_state, False


def lacks_a_side(condition: Formula, solved: Quantities) -> Array:
    if condition.op in COMPARISONS:
        left, right = map(solved.value, condition.args)
        return np.asarray(np.isnan(left) | np.isnan(right))
    lacking = [lacks_a_side(part, solved) for part in condition.args]
    return np.any([np.zeros(solved.size, dtype=bool), *lacking], axis=0)


def is_clearly_met(condition: Formula, solved: Quantities) -> Array:
    clear = np.ones(solved.size, dtype=bool)
    for part in conjuncts(condition):
        if part.op in ("lt", "le", "gt", "ge"):
            left, right = map(solved.value, part.args)
            clear &= (np.abs(left - right) >= _CLEARLY * (np.abs(left) + np.abs(right))) | (left == right)
    return clear


@np.errstate(all="ignore")
def _margin(condition: Formula, solved: Quantities) -> Array:
    op = condition.op
    if op in ("and", "or"):
        return reduce(np.minimum if op == "and" else np.maximum, [_margin(part, solved) for part in condition.args])
    if op == "not":
        return -_margin(condition.args[0], solved)
    if op in ("eq", "ne"):  # Rounding is all that an equation's margin would follow.
        return np.where(solved.value(condition) == 1, np.inf, -np.inf)
    left, right = condition.args
    gap = (solved.value(left) - solved.value(right)) / (solved.error(left) + solved.error(right) + 1e-300)
    return gap if op in ("gt", "ge") else -gap
