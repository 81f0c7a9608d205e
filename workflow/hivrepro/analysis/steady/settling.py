"""Where a run goes if it is never stopped.

The run is continued over stretches of time that double. Once it has all but stopped moving, a few implicit Euler steps
find the equilibrium beside it to full precision. That is accepted only if it is stable and the run is very near it.
"""

import math
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.linear import nothing_grows, solve_each
from hivrepro.analysis.equations.system import Array, System
from hivrepro.analysis.reasons import Reason, Why
from hivrepro.analysis.runs.clock import TooManyBreaks, clock_of, just_after
from hivrepro.analysis.runs.segments import TooMuchWork
from hivrepro.analysis.runs.simulation import Run, Runner
from hivrepro.analysis.steady.roots import RESIDUAL_LIMIT, imbalance
from hivrepro.analysis.steady.threshold import with_trace

_RELATIVE = 1e-10
_MOST_STRETCHES = 70
_MOST_WORK = 600_000
_SAMPLES = 200
_NEAR = 1e-5
"""The run's distance from its equilibrium, as a share of each state's size there."""
_CIRCLING = 0.01
"""The same for a run that spirals in. So near a stable root, the equations are as good as linear."""
_FADED = 1e-7
"""The same for a state that goes to zero, as a share of its peak."""
_AT_REST = 1e-10
_ENDLESS = 1e30
_MARGIN_OF_A_TRACE = 1e-14


class Limit(NamedTuple):
    """`states` is None where the run settles nowhere, with the `reason`. A count that never stops is NaN in it.

    `parameters` is a column as `System` takes it, with the time by which the run had settled.
    """

    states: Array | None
    parameters: Array
    reason: Reason | None = None

    def fails_for(self, why: Why) -> bool:
        return self.reason is not None and self.reason.why is why


def steady_from(system: System, run: Run) -> float:
    """The time from which the rates no longer change: the run's end, a later one, or infinity."""
    # A rate may be zero in one state and not in another, so they are looked at in three.
    evenly_spread = np.full(system.size, np.abs(run.states).max() / system.size)
    near_the_start = run.states[:, 0] + 1e-3 * evenly_spread
    states = np.column_stack([run.states[:, -1], near_the_start, evenly_spread])
    final_parameters = run.parameters[:-1, -1].tolist()
    return clock_of(system).steady_from(final_parameters, float(run.years[-1]), states)


def limit_of(system: System, run: Run) -> Limit:
    follower = _Follower(system, run)
    steady = steady_from(system, run)
    if steady == math.inf:
        return Limit(None, follower.parameters, Reason(Why.STILL_CHANGING))
    try:
        return follower.follow(steady)
    except TooMuchWork:
        reason = follower.why_unsettled()
    except (ArithmeticError, TooManyBreaks) as error:
        if follower.is_growing:
            reason = follower.why_unsettled()
        else:
            reason = Reason(Why.CONTINUATION_FAILED, message=str(error))
    return Limit(None, follower.parameters, reason)


class _Follower:
    """`path` and `logs` are samples of the last stretch, and `swings` has how far the states moved in each."""

    def __init__(self, system: System, run: Run) -> None:
        self.system = system
        self.runner = Runner.continuing(system, run, _RELATIVE)
        self.peaks = np.abs(run.states).max(axis=1)
        self.path = run.states
        self.logs = run.logs
        self.swings: list[float] = []
        self.length = max(self.runner.time, 10 / self._fastest_rate())

    @property
    def x(self) -> Array:
        return self.runner.x[:-1]

    @property
    def parameters(self) -> Array:
        return np.array([*self.runner.parameters, just_after(self.runner.time)])[:, None]

    @property
    def is_growing(self) -> bool:
        return bool(self.swings and self._rising())

    def follow(self, steady: float) -> Limit:
        """Run on until it settles, which it cannot before the time `steady`."""
        for _ in range(_MOST_STRETCHES):
            self._run_one_stretch()
            if self.runner.time > steady:
                states = self._settled_state()
                if states is not None:
                    return Limit(states, self.parameters)
            largest = np.abs(self.x[self.system.live]).max(initial=0.0)
            if largest > _ENDLESS or self._keeps_swinging():
                break
            self.length *= 2
        return Limit(None, self.parameters, self.why_unsettled())

    def why_unsettled(self) -> Reason:
        rising = self._rising()
        if rising:
            return Reason(Why.KEEPS_GROWING, tuple(rising))
        why = Why.KEEPS_OSCILLATING if self._turns() else Why.NOT_SETTLED
        return Reason(why, time=self.runner.time, unit=self.system.model.time)

    def _run_one_stretch(self) -> None:
        runner = self.runner
        times = np.linspace(runner.time, runner.time + self.length, _SAMPLES)
        path, self.logs = runner.advance(float(times[-1]), times, allowed_work=_MOST_WORK - runner.work)
        self.path = path[:-1]
        self.peaks = np.maximum(self.peaks, np.abs(self.path).max(axis=1))
        moved = self._moved(self.path)
        self.swings.append(float(moved[self.system.live].max(initial=0.0)))

    def _moved(self, path: Array) -> Array:
        """Each state's range on this path, as a share of its peak."""
        return np.ptp(path, axis=1) / np.maximum(self.peaks, 1e-300)

    def _settled_state(self) -> Array | None:
        in_last_tenth = self._moved(self.path[:, -_SAMPLES // 10 :])
        if in_last_tenth[self.system.live].max(initial=0.0) > 100 * _NEAR:
            return self._centre_of_spiral()
        root = self._root_beside(self.x)
        if root is not None and self._is_near(root) and self._is_stable(root):
            return root
        return self._state_at_rest()

    def _centre_of_spiral(self) -> Array | None:
        """The stable root that the run circles, once it is near. Waiting for it to arrive could take too long."""
        root = self._stable_centre()
        if root is None:
            return None
        live = self.system.live
        distances = np.abs(self.path[live, _SAMPLES // 2 :] - root[live, None])
        return root if np.all(distances <= _CIRCLING * np.abs(root[live, None])) else None

    def _stable_centre(self) -> Array | None:
        if not self._turns():
            return None
        root = self._root_beside(self.path.mean(axis=1))
        if root is None or not np.nan_to_num(root)[self.system.infected].any():
            return None
        return root if self._is_stable(root) else None

    @np.errstate(all="ignore")
    def _root_beside(self, start: Array) -> Array | None:
        """Implicit Euler steps keep every total that the flows conserve, so this holds in a closed population too."""
        system = self.system
        p = self.parameters
        rows = self._occupied()
        is_live = np.isin(rows, system.live)
        inverse_step = np.eye(rows.size) / (100 * self.length)

        x = start.copy()
        for _ in range(30):
            matrix = inverse_step - system.jacobian(x[:, None], p, rows)
            derivatives = system.derivatives(x[:, None], p)[rows]
            step = solve_each(matrix, derivatives[None])[0, :, 0]
            x[rows] += step

            has_vanished = np.abs(x) < 1e-9 * np.abs(start)
            has_overshot_zero = (x < 0) & (start >= 0)
            x[has_vanished | has_overshot_zero] = 0.0

            is_small = np.abs(step) <= 1e-11 * np.abs(x[rows]) + 1e-20 * self.peaks[rows]
            if is_small[is_live].all():
                return self._without_endless_counts(x)
        return None

    def _is_near(self, root: Array) -> bool:
        allowed = np.where(root == 0, _FADED * self.peaks, _NEAR * np.abs(root))
        is_near = (np.abs(self.x - root) <= allowed) | np.isnan(root)
        return bool(is_near.all())

    def _is_stable(self, root: Array) -> bool:
        """The infected states that have faded get a test of their own, with a far smaller margin for rounding."""
        system = self.system
        rows = np.intersect1d(self._occupied(), system.live)
        x = with_trace(system, np.nan_to_num(root)[:, None], rows)
        if rows.size and not nothing_grows(system.jacobian(x, self.parameters, rows)):
            return False

        infected = np.intersect1d(rows, system.infected)
        faded = infected[root[infected] == 0]
        if not faded.size:
            return True
        return bool(nothing_grows(system.jacobian(x, self.parameters, faded), _MARGIN_OF_A_TRACE))

    def _state_at_rest(self) -> Array | None:
        """Where a switch or an exact threshold defeats the root finder, the run itself may still come to rest."""
        if len(self.swings) < 2 or max(self.swings[-2:]) > _AT_REST:
            return None
        logs = self.logs[np.isfinite(self.logs[:, -1])]
        infection_is_returning = np.any(logs[:, -1] > logs[:, _SAMPLES // 2] + 1e-6)
        if infection_is_returning or self._has_returning_state():
            return None

        size = np.abs(self.x)
        is_tiny = size <= _FADED * self.peaks
        is_falling = size <= 0.9 * np.abs(self.path[:, 0])
        states = self._without_endless_counts(np.where(is_tiny & is_falling, 0.0, self.x))

        counters = np.setdiff1d(np.flatnonzero(np.isfinite(states)), self.system.live)
        have_stopped = np.all(self._moved(self.path)[counters] <= _AT_REST)
        return states if have_stopped else None

    def _has_returning_state(self) -> bool:
        """Whether a self-renewing state is all but empty, and growing."""
        rows = self.system.self_renewing
        is_tiny = np.abs(self.x[rows]) <= _FADED * self.peaks[rows]
        is_occupied = (self.x[rows] > 0) | np.isin(rows, list(self.runner.depths))
        (jacobian,) = self.system.jacobian(self.x[:, None], self.parameters, rows)
        return bool(np.any(is_tiny & is_occupied & (jacobian.diagonal() > 0)))

    def _without_endless_counts(self, x: Array) -> Array:
        endless = imbalance(self.system, x[:, None], self.parameters)[:, 0] > RESIDUAL_LIMIT
        endless[self.system.live] = False
        return np.where(endless, np.nan, x)

    def _occupied(self) -> Array:
        """All rows but those that nothing fills in this run, such as a strain that it starts without."""
        unreached = self.system.infected[np.isneginf(self.logs[:, -1])]
        renewing = self.system.self_renewing
        never_filled = renewing[self.peaks[renewing] == 0]
        return np.setdiff1d(np.arange(self.system.size), np.union1d(unreached, never_filled))

    def _fastest_rate(self) -> float:
        (jacobian,) = self.system.jacobian(self.x[:, None], self.parameters)
        rates = np.abs(jacobian.diagonal())
        return float(rates[np.isfinite(rates)].max(initial=0.0)) or math.inf

    def _rising(self) -> list[str]:
        """The states that a rate uses, and that grew by half in the last stretch to a new height."""
        sizes = np.abs(self.path)
        grew_by_half = sizes[:, -1] > 1.5 * sizes[:, 0]
        is_at_peak = sizes[:, -1] >= self.peaks
        never_fell = np.all(np.diff(sizes) >= 0, axis=1)
        is_rising = grew_by_half & is_at_peak & never_fell
        return [self.system.model.states[row].name for row in self.system.live if is_rising[row]]

    def _turns(self) -> bool:
        """Whether some state went up and down several times in the last stretch."""
        for row in self.system.live:
            steps = np.diff(self.path[row]) / np.maximum(self.peaks[row], 1e-300)
            directions = np.sign(steps[np.abs(steps) > 1e-8])
            reversals = np.count_nonzero(np.diff(directions))
            if reversals >= 6:
                return True
        return False

    def _keeps_swinging(self) -> bool:
        """A damped oscillation shrinks over stretches that double, however weak the damping. This one has not."""
        if len(self.swings) < 4 or self.runner.work < _MOST_WORK / 20:
            return False
        return self.swings[-1] > max(0.99 * self.swings[-3], _NEAR) and self._turns() and self._stable_centre() is None
