"""The roots of the equations that have infection in them, sought from many starts. Finding none proves nothing.

Each function takes the disease-free states of many sets, and gives one array of states for each start, NaN for none.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from hivrepro.analysis.equations.linear import nothing_grows
from hivrepro.analysis.equations.system import Array, System
from hivrepro.analysis.steady.at_a_state import conserved_totals, keeps_totals
from hivrepro.analysis.steady.faces import faces
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.levels import starts_on_branch
from hivrepro.analysis.steady.roots import RESIDUAL_LIMIT, conserving_root, infected_root, residual
from hivrepro.analysis.steady.seeds import seeded
from hivrepro.model import population
from hivrepro.model.quantities import RootChoice

_SHARES = (0.99, 0.5, 0.1, 1e-3)
"""Of the susceptible, those who are infected in a start."""
_TRACE = 1e-9
"""A state counts as empty below this share of all states, and an invasion starts from it."""


def stable_roots(system: System, free: Array, p: Array) -> list[Array]:
    """Those that the dynamics lead to."""
    starts = [seeded(system, free, share) for share in _SHARES]
    roots = _from_each(conserving_root, system, starts, p, system.live)
    roots += _from_each(conserving_root, system, [invaded(system, root, p) for root in roots], p, system.live)
    return [if_stable(system, root, p) for root in roots]


def if_stable(system: System, x: Array, p: Array) -> Array:
    is_stable = nothing_grows(system.jacobian(x, p), 1e-12)
    return np.where(is_stable & _is_clearly_endemic(system, x, p), x, np.nan)


def all_roots(system: System, free: Array, p: Array, known: Sequence[Array] = ()) -> list[Array]:
    """Stable or not, each once. First comes the one in which most states are positive, and then the most infected.

    `known` are states that may be roots too, such as the place where a run goes.
    """
    is_conserved = conserved_totals(system, seeded(system, free, 0.5), p) > 0
    longest = np.where(is_conserved, 1e7, 1e16)
    found = list(known)
    for rows in faces(system, p[:, :1]):
        found += _on_face(system, free, p, rows, longest)
    if is_conserved.any():  # A search that strays far loses the totals to rounding.
        found = [np.where(keeps_totals(system, x, free, p), x, np.nan) for x in found]
    roots = _distinct(system, found, p)
    beyond = _from_each(conserving_root, system, [invaded(system, root, p) for root in roots], p, system.live)
    return _distinct(system, roots + beyond, p)


def eligible(system: System, roots: list[Array], choice: RootChoice) -> list[Array]:
    """Those of `all_roots` that a claim can mean, the one that it does mean first; NaN in place of the others."""
    absent = system.rows_of(choice.without)
    kept = [np.where((root[absent] == 0).all(axis=0), root, np.nan) for root in roots]
    return _in_order(system, kept, by_positive_states=not choice.by_infected_alone)


def invaded(system: System, root: Array, p: Array) -> Array:
    """The root with a trace in each empty state, if some multiply there, as another strain may. Elsewhere NaN."""
    rows = system.live
    size = np.abs(root[rows]).sum(axis=0)
    is_empty = np.abs(root[rows]) < _TRACE * size
    start = np.full(root.shape, np.nan)
    sets = np.flatnonzero(is_empty.any(axis=0))
    if sets.size:
        is_among_the_empty = is_empty[:, sets].T[:, :, None] & is_empty[:, sets].T[:, None, :]
        can_invade = ~nothing_grows(system.jacobian(root[:, sets], p[:, sets]) * is_among_the_empty, 1e-12)
        sets = sets[can_invade]
        start[:, sets] = np.nan_to_num(root[:, sets])
        start[np.ix_(rows, sets)] = np.where(is_empty, _TRACE * size, root[rows])[:, sets]
    return start


def differs(system: System, x: Array, other: Array) -> Array:
    """By set: whether `x` is a state, and some infected state in it is not as in `other`."""
    rows = np.intersect1d(system.live, system.infected)
    negligible = 1e-9 * np.nan_to_num(np.abs(x[rows])).max(axis=0, initial=0.0)
    is_same = np.abs(x[rows] - other[rows]) <= 1e-4 * np.abs(x[rows]) + negligible
    return np.isfinite(x[system.live]).all(axis=0) & ~is_same.all(axis=0)


def _on_face(system: System, free: Array, p: Array, rows: Array, longest: Array) -> list[Array]:
    """The roots in which only these live rows are occupied, and NaN for each start that leads to none."""
    empty = np.setdiff1d(system.live, rows)
    absent = [system.model.states[row].name for row in np.intersect1d(empty, system.infected)]
    free = free.copy()
    free[empty] = 0.0

    renewing = np.intersect1d(rows, system.self_renewing)
    starts = []
    for share in _SHARES:
        start = seeded(system, free, share)
        start[renewing] = np.where(start[renewing] > 0, start[renewing], 0.01 * share * start[rows].mean(axis=0))
        starts.append(put_back(system, start, absent) if absent else start)

    fastest = np.abs(system.jacobian(starts[0], p, rows)).max(axis=(1, 2))
    on_branch = starts_on_branch(system, free, p, rows, longest / fastest)
    by_dynamics = _from_each(conserving_root, system, starts, p, rows)
    by_newton = _from_each(infected_root, system, starts + on_branch, p, rows, longest)
    if renewing.size:  # A run may circle the root that has them, and Newton's method slide to the one without.
        by_newton += _from_each(partial(infected_root, kept=renewing), system, starts, p, rows, longest)
    return by_dynamics + by_newton


def _from_each(
    solve: Callable[..., Array], system: System, starts: list[Array], p: Array, rows: Array, *by_set: Array
) -> list[Array]:
    """Solve from all starts together, but for those that are NaN."""
    x = np.hstack(starts)
    columns = np.flatnonzero(np.isfinite(x[system.live]).all(axis=0))
    sets = columns % p.shape[1]
    solved = np.full(x.shape, np.nan)
    if columns.size:
        solved[:, columns] = solve(system, x[:, columns], p[:, sets], rows, *(values[sets] for values in by_set))
    return np.hsplit(solved, len(starts))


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
        if kept and np.isnan(root[system.live]).all():
            continue
        is_new = _is_clearly_endemic(system, root, p) & (residual(system, np.nan_to_num(root), p) <= RESIDUAL_LIMIT)
        for earlier in kept:
            is_new &= differs(system, root, earlier)
        if is_new.any() or not kept:
            kept.append(np.where(is_new, root, np.nan))
    in_order = _in_order(system, kept, by_positive_states=True)
    return [root for place, root in enumerate(in_order) if place == 0 or np.isfinite(root[system.live]).any()]


def _in_order(system: System, roots: list[Array], by_positive_states: bool) -> list[Array]:
    """For each set its own roots, the most infected first, and NaN last."""
    stacked = np.array(roots)
    persons = np.intersect1d(system.rows_of(population.infected_persons(system.model)), system.live)
    infected = stacked[:, persons].sum(axis=1)
    positive = (stacked[:, system.live] != 0).sum(axis=1) * by_positive_states
    is_missing = np.isnan(stacked[:, system.live]).any(axis=1)
    order = np.lexsort((-np.nan_to_num(infected), -positive, is_missing), axis=0)
    return list(np.take_along_axis(stacked, order[:, None, :], axis=0))
