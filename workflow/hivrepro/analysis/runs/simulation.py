"""Runs through time. The solver starts anew at each change, event and break in the rates, so it steps over none."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hivrepro.analysis.equations.system import Array, System, system_of
from hivrepro.analysis.runs import integration
from hivrepro.analysis.runs.clock import TooManyBreaks, clock_of
from hivrepro.analysis.runs.segments import MOST_WORK, Segment
from hivrepro.errors import SolverError
from hivrepro.model import events
from hivrepro.model.formula import value_of
from hivrepro.model.scenario import Assignments, Scenario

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
    noisy_flow: str = ""
    """The flow, if any, whose rounding limited the accuracy."""


class Runner:
    """A run's present moment, which can be moved on. `x` has the cumulative infections as one more row."""

    def __init__(self, system: System, states: Array, parameters: list[float], relative: float) -> None:
        self.system = system
        self.time = 0.0
        self.x = np.append(states, 0.0)
        self.logs = integration.logarithm(states[system.infected])
        self.parameters = parameters
        self.relative = relative
        self.noisy_flow = ""
        self.work = 0

    @classmethod
    def continuing(cls, system: System, run: Run, relative: float, column: int = -1) -> "Runner":
        runner = cls(system, run.states[:, column], run.parameters[:-1, column].tolist(), relative)
        runner.time = float(run.years[column])
        runner.x[-1] = run.cumulative[column]
        runner.logs = run.logs[:, column].copy()
        return runner

    def advance(self, end: float, times: Array, allowed_work: int = MOST_WORK) -> tuple[Array, Array]:
        """To `end`. Gives `x` and `logs` at `times`, which rise within the way. A failure is an ArithmeticError."""
        system = self.system
        path, logs = np.empty((len(self.x), len(times))), np.empty((len(self.logs), len(times)))
        breaks = clock_of(system).breaks(self.parameters, self.time, end) if system.model.has_time else []
        for low, high in pairwise([self.time, *breaks, end]):
            inside = slice(np.searchsorted(times, low), np.searchsorted(times, high, "right"))
            segment = Segment(system, self.parameters, low, high, self.relative, allowed_work)
            states, own_logs = integration.solve(segment, self.x, self.logs, np.append(times[inside], high) - low)
            path[:, inside], self.x = states[:, :-1], states[:, -1]
            logs[:, inside], self.logs = own_logs[:, :-1], own_logs[:, -1]
            self.noisy_flow = self.noisy_flow or segment.noisy_flow
            self.work += segment.work
        self.time = end
        return path, logs

    def jump(self, assignments: Assignments) -> None:
        """Apply what an event or a change assigns."""
        model = self.system.model
        values = dict(zip(model.parameter, self.parameters, strict=True))
        values |= dict(zip(model.state, self.x.tolist(), strict=False))
        for definition in model.definitions:
            values[definition.name] = value_of(definition.value, values, self.time)
        new = {name: value_of(formula, values, self.time) for name, formula in assignments.items()}
        for name, value in new.items():
            is_count = name in model.state and not model.state[name].signed
            if not math.isfinite(value) or (is_count and value < 0):
                raise ArithmeticError(f"a change or an event at {self.time:g} sets {name} to {value:g}")
            if name in model.infected:
                if not value and assignments[name].names and (self.logs[np.isfinite(self.logs)] < SMALLEST).any():
                    raise ArithmeticError(f"at {self.time:g}, {name} is set from a state too small for a double")
                self.logs[model.infected.index(name)] = math.log(value) if value else -math.inf
            if name in model.state:
                self.x[self.system.row[name]] = value
        self.parameters = [new.get(name, old) for name, old in zip(model.parameter, self.parameters, strict=True)]


def output_years(scenario: Scenario) -> Array:
    """Evenly spaced round years, with the year of each change and the last year."""
    least = scenario.years / _MOST_INTERVALS
    power = math.floor(math.log10(least))
    step = next(digit * 10.0**power for digit in (1, 2, 5, 10) if digit * 10.0**power >= least * (1 - 1e-9))
    grid = np.round(np.arange(0, scenario.years, step), 1 - power)
    return np.union1d(grid[grid < scenario.years], [*scenario.phases, scenario.years])


def breaks_of(scenario: Scenario) -> list[float]:
    """The times at which the model's formulas make its rates jump or turn."""
    if not scenario.model.has_time:
        return []
    clock, phases = clock_of(system_of(scenario.model)), scenario.phases
    spans = zip(phases.values(), pairwise([*phases, scenario.years]), strict=True)
    return [at for parameters, span in spans for at in clock.breaks(list(parameters.values()), *span)]


def integrate(
    scenario: Scenario,
    years: Array,
    relative: float = integration.RELATIVE,
    after_jump: Callable[[Runner], None] | None = None,
) -> Run:
    """`years` must rise."""
    model, phases, jumps = scenario.model, scenario.phases, scenario.jumps
    system, from_run = system_of(model), events.set_in_run(model)
    initial = np.array([scenario.initial[name] for name in model.state], dtype=float)
    runner = Runner(system, initial, [scenario.parameters[name] for name in model.parameter], relative)
    path, logs = np.empty((len(runner.x), len(years))), np.empty((len(runner.logs), len(years)))
    in_force = np.empty((len(model.parameters), len(years)))
    try:
        for start, end in pairwise([*phases, scenario.years]):
            if start in jumps:
                runner.jump(jumps[start])
                if after_jump:
                    after_jump(runner)
            before = zip(model.parameter, runner.parameters, strict=True)
            runner.parameters = [value if name in from_run else phases[start][name] for name, value in before]
            inside = slice(np.searchsorted(years, start), np.searchsorted(years, end, "right"))
            path[:, inside], logs[:, inside] = runner.advance(end, years[inside])
            in_force[:, inside] = np.array(runner.parameters)[:, None]
    except TooManyBreaks as error:
        raise SolverError(f"{scenario.name}: {error}") from None
    except ArithmeticError as error:
        raise SolverError(f"{scenario.name}: the ODE solver failed ({error}), so there is no result") from None
    return Run(years, path[:-1], logs, path[-1], np.vstack([in_force, years]), runner.noisy_flow)


def trajectory(scenario: Scenario, years: Array) -> Array:
    """The states at rising `years`, one row for each state."""
    return integrate(scenario, years).states
