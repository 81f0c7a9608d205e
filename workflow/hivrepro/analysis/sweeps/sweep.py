"""R0 and the stable equilibrium for any number of parameter sets, in blocks that keep memory flat."""

import math
import sys
from collections.abc import Callable

import numpy as np
from tqdm import tqdm

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.rest_states import RestStates
from hivrepro.analysis.variation import Variation
from hivrepro.model.model import Model, Values
from hivrepro.model.scenario import Scenario

BLOCK = 2048
"""Sets solved together: enough to hide NumPy's cost for each call, and a few megabytes of memory."""


def sweep(base: Scenario, sets: Callable[[slice], Values], rows: range) -> Array:
    """A row for each of `rows`: R0, then the states. A set that did not converge keeps its row, with NaN."""
    model = base.model
    found = np.empty((len(rows), 1 + len(model.states)))
    seconds_between_lines = 1 if sys.stderr.isatty() else 10
    progress = tqdm(
        total=len(rows), desc=f"{model.name} sweep", unit=" sets", delay=3, mininterval=seconds_between_lines
    )
    with progress:
        for start in range(0, len(rows), BLOCK):
            block = rows[start : start + BLOCK]
            values = sets(slice(block.start, block.stop))
            found[start : start + BLOCK] = RestStates(Variation.at_the_end(base, values)).for_a_sweep().T
            progress.update(len(block))
    return found


def converged(model: Model, found: Array) -> Array:
    """For each row of a sweep: whether it has R0 and an equilibrium."""
    r0 = found[:, 0]
    live_states = found[:, 1 + system_of(model).live]
    return np.isfinite(r0) & np.isfinite(live_states).all(axis=1)


def share_of(total: int, job: int, jobs: int) -> range:
    """One job's rows. Jobs take whole blocks, so that no result depends on the split, even in its last bit."""
    blocks = math.ceil(total / BLOCK)
    first_block = job * blocks // jobs
    end_block = (job + 1) * blocks // jobs
    return range(total)[first_block * BLOCK : end_block * BLOCK]
