"""R0 and the stable equilibrium for any number of parameter sets, in blocks that keep memory flat."""

import sys
from collections.abc import Callable

import numpy as np
from tqdm import tqdm

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.model.model import Model, Values
from hivrepro.model.scenario import Scenario

BLOCK = 2048
"""Sets solved together: enough to hide NumPy's cost for each call, and a few megabytes of memory."""


def sweep(base: Scenario, sets: Callable[[slice], Values], rows: range) -> Array:
    """A row for each of `rows`: R0, then the states. A set that did not converge keeps its row, with NaN."""
    model = base.model
    found = np.empty((len(rows), 1 + len(model.states)))
    with tqdm(
        total=len(rows), desc=f"{model.name} sweep", unit=" sets", delay=3, mininterval=1 if sys.stderr.isatty() else 10
    ) as progress:
        for start in range(0, len(rows), BLOCK):
            block = rows[start : start + BLOCK]
            solved = Equilibria.of(base, sets(slice(block.start, block.stop)))
            found[start : start + BLOCK] = np.vstack([solved.r0, solved.stable]).T
            progress.update(len(block))
    return found


def converged(model: Model, found: Array) -> Array:
    """For each row of a sweep: whether it has R0 and an equilibrium."""
    return np.all(np.isfinite(found[:, [0, *(1 + system_of(model).live)]]), axis=1)


def share_of(total: int, job: int, jobs: int) -> range:
    """One job's rows. Jobs take whole blocks, so that no result depends on the split, even in its last bit."""
    blocks = -(-total // BLOCK)
    return range(min(job * blocks // jobs * BLOCK, total), min((job + 1) * blocks // jobs * BLOCK, total))
