"""Starts with infection in them, from which to look for an endemic equilibrium."""

import numpy as np

from hivrepro.analysis.equations.system import Array, System
from hivrepro.model import population


def seeded(system: System, free: Array, share: float) -> Array:
    """A share of each susceptible state is spread evenly over the infected states that it leads to.

    That keeps the size of a closed population. An infected state that nobody enters, such as bacteria, gets a tenth of
    that share of the mean state.
    """
    sources, x = population.sources(system.model), free.copy()
    for source in dict.fromkeys(source for own in sources.values() for source in own):
        row = system.row[source]
        targets = [
            system.row[name] for name, own in sources.items() if source in own and system.row[name] in system.live
        ]
        if targets:
            x[targets] += share * free[row] / len(targets)
            x[row] = (1 - share) * free[row]
    unfed = system.rows_of([name for name, own in sources.items() if not own])
    mean = np.abs(free[system.uninfected]).mean(axis=0) if system.uninfected.size else np.zeros(free.shape[1])
    x[unfed] = 0.1 * share * np.where(mean > 0, mean, 1.0)
    return x
