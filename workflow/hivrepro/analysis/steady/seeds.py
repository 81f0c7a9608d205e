"""Starts with infection in them, from which to look for an endemic equilibrium."""

from collections import defaultdict

import numpy as np

from hivrepro.analysis.equations.system import Array, System
from hivrepro.model import population


def seeded(system: System, free: Array, share: float) -> Array:
    """A share of each susceptible state is spread evenly over the infected states that it leads to.

    That keeps the size of a closed population. An infected state that nobody enters, such as bacteria, gets a tenth of
    that share of the mean state.
    """
    sources = population.sources(system.model)
    targets_of = defaultdict(list)
    for name, susceptible in sources.items():
        for source in susceptible:
            if system.row[name] in system.live:
                targets_of[system.row[source]].append(system.row[name])

    x = free.copy()
    for row, targets in targets_of.items():
        x[targets] += share * free[row] / len(targets)
        x[row] = (1 - share) * free[row]

    unfed = system.rows_of([name for name in sources if not sources[name]])
    mean = np.zeros(free.shape[1])
    if system.uninfected.size:
        mean = np.abs(free[system.uninfected]).mean(axis=0)
    x[unfed] = 0.1 * share * np.where(mean > 0, mean, 1.0)
    return x
