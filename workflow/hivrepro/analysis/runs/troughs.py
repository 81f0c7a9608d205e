"""A segment on which infection all but vanishes. Each state that counts persons is followed by its logarithm.

That keeps its relative accuracy at any depth. Below what a double holds, the rates are worked out with mpmath, whose
exponents have no limit. A logarithm cannot follow a state that is suddenly fed by a far larger one, so the solver
closes in on such a moment, and crosses it with a few tiny plain steps.
"""

import math
import warnings
from functools import lru_cache
from itertools import count
from typing import Any

import mpmath
import numpy as np
from scipy.integrate import BDF, LSODA

from hivrepro.analysis.equations.codegen import Compiled
from hivrepro.analysis.equations.system import Array, System
from hivrepro.analysis.runs.segments import Segment, with_mpmath

_SAFE = math.log(1e-140)
"""Down to here, the product of two states is still a double."""
_LARGEST = math.log(1e100)
_LOG_TOLERANCE = 1e-10
_ABSOLUTE = 1e-20
_TINY = 1e-7
"""The crossing's length, as a share of the time in which the fastest state changes by its own size."""
_MOST_STARTS = 3000


class _Abrupt(Exception):
    """Its argument is the time of the solver's trial."""


def in_logarithms(segment: Segment, x: Array, logs: Array, elapsed: Array) -> tuple[Array, Array]:
    """As `integration.solve`."""
    rows, y = _logged(segment.system), x.copy()
    with np.errstate(divide="ignore"):
        y[rows] = np.log(np.maximum(x[rows], 0.0))
    y[segment.system.infected] = logs
    path, done = np.empty((len(y), len(elapsed))), 0
    now, end, wall, longest = 0.0, float(elapsed[-1]), float(elapsed[-1]), math.inf
    for _ in range(_MOST_STARTS):
        if now >= end:
            path[:, done:] = y[:, None]
            logs = path[segment.system.infected]
            path[rows] = np.exp(path[rows])
            return path, logs
        problem, begun = _Problem(segment, y, now), now
        try:
            for reached, between in problem.steps(wall - now, longest):
                upto = int(np.searchsorted(elapsed, now := begun + reached, "right"))
                path[:, done:upto] = problem.whole(between(elapsed[done:upto] - begun))
                y, done = problem.whole(between(np.array([reached])))[:, 0], max(upto, done)
            now, wall, longest = wall, end, math.inf
        except _Abrupt as abrupt:
            distance = begun + abrupt.args[0] - now
            if distance > (tiny := max(problem.tiny, 8 * math.ulp(now))):
                wall, longest = min(now + distance, end), distance / 16
            else:
                upto = int(np.searchsorted(elapsed, now, "right"))
                path[:, done:upto], done = y[:, None], max(upto, done)
                y = _cross(segment, y, now, length := min(2 * tiny, end - now))
                now, wall, longest = end if length < 2 * tiny else now + length, end, math.inf
    raise ArithmeticError("a state keeps being emptied, or its rate has no value")


@lru_cache(maxsize=32)
def _logged(system: System) -> list[int]:
    """The uninfected too, since they may dwindle with the infection that feeds on them."""
    states = enumerate(system.model.states)
    return [row for row, s in states if s.infected or (not s.signed and s.name in system.model.in_rates)]


class _Problem:
    """The equations from one moment on, without the logged states that are empty."""

    def __init__(self, segment: Segment, y: Array, now: float) -> None:
        self.segment, self.y, self.now = segment, y, now
        logged = _logged(segment.system)
        self.empty = [row for row in logged if y[row] == -math.inf]
        self.logged = [row for row in logged if row not in self.empty]
        self.rows = [row for row in range(len(y)) if row not in self.empty]
        slopes = segment.jacobian(self.sizes(y[self.rows]), now)[0]
        fastest = np.abs(np.nan_to_num(slopes.diagonal(), posinf=0, neginf=0)).max(initial=0.0)
        self.tiny = _TINY / max(fastest, 1 / (segment.end - segment.start))

    def sizes(self, z: Array) -> Array:
        """Roughly the states themselves."""
        sizes, logged = self.whole(z[:, None])[:, 0], _logged(self.segment.system)
        sizes[logged] = np.exp(np.maximum(sizes[logged], -200))
        return sizes

    def whole(self, columns: Array) -> Array:
        filled = np.full((len(self.y), columns.shape[1]), -math.inf)
        filled[self.rows] = columns
        return filled

    def derivatives(self, since: float, z: Array) -> list[float]:
        y = self.y.copy()
        y[self.rows] = z
        if not np.isfinite(z).all() or y[self.logged].max(initial=0.0) > _LARGEST:
            raise _Abrupt(since)
        sizes, slopes = _sizes_and_derivatives(self.segment, y, self.now + since)
        for row in self.logged:
            slopes[row] /= sizes[row]
        if any(slopes[row] for row in self.empty) or not all(abs(slopes[r]) * self.tiny < 1e3 for r in self.logged):
            raise _Abrupt(since)
        return [float(slopes[row]) for row in self.rows]

    def steps(self, length: float, longest: float) -> Any:
        """The end of each step, and the function that interpolates within it."""
        is_log, segment = np.isin(self.rows, self.logged), self.segment
        solver = (BDF if segment.by_bdf else LSODA)(
            self.derivatives,
            0.0,
            self.y[self.rows],
            length,
            first_step=min(self.tiny / 100, length, longest),
            max_step=longest,
            rtol=1e-13 if segment.by_bdf else np.where(is_log, 1e-13, max(segment.relative, 1e-11)),
            atol=np.where(is_log, max(segment.relative, _LOG_TOLERANCE), _ABSOLUTE),
        )
        steps = count()
        while solver.status == "running":
            before = solver.t
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                solver.step()
            if solver.status == "failed" or solver.t == before:
                raise _Abrupt(before)
            yield solver.t, solver.dense_output()
            if segment.is_slow and next(steps) % 1000 == 0:
                sizes = self.sizes(solver.y)
                segment.refuse_noise(sizes, self.now + solver.t)
                if segment.is_stuck(sizes, self.now + solver.t):
                    segment.by_bdf = True
                    raise _Abrupt(solver.t)


def _sizes_and_derivatives(segment: Segment, y: Array, since: float, wide: bool = False) -> tuple[list[Any], list[Any]]:
    """The states and their plain derivatives, as floats where those will do."""
    segment.count_evaluation()
    sizes, rows = y.tolist(), _logged(segment.system)
    wide = wide or any(-math.inf < sizes[row] < _SAFE for row in rows)
    for row in rows:
        sizes[row] = (mpmath.exp if wide else math.exp)(sizes[row])
    return sizes, (_wide_derivatives(segment.system) if wide else segment.system.scalar_derivatives)(
        sizes, segment.parameters, segment.time(since)
    )


def _cross(segment: Segment, y: Array, now: float, length: float) -> Array:
    """Euler steps, enough of them for infection to pass along the longest chain of states."""
    rows, sizes = _logged(segment.system), _sizes_and_derivatives(segment, y, now, wide=True)[0]
    for i in range(steps := len(rows) + 2):
        slopes = _wide_derivatives(segment.system)(
            sizes, segment.parameters, segment.time(now + length * (i + 0.5) / steps)
        )
        if not all(map(mpmath.isfinite, slopes)):
            raise ArithmeticError("a rate became infinite or undefined")
        for row in rows:
            if not sizes[row] and slopes[row] < 0:
                name = segment.system.model.states[row].name
                raise ArithmeticError(f"{name} became negative: a flow takes more from it than it holds")
        sizes = [size + length / steps * slope for size, slope in zip(sizes, slopes, strict=True)]
        for row in rows:
            sizes[row] = max(sizes[row], mpmath.mpf(0))
    if not all(abs(size) < math.exp(_LARGEST) for size in sizes):
        raise ArithmeticError("a state grows without bound")
    return np.array([float(mpmath.log(size) if row in rows else size) for row, size in enumerate(sizes)])


def _wide_derivatives(system: System) -> Compiled:
    return with_mpmath(system, tuple(system.derivative_nodes))
