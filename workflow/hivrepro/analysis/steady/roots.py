"""Roots of a model's derivatives, for many parameter sets at once. A set without one gets NaN.

The method is pseudo-transient continuation: implicit Euler steps that lengthen. Short steps follow the dynamics towards
a stable state, and long ones are Newton's method. A state is accepted only when its residual is checked.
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
"""Up to this many states, our own elimination is quicker than LAPACK."""


class Attempt(NamedTuple):
    """How boldly to look for a root."""

    share: float
    """The share infected at the start."""
    years: float | Array
    """The length of the first step: one for all sets, or one for each."""
    growth: float
    """The factor by which the steps lengthen."""
    iterations: int
    pivots: bool = True
    """Whether the linear solver pivots, which is safer and slower."""


NEWTON = Attempt(share=0.0, years=np.inf, growth=1.0, iterations=60, pivots=False)


@np.errstate(all="ignore")
def imbalance(system: System, x: Array, p: Array) -> Array:
    """Each state's net flow, as a share of all flows through it.

    One flow may itself be a difference, such as m1 S1 - m2 S2. So where that share is large, the flows are also
    measured by the Jacobian, which sees each term.
    """
    net = np.abs(system.derivatives(x, p))
    gross = system.turnover(x, p)
    doubtful = np.flatnonzero((net > RESIDUAL_LIMIT * gross).any(axis=0))
    if doubtful.size:
        jacobians = system.jacobian(x[:, doubtful], p[:, doubtful], np.arange(system.size))
        rates = np.nan_to_num(np.abs(jacobians), posinf=0.0)
        gross[:, doubtful] += np.einsum("nij,jn->in", rates, np.abs(x[:, doubtful]))  # |J| |x| for each set.
    return net / np.maximum(gross, 1e-300)


def residual(system: System, x: Array, p: Array) -> Array:
    return imbalance(system, x, p)[system.live].max(axis=0, initial=0.0)


@np.errstate(all="ignore")
def isolated_root(system: System, x: Array, p: Array, rows: Array, attempt: Attempt) -> Array:
    """Solve for the states in `rows`, quickly. This forgets the start, so it needs an equilibrium that is isolated."""
    solved = np.full(x.shape, np.nan)
    active = np.arange(x.shape[1])  # The sets that are still being solved.
    active_p = p
    x = x.copy()
    length = np.full(active.size, attempt.years, dtype=float)
    for _ in range(attempt.iterations):
        old = x[rows]
        step = _step(system, x, active_p, rows, length, attempt.pivots)
        new = np.maximum(old + step, 0.01 * old)  # No step takes a state below zero.
        floor = _NEGLIGIBLE * new.sum(axis=0)
        x[rows] = np.where(new < floor, 0.0, new)

        relative_step = np.abs(step) / np.maximum(old, floor / _STEP_LIMIT)
        change = relative_step.max(axis=0, initial=0.0)
        none_is_vanishing = (x[rows] >= 0.5 * old).all(axis=0)
        done = (change < _STEP_LIMIT) & (length >= _NEWTON_YEARS) & none_is_vanishing
        solved[:, active[done]] = x[:, done]
        # The less a step has changed, the faster the next one lengthens.
        exponent = np.select([change < 1e-3, change < 0.1], [12, 4], 1)
        length = length * attempt.growth**exponent
        keep = ~done & np.isfinite(change)
        if not keep.any():
            break
        if not keep.all():
            x, active_p, active, length = _of_sets(keep, x, active_p, active, length)
    return np.where(residual(system, solved, p) <= RESIDUAL_LIMIT, solved, np.nan)


@np.errstate(all="ignore")
def conserving_root(system: System, x: Array, p: Array, rows: Array, iterations: int = 300) -> Array:
    """Solve for the states in `rows`, keeping every total that the flows conserve, as in a closed population.

    No step is cut short, and none is so long that rounding could move such a total.
    """
    solved = np.full(x.shape, np.nan)
    active = np.arange(x.shape[1])
    active_p = p
    x = x.copy()
    size = np.abs(x[rows]).sum(axis=0)
    signed = np.array([system.model.states[row].signed for row in rows], dtype=bool)[:, None]

    own_rates = system.jacobian(x, p, rows).diagonal(axis1=1, axis2=2)
    fastest = np.abs(own_rates).max(axis=1, initial=0.0)
    fastest = np.where(fastest > 0, fastest, 1.0)
    length = 0.1 / fastest
    longest = 1e7 / fastest
    for _ in range(iterations):
        old = x[rows]
        new = old + _step(system, x, active_p, rows, length)
        new[np.abs(new) < _NEGLIGIBLE * size] = 0.0
        moved = np.abs(new - old)
        has_allowed_sign = (new >= 0) | signed
        is_moderate = moved <= np.abs(old) + 0.01 * size
        taken = (has_allowed_sign & is_moderate).all(axis=0)
        x[rows] = np.where(taken, new, old)
        is_at_rest = (moved <= 1e-9 * np.abs(old)).all(axis=0)
        done = taken & (length >= longest) & is_at_rest
        solved[:, active[done]] = x[:, done]
        length = np.minimum(length * np.where(taken, 1.6, 0.25), longest)
        keep = ~done & np.isfinite(new).all(axis=0)
        if not keep.any():
            break
        x, active_p, active, size, length, longest = _of_sets(keep, x, active_p, active, size, length, longest)
    is_root = imbalance(system, solved, p)[rows].max(axis=0, initial=0.0) <= RESIDUAL_LIMIT
    return np.where(is_root, solved, np.nan)


def _step(system: System, x: Array, p: Array, rows: Array, length: Array, pivots: bool = True) -> Array:
    """One linearly implicit Euler step: (J - I / h) dx = -f."""
    matrix = system.jacobian(x, p, rows)
    diagonal = np.arange(len(rows))
    matrix[:, diagonal, diagonal] -= 1 / length[:, None]
    derivatives = system.derivatives(x, p)[rows]
    if not pivots and len(rows) <= _SMALL:
        return -eliminate(matrix.transpose(1, 2, 0), derivatives)
    as_columns = derivatives.T[..., None]
    return -solve_each(matrix, as_columns)[..., 0].T


def _of_sets(keep: Array, *arrays: Array) -> list[Array]:
    """These arrays, each with its sets along the last axis, for the kept sets only."""
    return [array[..., keep] for array in arrays]


@np.errstate(all="ignore")
def infected_root(system: System, x: Array, p: Array, rows: Array, longest: Array, kept: Array | None = None) -> Array:
    """A root with infection, stable or not, by Newton's method with the disease-free state deflated away.

    Steps are `longest` times the shortest time scale. Like all implicit Euler steps, they keep conserved totals.
    With `kept`, it is the roots without those rows that are deflated away.
    """
    is_kept = np.isin(rows, system.infected if kept is None else kept)
    is_count = np.array([[not system.model.states[row].signed] for row in rows])
    solved = np.full(x.shape, np.nan)
    active = np.arange(x.shape[1])
    active_p = p
    x = x.copy()
    length = longest / np.abs(system.jacobian(x, p, rows)).max(axis=(1, 2))
    for _ in range(80):
        old = x[rows]
        step = _step(system, x, active_p, rows, length)
        deflation = 1 / (1 + step[is_kept].sum(axis=0) / old[is_kept].sum(axis=0))
        step = step * np.clip(deflation, -10, 10)

        # One factor on the whole step keeps each count above zero, and the kept from more than tripling.
        room = np.where(is_count & (step < 0) & (old > 0), -0.95 * old / step, np.inf).min(axis=0)
        growth = np.abs(step[is_kept].sum(axis=0)) / old[is_kept].sum(axis=0)
        new = old + step * np.minimum(1, np.minimum(room, 2 / growth))
        x[rows] = np.where(np.abs(new) < _NEGLIGIBLE * np.abs(new).sum(axis=0), 0.0, new)

        done = (np.abs(step) <= 1e-10 * np.abs(old)).all(axis=0)
        solved[:, active[done]] = x[:, done]
        keep = ~done & np.isfinite(new).all(axis=0)
        if not keep.any():
            break
        x, active_p, active, length = _of_sets(keep, x, active_p, active, length)
    is_root = (residual(system, solved, p) <= RESIDUAL_LIMIT) & ((solved[rows] >= 0) | ~is_count).all(axis=0)
    return np.where(is_root, solved, np.nan)
