"""The faces on which an endemic root can lie. On a face some states are empty, and the flows keep them so."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from hivrepro.analysis.equations.system import Array, System

_MOST_PARTS_IN_FULL = 4
"""Up to so many independent parts, such as strains, every choice of them is a face."""
_MOST_FACES = 16


def faces(system: System, p: Array) -> list[Array]:
    """The live rows that are occupied on each, all of them first. `p` is one set of parameters, as a column."""
    optional = np.union1d(np.intersect1d(system.infected, system.live), system.self_renewing)
    always = set(np.setdiff1d(system.live, optional).tolist())
    parts = [face - always for face in _filled_from(system, [{row, *always} for row in optional.tolist()], p)]

    sizes = range(1, len(parts) + 1) if len(parts) <= _MOST_PARTS_IN_FULL else (1, len(parts) - 1)
    unions = [always.union(*chosen) for size in sizes for chosen in combinations(parts, size)]
    found = _filled_from(system, [set(system.live.tolist()), *unions], p)
    infected = [face for face in found if not face.isdisjoint(system.infected.tolist())]
    return [np.array(sorted(face)) for face in infected[:_MOST_FACES]]


def _filled_from(system: System, starts: Iterable[set[int]], p: Array) -> list[frozenset[int]]:
    """For each of these sets of occupied rows, all that come to be occupied; each result once."""
    is_occupied = np.array([[row in start for row in range(system.size)] for start in starts], dtype=bool)
    if not is_occupied.size:
        return []
    is_occupied = is_occupied.T
    sizes = np.linspace(1, 2, system.size)[:, None]
    p = np.repeat(p, is_occupied.shape[1], axis=1)
    while True:
        is_entered = (np.nan_to_num(system.derivatives(sizes * is_occupied, p)) != 0) & ~is_occupied
        if not is_entered.any():
            break
        is_occupied |= is_entered
    live = frozenset(system.live.tolist())
    return list(dict.fromkeys(live.intersection(np.flatnonzero(column).tolist()) for column in is_occupied.T))
