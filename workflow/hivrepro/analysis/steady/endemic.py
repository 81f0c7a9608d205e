"""The roots of the equations that have infection in them, sought from many starts. Finding none proves nothing.

Each function takes the disease-free states of many sets, and gives one array of states for each start, NaN for none.
"""

from collections.abc import Callable

import numpy as np

from hivrepro.analysis.equations.linear import nothing_grows
from hivrepro.analysis.equations.system import Array, System
from hivrepro.analysis.steady.at_a_state import conserved_totals
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.roots import conserving_root, infected_root, residual
from hivrepro.analysis.steady.seeds import seeded
from hivrepro.model import population

_SHARES = (0.99, 0.5, 0.1, 1e-3)
"""Of the susceptible, those who are infected in a start."""
_ON_THE_WAY = (0.7, 0.3, 0.05, 0.003)
"""Between the disease-free state and a stable root, where an unstable one may lie."""
_MOST_STRAINS = 4
_TRACE = 1e-9
"""A state counts as empty below this share of all states, and an invasion starts from it."""


def stable_roots(system: System, free: Array, p: Array) -> list[Array]:
    """Those that the dynamics lead to."""
    roots = _from_each(conserving_root, system, [seeded(system, free, share) for share in _SHARES], p, system.live)
    return [if_stable(system, root, p) for root in roots]


def if_stable(system: System, x: Array, p: Array) -> Array:
    is_stable = nothing_grows(system.jacobian(x, p), 1e-12)
    return np.where(is_stable & _is_clearly_endemic(system, x, p), x, np.nan)


def all_roots(system: System, free: Array, p: Array) -> list[Array]:
    """Stable or not, each once, the one with the most infected first."""
    starts = [seeded(system, free, share) for share in (*_SHARES, 1e-6)]
    strains = population.connected(system.model, system.model.infected)
    if 1 < len(strains) <= _MOST_STRAINS:
        starts += [_with_only(system, strain, starts[1]) for strain in strains]
    longest = np.where(conserved_totals(system, starts[0], p) > 0, 1e7, 1e16)

    def by_newton(guesses: list[Array]) -> list[Array]:
        return _from_each(infected_root, system, guesses, p, np.tile(longest, len(guesses)))

    roots = _distinct(system, _from_each(conserving_root, system, starts, p, system.live) + by_newton(starts), p)
    between = [free + share * (roots[0] - free) for share in _ON_THE_WAY]
    further = by_newton(between)
    invaded = _invaded(system, roots[0], p)
    if np.isfinite(invaded).any():
        further.append(conserving_root(system, invaded, p, system.live))
    return _distinct(system, roots + further, p)


def differs(system: System, x: Array, other: Array) -> Array:
    """By set: whether `x` is a state, and some infected state in it is not as in `other`."""
    rows = np.intersect1d(system.live, system.infected)
    negligible = 1e-9 * np.nan_to_num(np.abs(x[rows])).max(axis=0, initial=0.0)
    is_same = np.abs(x[rows] - other[rows]) <= 1e-4 * np.abs(x[rows]) + negligible
    return np.isfinite(x[system.live]).all(axis=0) & ~is_same.all(axis=0)


def _from_each(solve: Callable[..., Array], system: System, starts: list[Array], p: Array, last: Array) -> list[Array]:
    together = solve(system, np.hstack(starts), np.tile(p, len(starts)), last)
    return np.hsplit(together, len(starts))


def _invaded(system: System, root: Array, p: Array) -> Array:
    """The root with a trace in each empty state that multiplies there, such as immune cells. NaN where none does."""
    rows = system.live
    size = np.abs(root[rows]).sum(axis=0)
    own_rates = system.jacobian(root, p, rows).diagonal(axis1=1, axis2=2).T
    invades = (np.abs(root[rows]) < _TRACE * size) & (own_rates > 0)
    start = root.copy()
    start[rows] = np.where(invades, _TRACE * size, root[rows])
    return np.where(invades.any(axis=0), start, np.nan)


def _with_only(system: System, strain: list[str], x: Array) -> Array:
    return put_back(system, x, [name for name in system.model.infected if name not in strain])


@np.errstate(all="ignore")
def _is_clearly_endemic(system: System, x: Array, p: Array) -> Array:
    """Exactly at the threshold, a mere trace of infection is at rest too, and is no second state."""
    infected = x[np.intersect1d(system.live, system.infected)].sum(axis=0)
    doubled = x.copy()
    doubled[system.infected] *= 2
    is_a_trace = residual(system, doubled, p) < 1e-8
    return (infected > 0) & ~(is_a_trace & (infected < 1e-6 * np.abs(x[system.live]).sum(axis=0)))


def _distinct(system: System, roots: list[Array], p: Array) -> list[Array]:
    kept: list[Array] = []
    for root in roots:
        is_new = _is_clearly_endemic(system, root, p)
        for earlier in kept:
            is_new &= differs(system, root, earlier)
        if is_new.any() or not kept:
            kept.append(np.where(is_new, root, np.nan))

    stacked = np.array(kept)
    persons = system.rows_of(population.infected_persons(system.model))
    order = np.argsort(-stacked[:, np.intersect1d(persons, system.live)].sum(axis=1), axis=0)
    return list(np.take_along_axis(stacked, order[:, None, :], axis=0))
