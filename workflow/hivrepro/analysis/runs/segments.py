"""A stretch of a run on which the parameters are constant and the rates smooth in time, and the work allowed on it."""

import math
from dataclasses import dataclass

import numpy as np

from hivrepro.analysis.equations.linear import eigenvalues
from hivrepro.analysis.equations.system import Array, System

_MOST_WORK = 2_000_000
"""In plain evaluations of the rates."""
_PATIENCE = 30_000
_COST_OF_BDF, _COST_OF_LOGARITHMS = 10, 5


@dataclass
class Leg:
    system: System
    parameters: list[float]
    start: float
    end: float
    relative: float
    calls: int = 0
    work: int = 0
    in_logarithms: bool = False
    by_bdf: bool = False
    """Whether LSODA has been given up for SciPy's BDF, which is slower but always takes the equations as stiff."""

    def time(self, elapsed: float) -> float:
        """Kept inside the leg, where every condition on time has one value. It also counts the evaluations."""
        self.calls += 1
        self.work += 1 + _COST_OF_BDF * self.by_bdf + _COST_OF_LOGARITHMS * self.in_logarithms
        if self.work > _MOST_WORK:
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
        return bool(elapsed * fastest < 10 * self.calls and (self.end - self.start) * fastest > _MOST_WORK / 10)
