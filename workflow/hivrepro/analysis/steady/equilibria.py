"""Equilibria by root finding, for many parameter sets at once: the quick way, for sweeps and searches.

It serves where the population settles at one size from any start. Elsewhere the past matters, so it gives NaN, and the
answer must come from a run.
"""

from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.linear import decays, eigenvalues
from hivrepro.analysis.equations.system import Array, System, stack_as_wide_as, system_of
from hivrepro.analysis.runs.clock import clock_of, just_after
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.roots import NEWTON, Attempt, conserving_root, isolated_root
from hivrepro.analysis.steady.seeds import seeded
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.analysis.variation import Variation
from hivrepro.model import population
from hivrepro.model.model import Model, Values

_ROUNDING = 1e-12
# Boldest and quickest first; each later one gets only the sets that are still unsolved.
_ATTEMPTS = (
    Attempt(share=0.7, years=100.0, growth=10.0, iterations=40, pivots=False),
    Attempt(share=0.5, years=4.0, growth=4.0, iterations=120),
    Attempt(share=0.05, years=0.1, growth=1.3, iterations=400),
    Attempt(share=0.95, years=0.01, growth=1.05, iterations=1500),
)


class Equilibria:
    """Each property is solved when first read. States have one column for each parameter set, and NaN for none.

    The search starts from `initial`, if there is one. The rates are those at `time`.
    """

    def __init__(self, model: Model, parameters: Values, initial: Values | None = None, time: float = 0.0) -> None:
        self.system = system_of(model)
        self.p = self.system.parameter_array(parameters, just_after(time))
        self._initial = initial
        self._time = time

    @classmethod
    def of(cls, variation: Variation) -> "Equilibria":
        """At the end of its scenario."""
        scenario = variation.scenario
        solved = cls(scenario.model, variation.final, initial=variation.final, time=scenario.years)
        if solved.p.shape[1] < variation.size:  # Even if only initial states differ, each set needs its column.
            solved.p = np.repeat(solved.p, variation.size, axis=1)
        return solved

    @cached_property
    def start(self) -> Array:
        sizes = [1.0] * self.system.size
        if self._initial:
            sizes = [self._initial[name] for name in self.system.model.state]
        return stack_as_wide_as(sizes, self.p[0])

    @cached_property
    def steady(self) -> Array:
        """Whether the rates have stopped changing with time. Sets that are timed alike are looked at once."""
        if not self.system.model.has_time:
            return np.ones(self.p.shape[1], dtype=bool)
        clock = clock_of(self.system)
        timing = np.vstack([self.p[clock.timing], self.p == 0])
        _, first_of_kind, kind_of_set = np.unique(timing, axis=1, return_index=True, return_inverse=True)

        occupied = self.start + 1e-3 * np.abs(self.start).max(axis=0)  # A rate may be zero while a state is empty.
        is_steady = []
        for column in first_of_kind:
            parameters = self.p[:-1, column].tolist()
            steady_from = clock.steady_from(parameters, self._time, occupied[:, [column]])
            is_steady.append(steady_from <= self._time)
        return np.array(is_steady, dtype=bool)[kind_of_set.ravel()]

    @property
    def is_isolated(self) -> Array:
        """Whether a disease-free state was found that attracts all starts around it."""
        return np.isfinite(self._free[0])

    @cached_property
    def disease_free(self) -> Array:
        return without_counters(self.system, self._free)

    @cached_property
    def threshold(self) -> Threshold:
        return Threshold(self.system, self._free, self.p)

    @property
    def r0(self) -> Array:
        return self.threshold.r0

    @property
    def disease_free_growth(self) -> Array:
        return self.threshold.growth

    @cached_property
    def stable(self) -> Array:
        """The disease-free equilibrium where R0 ≤ 1; elsewhere a locally stable endemic one."""
        is_free = self.r0 <= 1 + _ROUNDING
        lacks_r0 = np.isnan(self.r0) & self.is_isolated
        if lacks_r0.any():
            is_free |= lacks_r0 & (self.disease_free_growth <= _ROUNDING)
        found = np.where(is_free, self._free, np.nan)
        for attempt in _ATTEMPTS:
            unsolved = np.flatnonzero(np.isnan(found[0]) & self.is_isolated)
            if unsolved.size:
                x = self.endemic_from(attempt, unsolved)
                is_stable = decays(self.system.jacobian(x, self.p[:, unsolved]), _ROUNDING)
                found[:, unsolved] = np.where(is_stable, x, np.nan)
        return without_counters(self.system, found)

    def endemic_from(self, attempt: Attempt = _ATTEMPTS[1], sets: Array | slice = slice(None)) -> Array:
        """The endemic equilibrium that one attempt reaches, stable or not and whatever R0 is."""
        system = self.system
        start = seeded(system, self._free[:, sets], attempt.share)
        x = isolated_root(system, start, self.p[:, sets], system.live, attempt)
        return np.where(is_endemic(system, x), x, np.nan)

    @property
    def infected(self) -> Array:
        """Persons in all infected states at the stable equilibrium."""
        rows = self.system.rows_of(population.infected_persons(self.system.model))
        return self.stable[rows].sum(axis=0)

    @cached_property
    def _free(self) -> Array:
        """The disease-free states: by Newton's method, and where that fails by following the dynamics."""
        system = self.system
        rows = system.uninfected
        start = put_back(system, self.start)
        by_newton = isolated_root(system, start, self.p, rows, NEWTON)
        x = self._if_attracting(by_newton, self.p)

        unsolved = np.flatnonzero(np.isnan(x[0]))
        if unsolved.size and rows.size:
            p = self.p[:, unsolved]
            by_dynamics = conserving_root(system, start[:, unsolved], p, rows)
            x[:, unsolved] = self._if_attracting(by_dynamics, p)

        is_valid = self.steady
        has_susceptibles = any(population.sources(system.model).values())
        if has_susceptibles:
            is_peopled = np.abs(x[rows]).sum(axis=0) > 1e-15 * np.abs(start[rows]).sum(axis=0)
            is_valid = is_valid & is_peopled
        return np.where(is_valid, x, np.nan)

    def _if_attracting(self, x: Array, p: Array) -> Array:
        """A root counts only if every nearby state goes to it, and if infection does not come in from outside."""
        system = self.system
        has_inflow = system.derivatives(x, p)[system.infected].any(axis=0)
        is_good = ~has_inflow
        if system.uninfected.size:
            jacobian = system.jacobian(x, p, system.uninfected)
            fastest = np.abs(jacobian).max(axis=(1, 2))
            is_good &= decays(jacobian, margin=-1e-13 * fastest)
        return np.where(is_good, x, np.nan)


def without_counters(system: System, x: Array) -> Array:
    """A state that no rate uses, such as the dead, has a size that only a run can tell."""
    is_counter = ~np.isin(np.arange(system.size), system.live)
    return np.where(is_counter[:, None], np.nan, x)


def is_endemic(system: System, x: Array) -> Array:
    rows = np.intersect1d(system.infected, system.live)
    return x[rows].sum(axis=0) > 0


def growth_rate(system: System, x: Array, p: Array) -> Array:
    """The largest real part among the Jacobian's eigenvalues: negative where `x` is stable."""
    return eigenvalues(system.jacobian(x, p)).real.max(axis=1)
