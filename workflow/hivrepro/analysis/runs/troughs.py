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
    """As `integration.solve`. Here `y` is `x` with logarithms in the logged rows."""
    rows = _logged(segment.system)
    infected = segment.system.infected
    start = x.copy()
    with np.errstate(divide="ignore"):
        start[rows] = np.log(np.maximum(x[rows], 0.0))
    start[infected] = logs
    start[list(segment.depths)] = list(segment.depths.values())
    path = _Passage(segment, start, elapsed).path()
    logs = path[infected]
    at_the_end = {row: path[row, -1] for row in np.intersect1d(segment.system.self_renewing, rows).tolist()}
    segment.depths.clear()
    segment.depths.update({row: log for row, log in at_the_end.items() if -math.inf < log < _SAFE})
    path[rows] = np.exp(path[rows])
    return path, logs


class _Passage:
    """The way through the segment. The solver aims for `goal`: the end, or where a state is suddenly fed."""

    def __init__(self, segment: Segment, y: Array, elapsed: Array) -> None:
        self.segment = segment
        self.y = y
        self.elapsed = elapsed
        self.now = 0.0
        self.end = float(elapsed[-1])
        self._path = np.empty((len(y), len(elapsed)))
        self._filled = 0
        self._aim_at_the_end()

    def path(self) -> Array:
        for _ in range(_MOST_STARTS):
            if self.now >= self.end:
                self._path[:, self._filled :] = self.y[:, None]
                return self._path
            problem = _Problem(self.segment, self.y, self.now)
            try:
                self._follow(problem)
            except _Abrupt as abrupt:
                self._approach(problem, problem.now + abrupt.args[0])
        raise ArithmeticError("a state keeps being emptied, or its rate has no value")

    def _aim_at_the_end(self) -> None:
        self.goal = self.end
        self.longest_step = math.inf

    def _follow(self, problem: "_Problem") -> None:
        for reached, interpolate in problem.steps(self.goal - self.now, self.longest_step):
            self.now = problem.now + reached
            columns = self._columns_passed()
            passed = interpolate(self.elapsed[columns] - problem.now)
            self._path[:, columns] = problem.whole(passed)
            at_step_end = interpolate(np.array([reached]))
            self.y = problem.whole(at_step_end)[:, 0]
        self.now = self.goal
        self._aim_at_the_end()

    def _approach(self, problem: "_Problem", moment: float) -> None:
        """With shorter steps while the moment is far; once it is near, it is crossed."""
        distance = moment - self.now
        tiny = max(problem.tiny, 8 * math.ulp(self.now))
        if distance > tiny:
            self.goal = min(self.now + distance, self.end)
            self.longest_step = distance / 16
            return
        self._path[:, self._columns_passed()] = self.y[:, None]
        length = min(2 * tiny, self.end - self.now)
        self.y = _cross(self.segment, self.y, self.now, length)
        self.now = self.end if length < 2 * tiny else self.now + length
        self._aim_at_the_end()

    def _columns_passed(self) -> slice:
        """Those of the path up to now that are still empty. From here on they count as filled."""
        first = self._filled
        self._filled = max(first, int(np.searchsorted(self.elapsed, self.now, "right")))
        return slice(first, self._filled)


@lru_cache(maxsize=32)
def _logged(system: System) -> list[int]:
    """The rows that are followed by their logarithm: the uninfected too, since they may dwindle with the infection."""
    rows = []
    for row, state in enumerate(system.model.states):
        is_live_count = not state.signed and state.name in system.model.in_rates
        if state.infected or is_live_count:
            rows.append(row)
    return rows


class _Problem:
    """The equations from one moment on. The solver sees `z`, which is `y` without the logged states that are empty."""

    def __init__(self, segment: Segment, y: Array, now: float) -> None:
        self.segment = segment
        self.y = y
        self.now = now
        logged = _logged(segment.system)
        self.empty = [row for row in logged if y[row] == -math.inf]
        self.logged = [row for row in logged if row not in self.empty]
        self.rows = [row for row in range(len(y)) if row not in self.empty]

        (jacobian,) = segment.jacobian(self.sizes(y[self.rows]), now)
        own_rates = np.nan_to_num(jacobian.diagonal(), posinf=0, neginf=0)
        fastest = np.abs(own_rates).max(initial=0.0)
        self.tiny = _TINY / max(fastest, 1 / (segment.end - segment.start))

    def sizes(self, z: Array) -> Array:
        """Roughly the states themselves."""
        sizes = self.whole(z[:, None])[:, 0]
        logged = _logged(self.segment.system)
        sizes[logged] = np.exp(np.maximum(sizes[logged], -200))
        return sizes

    def whole(self, columns: Array) -> Array:
        """Columns of `z` as columns of `y`."""
        filled = np.full((len(self.y), columns.shape[1]), -math.inf)
        filled[self.rows] = columns
        return filled

    def derivatives(self, since: float, z: Array) -> list[float]:
        y = self.y.copy()
        y[self.rows] = z
        if not np.isfinite(z).all() or y[self.logged].max(initial=0.0) > _LARGEST:
            raise _Abrupt(since)
        sizes, net_flows = _sizes_and_derivatives(self.segment, y, self.now + since)
        for row in self.logged:
            net_flows[row] /= sizes[row]
        fills_an_empty_state = any(net_flows[row] for row in self.empty)
        is_gentle = all(abs(net_flows[row]) * self.tiny < 1e3 for row in self.logged)
        if fills_an_empty_state or not is_gentle:
            raise _Abrupt(since)
        return [float(net_flows[row]) for row in self.rows]

    def steps(self, length: float, longest: float) -> Any:
        """The end of each step, and the function that interpolates within it."""
        segment = self.segment
        is_log = np.isin(self.rows, self.logged)
        method = BDF if segment.by_bdf else LSODA
        solver = method(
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
    """The states and their plain derivatives, as floats where those will do. `wide` asks for mpmath's numbers."""
    segment.count_evaluation()
    sizes = y.tolist()
    rows = _logged(segment.system)
    if wide or any(-math.inf < sizes[row] < _SAFE for row in rows):
        exp = mpmath.exp
        derivatives = _wide_derivatives(segment.system)
    else:
        exp = math.exp
        derivatives = segment.system.scalar_derivatives
    for row in rows:
        sizes[row] = exp(sizes[row])
    return sizes, derivatives(sizes, segment.parameters, segment.time(since))


def _cross(segment: Segment, y: Array, now: float, length: float) -> Array:
    """Euler steps, enough of them for infection to pass along the longest chain of states."""
    rows = _logged(segment.system)
    sizes, _ = _sizes_and_derivatives(segment, y, now, wide=True)
    derivatives = _wide_derivatives(segment.system)
    steps = len(rows) + 2
    for step in range(steps):
        time = segment.time(now + length * (step + 0.5) / steps)
        net_flows = derivatives(sizes, segment.parameters, time)
        if not all(map(mpmath.isfinite, net_flows)):
            raise ArithmeticError("a rate became infinite or undefined")
        for row in rows:
            if not sizes[row] and net_flows[row] < 0:
                name = segment.system.model.states[row].name
                raise ArithmeticError(f"{name} became negative: a flow takes more from it than it holds")
        sizes = [size + length / steps * flow for size, flow in zip(sizes, net_flows, strict=True)]
        for row in rows:
            sizes[row] = max(sizes[row], mpmath.mpf(0))
    if not all(abs(size) < math.exp(_LARGEST) for size in sizes):
        raise ArithmeticError("a state grows without bound")
    for row in rows:
        sizes[row] = mpmath.log(sizes[row])
    return np.array([float(size) for size in sizes])


def _wide_derivatives(system: System) -> Compiled:
    return with_mpmath(system, tuple(system.derivative_nodes))
