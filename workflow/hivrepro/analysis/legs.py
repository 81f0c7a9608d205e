"""A stretch of a run on which the parameters are constant and the rates smooth in time, and the work allowed on it."""

import math
from dataclasses import dataclass

import numpy as np

from hivrepro.analysis.linear import eigenvalues
from hivrepro.analysis.system import Array, System

MOST_CALLS = 2_000_000
_PATIENCE = 30_000
_COST_OF_BDF = 10


@dataclass
class Leg:
    system: System
    parameters: list[float]
    start: float
    end: float
    relative: float
    calls: int = 0
    by_bdf: bool = False
    """Whether LSODA has been given up for SciPy's BDF, which is slower but always takes the equations as stiff."""

    def time(self, elapsed: float) -> float:
        """Kept inside the leg, where every condition on time has one value. It also counts the evaluations."""
        self.calls += _COST_OF_BDF if self.by_bdf else 1
        if self.calls > MOST_CALLS:
            raise TimeoutError
        if not self.system.model.has_time:
            return 0.0
        margin = min(4 * math.ulp(self.end), (self.end - self.start) / 2)
        return min(max(self.start + elapsed, self.start + margin), self.end - margin)

    def jacobian(self, x: Array, elapsed: float, rows: Array | None = None) -> Array:
        p = np.array([*self.parameters, self.time(elapsed)])
        return self.system.jacobian(x[: self.system.size, None], p[:, None], rows)

    @property
    def is_slow(self) -> bool:
        return self.calls > _PATIENCE and not self.by_bdf

    def is_stuck(self, x: Array, elapsed: float) -> bool:
        """Where the fast states start at rest, LSODA can miss that they are fast, and creep on at their pace."""
        fastest = np.abs(eigenvalues(self.jacobian(x, elapsed, np.arange(self.system.size)))).max()
        return bool(elapsed * fastest < 10 * self.calls and (self.end - self.start) * fastest > MOST_CALLS / 10)
