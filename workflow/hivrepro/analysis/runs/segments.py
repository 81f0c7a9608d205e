"""A segment of a run, on which the parameters are constant and the rates smooth in time; and the work allowed on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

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
    depths: dict[int, float] = field(default_factory=dict)
    """By row, the logarithms of self-renewing states in a deep trough, from one segment to the next."""
    calls: int = 0
    work: int = 0
    in_logarithms: bool = False
    by_bdf: bool = False
    """Whether LSODA has been given up for SciPy's BDF, which is slower but always takes the equations as stiff."""
    noisy_flow: str = ""
    """The flow, if any, whose rounding allowed only a coarser solution."""

    def time(self, elapsed: float) -> float:
        """The model's time, kept inside the segment, where every condition on time has one value."""
        if not self.system.model.has_time:
            return 0.0
        margin = min(4 * math.ulp(self.end), (self.end - self.start) / 2)
        earliest = self.start + margin
        latest = self.end - margin
        return min(max(self.start + elapsed, earliest), latest)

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

    def fastest_rate(self, x: Array, elapsed: float) -> float:
        """The largest modulus among the Jacobian's eigenvalues."""
        jacobian = self.jacobian(x, elapsed, np.arange(self.system.size))
        return float(np.abs(eigenvalues(jacobian)).max())

    def is_stuck(self, x: Array, elapsed: float) -> bool:
        """Where the fast states start at rest, LSODA can miss that they are fast, and creep on at their pace."""
        fastest = self.fastest_rate(x, elapsed)
        is_creeping = elapsed * fastest < 10 * self.calls
        is_too_far = (self.end - self.start) * fastest > MOST_WORK / 10
        return bool(is_creeping and is_too_far)

    def refuse_noise(self, x: Array, elapsed: float) -> None:
        """Raises Noisy if a rate in double precision is far from the same rate with many more digits."""
        import mpmath

        exact_rates = with_mpmath(self.system, tuple(self.system.rate_nodes))
        with mpmath.workdps(400):
            sizes = [mpmath.mpf(size) for size in x.tolist()]
            parameters = [mpmath.mpf(value) for value in self.parameters]
            exact = exact_rates(sizes, parameters, mpmath.mpf(self.time(elapsed)))

        rounded = self.rates(x, elapsed)
        for flow, rate, true_rate in zip(self.system.model.flows, rounded, exact, strict=True):
            allowed = _NOISY * abs(true_rate)
            if not flow.signed and allowed > 1e-300 and abs(rate - true_rate) > allowed:
                raise Noisy(flow.name)

    def _column(self, elapsed: float) -> Array:
        return np.array([*self.parameters, self.time(elapsed)])[:, None]


@lru_cache(maxsize=64)
def with_mpmath(system: System, nodes: tuple[int, ...]) -> Compiled:
    """These nodes in mpmath's numbers, whose exponents have no limit. What has no real value is NaN."""
    import mpmath

    def real(function: Callable[..., Any], *args: Any) -> Any:
        value = function(*args)
        return mpmath.nan if isinstance(value, mpmath.mpc) else value

    def divide(a: Any, b: Any) -> Any:
        return a / b if b else mpmath.nan

    operations = dict(ON_FLOATS)
    for op in (*FUNCTIONS, "expm1", "log1p"):
        operations[op] = partial(real, getattr(mpmath, op))
    operations["pow"] = partial(real, mpmath.power)
    operations["div"] = divide
    return as_python(system.graph, nodes, operations, own_division=True)
