"""Equilibria, their stability, and R0 by the next-generation matrix, for many parameter sets at once.

An equilibrium is accepted only when its residual is checked. A set without one gets NaN.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.linear import decays, eigenvalues, solve_each
from hivrepro.analysis.system import Array, System, system_of
from hivrepro.model.model import Model, Values

RESIDUAL_LIMIT = 1e-10
"""The largest net flow accepted in any state, as a share of all flows through it."""
_STEP_LIMIT = 1e-7
_NEGLIGIBLE = 1e-24
_NEWTON_YEARS = 1e14
_ROUNDING = 1e-12


class Attempt(NamedTuple):
    """The share infected at the start, the first step in years, its growth, and the steps allowed."""

    share: float
    years: float
    growth: float
    iterations: int


_NEWTON = Attempt(0.0, np.inf, 1.0, 60)
# Boldest and quickest first; each later one gets only the sets that are still unsolved.
_ATTEMPTS = (
    Attempt(0.7, 100.0, 10.0, 40),
    Attempt(0.5, 4.0, 4.0, 120),
    Attempt(0.05, 0.1, 1.3, 400),
    Attempt(0.95, 0.01, 1.05, 1500),
)


class Equilibria:
    """Each property is solved when first read. States have one column for each parameter set."""

    def __init__(self, model: Model, parameters: Values) -> None:
        self.system = system_of(model)
        self.p = self.system.parameter_array(parameters)

    @cached_property
    def disease_free(self) -> Array:
        start = np.zeros((self.system.size, self.p.shape[1]))
        start[self.system.susceptible] = 1.0
        return _settle(self.system, start, self.p, self.system.susceptible, _NEWTON)

    @property
    def transfers(self) -> tuple[Array, Array]:
        """F and V of van den Driessche & Watmough (2002), over the infected states."""
        F = self.system.infection_jacobian(self.disease_free, self.p)
        return F, F - self.system.jacobian(self.disease_free, self.p, self.system.infected)

    @cached_property
    def r0(self) -> Array:
        """The spectral radius of the next-generation matrix F V⁻¹."""
        F, V = self.transfers
        return np.abs(eigenvalues(solve_each(V.mT, F.mT))).max(axis=1)

    @cached_property
    def stable(self) -> Array:
        """The disease-free equilibrium where R0 ≤ 1; elsewhere a locally stable endemic one."""
        found = np.where(self.r0 <= 1 + _ROUNDING, self.disease_free, np.nan)
        for attempt in _ATTEMPTS:
            if (unsolved := np.flatnonzero(np.isnan(found[0]) & np.isfinite(self.r0))).size:
                x = self.endemic_from(attempt, unsolved)
                is_stable = decays(self.system.jacobian(x, self.p[:, unsolved]), _ROUNDING)
                found[:, unsolved] = np.where(is_stable, x, np.nan)
        return found

    def endemic_from(self, attempt: Attempt = _ATTEMPTS[1], sets: Array | slice = slice(None)) -> Array:
        """The endemic equilibrium that one attempt reaches, stable or not and whatever R0 is."""
        start, rows = self._seeded(self.disease_free[:, sets], attempt.share), np.arange(self.system.size)
        x = _settle(self.system, start, self.p[:, sets], rows, attempt)
        return np.where(x[self.system.infected].sum(axis=0) > 0, x, np.nan)

    @property
    def infected(self) -> Array:
        """Persons in all infected states at the stable equilibrium."""
        return self.stable[self.system.infected].sum(axis=0)

    @property
    def disease_free_growth(self) -> Array:
        return growth_rate(self.system, self.disease_free, self.p)

    def _seeded(self, disease_free: Array, share: float) -> Array:
        """A start far from the disease-free state, which is a root too: part of each group is infected."""
        states, x = self.system.model.states, disease_free.copy()
        for i in self.system.susceptible:
            later = [j for j in self.system.infected if states[j].group == states[i].group]
            x[later] = share * x[i] / len(later)
            x[i] *= 1 - share
        return x


def growth_rate(system: System, x: Array, p: Array) -> Array:
    """The largest real part among the Jacobian's eigenvalues: negative where `x` is stable."""
    return eigenvalues(system.jacobian(x, p)).real.max(axis=1)


def residual(system: System, x: Array, p: Array) -> Array:
    return (np.abs(system.derivatives(x, p)) / np.maximum(system.turnover(x, p), 1e-300)).max(axis=0)


@np.errstate(all="ignore")
def _settle(system: System, x: Array, p: Array, rows: Array, attempt: Attempt) -> Array:
    """Solve for the states in `rows` by implicit Euler steps that lengthen into Newton's method.

    Short steps follow the dynamics towards a stable state; long ones converge quadratically.
    """
    solved = np.full(x.shape, np.nan)
    x, q, active = x.copy(), p, np.arange(x.shape[1])
    length, growth = np.full(active.size, float(attempt.years)), attempt.growth
    for _ in range(attempt.iterations):
        matrix = np.eye(len(rows)) / length[:, None, None] - system.jacobian(x, q, rows)
        step = solve_each(matrix, system.derivatives(x, q)[rows].T[..., None])[..., 0].T
        old = x[rows]
        new = np.maximum(old + step, 0.01 * old)
        floor = _NEGLIGIBLE * new.sum(axis=0)
        x[rows] = np.where(new < floor, 0.0, new)
        change = (np.abs(step) / np.maximum(old, floor / _STEP_LIMIT)).max(axis=0)
        done = (change < _STEP_LIMIT) & (length >= _NEWTON_YEARS) & (x[rows] >= 0.5 * old).all(axis=0)
        solved[:, active[done]] = x[:, done]
        length = length * np.where(change < 1e-3, growth**12, np.where(change < 0.1, growth**4, growth))
        keep = ~done & np.isfinite(change)
        if not keep.any():
            break
        if not keep.all():
            x, q, active, length = x[:, keep], q[:, keep], active[keep], length[keep]
    return np.where(residual(system, solved, p) <= RESIDUAL_LIMIT, solved, np.nan)
