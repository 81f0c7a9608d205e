"""Starts beside the endemic roots on the branch that leaves the disease-free state, for many parameter sets at once.

This is continuation in the number infected. At each level an added rate of cure, which may be negative, holds the
equations at rest. A root lies where that rate is 0. So a root just above the threshold is found, and so is a saddle.
"""

import numpy as np

from hivrepro.analysis.equations.linear import solve_each
from hivrepro.analysis.equations.system import Array, System
from hivrepro.model import population

_LEVELS = np.concatenate([[1e-11, 1e-9, 1e-7, 1e-6], np.geomspace(1e-5, 1e-2, 10)[:-1], np.geomspace(1e-2, 0.99, 18)])
"""As shares of the population without infection."""
_NEWTON_STEPS = 3
_MOST_CROSSINGS = 3


@np.errstate(all="ignore")
def starts_on_branch(system: System, free: Array, p: Array, rows: Array, longest: Array) -> list[Array]:
    """Where the rate of cure passes 0, and on both sides of its first turn, where two roots may lie close together.

    Only `rows` are occupied. `longest` is the length of an implicit Euler step, which keeps conserved totals.
    """
    path, cure = _branch(system, free, p, rows, longest)
    sets = np.arange(free.shape[1])
    starts = []

    crosses = cure[:-1] * cure[1:] < 0
    for rank in range(1, _MOST_CROSSINGS + 1):
        is_this_one = crosses & (crosses.cumsum(axis=0) == rank)
        level = is_this_one.argmax(axis=0)
        share = cure[level, sets] / (cure[level, sets] - cure[level + 1, sets])
        between = (1 - share) * path[level, :, sets].T + share * path[level + 1, :, sets].T
        starts.append(np.where(is_this_one.any(axis=0), between, np.nan))

    nears_zero = np.diff(np.abs(cure), axis=0) < 0
    turns = nears_zero[:-1] & ~nears_zero[1:] & ~crosses[:-1] & ~crosses[1:] & np.isfinite(cure[2:])
    level = turns.argmax(axis=0)
    starts += [np.where(turns.any(axis=0), path[level + side, :, sets].T, np.nan) for side in (0, 2)]
    return [start for start in starts if np.isfinite(start).any()]


def _branch(system: System, free: Array, p: Array, rows: Array, longest: Array) -> tuple[Array, Array]:
    """By level: the states, and the rate of cure. Both are NaN from where the branch is lost."""
    curing = _curing(system, free, rows)
    is_infected = np.isin(rows, system.infected)
    is_counted = is_infected & (curing > 0).any(axis=(0, 1))  # Bacteria or virus come from nobody.
    if not is_counted.any():
        is_counted = is_infected
    size = np.abs(free[rows]).sum(axis=0)
    size = np.where(size > 0, size, 1.0)

    x = free.copy()
    growth, shape = _fastest_growth(system, free, p, rows[is_infected])
    x[rows[is_infected]] = shape * _LEVELS[0] * size / shape[is_counted[is_infected]].sum(axis=0)
    cure = growth
    bordered = np.zeros((free.shape[1], rows.size + 1, rows.size + 1))
    bordered[:, -1, :-1] = is_counted
    diagonal = np.arange(rows.size)

    path, cures = [], []
    for level in _LEVELS:
        for _ in range(_NEWTON_STEPS):
            cured = np.einsum("nij,jn->in", curing, x[rows])
            bordered[:, :-1, :-1] = system.jacobian(x, p, rows) + cure[:, None, None] * curing
            bordered[:, diagonal, diagonal] -= 1 / longest[:, None]
            bordered[:, :-1, -1] = cured.T
            excess = np.vstack([system.derivatives(x, p)[rows] + cure * cured, is_counted @ x[rows] - level * size])
            step = -solve_each(bordered, excess.T[..., None])[..., 0].T
            x[rows] += step[:-1]
            cure = cure + step[-1]
        is_lost = (x[rows[is_infected]] < 0).any(axis=0)
        path.append(np.where(is_lost, np.nan, x))
        cures.append(np.where(is_lost, np.nan, cure))
    return np.array(path), np.array(cures)


def _curing(system: System, free: Array, rows: Array) -> Array:
    """For each set, the matrix that moves the infected back to the states that they came from."""
    matrix = np.zeros((free.shape[1], system.size, system.size))
    for name, sources in population.sources(system.model).items():
        row = system.row[name]
        matrix[:, row, row] = -1
        if sources:
            weights = np.nan_to_num(free[system.rows_of(sources)]) + 1e-300
            matrix[:, system.rows_of(sources), row] = (weights / weights.sum(axis=0)).T
    return matrix[:, rows][:, :, rows]


def _fastest_growth(system: System, free: Array, p: Array, infected: Array) -> tuple[Array, Array]:
    """The rate at which a trace of infection grows, and how it is shared among these states."""
    traced = free.copy()
    traced[infected] = 1e-100
    values, vectors = np.linalg.eig(np.nan_to_num(system.jacobian(traced, p, infected), posinf=0, neginf=0))
    sets = np.arange(free.shape[1])
    leading = values.real.argmax(axis=1)
    return values.real[sets, leading], np.abs(vectors[sets, :, leading]).T
