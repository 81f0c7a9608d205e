"""A segment of a run, on which the parameters are constant and the rates smooth in time; and the work allowed on it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hivrepro.analysis.equations.codegen import Compiled, as_python
from hivrepro.analysis.equations.linear import eigenvalues
from hivrepro.analysis.equations.system import Array, System
from hivrepro.model.formula import FUNCTIONS, ON_FLOATS

MOST_WORK = 2_000_000
"""In plain evaluations of the rates."""
_PATIENCE = 30_000
_COST_OF_BDF = 10
_COST_OF_LOGARITHMS = 5
_NOISY = 1e-10
"""A rate with a larger relative error from rounding cannot be followed at the solver's tolerance."""


class TooMuchWork(ArithmeticError):
    def __init__(self) -> None:
        super().__init__(
            "it needs too many steps; try fewer years, or smooth any condition that a state keeps switching"
        )


class Noisy(ArithmeticError):
    """Its argument is the flow whose rate is lost in rounding."""


@dataclass
class Segment:
    system: System
    parameters: list[float]
    start: float
    end: float
    relative: float
    allowed_work: int = MOST_WORK
    calls: int = 0
    work: int = 0
    in_logarithms: bool = False
    by_bdf: bool = False
    """Whether LSODA has been given up for SciPy's BDF, which is slower but always takes the equations as stiff."""
    noisy_flow: str = ""
    """The flow, if any, whose rounding allowed only a coarser solution."""

    def time(self, elapsed: float) -> float:
        """Kept inside the segment, where every condition on time has one value."""
        if not self.system.model.has_time:
            return 0.0
        margin = min(4 * math.ulp(self.end), (self.end - self.start) / 2)
        return min(max(self.start + elapsed, self.start + margin), self.end - margin)

    def count_evaluation(self) -> None:
        self.calls += 1
        self.work += 1
        if self.by_bdf:
            self.work += _COST_OF_BDF
        if self.in_logarithms:
            self.work += _COST_OF_LOGARITHMS
        if self.work > self.allowed_work:
            raise TooMuchWork

    def jacobian(self, x: Array, elapsed: float, rows: Array | None = None) -> Array:
        return self.system.jacobian(x[: self.system.size, None], self._column(elapsed), rows)

    def rates(self, x: Array, elapsed: float) -> Array:
        return self.system.rates(x[: self.system.size, None], self._column(elapsed))[:, 0]

    @property
    def is_slow(self) -> bool:
        return self.calls > _PATIENCE and not self.by_bdf

    def is_stuck(self, x: Array, elapsed: float) -> bool:
        """Where the fast states start at rest, LSODA can miss that they are fast, and creep on at their pace."""
        fastest = np.abs(eigenvalues(self.jacobian(x, elapsed, np.arange(self.system.size)))).max()
        return bool(elapsed * fastest < 10 * self.calls and (self.end - self.start) * fastest > MOST_WORK / 10)

    def refuse_noise(self, x: Array, elapsed: float) -> None:
        """Raises Noisy if a rate in double precision is far from the same rate with many more digits."""
        import mpmath

        system = self.system
        with mpmath.workdps(400):
            sizes, parameters = [[mpmath.mpf(value) for value in values] for values in (x.tolist(), self.parameters)]
            exact = with_mpmath(system, tuple(system.rate_nodes))(sizes, parameters, mpmath.mpf(self.time(elapsed)))
        for flow, rate, true in zip(system.model.flows, self.rates(x, elapsed), exact, strict=True):
            if not flow.signed and abs(rate - true) > _NOISY * abs(true) > 1e-300:
                raise Noisy(flow.name)

    def _column(self, elapsed: float) -> Array:
        return np.array([*self.parameters, self.time(elapsed)])[:, None]


@lru_cache(maxsize=64)
def with_mpmath(system: System, nodes: tuple[int, ...]) -> Compiled:
    """These nodes in mpmath's numbers, whose exponents have no limit. What has no real value is NaN."""
    import mpmath

    def real(function: Compiled) -> Compiled:
        return lambda *args: mpmath.nan if isinstance(value := function(*args), mpmath.mpc) else value

    operations = dict(ON_FLOATS)
    operations |= {op: real(getattr(mpmath, op)) for op in (*FUNCTIONS, "expm1", "log1p")}
    operations |= {"pow": real(mpmath.power), "div": lambda a, b: a / b if b else mpmath.nan}
    return as_python(system.graph, nodes, operations, own_division=True)
