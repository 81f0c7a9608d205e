"""R0 by the next-generation matrix of van den Driessche & Watmough (2002), for many parameter sets at once."""

from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.linear import eigenvalues, solve_each, spectral_radius
from hivrepro.analysis.equations.system import Array, System

TRACE = 1e-100
"""The size of each infected state at which derivatives are taken, so that a guard such as max(0, I) is open."""
_ROUNDING = 1e-12


def with_trace(system: System, x: Array, rows: Array | None = None, size: float | Array = TRACE) -> Array:
    """`x` with a trace in each infected state that is empty; or only in those among `rows`."""
    infected = system.infected if rows is None else np.intersect1d(system.infected, rows)
    traced = x.copy()
    traced[infected] = np.where(x[infected] == 0, size, x[infected])
    return traced


class Threshold:
    """What a trace of infection does at the disease-free states `x`. A set without such a state has NaN throughout."""

    def __init__(self, system: System, x: Array, p: Array, trace: float | Array = TRACE) -> None:
        self.system = system
        self.p = p
        self._exists = np.isfinite(x[system.live]).all(axis=0)
        self.x = with_trace(system, np.nan_to_num(x), size=trace)

    @cached_property
    def rows(self) -> Array:
        """The infected states, and any other that carries infection."""
        return np.union1d(self.system.infected, self.unmarked)

    @cached_property
    def unmarked(self) -> Array:
        """States that are not marked as infected, but that only infection fills and that lead back to it."""
        system = self.system
        empty = [row for row in system.uninfected if np.all(self.x[row, self._exists] == 0)]
        if not empty or not self._exists.any():
            return np.empty(0, dtype=int)

        rows = np.union1d(system.infected, empty)
        jacobians = _without_second_order(system.jacobian(self.x, self.p, rows))
        feeds = jacobians[self._exists].max(axis=0) > 0
        is_infected = np.isin(rows, system.infected)
        is_filled_by_infection = _reached(feeds, is_infected)
        leads_to_infection = _reached(feeds.T, is_infected)
        return rows[is_filled_by_infection & leads_to_infection & ~is_infected]

    @cached_property
    def transfers(self) -> tuple[Array, Array]:
        """F, the new infections, and V, all other moves into and out of `rows`."""
        F = _without_second_order(self.system.infection_jacobian(self.x, self.p, self.rows))
        V = F - _without_second_order(self.system.jacobian(self.x, self.p, self.rows))
        F[~self._exists] = np.nan
        return F, V

    @cached_property
    def stays(self) -> Array:
        """V⁻¹: the time that one person who starts in a column's state spends in a row's."""
        return _stays(*self.transfers)

    @cached_property
    def next_generation(self) -> Array:
        has_infections = any(self.system.infection_stoichiometry)
        return np.where(has_infections, next_generation(*self.transfers), np.nan)

    @cached_property
    def r0(self) -> Array:
        return spectral_radius(self.next_generation)

    def r0_of(self, rows: Array) -> Array:
        """R0 with only these states infected, as for one patch or one strain."""
        restricted = Threshold(self.system, np.where(self._exists, self.x, np.nan), self.p)
        restricted.rows = np.sort(rows)
        return restricted.r0

    @cached_property
    def growth(self) -> Array:
        """The leading real part among the eigenvalues of F − V: negative where a trace dies out."""
        F, V = self.transfers
        live = np.flatnonzero(np.isin(self.rows, self.system.live))
        among_live = (F - V)[:, live][:, :, live]
        growth = eigenvalues(among_live).real.max(axis=1, initial=-np.inf)
        return np.where(self._exists, growth, np.nan)


def _stays(F: Array, V: Array) -> Array:
    identity = np.eye(F.shape[1])
    is_dead_end = ~((F != 0) | (V != 0)).any(axis=1)  # Nobody leaves it, but it infects nobody either.
    V = V + identity * is_dead_end[:, None, :]
    stays = solve_each(V, np.broadcast_to(identity, V.shape))

    # Where the infected only move among themselves, V is singular but for rounding.
    skeel_condition = _largest_entry(np.abs(stays) @ np.abs(V))
    return np.where(skeel_condition < 1 / _ROUNDING, stays, np.nan)


def next_generation(F: Array, V: Array) -> Array:
    """F V⁻¹; NaN unless F has no negative entry and the infected would dwindle without new infections.

    Those two conditions make R0 a threshold: it is then above 1 exactly where a trace grows.
    """
    stays = _stays(F, V)
    stays_are_positive = stays >= -1e-9 * _largest_entry(stays)
    infections_are_positive = np.greater_equal(F, -_ROUNDING * _largest_entry(V))
    is_sound = np.all(stays_are_positive & infections_are_positive, axis=(1, 2))
    return np.where(is_sound[:, None, None], F @ stays, np.nan)


def _largest_entry(matrices: Array) -> Array:
    return np.abs(matrices).max(axis=(1, 2), initial=0.0, keepdims=True)


def _without_second_order(jacobians: Array) -> Array:
    """A derivative that is itself only a trace comes from a product of two infected states, and is zero."""
    jacobians[np.abs(jacobians) < TRACE**0.5] = 0.0
    return jacobians


def _reached(feeds: Array, start: Array) -> Array:
    """Which states can be reached from those marked in `start`. `feeds[i, j]` says that j feeds i."""
    reached = start
    while True:
        further = reached | feeds[:, reached].any(axis=1)
        if np.array_equal(further, reached):
            return reached
        reached = further
