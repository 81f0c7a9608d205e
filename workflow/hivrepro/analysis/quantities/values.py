"""A formula's value for one scenario, and for many parameter sets around it. Each of the two leans on the other."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from hivrepro.analysis.by_runs import solve_by_runs
from hivrepro.analysis.equations.system import Array, stack_as_wide_as
from hivrepro.analysis.quantities import missing
from hivrepro.analysis.quantities.arithmetic import BEYOND_DOUBT, GIVEN, SOLVED
from hivrepro.analysis.quantities.course import Course
from hivrepro.analysis.quantities.evaluation import Quantities
from hivrepro.analysis.quantities.routes import Routes
from hivrepro.analysis.reasons import NoValue, Reason, Why, reason_of
from hivrepro.analysis.rest_states import RestStates
from hivrepro.analysis.runs.simulation import Run
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.endemic import all_roots, eligible
from hivrepro.analysis.steady.equilibria import is_endemic, without_counters
from hivrepro.analysis.steady.infection_free import as_of
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.analysis.variation import Variation
from hivrepro.errors import SolverError
from hivrepro.model.formula import Formula
from hivrepro.model.model import Values
from hivrepro.model.quantities import (
    ALONG_THE_RUN,
    AT_REST,
    OF_THE_THRESHOLD,
    R0,
    RootChoice,
    outermost_quantities,
    root_choice,
)
from hivrepro.model.scenario import Scenario

ClosedForms = Callable[[Values], Values]
"""A paper's own measures, from its parameters."""
_MOST_RUNS_KEPT = 300


class OneScenario(Quantities):
    """Exact values, by the definitions of `Solution`."""

    def __init__(
        self, solution: Solution, closed_forms: ClosedForms = dict, course: Callable[[Scenario], Course] = Course
    ) -> None:
        super().__init__(solution.scenario, 1)
        self.solution = solution
        self.routes = Routes(solution)
        self.closed_forms = closed_forms
        self.course = course(self.scenario)
        self._course_of = course
        self._failures: dict[Formula, Reason] = {}
        self._peaks = cache(self._peak)
        self._others: dict[str, OneScenario] = {}

    def number(self, formula: Formula) -> float:
        return float(self.value(formula)[0])

    def why_missing(self, formula: Formula) -> Reason:
        """For a formula without a value: the reason of the innermost quantity that has none."""
        if formula.op == "base":
            return replace(self.base.why_missing(formula.args[0]), in_base=True)
        if formula.op == "with":
            return self.with_values(formula.value).why_missing(formula.args[0])
        for part in outermost_quantities(*formula.args):
            if np.isnan(self.number(part)):
                return self.why_missing(part)

        if formula.op == "elasticity" and self.number(formula.args[0]) == 0:
            return Reason(Why.ZERO_HAS_NO_ELASTICITY)
        if formula.op == "critical" and np.isnan(self.number(R0)):
            return self.why_missing(R0)
        return self._failures.get(formula) or missing.why_missing(formula, self.solution)

    def over_time(self, formula: Formula, run: Run) -> Array:
        return self.in_state(formula, run.states, run.parameters, run.cumulative)

    def over(self, values: Values) -> "ManySets":
        """With these values at the end. A parameter that changes during the run is scaled throughout."""
        return ManySets(self, Variation.throughout(self.scenario, values))

    def with_values(self, values: Iterable[tuple[str, float]]) -> "OneScenario":
        return self.over(dict(values)).single(0)

    def other(self, scenario: Scenario) -> "OneScenario":
        """A scenario that was made from this one. The latest are kept, since statements share their sets."""
        key = repr([(each.parameters, each.initial, each.changes, each.years) for each in scenario.lineage[:2]])
        found = self._others.pop(key, None) or OneScenario(Solution(scenario), self.closed_forms)
        self._others[key] = found
        if len(self._others) > _MOST_RUNS_KEPT:
            del self._others[next(iter(self._others))]
        return found

    @cached_property
    def parameters(self) -> Values:
        return self.solution.final_parameters

    @cached_property
    def base(self) -> "OneScenario":
        assert self.solution.base
        return OneScenario(self.solution.base, self.closed_forms, self._course_of)

    @property
    def reached(self) -> Array:
        return self.routes.reached

    def roots(self, choice: RootChoice) -> list[Array]:
        """The endemic roots that a claim can mean, as columns; the one that it does mean first."""
        return [root for root in eligible(self.system, self._endemic_roots, choice) if is_endemic(self.system, root)[0]]

    def varied(self, variation: Variation) -> "ManySets":
        return ManySets(self, variation, near=self)

    def solved_anew(self, variation: Variation) -> "OneScenario":
        return ManySets(self, variation).single(0)

    def is_quick(self, formula: Formula) -> bool:
        return self.routes.is_quick(formula)

    @cached_property
    def _endemic_roots(self) -> list[Array]:
        """Where the rates still change with time, the equations have no roots."""
        if self.solution.free.limit.fails_for(Why.STILL_CHANGING):
            raise NoValue(self.scenario.name, "root", Reason(Why.STILL_CHANGING))
        return all_roots(self.system, self.solution.people, self.solution.free.parameters, [self.reached])

    @cached_property
    def _shares(self) -> "OneScenario | None":
        shares = self.solution.shares
        return OneScenario(shares) if shares else None

    def _quantity(self, formula: Formula) -> Array:
        try:
            found = self._exactly(formula)
        except SolverError as error:
            self._failures[formula] = reason_of(error)
            found = None
        return np.asarray(np.nan if found is None else found, dtype=float)

    def _exactly(self, formula: Formula) -> Any:
        solution = self.solution
        op = formula.op
        if op == "R0":
            return solution.r0
        if op == "R0_start":
            return solution.r0_start
        if op in OF_THE_THRESHOLD:
            if not self.scenario.model.infected:
                return None
            return self._of_threshold(formula, solution.free.threshold)
        if op == "closed_form":
            return self.closed_forms(self.parameters)[formula.value]
        if op == "base":
            return self.base.value(formula.args[0])
        if op == "as_of":
            quantity, time = formula.args
            if not self.number(time) >= 0:
                return None
            return OneScenario(Solution(as_of(self.scenario, self.number(time))), self.closed_forms).value(quantity)
        if op == "in_shares":
            return self._shares and self._shares.value(formula.args[0])
        if op in (*AT_REST, "endemic_count"):
            return self._at_rest(formula)
        return self._along_the_run(formula)

    def _at_rest(self, formula: Formula) -> Any:
        if self.reads_shares(formula):
            assert self._shares
            return self._shares.value(formula) if self._is_a_ratio(formula) else None
        if formula.op == "endemic_count":
            return len(self.roots(root_choice(formula)))
        return self.in_state(formula.args[0], *self._state_of(formula))

    def reads_shares(self, formula: Formula) -> bool:
        """Whether a quantity at rest is taken from the shares of a population that has no steady size."""
        limit = self.solution.limit if formula.op == "equilibrium" else self.solution.free.limit
        return limit.states is None and self._shares is not None

    def _is_a_ratio(self, formula: Formula) -> bool:
        """Whether it stays the same when every state is doubled."""
        x = np.linspace(1, 2, self.system.size)[:, None]
        pairs = [self.in_state(part, x * [1, 2], self.p) for part in formula.args]
        return all(math.isclose(once, twice) for once, twice in pairs)

    def _state_of(self, formula: Formula) -> tuple[Array, Array]:
        """The states and the parameters at which a quantity at rest is read."""
        if formula.op == "endemic":
            roots = self.roots(root_choice(formula))
            if not roots:
                raise NoValue(self.scenario.name, "endemic root", Reason(Why.NO_ENDEMIC_ROOT))
            return without_counters(self.system, roots[0]), self.solution.free.parameters
        limit = self.solution.limit if formula.op == "equilibrium" else self.solution.free.limit
        if limit.states is None:
            assert limit.reason
            raise NoValue(self.scenario.name, formula.op, limit.reason)
        return limit.states[:, None], limit.parameters

    def _along_the_run(self, formula: Formula) -> float:
        reading = partial(self.over_time, formula.args[0])
        if formula.op == "total":
            return self.course.total(reading)
        if formula.op == "peak":
            size, _ = self._peaks(formula.args[0])
            return size
        time = self._time_of(formula)
        return time if formula.op == "peak_time" else self.course.at(reading, time)

    def _peak(self, formula: Formula) -> tuple[float, float]:
        return self.course.peak(partial(self.over_time, formula))

    def _time_of(self, formula: Formula) -> float:
        if formula.op == "final":
            return self.scenario.years
        if formula.op == "at":
            return self.number(formula.args[1])
        _, time = self._peaks(formula.args[0])
        return time

    def _error_of_quantity(self, formula: Formula) -> Array:
        if np.isnan(self.number(formula)):
            return np.array([np.nan])
        if formula.op == "base":
            return self.base.error(formula.args[0])
        if formula.op == "growth_rate":
            return error_of_growth(self.solution.free.threshold)
        if formula.op in AT_REST:
            if self._shares and self.reads_shares(formula):
                return self._shares.error(formula)
            return self.error_in_state(formula.args[0], *self._state_of(formula))
        if formula.op == "peak_time":  # A curve is flat at its peak, so the time is less exact than the height.
            return BEYOND_DOUBT * super()._error_of_quantity(formula)
        if formula.op in ALONG_THE_RUN:
            return np.array([self._error_along_the_run(formula)])
        return super()._error_of_quantity(formula)

    def _error_along_the_run(self, formula: Formula) -> float:
        """It is never 0: a state that a run gives as 0 may only be too small for a double."""

        def error_of(run: Run) -> Array:
            return self.error_in_state(formula.args[0], run.states, run.parameters, run.cumulative)

        if formula.op == "total":
            return self.course.rough_total(error_of)
        time = self._time_of(formula)
        error = self.course.at(error_of, time) + 1e-300
        doubt_in_time = self.error(formula.args[1])[0] if formula.op == "at" else 0
        if doubt_in_time:
            earlier = self.course.at(partial(self.over_time, formula.args[0]), max(time - doubt_in_time, 0))
            error += abs(earlier - self.number(formula))
        return error


def error_of_growth(threshold: Threshold) -> Array:
    """The rate of growth is a difference of the rates in F and V."""
    F, V = threshold.transfers
    return SOLVED * np.abs(threshold.growth) + GIVEN * (np.abs(F) + np.abs(V)).max(axis=(1, 2), initial=0.0)


class ManySets(Quantities):
    """Values for a variation of the `reference` scenario: by roots where those serve, and else by a run for each set.

    Sets that lie `near` known ones stay on their branch of equilibria. With `only_roots`, a set that root finding
    fails on gets no run of its own, and no value.
    """

    def __init__(
        self,
        reference: OneScenario,
        variation: Variation,
        near: "OneScenario | ManySets | None" = None,
        in_base: Variation | None = None,
        size: int = 1,
        only_roots: bool = False,
    ) -> None:
        super().__init__(reference.scenario, max(variation.size, size))
        self.reference = reference
        self._variation = variation
        self._near = near
        self._given_base = in_base
        self._only_roots = only_roots
        self._is_at_given_states = False

    @property
    def variation(self) -> Variation:
        return self._variation

    @cached_property
    def parameters(self) -> Values:
        return self.variation.final

    @cached_property
    def rest(self) -> RestStates:
        return RestStates(self.variation)

    def is_quick(self, formula: Formula) -> bool:
        return self.reference.is_quick(formula)

    def varied(self, variation: Variation) -> "ManySets":
        return ManySets(self.reference, variation, near=self, only_roots=self._only_roots)

    def solved_anew(self, variation: Variation) -> "ManySets":
        return ManySets(self.reference, variation, size=self.size, only_roots=self._only_roots)

    def resting_at(self, states: Array) -> "ManySets":
        """The same sets, as if their runs went to these states."""
        other = self.solved_anew(self.variation)
        other.rest = self.rest
        other.reached = states
        other._is_at_given_states = True
        return other

    def single(self, column: int) -> OneScenario:
        """One of the sets, as a scenario of its own."""
        scenario = self.variation.one(column % self.variation.size)
        if scenario.base:
            scenario = replace(scenario, base=self._in_base.one(column % self._in_base.size))
        return self.reference.other(scenario)

    @cached_property
    def reached(self) -> Array:
        """Where each set's run goes."""
        is_rooted = self.reference.routes.equilibrium_is_a_root
        if self._near is None and not is_rooted:
            return solve_by_runs(self.variation)[1:]
        if self._near is None:
            states, needs_a_run = self.rest.reached()
        else:
            known = self._near.reached
            states = self.rest.beside(known[:, np.arange(self.variation.size) % known.shape[1]])
            needs_a_run = ~self.rest.is_independent_of_start & (not self._only_roots)
        if needs_a_run.any():
            states[:, needs_a_run] = solve_by_runs(self.variation.among(needs_a_run))[1:]
        return states

    @cached_property
    def _in_base(self) -> Variation:
        if self._given_base:
            return self._given_base
        return replace(self.variation.of_base(), scenario=self.reference.base.scenario)

    @cached_property
    def _base(self) -> "ManySets":
        base = self.reference.base
        near = base if self._near else None
        return ManySets(base, self._in_base, near, size=self.size, only_roots=self._only_roots)

    @cached_property
    def _people(self) -> Array:
        """Where searches for endemic roots start from."""
        has_free_state = self.reference.solution.free.limit.states is not None
        return self.rest.free if has_free_state else self.rest.start_without_infection

    @cached_property
    def _endemic_roots(self) -> list[Array]:
        return all_roots(self.system, self._people, self.rest.p)

    def _quantity(self, formula: Formula) -> Array:
        if formula.op == "closed_form":
            closed_forms = self.reference.closed_forms(self.parameters)
            return np.asarray(closed_forms[formula.value], dtype=float)
        if formula.op == "base":
            return self._base.value(formula.args[0])
        if not self._solves_together(formula):
            return np.array([self.single(column).number(formula) for column in range(self.size)])

        states, p = self._state_of(formula)
        if formula.op == "endemic_count":
            roots = eligible(self.system, self._endemic_roots, root_choice(formula))
            found = np.sum([is_endemic(self.system, root) for root in roots], axis=0)
        elif formula.op in OF_THE_THRESHOLD:
            found = self._of_threshold(formula, self.rest.threshold)
        else:
            found = self.in_state(formula.args[0], states, p, 0.0 if formula.op == "at" else np.nan)
        found = np.where(np.broadcast_to(self.rest.has_state(states), self.size), found, np.nan)
        for column in self._left_to_runs(formula):
            found[column] = self.single(column).number(formula)
        return found

    def _solves_together(self, formula: Formula) -> bool:
        return self.reference.routes.solves_together(formula, self._near is not None, self._is_at_given_states)

    def _left_to_runs(self, formula: Formula) -> list[int]:
        """The sets whose disease-free state is no root that we can find."""
        if self._only_roots or formula.op in ("equilibrium", "at"):
            return []
        has_root = np.broadcast_to(self.rest.has_state(self._people), self.size)
        return np.flatnonzero(~has_root).tolist()

    def _state_of(self, formula: Formula) -> tuple[Array, Array]:
        if formula.op == "at":
            start = self.variation.start
            states = stack_as_wide_as([start[name] for name in self.scenario.initial], np.empty(self.size))
            return states, self.system.parameter_array(start)
        if formula.op == "equilibrium":
            return self.reached, self.rest.p
        if formula.op == "endemic":
            return eligible(self.system, self._endemic_roots, root_choice(formula))[0], self.rest.p
        return self._people if formula.op == "endemic_count" else self.rest.free, self.rest.p

    def _error_of_quantity(self, formula: Formula) -> Array:
        if formula.op == "base":
            return self._base.error(formula.args[0])
        if formula.op not in (*AT_REST, *ALONG_THE_RUN, "growth_rate"):
            return super()._error_of_quantity(formula)
        if not self._solves_together(formula):
            return np.array([self.single(column).error(formula)[0] for column in range(self.size)])

        if formula.op == "growth_rate":
            error = error_of_growth(self.rest.threshold)
        else:
            error = self.error_in_state(formula.args[0], *self._state_of(formula))
        return np.where(np.isnan(error), super()._error_of_quantity(formula), error)
