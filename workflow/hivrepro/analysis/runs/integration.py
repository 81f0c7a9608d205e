"""The solution along one leg of a run. LSODA does the steps.

The states come with the cumulative infections as one more row. A failure is an ArithmeticError with its cause.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from hivrepro.analysis.equations.linear import eigenvalues
from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.runs.segments import Leg
from hivrepro.errors import SolverError
from hivrepro.model.model import Model, Values

RELATIVE = 1e-12
_ABSOLUTE = 1e-60
_DEEP = 1e-45
"""Below this the absolute tolerance would begin to tell, so an infected state is followed by its logarithm."""
_FILLED, _E_FOLDS = 1e-30, 45


class _Deep(Exception):
    pass


class _Stuck(Exception):
    pass


def solve(leg: Leg, x: Array, logs: Array, elapsed: Array) -> tuple[Array, Array]:
    """The states and the logarithms of the infected ones, at each time since the leg's start."""
    if not elapsed[-1]:
        return np.tile(x[:, None], len(elapsed)), np.tile(logs[:, None], len(elapsed))
    try:
        try:
            path = _plainly(leg, x, logs, elapsed)
            all_logs = logarithm(path[leg.system.infected])
        except (_Deep, ArithmeticError):
            from hivrepro.analysis.runs.troughs import in_logarithms

            leg.in_logarithms = True
            path, all_logs = in_logarithms(leg, x, logs, elapsed)
    except ValueError:  # BDF's factorization
        raise ArithmeticError("a rate became infinite or undefined") from None
    except TimeoutError:
        raise ArithmeticError(
            "it needs too many steps; try fewer years, or smooth any condition that a state keeps switching"
        ) from None
    if not np.isfinite(path).all():
        raise ArithmeticError("a state became infinite or undefined")
    for state, sizes in zip(leg.system.model.states, path, strict=False):
        if not state.signed:
            if sizes.min() < -1e-9 * np.abs(path[:-1]).max():
                raise ArithmeticError(f"{state.name} became negative: a flow takes more from it than it holds")
            np.maximum(sizes, 0.0, out=sizes)
    return path, all_logs


@np.errstate(divide="ignore")
def logarithm(sizes: Array) -> Array:
    return np.log(np.maximum(sizes, 0.0))


def final_states(model: Model, parameters: Values, starts: Array, years: float) -> Array:
    """Roughly where many runs are after `years`, solved as one banded system."""
    system = system_of(model)
    p, band = system.parameter_array(parameters), system.size - 1

    def derivatives(y: Array, _: float) -> Array:
        return system.derivatives(y.reshape(-1, system.size).T, p).T.ravel()

    try:
        path = _lsoda(derivatives, starts.T.ravel(), np.array([years]), rtol=1e-7, atol=1e-12, ml=band, mu=band)
    except ArithmeticError as error:
        raise SolverError(f"{model.name}: the ODE solver failed ({error}), so there is no result") from None
    return path[:, -1].reshape(-1, system.size).T


def _plainly(leg: Leg, x: Array, logs: Array, elapsed: Array) -> Array:
    """Raises _Deep as soon as an infected state falls too low for this way."""
    motion, p = leg.system.scalar_motion, leg.parameters
    if (logs[np.isfinite(logs)] < math.log(_DEEP)).any():
        raise _Deep
    empty = _staying_empty(leg, x)
    infected = [row for row in leg.system.infected.tolist() if row not in empty]
    watched, filling = [row for row in infected if x[row]], [row for row in infected if not x[row]]
    # A state that fills from nothing is small at first. That is harmless until growth has magnified its error.
    deadline = _E_FOLDS / max(_growth(leg, x), 1e-300) if filling else math.inf
    filled_at, is_judged = 0.0, False

    def derivatives(y: Array, since: float) -> list[float]:
        nonlocal filled_at, is_judged
        if not is_judged and leg.is_slow:
            is_judged = True
            if leg.is_stuck(y, since):
                raise _Stuck
        sizes = y.tolist()
        for row in empty:  # The solver's rounding must not start an epidemic.
            sizes[row] = 0.0
        slopes = motion(sizes, p, leg.time(since))
        for row in watched:
            if sizes[row] < _DEEP and since >= filled_at:  # The solver may step back to before a state filled.
                raise _Deep
        for row in filling:
            if sizes[row] > _FILLED:
                filling.remove(row)
                watched.append(row)
                filled_at = since
            elif since > deadline:
                raise _Deep
        for row in empty:
            if slopes[row]:
                raise _Deep
        return slopes

    try:
        path = (_bdf if leg.by_bdf else _lsoda)(derivatives, x, elapsed, rtol=leg.relative, atol=_ABSOLUTE)
    except _Stuck:
        leg.by_bdf = True
        return _plainly(leg, x, logs, elapsed)
    path[empty] = 0.0
    if not np.isfinite(path).all() or (path[infected, -1] < _DEEP).any() or (path[infected] < -_DEEP).any():
        raise _Deep
    return path


def _growth(leg: Leg, x: Array) -> float:
    return float(np.nan_to_num(eigenvalues(leg.jacobian(x, 0.0, leg.system.infected)).real.max()))


def _staying_empty(leg: Leg, x: Array) -> list[int]:
    """The infected states that nobody is in, and that nobody can enter at the start."""
    sizes, empty = x.tolist(), [row for row in leg.system.infected.tolist() if not x[row]]
    while empty:
        slopes = leg.system.scalar_motion(sizes, leg.parameters, leg.time(0.0))
        if not (entered := [row for row in empty if slopes[row]]):
            break
        for row in entered:
            sizes[row] = 1e-9
            empty.remove(row)
    return empty


def _lsoda(derivatives: Callable[..., Any], start: Array, elapsed: Array, **options: Any) -> Array:
    from scipy.integrate import ODEintWarning, odeint

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            return odeint(derivatives, start, np.append(0.0, elapsed), mxstep=200_000, **options)[1:].T
    except ODEintWarning as error:
        raise ArithmeticError(str(error).split(".")[0].lower()) from None


@np.errstate(all="ignore")
def _bdf(derivatives: Callable[..., Any], start: Array, elapsed: Array, **options: Any) -> Array:
    from scipy.integrate import solve_ivp

    times, places = np.unique(elapsed, return_inverse=True)
    solved = solve_ivp(lambda t, y: derivatives(y, t), (0.0, times[-1]), start, "BDF", times, **options)
    if not solved.success:
        raise ArithmeticError(solved.message.rstrip(".").lower())
    return solved.y[:, places]
