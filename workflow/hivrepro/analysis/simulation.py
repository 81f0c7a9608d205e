"""Runs through time. LSODA switches to a stiff method by itself, and restarts at each change."""

import math
import warnings
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from hivrepro.analysis.system import Array, system_of
from hivrepro.errors import SolverError
from hivrepro.model.model import Model, Values
from hivrepro.model.scenario import Scenario

_MOST_INTERVALS = 2000
_MOST_CALLS = 2_000_000
_RELATIVE = 1e-12
# So far below one person that a dying epidemic keeps its relative accuracy. The second value is for the
# rare run in which rounding noise in an empty state stalls the first.
_ABSOLUTE = (1e-60, 1e-20)


def output_years(scenario: Scenario) -> Array:
    """Evenly spaced round years, with the year of each change and the last year."""
    least = scenario.years / _MOST_INTERVALS
    power = math.floor(math.log10(least))
    step = next(m * 10.0**power for m in (1, 2, 5, 10) if m * 10.0**power >= least * (1 - 1e-9))
    grid = np.round(np.arange(0, scenario.years, step), 1 - power)
    return np.union1d(grid[grid < scenario.years], [*scenario.phases, scenario.years])


def trajectory(scenario: Scenario, years: Array) -> Array:
    """The states at rising `years`, one row for each state."""
    system, phases = system_of(scenario.model), scenario.phases
    x = np.array([scenario.initial[name] for name in scenario.model.state], dtype=float)
    states = np.empty((system.size, len(years)))
    for start, end in zip(phases, [*list(phases)[1:], scenario.years], strict=True):
        p = [phases[start][name] for name in scenario.model.parameter]
        inside = (years >= start) & (years <= end)
        elapsed = np.concatenate([[0.0], years[inside] - start, [end - start]])
        path = _integrate(lambda y, _, p=p: system.scalar_derivatives(y.tolist(), p), x, elapsed, scenario.name)
        states[:, inside], x = path[1:-1].T, path[-1]
    return states


def final_states(model: Model, parameters: Values, starts: Array, years: float) -> Array:
    """Where many runs are after `years`, solved as one banded system."""
    system = system_of(model)
    p = system.parameter_array(parameters)

    def derivatives(y: Array, _: float) -> Array:
        return system.derivatives(y.reshape(-1, system.size).T, p).T.ravel()

    band = system.size - 1
    path = _integrate(
        derivatives, starts.T.ravel(), np.array([0.0, years]), model.name, 1e-7, (1e-12,), ml=band, mu=band
    )
    return path[-1].reshape(-1, system.size).T


def _integrate(
    derivatives: Callable[..., Any],
    start: Array,
    years: Array,
    name: str,
    relative: float = _RELATIVE,
    absolute: tuple[float, ...] = _ABSOLUTE,
    **options: int,
) -> Array:
    calls = count()

    def counted(y: Array, year: float) -> Any:
        if next(calls) > _MOST_CALLS:
            raise ArithmeticError(f"it needs more than {_MOST_CALLS:,} evaluations; try fewer years")
        return derivatives(y, year)

    for atol in absolute:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", ODEintWarning)
                path = odeint(counted, start, years, rtol=relative, atol=atol, mxstep=200_000, **options)
        except (ODEintWarning, ArithmeticError) as error:
            cause = str(error).split(".")[0].lower()
            continue
        if np.isfinite(path).all() and path.min() > -1e-6:
            return np.maximum(path, 0.0)
        cause = "a state became negative or infinite"
    raise SolverError(f"{name}: the ODE solver failed ({cause}), so there is no result")
