"""Equilibria, their stability, and R0 by the next-generation matrix, for many parameter sets at once."""

from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.linear import decays, eigenvalues, solve_each, spectral_radius
from hivrepro.analysis.equations.system import Array, System, stack, system_of
from hivrepro.analysis.runs.clock import clock_of
from hivrepro.analysis.steady.roots import RESIDUAL_LIMIT, Attempt, follow, imbalance, leap, residual
from hivrepro.model.model import Model, Values
from hivrepro.model.scenario import Scenario

_ROUNDING = 1e-12
_NEWTON = Attempt(0.0, np.inf, 1.0, 60, pivots=False)
# Boldest and quickest first; each later one gets only the sets that are still unsolved.
_ATTEMPTS = (
    Attempt(0.7, 100.0, 10.0, 40, pivots=False),
    Attempt(0.5, 4.0, 4.0, 120),
    Attempt(0.05, 0.1, 1.3, 400),
    Attempt(0.95, 0.01, 1.05, 1500),
)


class Equilibria:
    """Each property is solved when first read. States have one column for each parameter set, and NaN for none.

    `initial` matters where the start decides the equilibrium, as in a closed population. The rates are those at `time`.
    """

    def __init__(self, model: Model, parameters: Values, initial: Values | None = None, time: float = 0.0) -> None:
        self.system, self.initial = system_of(model), initial
        self.p = self.system.parameter_array(parameters, time)

    @classmethod
    def of(cls, scenario: Scenario, values: Values | None = None) -> "Equilibria":
        """At the end of a scenario, with `values` in place of its own parameters or initial states."""
        every = scenario.final_parameters | scenario.initial | dict(values or {})
        return cls(scenario.model, every, every, scenario.years)

    @cached_property
    def steady(self) -> Array:
        """Whether the rates have stopped changing with time."""
        timed = self.system.model.has_time
        return clock_of(self.system).is_steady(self.p) if timed else np.ones(self.p.shape[1], dtype=bool)

    @cached_property
    def disease_free(self) -> Array:
        x = self._free[0]
        return self._without_counters(x, moving_only=True)

    @property
    def is_isolated(self) -> Array:
        """Whether the disease-free state is the same from any start."""
        return self._free[1]

    @cached_property
    def transfers(self) -> tuple[Array, Array]:
        """F and V of van den Driessche & Watmough (2002), over the infected states."""
        F = self.system.infection_jacobian(self._free[0], self.p)
        return F, F - self.system.jacobian(self._free[0], self.p, self.system.infected)

    @cached_property
    def unmarked(self) -> list[str]:
        """States that cause new infections by themselves, but are not marked as infected."""
        slopes = self.system.infection_jacobian(self._free[0], self.p, np.arange(self.system.size))
        causes = np.flatnonzero((slopes > 0).any(axis=(0, 1)))
        return [s.name for at, s in enumerate(self.system.model.states) if at in causes and not s.infected]

    @cached_property
    def next_generation(self) -> Array:
        """F V⁻¹; NaN unless F has no negative entry and the infected would dwindle without new infections."""
        F, V = self.transfers
        size, identity = F.shape[1], np.eye(F.shape[1])
        # A state that nobody leaves is no obstacle if it infects nobody.
        V = V + identity * ~((F != 0) | (V != 0)).any(axis=1)[:, None, :]
        stays = solve_each(V, np.broadcast_to(identity, V.shape))
        tolerance = -1e-9 * np.abs(stays).max(axis=(1, 2), initial=0.0, keepdims=True)
        sound = ((stays >= tolerance) & (-_ROUNDING * np.abs(V).max(initial=0.0) <= F)).all(axis=(1, 2))
        sound &= np.isfinite(self._free[0]).all(axis=0) & any(self.system.infection_ends) & (size > 0)
        return np.where(sound[:, None, None], F @ stays, np.nan)

    @cached_property
    def r0(self) -> Array:
        """The spectral radius of the next-generation matrix."""
        return spectral_radius(self.next_generation)

    @cached_property
    def stable(self) -> Array:
        """The disease-free equilibrium where R0 ≤ 1; elsewhere a locally stable endemic one."""
        system, (free, isolated) = self.system, self._free
        is_free = self.r0 <= 1 + _ROUNDING
        if (lacking := np.isnan(self.r0)).any():
            is_free |= lacking & (self.disease_free_growth <= _ROUNDING)
        found = np.where(is_free, free, np.nan)
        for attempt in _ATTEMPTS:
            if (unsolved := np.flatnonzero(np.isnan(found[0]) & isolated)).size:
                found[:, unsolved] = self._if_stable(self.endemic_from(attempt, unsolved), unsolved)
        if (unsolved := np.flatnonzero(np.isnan(found[0]) & self.steady)).size:
            start = self._start[:, unsolved]
            start = np.where(start[system.infected].any(axis=0), start, self._seeded(start, 0.05))
            found[:, unsolved] = self._if_stable(follow(system, start, self.p[:, unsolved], system.live), unsolved)
        return np.where(is_free, self.disease_free, self._without_counters(found))

    def endemic_from(self, attempt: Attempt = _ATTEMPTS[1], sets: Array | slice = slice(None)) -> Array:
        """The isolated endemic equilibrium that one attempt reaches, stable or not and whatever R0 is."""
        free, isolated = self._free
        x = leap(self.system, self._seeded(free[:, sets], attempt.share), self.p[:, sets], self.system.live, attempt)
        return np.where(isolated[sets] & self._is_endemic(x), x, np.nan)

    @property
    def infected(self) -> Array:
        """Persons in all infected states at the stable equilibrium."""
        return self.stable[self.system.infected].sum(axis=0)

    @cached_property
    def disease_free_growth(self) -> Array:
        """How fast a few infections grow at the disease-free state: negative where it is stable."""
        F, V = self.transfers
        live = np.flatnonzero(np.isin(self.system.infected, self.system.live))
        growth = eigenvalues((F - V)[:, live][:, :, live]).real.max(axis=1, initial=-np.inf)
        return np.where(np.isfinite(self._free[0]).all(axis=0), growth, np.nan)

    @cached_property
    def _start(self) -> Array:
        sizes = [self.initial[name] if self.initial else 1.0 for name in self.system.model.state]
        return stack([*sizes, self.p[0]])[:-1]

    @cached_property
    def _free(self) -> tuple[Array, Array]:
        """The disease-free state, and whether it is the same from any start."""
        system, rows = self.system, self.system.uninfected
        start = self.without_infection
        ones = start.copy()
        ones[rows] = 1.0
        x = leap(system, ones, self.p, rows, _NEWTON)
        isolated = self._attracts(x, self.p) & self.steady
        if (others := np.flatnonzero(~isolated)).size:
            x[:, others] = follow(system, start[:, others], self.p[:, others], rows)
            isolated[others] = self._attracts(x[:, others], self.p[:, others]) & self.steady[others]
            x[:, others] = np.where(
                residual(system, x[:, others], self.p[:, others]) <= RESIDUAL_LIMIT, x[:, others], np.nan
            )
        peopled = np.abs(x[rows]).sum(axis=0) > 1e-15 * np.abs(start[rows]).sum(axis=0) if rows.size else True
        return np.where(self.steady & peopled, x, np.nan), isolated & peopled

    def _attracts(self, x: Array, p: Array) -> Array:
        if not self.system.uninfected.size:
            return np.all(np.isfinite(x), axis=0)
        jacobian = self.system.jacobian(x, p, self.system.uninfected)
        return decays(jacobian, -1e-13 * np.abs(jacobian).max(axis=(1, 2))) & np.isfinite(x).all(axis=0)

    def _if_stable(self, x: Array, sets: Array) -> Array:
        jacobian = self.system.jacobian(x, self.p[:, sets])
        margin = np.where(self._free[1][sets], _ROUNDING, 1e-9 * np.abs(jacobian).max(axis=(1, 2), initial=0.0))
        return np.where(decays(jacobian, margin) & self._is_endemic(x), x, np.nan)

    def _is_endemic(self, x: Array) -> Array:
        return x[np.intersect1d(self.system.infected, self.system.live)].sum(axis=0) > 0

    def _without_counters(self, x: Array, moving_only: bool = False) -> Array:
        """A state that no rate uses has no size of its own at an equilibrium, unless nothing ever reaches it."""
        if len(self.system.live) == self.system.size:
            return x
        unknown = imbalance(self.system, x, self.p) > RESIDUAL_LIMIT if moving_only else np.ones(x.shape, dtype=bool)
        unknown[self.system.live] = False
        return np.where(unknown, np.nan, x)

    @cached_property
    def without_infection(self) -> Array:
        """The start with the infected put back among those that they came from."""
        start, x, system = self._start, self._start.copy(), self.system
        for name in system.model.infected:
            if sources := [system.row[source] for source in sources_of(system.model, name)]:
                shares = start[sources] + 1e-300
                x[sources] += start[system.row[name]] * (shares / shares.sum(axis=0))
        x[system.infected] = 0.0
        return x

    def _seeded(self, disease_free: Array, share: float) -> Array:
        """A start far from the disease-free state, which is a root too: part of each group is infected."""
        system, x = self.system, disease_free.copy()
        states, flows = system.model.states, [flow for flow in system.model.flows if flow.infection]
        for i in system.uninfected:
            reached = [
                system.row[n] for f in flows if f.source == states[i].name for n in system.model.infections_of(f)
            ]
            later = [j for j in system.infected if reached and states[j].group == states[i].group] or sorted(
                set(reached)
            )
            x[later] += share * x[i] / max(len(later), 1)
            x[i] *= 1 - share * bool(later)
        if not any(flow.source for flow in flows) and system.uninfected.size:
            x[system.infected] = (
                0.1 * share * disease_free[system.uninfected].mean(axis=0) / max(len(system.infected), 1)
            )
        return x


def growth_rate(system: System, x: Array, p: Array) -> Array:
    """The largest real part among the Jacobian's eigenvalues: negative where `x` is stable."""
    return eigenvalues(system.jacobian(x, p)).real.max(axis=1)


def sources_of(model: Model, state: str) -> list[str]:
    """The uninfected states from which flows lead to an infected one, or else those that infection drains."""
    seen, front = {state}, {state}
    while front:
        before = {flow.source for flow in model.flows if flow.source and flow.target in front}
        if found := [name for name in model.state if name in before and not model.state[name].infected]:
            return found
        front, seen = before - seen, seen | before
    drained = {f.source for f in model.flows if not f.target and model.used_by([f.rate]) & set(model.infected)}
    return [name for name in model.state if name in drained and not model.state[name].infected]
