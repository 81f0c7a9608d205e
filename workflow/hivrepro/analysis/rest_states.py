"""The states at rest of many parameter sets, as roots.

A root serves where the population forgets its start, or remembers only totals that the flows conserve. Elsewhere the
past matters, as in a closed epidemic, and only a run can tell. States have a column for each set, and NaN for none.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from hivrepro.analysis.by_runs import solve_by_runs
from hivrepro.analysis.equations.linear import decays, eigenvalues, nothing_grows
from hivrepro.analysis.equations.system import Array, System
from hivrepro.analysis.steady.at_a_state import conserved_totals
from hivrepro.analysis.steady.endemic import all_roots, differs, if_stable, stable_roots
from hivrepro.analysis.steady.equilibria import Equilibria, is_endemic
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.roots import Attempt, conserving_root, isolated_root
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.analysis.variation import Variation

_NEWTON_FROM_NEARBY = Attempt(share=0.0, years=np.inf, growth=1.0, iterations=12, pivots=False)
_SHARES_INFECTED = (0.9, 0.01)
"""In the starts from which a second stable state is sought."""


class RestStates:
    def __init__(self, variation: Variation) -> None:
        self.variation = variation
        self._roots = Equilibria.of(variation)
        self.system = self._roots.system
        self.p = self._roots.p

    def for_a_sweep(self) -> Array:
        """R0, then the states. For speed, it does not look for a second stable state."""
        found = np.vstack([self._roots.r0, self._roots.stable])
        needs_runs = np.flatnonzero(~self._roots.is_isolated)
        if needs_runs.size:
            found[:, needs_runs] = solve_by_runs(self.variation.among(needs_runs))
        return found

    @cached_property
    def start_without_infection(self) -> Array:
        return put_back(self.system, self._roots.start)

    @cached_property
    def free(self) -> Array:
        """The disease-free states, where they are roots."""
        scenario = self.variation.scenario
        if scenario.timeline or scenario.model.has_time:
            return self._roots.disease_free

        system = self.system
        start = self.start_without_infection
        net_flows = np.abs(system.derivatives(start, self.p))
        is_at_rest = np.all(net_flows <= 1e-13 * system.turnover(start, self.p), axis=0)
        if is_at_rest.all():
            return start

        found = np.where(is_at_rest, start, self._roots.disease_free)
        others = np.flatnonzero(~self.has_state(found))
        if others.size and system.uninfected.size:
            found[:, others] = self._free_with_totals_kept(start[:, others], self.p[:, others])
        return found

    @cached_property
    def threshold(self) -> Threshold:
        return Threshold(self.system, self.free, self.p)

    @cached_property
    def is_independent_of_start(self) -> Array:
        """By set: whether its runs end at one of a few states, so that roots serve."""
        forgets = self._roots.is_isolated.copy()
        others = np.flatnonzero(~forgets & self.has_state(self.free))
        if others.size and self.system.uninfected.size:
            x = np.nan_to_num(self.free[:, others])
            p = self.p[:, others]
            rates = np.abs(eigenvalues(self.system.jacobian(x, p, self.system.uninfected)))
            neutral = np.sum(rates <= 1e-13 * rates.max(axis=1, keepdims=True), axis=1)
            forgets[others] = neutral == conserved_totals(self.system, x, p)
        return forgets

    @cached_property
    def stable(self) -> list[Array]:
        """The stable states that are found, each once. The first is NaN only where none is."""
        roots = self._roots
        candidates = [np.where(self.threshold.r0 <= 1 + 1e-12, self.free, np.nan)]
        if roots.is_isolated.any():
            fastest = np.abs(self.system.jacobian(roots.threshold.x, self.p)).max(axis=(1, 2))
            attempts = [Attempt(share, years=1 / fastest, growth=2.0, iterations=150) for share in _SHARES_INFECTED]
            endemic = [roots.stable, *map(roots.endemic_from, attempts)]
            candidates += [if_stable(self.system, root, self.p) for root in endemic]
        is_settled = roots.is_isolated & np.any([self.has_state(states) for states in candidates], axis=0)
        others = np.flatnonzero(~is_settled & self.has_state(self.free))
        if others.size:
            candidates += self._among(others, stable_roots)
        is_found = np.any([self.has_state(states) for states in candidates], axis=0)
        others = np.flatnonzero(~is_found & self.has_state(self.free))
        if others.size and self.is_independent_of_start[others].any():
            candidates += self._among(others, all_roots)
        return self._each_once(candidates)

    def reached(self) -> tuple[Array, Array]:
        """The state that each run goes to, and the sets for which it takes a run to tell."""
        only, *others = self.stable
        needs_a_run = ~self.is_independent_of_start
        for other in others:
            needs_a_run |= self.has_state(other)
        return np.where(needs_a_run, np.nan, only), needs_a_run

    def beside(self, known: Array) -> Array:
        """The stable state on the same branch as each `known` one; where that has ended, any stable one."""
        system = self.system
        is_infected = is_endemic(system, known)
        found = np.where(~is_infected & (self.threshold.r0 <= 1), self.free, np.nan)
        if is_infected.any() and self._roots.is_isolated.any():
            roots = isolated_root(system, np.nan_to_num(known), self.p, system.live, _NEWTON_FROM_NEARBY)
            is_good = (
                self._roots.is_isolated & is_endemic(system, roots) & decays(system.jacobian(roots, self.p), 1e-12)
            )
            found = np.where(is_infected & is_good, roots, found)

        lost = np.flatnonzero(~self.has_state(found))
        if lost.size:
            first, *others = RestStates(self.variation.among(lost)).stable
            for other in others:  # An endemic state goes before the disease-free one, if the known one was endemic.
                first = np.where(is_infected[lost] & is_endemic(system, other), other, first)
            found[:, lost] = first
        return np.where(self.is_independent_of_start, found, np.nan)

    def has_state(self, x: Array) -> Array:
        return np.asarray(np.isfinite(x[self.system.live]).all(axis=0))

    def _among(self, sets: Array, find: Callable[[System, Array, Array], list[Array]]) -> list[Array]:
        """The stable roots that this search finds for these sets, with NaN for the others."""
        p = self.p[:, sets]
        found = []
        for root in find(self.system, np.nan_to_num(self.free[:, sets]), p):
            found.append(np.full(self.free.shape, np.nan))
            found[-1][:, sets] = if_stable(self.system, root, p)
        return found

    def _free_with_totals_kept(self, start: Array, p: Array) -> Array:
        system = self.system
        rows = system.uninfected
        x = conserving_root(system, start, p, rows)
        is_peopled = np.abs(x[rows]).sum(axis=0) > 1e-15 * np.abs(start[rows]).sum(axis=0)
        has_inflow = system.derivatives(x, p)[system.infected].any(axis=0)
        return np.where(is_peopled & ~has_inflow & nothing_grows(system.jacobian(x, p, rows), 1e-13), x, np.nan)

    def _each_once(self, candidates: list[Array]) -> list[Array]:
        """Each new state takes the first place that is still empty for its set."""
        places: list[Array] = []
        for candidate in candidates:
            is_new = self.has_state(candidate)
            for place in places:
                is_empty = ~self.has_state(place)
                is_new &= differs(self.system, candidate, place)
                place[:, is_new & is_empty] = candidate[:, is_new & is_empty]
                is_new &= ~is_empty
            if is_new.any() or not places:
                places.append(np.where(is_new, candidate, np.nan))
        return places
