"""Runs through time. The solver starts anew at each change, event and break in the rates, so it steps over none."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hivrepro.analysis.equations.system import Array, System, system_of
from hivrepro.analysis.runs import integration
from hivrepro.analysis.runs.clock import clock_of
from hivrepro.analysis.runs.segments import Leg
from hivrepro.errors import SolverError
from hivrepro.model import events
from hivrepro.model.formula import Formula, value_of
from hivrepro.model.scenario import Scenario

SMALLEST = math.log(np.finfo(float).tiny)
"""The logarithm of the smallest number that a double holds with all its digits."""
_MOST_INTERVALS = 2000


@dataclass(frozen=True)
class Run:
    """Each array has a column for each of `years`. At a change, it holds the values just after it.

    `logs` has the logarithm of each infected state, which stays exact where the state is too small for a double.
    """

    years: Array
    states: Array
    logs: Array
    cumulative: Array
    parameters: Array
    """As `System` takes them, with the time."""


def output_years(scenario: Scenario) -> Array:
    """Evenly spaced round years, with the year of each change and the last year."""
    least = scenario.years / _MOST_INTERVALS
    power = math.floor(math.log10(least))
    step = next(m * 10.0**power for m in (1, 2, 5, 10) if m * 10.0**power >= least * (1 - 1e-9))
    grid = np.round(np.arange(0, scenario.years, step), 1 - power)
    return np.union1d(grid[grid < scenario.years], [*scenario.phases, scenario.years])


def breaks_of(scenario: Scenario) -> list[float]:
    """The times at which the model's formulas make its rates jump or turn."""
    if not scenario.model.has_time:
        return []
    clock, phases = clock_of(system_of(scenario.model)), scenario.phases
    spans = zip(phases.values(), pairwise([*phases, scenario.years]), strict=True)
    return [at for p, span in spans for at in clock.breaks(list(p.values()), *span, scenario.name)]


def integrate(scenario: Scenario, years: Array, relative: float = integration.RELATIVE) -> Run:
    """`years` must rise."""
    model, phases, jumps = scenario.model, scenario.phases, scenario.jumps
    system, in_run = system_of(model), events.set_in_run(model)
    x = np.array([*(scenario.initial[name] for name in model.state), 0.0])
    logs, parameters = integration.logarithm(x[system.infected]), scenario.parameters
    path, all_logs = np.empty((len(x), len(years))), np.empty((len(logs), len(years)))
    in_force = np.empty((len(parameters) + 1, len(years)))
    for start, end in pairwise([*phases, scenario.years]):
        if start in jumps:
            parameters = _jump(system, jumps[start], x, logs, parameters, start)
        parameters = phases[start] | {name: parameters[name] for name in parameters.keys() & in_run}
        p = [parameters[name] for name in model.parameter]
        breaks = clock_of(system).breaks(p, start, end, scenario.name) if model.has_time else []
        for low, high in pairwise([start, *breaks, end]):
            inside = slice(np.searchsorted(years, low), np.searchsorted(years, high, "right"))
            leg = Leg(system, p, low, high, relative)
            try:
                states, own_logs = integration.solve(leg, x, logs, np.append(years[inside], high) - low)
            except ArithmeticError as error:
                raise SolverError(f"{scenario.name}: the ODE solver failed ({error}), so there is no result") from None
            path[:, inside], x = states[:, :-1], states[:, -1]
            all_logs[:, inside], logs = own_logs[:, :-1], own_logs[:, -1]
            in_force[:-1, inside] = np.array(p)[:, None]
    in_force[-1] = years
    return Run(years, path[:-1], all_logs, path[-1], in_force)


def trajectory(scenario: Scenario, years: Array) -> Array:
    """The states at rising `years`, one row for each state."""
    return integrate(scenario, years).states


def _jump(
    system: System, assignments: dict[str, Formula], x: Array, logs: Array, parameters: dict[str, float], time: float
) -> dict[str, float]:
    """Apply an event to `x` and `logs`, and give the parameters after it."""
    model = system.model
    values = parameters | dict(zip(model.state, x.tolist(), strict=False))
    for definition in model.definitions:
        values[definition.name] = value_of(definition.value, values, time)
    new = {name: value_of(formula, values, time) for name, formula in assignments.items()}
    for name, value in new.items():
        if not math.isfinite(value) or (value < 0 and name in model.state and not model.state[name].signed):
            raise SolverError(f"{model.name}: an event at {time:g} sets {name} to {value:g}, so there is no result")
        if name in model.infected:
            if not value and assignments[name].names and (logs[np.isfinite(logs)] < SMALLEST).any():
                raise SolverError(f"{model.name}: an event at {time:g} sets {name} from a state too small for a double")
            logs[model.infected.index(name)] = math.log(value) if value else -math.inf
        if name in model.state:
            x[system.row[name]] = value
    return parameters | {name: value for name, value in new.items() if name in parameters}
