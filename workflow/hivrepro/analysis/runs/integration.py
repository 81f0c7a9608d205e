"""The solution along one segment of a run. LSODA does the steps.

The states come with the cumulative infections as one more row. A failure is an ArithmeticError with its cause.
"""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from hivrepro.analysis.equations.linear import eigenvalues
from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.runs.segments import Noisy, Segment, TooMuchWork

RELATIVE = 1e-12
COARSE = 1e-9
"""The relative tolerance where rounding in a formula allows no better."""
_ABSOLUTE = 1e-60
_DEEP = 1e-45
"""Below this the absolute tolerance would begin to tell, so an infected state is followed by its logarithm."""
_FILLED = 1e-30
"""From this size, a state that started empty is watched like the others."""
_E_FOLDS = 45
"""How much growth may magnify the error of such a state before then."""
_PACE_FROM = 20_000
"""The evaluation from which the solver's pace is measured."""
_LONG_FIRST_STEPS = (10, 100)
"""For further tries by LSODA, in units of the model's fastest time scale."""


class _Deep(ArithmeticError):
    """An infected state is too small to be followed as it is."""


class _Stuck(Exception):
    """LSODA's steps are too short for it to finish."""


def solve(segment: Segment, x: Array, logs: Array, elapsed: Array) -> tuple[Array, Array]:
    """The states and the logarithms of the infected ones, at each time since the segment's start."""
    if elapsed[-1] == 0:
        return np.tile(x[:, None], len(elapsed)), np.tile(logs[:, None], len(elapsed))
    try:
        path, all_logs = _precisely(segment, x, logs, elapsed)
    except TooMuchWork:
        raise
    except (ArithmeticError, ValueError) as failure:  # BDF raises a ValueError on a matrix that is not finite.
        path = _coarsely(segment, x, elapsed, failure)
        all_logs = logarithm(path[segment.system.infected])
    _clip_counts(segment, x, path)
    return path, all_logs


@np.errstate(divide="ignore")
def logarithm(sizes: Array) -> Array:
    return np.log(np.maximum(sizes, 0.0))


def lsoda(derivatives: Callable[..., Any], start: Array, elapsed: Array, **options: Any) -> Array:
    """SciPy's `odeint`, with a column for each of `elapsed`. A failure is an ArithmeticError."""
    from scipy.integrate import ODEintWarning, odeint

    options.setdefault("mxstep", 200_000)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            rows = odeint(derivatives, start, np.append(0.0, elapsed), **options)
    except ODEintWarning as error:
        first_sentence = str(error).split(".")[0]
        raise ArithmeticError(first_sentence.lower()) from None
    return rows[1:].T


def _clip_counts(segment: Segment, x: Array, path: Array) -> None:
    """Set a count to zero where rounding took it below. Any more than rounding is a fault of the model."""
    largest = np.abs(path[:-1]).max(initial=np.abs(x[:-1]).max())
    for state, sizes in zip(segment.system.model.states, path, strict=False):
        if state.signed:
            continue
        if sizes.min() < -1e-9 * largest:
            raise ArithmeticError(f"{state.name} became negative: a flow takes more from it than it holds")
        np.maximum(sizes, 0.0, out=sizes)


def _precisely(segment: Segment, x: Array, logs: Array, elapsed: Array) -> tuple[Array, Array]:
    """Solve with every infected state accurate relative to its own size: plainly, or else in logarithms."""
    try:
        path = _plainly(segment, x, logs, elapsed)
        return path, logarithm(path[segment.system.infected])
    except (TooMuchWork, Noisy):
        raise
    except ArithmeticError:
        from hivrepro.analysis.runs.troughs import in_logarithms

        _refuse_undefined_rates(segment, x)
        segment.in_logarithms = True
        path, all_logs = in_logarithms(segment, x, logs, elapsed)
    if not np.isfinite(path).all():
        raise ArithmeticError("a state became infinite or undefined")
    return path, all_logs


def _coarsely(segment: Segment, x: Array, elapsed: Array, failure: Exception) -> Array:
    """Solve with states accurate relative to the largest: for a rate lost in rounding, or a state that drains to 0.

    If this fails too, the first failure is the one to report.
    """
    derivatives_at = segment.system.scalar_derivatives
    is_count = [not state.signed for state in segment.system.model.states] + [False]
    segment.in_logarithms = False
    segment.by_bdf = False
    segment.depths.clear()

    def derivatives(y: Array, since: float) -> list[float]:
        segment.count_evaluation()
        sizes = np.where(is_count, np.maximum(y, 0.0), y).tolist()
        return derivatives_at(sizes, segment.parameters, segment.time(since))

    if isinstance(failure, ValueError):
        failure = ArithmeticError("a rate became infinite or undefined")
    if isinstance(failure, Noisy):
        segment.noisy_flow = failure.args[0]
        failure = ArithmeticError(f"the rate of {segment.noisy_flow} is lost in rounding")
    largest = np.abs(x[:-1]).max() or 1.0
    try:
        path = lsoda(derivatives, x, elapsed, rtol=COARSE, atol=1e-14 * largest)
    except ArithmeticError:
        raise failure from None
    if not np.isfinite(path).all():
        raise failure
    return path


def _refuse_undefined_rates(segment: Segment, x: Array) -> None:
    for flow, rate in zip(segment.system.model.flows, segment.rates(x, 0.0), strict=True):
        if not math.isfinite(rate):
            raise ArithmeticError(
                f"the rate of {flow.name} has no value at {segment.system.model.time} {segment.start:g}, as with 0/0 "
                "for a group that is empty; guard it, as in max(N, 1e-9)"
            )


def _plainly(segment: Segment, x: Array, logs: Array, elapsed: Array) -> Array:
    """Solve for the states as they are. Raises _Deep as soon as an infected one falls too low for that."""
    of_occupied = logs[np.isfinite(logs)]
    if np.any(of_occupied < math.log(_DEEP)) or segment.depths:
        raise _Deep
    with suppress(_Stuck):
        return _watched(lsoda, segment, x, elapsed)

    # Near an equilibrium, short steps never show LSODA that the equations are stiff. A long first step mostly does.
    time_scale = 1 / max(segment.fastest_rate(x, 0.0), 1e-300)
    for multiple in _LONG_FIRST_STEPS:
        first_step = min(multiple * time_scale, elapsed[-1])
        segment.calls = 0
        with suppress(_Stuck, ArithmeticError):
            return _watched(partial(lsoda, h0=first_step), segment, x, elapsed)

    segment.by_bdf = True
    return _watched(_bdf, segment, x, elapsed)


def _watched(method: Callable[..., Array], segment: Segment, x: Array, elapsed: Array) -> Array:
    """One try by one method. Raises _Stuck or _Deep where it cannot give the path."""
    equations = _WatchedEquations(segment, x)
    path = method(equations, x, elapsed, rtol=segment.relative, atol=_ABSOLUTE)

    path[equations.empty] = 0.0
    infected = path[equations.watched + equations.filling]
    ends_too_low = np.any(infected[:, -1] < _DEEP)
    was_negative = np.any(infected < -_DEEP)
    if ends_too_low or was_negative or not np.isfinite(path).all():
        raise _Deep
    return path


class _WatchedEquations:
    """The derivatives, with a watch on the infected states and on the solver's progress.

    Each infected state is in one of three lists: `watched` if it is occupied, `filling` if it is about to be, and
    `empty` if nobody can enter it. A self-renewing state is watched too, since it can return from any depth.
    """

    def __init__(self, segment: Segment, x: Array) -> None:
        self._segment = segment
        self._derivatives = segment.system.scalar_derivatives
        states = segment.system.model.states
        infected = segment.system.infected.tolist()
        self.empty = _staying_empty(segment, x)
        self.watched = [row for row in infected if x[row]]
        self.watched += [row for row in segment.system.self_renewing.tolist() if x[row] > 0 and not states[row].signed]
        self.filling = [row for row in infected if not x[row] and row not in self.empty]
        # A state that fills from nothing is small at first. That is harmless until growth has magnified its error.
        self._deadline = math.inf
        if self.filling:
            self._deadline = _E_FOLDS / max(_growth(segment, x), 1e-300)
        self._filled_at = 0.0
        self._pace_from = 0.0
        self._is_judged = False

    def __call__(self, y: Array, since: float) -> list[float]:
        segment = self._segment
        segment.count_evaluation()
        if not self._is_judged:
            self._judge_progress(y, since)
        sizes = y.tolist()
        for row in self.empty:  # The solver's rounding must not start an epidemic.
            sizes[row] = 0.0
        net_flows = self._derivatives(sizes, segment.parameters, segment.time(since))
        for row in self.watched:
            if sizes[row] < _DEEP and since >= self._filled_at:  # The solver may step back to before a state filled.
                raise _Deep
        if self.filling:
            self._watch_filling(sizes, since)
        for row in self.empty:
            if net_flows[row]:
                raise _Deep
        return net_flows

    def _judge_progress(self, y: Array, since: float) -> None:
        """Once, when many evaluations are spent. After a switch, LSODA can keep the tiny steps that it took there."""
        segment = self._segment
        if segment.calls == _PACE_FROM:
            self._pace_from = since
        if segment.is_slow:
            self._is_judged = True
            segment.refuse_noise(y, since)
            pace = (since - self._pace_from) / (segment.calls - _PACE_FROM)
            would_not_finish = pace * segment.allowed_work < segment.end - segment.start - since
            if would_not_finish or segment.is_stuck(y, since):
                raise _Stuck

    def _watch_filling(self, sizes: list[float], since: float) -> None:
        for row in list(self.filling):
            if sizes[row] > _FILLED:
                self.filling.remove(row)
                self.watched.append(row)
                self._filled_at = since
            elif since > self._deadline:
                raise _Deep


def _growth(segment: Segment, x: Array) -> float:
    """The fastest rate at which the infected states grow at the start."""
    jacobian = segment.jacobian(x, 0.0, segment.system.infected)
    leading = eigenvalues(jacobian).real.max()
    return float(np.nan_to_num(leading))


def _staying_empty(segment: Segment, x: Array) -> list[int]:
    """The infected states that nobody is in, and that nobody can enter at the start."""
    sizes = x.tolist()
    empty = [row for row in segment.system.infected.tolist() if not x[row]]
    while empty:
        net_flows = segment.system.scalar_derivatives(sizes, segment.parameters, segment.time(0.0))
        entered = [row for row in empty if net_flows[row]]
        if not entered:
            break
        for row in entered:
            sizes[row] = 1e-9
            empty.remove(row)
    return empty


@np.errstate(all="ignore")
def _bdf(derivatives: Callable[..., Any], start: Array, elapsed: Array, **options: Any) -> Array:
    """As `lsoda`, by backward differentiation formulas, which always take the equations as stiff."""
    from scipy.integrate import solve_ivp

    times, places = np.unique(elapsed, return_inverse=True)
    span = (0.0, times[-1])
    solved = solve_ivp(lambda t, y: derivatives(y, t), span, start, method="BDF", t_eval=times, **options)
    if not solved.success:
        raise ArithmeticError(solved.message.rstrip(".").lower())
    return solved.y[:, places]
