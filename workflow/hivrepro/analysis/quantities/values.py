"""A formula's value for one scenario, and for many parameter sets around it. Each of the two leans on the other."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hivrepro.analysis import variation
from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities import reasons
from hivrepro.analysis.quantities.course import Course
from hivrepro.analysis.quantities.evaluation import Quantities
from hivrepro.analysis.quantities.shortcuts import Shortcuts
from hivrepro.analysis.runs.simulation import Run
from hivrepro.analysis.solution import Solution
from hivrepro.errors import SolverError
from hivrepro.model.formula import Formula
from hivrepro.model.model import Values
from hivrepro.model.quantities import ALONG_THE_RUN, AT_REST, OF_THE_THRESHOLD, QUANTITIES, R0, uses
from hivrepro.model.scenario import Scenario

ClosedForms = Callable[[Values], Values]
"""A paper's own measures, from its parameters."""


class OneScenario(Quantities):
    """Exact values, by the definitions of `Solution`."""

    def __init__(
        self, solution: Solution, closed_forms: ClosedForms = dict, course: Callable[[Scenario], Course] = Course
    ) -> None:
        super().__init__(solution.scenario, 1)
        self.solution = solution
        self.closed_forms = closed_forms
        self.course = course(self.scenario)
        self._course_of = course
        self._failures: dict[Formula, str] = {}

    def number(self, formula: Formula) -> float:
        return float(self.value(formula)[0])

    def why_missing(self, formula: Formula) -> str:
        """For a formula without a value: the reason of the innermost quantity that has none."""
        if formula.op == "base":
            return f"in the base, {self.base.why_missing(formula.args[0])}"
        for part in _outermost_quantities(formula.args):
            if np.isnan(self.number(part)):
                return self.why_missing(part)
        if formula.op == "elasticity" and self.number(formula.args[0]) == 0:
            return "the quantity is 0, so it has no elasticity"
        if formula.op == "critical" and np.isnan(self.number(R0)):
            return self.why_missing(R0)
        return self._failures.get(formula) or reasons.why_missing(formula, self.solution)

    def over_time(self, formula: Formula, run: Run) -> Array:
        return self.in_state(formula, run.states, run.parameters, run.cumulative)

    @cached_property
    def parameters(self) -> Values:
        return self.solution.final_parameters

    @cached_property
    def base(self) -> "OneScenario":
        assert self.solution.base
        return OneScenario(self.solution.base, self.closed_forms, self._course_of)

    def varied(self, name: str, values: Array) -> "ManySets":
        return ManySets(self, {name: values.ravel()}, stays_near=True)

    def is_quick(self, formula: Formula) -> bool:
        """Whether many sets can be solved together for this formula, with no run for each."""
        if formula.op == "base":
            return self.base.is_quick(formula.args[0])
        if formula.op in ALONG_THE_RUN:
            return False
        to_solve = R0 if formula.op == "critical" else formula
        if to_solve.op in (*AT_REST, *OF_THE_THRESHOLD) and not self.has_shortcut(to_solve):
            return False
        return all(map(self.is_quick, formula.args))

    def has_shortcut(self, quantity: Formula) -> bool:
        """Whether root finding gives this scenario's own value, so that it can be trusted for the sets around it."""
        if quantity.op == "R0_start":
            is_constant = not self.scenario.timeline and not self.scenario.model.has_time
            return is_constant and self._free_state_is_a_root
        if quantity.op in AT_REST and self._uses_a_counter(quantity):
            return False
        if quantity.op == "equilibrium":
            return self._equilibrium_is_a_root
        return self._free_state_is_a_root

    @cached_property
    def _shortcuts(self) -> Shortcuts:
        return Shortcuts(self.scenario, {**self.parameters, **self.scenario.initial})

    def _uses_a_counter(self, quantity: Formula) -> bool:
        """A state that no rate uses, such as the dead, has a size that only a run can tell."""
        model = self.scenario.model
        used = model.used_by(quantity.args)
        if uses(quantity, "prevalence"):
            used |= model.used_by([model.population])
        return any(name in model.state and name not in model.in_rates for name in used)

    @cached_property
    def _free_state_is_a_root(self) -> bool:
        try:
            if self.solution.r0 is None:
                return False
            return self._is_same(self._shortcuts.free, self.solution.free.limit.states)
        except SolverError:
            return False

    @cached_property
    def _equilibrium_is_a_root(self) -> bool:
        if not self._free_state_is_a_root or not self._shortcuts.is_isolated.all():
            return False
        try:
            reached = self.solution.limit.states
        except SolverError:
            return False
        return reached is not None and self._is_same(self._shortcuts.equilibrium_beside(reached), reached)

    def _is_same(self, root: Array, states: Array | None) -> bool:
        live = self.system.live
        return states is not None and np.allclose(root[live, 0], states[live], rtol=1e-6, atol=0)

    def _quantity(self, formula: Formula) -> Array:
        try:
            found = self._exactly(formula)
        except SolverError as error:
            self._failures[formula] = error.reason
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
        if op in AT_REST:
            limit = solution.limit if op == "equilibrium" else solution.free.limit
            if limit.states is None:
                return None
            return self.in_state(formula.args[0], limit.states[:, None], limit.parameters)
        return self._along_the_run(formula)

    def _along_the_run(self, formula: Formula) -> float:
        def reading(run: Run) -> Array:
            return self.over_time(formula.args[0], run)

        if formula.op == "total":
            return self.course.total(reading)
        if formula.op == "final":
            return self.course.at(reading, self.scenario.years)
        if formula.op == "at":
            return self.course.at(reading, self.number(formula.args[1]))
        size, time = self.course.peak(reading)
        return size if formula.op == "peak" else time


class ManySets(Quantities):
    """Values for the `reference` scenario with other `values`, as `variation` takes them.

    Root finding solves all sets together where it can, and each of the rest gets its own run. With `stays_near`, an
    equilibrium is followed from the reference's own, and a set that root finding fails on has no value.
    """

    def __init__(
        self, reference: OneScenario, values: Values, stays_near: bool = False, in_base: Values | None = None
    ) -> None:
        sizes = [np.size(column) for column in (*values.values(), *(in_base or {}).values())]
        super().__init__(reference.scenario, max(sizes, default=1))
        self.reference = reference
        self.values = values
        self._stays_near = stays_near
        self._in_base = in_base
        self._singles: dict[int, OneScenario] = {}

    @cached_property
    def parameters(self) -> Values:
        return variation.final_values(self.scenario, self.values)

    def varied(self, name: str, values: Array) -> "ManySets":
        repeated = {}
        for key, column in self.values.items():
            repeated[key] = np.tile(np.broadcast_to(column, self.size), len(values))
        repeated[name] = values.ravel()
        return ManySets(self.reference, repeated, self._stays_near)

    def single(self, column: int) -> OneScenario:
        """One of the sets, as a scenario of its own."""
        if column not in self._singles:
            scenario = variation.varied(self.scenario, self._column(self.values, column))
            if scenario.base:
                base = variation.varied(scenario.base, self._column(self._base_values, column))
                scenario = replace(scenario, base=base)
            self._singles[column] = OneScenario(Solution(scenario), self.reference.closed_forms)
        return self._singles[column]

    def _column(self, values: Values, column: int) -> dict[str, float]:
        return {name: float(np.broadcast_to(values[name], self.size)[column]) for name in values}

    @cached_property
    def _base_values(self) -> Values:
        if self._in_base is not None:
            return self._in_base
        return variation.in_base(self.scenario, self.values)

    @cached_property
    def _base(self) -> "ManySets":
        return ManySets(self.reference.base, self._base_values, self._stays_near)

    @cached_property
    def _shortcuts(self) -> Shortcuts:
        return Shortcuts(self.scenario, self.parameters)

    @cached_property
    def _equilibrium(self) -> Array:
        if not self._stays_near:
            return self._shortcuts.only_equilibrium
        reached = self.reference.solution.limit.states
        assert reached is not None
        return self._shortcuts.equilibrium_beside(reached)

    def _quantity(self, formula: Formula) -> Array:
        if formula.op == "closed_form":
            closed_forms = self.reference.closed_forms(self.parameters)
            return np.asarray(closed_forms[formula.value], dtype=float)
        if formula.op == "base":
            return self._base.value(formula.args[0])
        if formula.op in ALONG_THE_RUN or not self.reference.has_shortcut(formula):
            return np.array([self.single(column).number(formula) for column in range(self.size)])
        return self._by_root_finding(formula)

    def _by_root_finding(self, formula: Formula) -> Array:
        states = self._equilibrium if formula.op == "equilibrium" else self._shortcuts.free
        if formula.op in AT_REST:
            found = self.in_state(formula.args[0], states, self.p)
        else:
            found = self._of_threshold(formula, self._shortcuts.threshold)

        has_no_root = np.isnan(states[self.system.live]).any(axis=0)
        is_unsolved = np.broadcast_to(has_no_root, self.size)
        found = np.where(is_unsolved, np.nan, found)
        if formula.op == "equilibrium" and not self._stays_near:
            needs_a_run = is_unsolved & self._shortcuts.has_two_equilibria
            for column in np.flatnonzero(needs_a_run).tolist():
                found[column] = self.single(column).number(formula)
        return found


def _outermost_quantities(formulas: tuple[Formula, ...]) -> list[Formula]:
    found = []
    for formula in formulas:
        if formula.op in QUANTITIES:
            found.append(formula)
        else:
            found += _outermost_quantities(formula.args)
    return found
