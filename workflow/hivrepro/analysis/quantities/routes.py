"""The one choice between roots and runs, for the parameter sets around a scenario.

Roots are far quicker, but know nothing of the past. So they are trusted for a quantity only where they give the
scenario's own value, which comes from its run.
"""

from contextlib import suppress
from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.reasons import Why
from hivrepro.analysis.rest_states import RestStates
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.variation import Variation
from hivrepro.errors import SolverError
from hivrepro.model.formula import Formula, number
from hivrepro.model.quantities import ALONG_THE_RUN, AT_REST, OF_ROOTS, OF_THE_THRESHOLD, R0, uses


class Routes:
    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.scenario = solution.scenario
        self.system = solution.system

    def is_quick(self, formula: Formula) -> bool:
        """Whether no part of it takes a run for each set."""
        if formula.op == "base":
            return self.of_base.is_quick(formula.args[0])
        if self._is_read_at_the_start(formula):
            return self.is_quick(formula.args[0])
        if formula.op in (*ALONG_THE_RUN, "as_of", "in_shares"):
            return False
        to_solve = R0 if formula.op == "critical" else formula
        if to_solve.op in (*AT_REST, *OF_ROOTS, *OF_THE_THRESHOLD) and not self._has_roots(to_solve):
            return False
        return all(map(self.is_quick, formula.args))

    def solves_together(self, quantity: Formula, for_differences: bool, at_given_states: bool) -> bool:
        """Whether all sets are solved at once for it, be that by roots or by runs that are made together."""
        if self._is_read_at_the_start(quantity):
            return True
        if quantity.op not in (*AT_REST, *OF_ROOTS, *OF_THE_THRESHOLD):
            return False
        if self._has_roots(quantity):
            return True
        if quantity.op != "equilibrium":
            return False
        # Runs that are made together are too rough for differences, and know nothing of shares.
        needs_own_run = for_differences or self.equilibrium_is_a_root or not np.isfinite(self.reached).any()
        return at_given_states or not needs_own_run

    @property
    def finds_stable_states(self) -> bool:
        """Whether roots give the states that a run with this infection could go to, from any start."""
        return self._free_state_is_a_root and not self._unreached.size

    @cached_property
    def equilibrium_is_a_root(self) -> bool:
        if not self.finds_stable_states or not self.rest.is_independent_of_start.all():
            return False
        return self.is_same(self.rest.beside(self.reached), self.reached)

    @cached_property
    def reached(self) -> Array:
        """Where the run goes, as a column; NaN if nowhere."""
        with suppress(SolverError):
            if self.solution.limit.states is not None:
                return self.solution.limit.states[:, None]
        return np.full((self.system.size, 1), np.nan)

    @cached_property
    def rest(self) -> RestStates:
        """The scenario's own states at rest, by roots."""
        values = {**self.solution.final_parameters, **self.scenario.initial}
        return RestStates(Variation.at_the_end(self.scenario, values))

    @cached_property
    def of_base(self) -> "Routes":
        assert self.solution.base
        return Routes(self.solution.base)

    def is_same(self, root: Array, states: Array) -> bool:
        live = self.system.live
        return np.allclose(root[live], states[live], rtol=1e-6, atol=0)

    def _is_read_at_the_start(self, formula: Formula) -> bool:
        """Whether it is at(X, 0), which takes no run."""
        return formula.op == "at" and formula.args[1] == number(0) and 0 not in self.scenario.timeline

    def _has_roots(self, quantity: Formula) -> bool:
        is_constant = not self.scenario.timeline and not self.scenario.model.has_time
        if quantity.op == "R0_start":
            return is_constant and self._free_state_is_a_root
        if quantity.op in AT_REST and self._uses_a_counter(quantity):
            return False
        if quantity.op == "equilibrium":
            return self.equilibrium_is_a_root
        if quantity.op in OF_ROOTS and is_constant and self.solution.free.limit.fails_for(Why.COMES_FROM_OUTSIDE):
            return True  # There is no disease-free state, but endemic roots need none.
        return self._free_state_is_a_root

    @cached_property
    def _unreached(self) -> Array:
        """The states that this run never fills, such as a strain that it starts without."""
        solution = self.solution
        is_unreached = np.isneginf(solution.unchecked.logs[:, -1]) & solution.is_ever_infected
        renewing = self.system.self_renewing
        never_filled = renewing[~solution.unchecked.states[renewing].any(axis=1)]
        return np.union1d(np.intersect1d(self.system.infected[is_unreached], self.system.live), never_filled)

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
            free = self.solution.free.limit.states
            return self.solution.r0 is not None and free is not None and self.is_same(self.rest.free, free[:, None])
        except SolverError:
            return False
