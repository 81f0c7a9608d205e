"""R0 by the next-generation matrix of van den Driessche & Watmough (2002), for many parameter sets at once."""

from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.linear import eigenvalues, solve_each, spectral_radius
from hivrepro.analysis.equations.system import Array, System

TRACE = 1e-100
"""The size of each infected state at which slopes are taken, so that a guard such as max(0, I) is open."""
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
        empty = [row for row in system.uninfected if (self.x[row, self._exists] == 0).all()]
        if not empty or not self._exists.any():
            return np.empty(0, dtype=int)
        rows = np.union1d(system.infected, empty)
        slopes = _without_second_order(system.jacobian(self.x, self.p, rows))
        feeds = slopes[self._exists].max(axis=0) > 0
        infected = np.isin(rows, system.infected)
        return rows[_reached(feeds, infected) & _reached(feeds.T, infected) & ~infected]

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
        F, V = self.transfers
        identity = np.eye(F.shape[1])
        is_dead_end = ~((F != 0) | (V != 0)).any(axis=1)  # Nobody leaves it, but it infects nobody either.
        V = V + identity * is_dead_end[:, None, :]
        stays = solve_each(V, np.broadcast_to(identity, V.shape))
        # Where the infected only move among themselves, V is singular but for rounding.
        skeel_condition = (np.abs(stays) @ np.abs(V)).max(axis=(1, 2), initial=0.0, keepdims=True)
        return np.where(skeel_condition < 1 / _ROUNDING, stays, np.nan)

    @cached_property
    def next_generation(self) -> Array:
        """F V⁻¹; NaN unless F has no negative entry and the infected would dwindle without new infections.

        Those two conditions make R0 a threshold: it is then above 1 exactly where a trace grows.
        """
        F, V = self.transfers
        largest = np.abs(self.stays).max(axis=(1, 2), initial=0.0, keepdims=True)
        dwindle = self.stays >= -1e-9 * largest
        only_gains = -_ROUNDING * np.abs(V).max(axis=(1, 2), initial=0.0, keepdims=True) <= F
        is_sound = (dwindle & only_gains).all(axis=(1, 2)) & any(self.system.infection_stoichiometry)
        return np.where(is_sound[:, None, None], F @ self.stays, np.nan)

    @cached_property
    def r0(self) -> Array:
        return spectral_radius(self.next_generation)

    def r0_of(self, rows: Array) -> Array:
        """With only these states infected, as for one patch or one strain."""
        own = Threshold(self.system, np.where(self._exists, self.x, np.nan), self.p)
        own.rows = np.sort(rows)
        return own.r0

    @cached_property
    def growth(self) -> Array:
        """The leading real part among the eigenvalues of F − V: negative where a trace dies out."""
        F, V = self.transfers
        live = np.flatnonzero(np.isin(self.rows, self.system.live))
        growth = eigenvalues((F - V)[:, live][:, :, live]).real.max(axis=1, initial=-np.inf)
        return np.where(self._exists, growth, np.nan)


def _without_second_order(slopes: Array) -> Array:
    """A slope that is itself only a trace comes from a product of two infected states, and is zero."""
    slopes[np.abs(slopes) < TRACE**0.5] = 0.0
    return slopes


def _reached(feeds: Array, start: Array) -> Array:
    """`feeds[i, j]` says that j feeds i."""
    reached = start
    while ((further := reached | feeds[:, reached].any(axis=1)) != reached).any():
        reached = further
    return reached
