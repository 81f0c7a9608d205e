"""Where a run goes if it is never stopped.

The run is continued over stretches of time that double. Once it has all but stopped moving, a few implicit Euler steps
find the equilibrium beside it to full precision. That is accepted only if it is stable and the run is very near it.
"""

import math
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.linear import eigenvalues, solve_each
from hivrepro.analysis.equations.system import Array, System
from hivrepro.analysis.runs.clock import TooManyBreaks, clock_of, just_after
from hivrepro.analysis.runs.segments import TooMuchWork
from hivrepro.analysis.runs.simulation import Run, Runner
from hivrepro.analysis.steady.roots import RESIDUAL_LIMIT, imbalance
from hivrepro.analysis.steady.threshold import with_trace
from hivrepro.text import listing

STILL_CHANGING = "the rates still change with time at the end of the run"
_RELATIVE = 1e-10
_MOST_STRETCHES = 70
_MOST_WORK = 600_000
_SAMPLES = 200
_NEAR = 1e-5
"""The run's distance from its equilibrium, as a share of each state's size there."""
_FADED = 1e-7
"""The same for a state that goes to zero, as a share of its peak."""
_AT_REST = 1e-10
_ENDLESS = 1e30


class Limit(NamedTuple):
    """`states` is None where the run settles nowhere, with the `reason`. A count that never stops is NaN in it.

    `parameters` is a column as `System` takes it, with the time by which the run had settled.
    """

    states: Array | None
    parameters: Array
    reason: str = ""


def steady_from(system: System, run: Run) -> float:
    """The time from which the rates no longer change: the run's end, a later one, or infinity."""
    first, last = run.states[:, 0], run.states[:, -1]
    everyone = np.full(system.size, np.abs(run.states).max() / system.size)
    probes = np.column_stack([last, first + 1e-3 * everyone, everyone])
    return clock_of(system).steady_from(run.parameters[:-1, -1].tolist(), float(run.years[-1]), probes)


def limit_of(system: System, run: Run) -> Limit:
    follower = _Follower(system, run)
    steady = steady_from(system, run)
    if steady == math.inf:
        return Limit(None, follower.parameters, STILL_CHANGING)
    try:
        return follower.follow(steady)
    except TooMuchWork:
        return Limit(None, follower.parameters, follower.why_unsettled())
    except (ArithmeticError, TooManyBreaks) as error:
        reason = follower.why_unsettled() if follower.is_growing else f"the solver failed on its continuation ({error})"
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
        for _ in range(_MOST_STRETCHES):
            self._run_one_stretch()
            if self.runner.time > steady and (states := self._settled_state()) is not None:
                return Limit(states, self.parameters)
            if np.abs(self.x[self.system.live]).max(initial=0.0) > _ENDLESS or self._keeps_swinging():
                break
            self.length *= 2
        return Limit(None, self.parameters, self.why_unsettled())

    def why_unsettled(self) -> str:
        model = self.system.model
        if rising := self._rising():
            return f"the size of {listing(rising)} keeps growing"
        doing = "keeps oscillating" if self._turns() else "has not settled"
        return f"the run {doing}, as far as it was followed, to {model.time} {self.runner.time:.3g}"

    def _run_one_stretch(self) -> None:
        runner = self.runner
        times = np.linspace(runner.time, runner.time + self.length, _SAMPLES)
        path, self.logs = runner.advance(float(times[-1]), times, _MOST_WORK - runner.work)
        self.path = path[:-1]
        self.peaks = np.maximum(self.peaks, np.abs(self.path).max(axis=1))
        self.swings.append(float(self._moved()[self.system.live].max(initial=0.0)))

    def _moved(self) -> Array:
        """Each state's range in the last stretch, as a share of its peak."""
        return np.ptp(self.path, axis=1) / np.maximum(self.peaks, 1e-300)

    def _settled_state(self) -> Array | None:
        late = np.ptp(self.path[:, -_SAMPLES // 10 :], axis=1) / np.maximum(self.peaks, 1e-300)
        if late[self.system.live].max(initial=0.0) > 100 * _NEAR:
            return None
        root = self._root_beside()
        if root is not None and self._is_near(root) and self._is_stable(root):
            return root
        return self._state_at_rest()

    @np.errstate(all="ignore")
    def _root_beside(self) -> Array | None:
        """Implicit Euler steps keep every total that the flows conserve, so this holds in a closed population too."""
        system, p, x = self.system, self.parameters, self.x[:, None].copy()
        rows = self._occupied()
        inverse_step = np.eye(rows.size) / (100 * self.length)
        counters = ~np.isin(rows, system.live)
        for _ in range(30):
            matrix = inverse_step - system.jacobian(x, p, rows)
            step = solve_each(matrix, system.derivatives(x, p)[rows][None])[0, :, 0]
            x[rows, 0] += step
            x[np.abs(x[:, 0]) < 1e-9 * np.abs(self.x)] = 0.0
            x[(x[:, 0] < 0) & (self.x >= 0)] = 0.0
            if (np.abs(step) <= 1e-11 * np.abs(x[rows, 0]) + 1e-20 * self.peaks[rows])[~counters].all():
                return self._without_endless_counts(x[:, 0])
        return None

    def _is_near(self, root: Array) -> bool:
        allowed = np.where(root == 0, _FADED * self.peaks, _NEAR * np.abs(root))
        is_near = (np.abs(self.x - root) <= allowed) | np.isnan(root)
        return bool(is_near.all())

    def _is_stable(self, root: Array) -> bool:
        """A conserved total gives an eigenvalue of zero, so rounding is allowed for; far less for a trace."""
        system = self.system
        rows = np.intersect1d(self._occupied(), system.live)
        x = with_trace(system, np.nan_to_num(root)[:, None], rows)
        faded = [row for row in np.intersect1d(rows, system.infected) if root[row] == 0]
        for block, margin in ((rows, 1e-9), (np.array(faded, dtype=int), 1e-14)):
            jacobian = system.jacobian(x, self.parameters, block)
            if block.size and not eigenvalues(jacobian).real.max() <= margin * np.abs(jacobian).max():
                return False
        return True

    def _state_at_rest(self) -> Array | None:
        """Where a switch or an exact threshold defeats the root finder, the run itself may still come to rest."""
        system = self.system
        if len(self.swings) < 2 or max(self.swings[-2:]) > _AT_REST:
            return None
        alive = np.isfinite(self.logs[:, -1])
        if (self.logs[alive, -1] > self.logs[alive, _SAMPLES // 2] + 1e-6).any():  # Infection is coming back.
            return None
        is_fading = (np.abs(self.x) <= _FADED * self.peaks) & (np.abs(self.x) <= 0.9 * np.abs(self.path[:, 0]))
        states = self._without_endless_counts(np.where(is_fading, 0.0, self.x))
        counters = np.setdiff1d(np.flatnonzero(np.isfinite(states)), system.live)
        return states if (self._moved()[counters] <= _AT_REST).all() else None

    def _without_endless_counts(self, x: Array) -> Array:
        endless = imbalance(self.system, x[:, None], self.parameters)[:, 0] > RESIDUAL_LIMIT
        endless[self.system.live] = False
        return np.where(endless, np.nan, x)

    def _occupied(self) -> Array:
        """All rows but those of infected states that infection does not reach in this run."""
        unreached = self.system.infected[np.isneginf(self.logs[:, -1])]
        return np.setdiff1d(np.arange(self.system.size), unreached)

    def _fastest_rate(self) -> float:
        slopes = self.system.jacobian(self.x[:, None], self.parameters).diagonal(axis1=1, axis2=2)
        return float(np.abs(slopes[np.isfinite(slopes)]).max(initial=0.0)) or math.inf

    def _rising(self) -> list[str]:
        """The states that a rate uses, and that grew by half in the last stretch to a new height."""
        first, last = np.abs(self.path[:, 0]), np.abs(self.path[:, -1])
        is_rising = (last > 1.5 * first) & (last >= self.peaks) & (np.diff(np.abs(self.path)) >= 0).all(axis=1)
        return [self.system.model.states[row].name for row in self.system.live if is_rising[row]]

    def _turns(self) -> bool:
        """Whether some state went up and down several times in the last stretch."""
        steps = np.diff(self.path[self.system.live]) / np.maximum(self.peaks[self.system.live, None], 1e-300)
        reversals = [np.count_nonzero(np.diff(np.sign(own[np.abs(own) > 1e-8]))) for own in steps]
        return bool(max(reversals, default=0) >= 6)

    def _keeps_swinging(self) -> bool:
        """A damped oscillation shrinks over stretches that double, however weak the damping. This one has not."""
        if len(self.swings) < 4 or self.runner.work < _MOST_WORK / 20:
            return False
        return self.swings[-1] > max(0.99 * self.swings[-3], _NEAR) and self._turns()
