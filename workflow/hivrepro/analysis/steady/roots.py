"""Two ways to an equilibrium, for many parameter sets at once. A set without one gets NaN.

Both take implicit Euler steps that lengthen. Short steps follow the dynamics towards a stable state, and long ones
are Newton's method. A state is accepted only when its residual is checked.
"""

from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.linear import eliminate, solve_each
from hivrepro.analysis.equations.system import Array, System

RESIDUAL_LIMIT = 1e-10
"""The largest net flow accepted in any state, as a share of all flows through it."""
_STEP_LIMIT = 1e-7
_NEGLIGIBLE = 1e-24
_NEWTON_YEARS = 1e14
_SMALL = 16


class Attempt(NamedTuple):
    """The share infected at the start, the first step in years, its growth, the steps allowed, and the care taken."""

    share: float
    years: float
    growth: float
    iterations: int
    pivots: bool = True


def imbalance(system: System, x: Array, p: Array) -> Array:
    """Each state's net flow, as a share of all flows through it."""
    return np.abs(system.derivatives(x, p)) / np.maximum(system.turnover(x, p), 1e-300)


def residual(system: System, x: Array, p: Array) -> Array:
    return imbalance(system, x, p)[system.live].max(axis=0, initial=0.0)


@np.errstate(all="ignore")
def leap(system: System, x: Array, p: Array, rows: Array, attempt: Attempt) -> Array:
    """Solve for the states in `rows`, quickly. This forgets the start, so it needs an equilibrium that is isolated."""
    solved = np.full(x.shape, np.nan)
    x, q, active = x.copy(), p, np.arange(x.shape[1])
    length, growth = np.full(active.size, float(attempt.years)), attempt.growth
    for _ in range(attempt.iterations):
        step, old = _step(system, x, q, rows, length, attempt.pivots), x[rows]
        new = np.maximum(old + step, 0.01 * old)
        floor = _NEGLIGIBLE * new.sum(axis=0)
        x[rows] = np.where(new < floor, 0.0, new)
        change = (np.abs(step) / np.maximum(old, floor / _STEP_LIMIT)).max(axis=0, initial=0.0)
        done = (change < _STEP_LIMIT) & (length >= _NEWTON_YEARS) & (x[rows] >= 0.5 * old).all(axis=0)
        solved[:, active[done]] = x[:, done]
        length = length * np.where(change < 1e-3, growth**12, np.where(change < 0.1, growth**4, growth))
        keep = ~done & np.isfinite(change)
        if not keep.any():
            break
        if not keep.all():
            x, q, active, length = x[:, keep], q[:, keep], active[keep], length[keep]
    return np.where(residual(system, solved, p) <= RESIDUAL_LIMIT, solved, np.nan)


@np.errstate(all="ignore")
def follow(system: System, x: Array, p: Array, rows: Array, iterations: int = 500) -> Array:
    """Solve for the states in `rows`, keeping every total that the flows conserve, as in a closed population.

    No step is cut short, and none is so long that rounding could move such a total.
    """
    solved = np.full(x.shape, np.nan)
    x, active, size = x.copy(), np.arange(x.shape[1]), np.abs(x[rows]).sum(axis=0)
    signed = np.array([system.model.states[row].signed for row in rows], dtype=bool)[:, None]
    fastest = np.abs(system.jacobian(x, p)).max(axis=(1, 2), initial=0.0)
    length = 0.1 / (fastest := np.where(fastest > 0, fastest, 1.0))
    for _ in range(iterations):
        settled = imbalance(system, x, p)[rows].max(axis=0, initial=0.0) <= RESIDUAL_LIMIT / 100
        solved[:, active[settled]] = x[:, settled]
        keep = ~settled & np.isfinite(x).all(axis=0)
        x, p, active = x[:, keep], p[:, keep], active[keep]
        size, length, fastest = size[keep], length[keep], fastest[keep]
        if not active.size:
            break
        old = x[rows]
        new = old + _step(system, x, p, rows, length)
        new[np.abs(new) < _NEGLIGIBLE * size] = 0.0
        taken = (((new >= 0) | signed) & (np.abs(new - old) <= np.abs(old) + 0.01 * size)).all(axis=0)
        x[rows] = np.where(taken, new, old)
        length = np.minimum(length * np.where(taken, 1.6, 0.25), 1e6 / fastest)
    return solved


def _step(system: System, x: Array, p: Array, rows: Array, length: Array, pivots: bool = True) -> Array:
    matrix = system.jacobian(x, p, rows)
    diagonal = np.arange(len(rows))
    matrix[:, diagonal, diagonal] -= 1 / length[:, None]
    if not pivots and len(rows) <= _SMALL:
        return -eliminate(matrix.transpose(1, 2, 0), system.derivatives(x, p)[rows])
    return -solve_each(matrix, system.derivatives(x, p)[rows].T[..., None])[..., 0].T
