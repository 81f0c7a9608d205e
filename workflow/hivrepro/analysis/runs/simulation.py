"""Runs through time. The solver starts anew at each change, event and break in the rates, so it steps over none."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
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
    depths: dict[int, float] = field(default_factory=dict)
    """At the end, as `Segment` has them."""


class Runner:
    """A run's present moment, which can be moved on. `x` has the cumulative infections as one more row."""

    def __init__(self, system: System, states: Array, parameters: list[float], relative: float) -> None:
        self.system = system
        self.time = 0.0
        self.x = np.append(states, 0.0)
        self.logs = integration.logarithm(states[system.infected])
        self.depths: dict[int, float] = {}
        self.parameters = parameters
        self.relative = relative
        self.noisy_flow = ""
        self.work = 0

    @classmethod
    def continuing(cls, system: System, run: Run, relative: float, column: int = -1) -> "Runner":
        """One that stands at a moment of a finished run; by default its end."""
        parameters = run.parameters[:-1, column].tolist()
        runner = cls(system, run.states[:, column], parameters, relative)
        runner.time = float(run.years[column])
        runner.x[-1] = run.cumulative[column]
        runner.logs = run.logs[:, column].copy()
        runner.depths = dict(run.depths) if column == -1 else {}
        return runner

    def advance(self, end: float, times: Array, allowed_work: int = MOST_WORK) -> tuple[Array, Array]:
        """Move on to `end`, and give `x` and `logs` at `times` on the way. A failure is an ArithmeticError."""
        path = np.empty((len(self.x), len(times)))
        logs = np.empty((len(self.logs), len(times)))
        breaks = []
        if self.system.model.has_time:
            breaks = clock_of(self.system).breaks(self.parameters, self.time, end)

        for low, high in pairwise([self.time, *breaks, end]):
            segment = Segment(self.system, self.parameters, low, high, self.relative, allowed_work, self.depths)
            inside = _between(times, low, high)
            elapsed = np.append(times[inside], high) - low
            x_in_segment, logs_in_segment = integration.solve(segment, self.x, self.logs, elapsed)

            path[:, inside] = x_in_segment[:, :-1]
            logs[:, inside] = logs_in_segment[:, :-1]
            self.x = x_in_segment[:, -1]
            self.logs = logs_in_segment[:, -1]
            self.noisy_flow = self.noisy_flow or segment.noisy_flow
            self.work += segment.work
        self.time = end
        return path, logs

    def jump(self, assignments: Assignments) -> None:
        """Apply what an event or a change assigns. All its formulas see the values from before it."""
        model = self.system.model
        before = self._values()
        parameters = dict(zip(model.parameter, self.parameters, strict=True))
        for name, formula in assignments.items():
            value = value_of(formula, before, self.time)
            is_count = name in model.state and not model.state[name].signed
            if not math.isfinite(value) or (is_count and value < 0):
                raise ArithmeticError(f"a change or an event at {self.time:g} sets {name} to {value:g}")

            if name in model.infected:
                if value == 0 and formula.names and self._has_underflow():
                    raise ArithmeticError(f"at {self.time:g}, {name} is set from a state too small for a double")
                self.logs[model.infected.index(name)] = math.log(value) if value else -math.inf
            if name in model.state:
                self.x[self.system.row[name]] = value
                self.depths.pop(self.system.row[name], None)
            elif name in parameters:
                parameters[name] = value
        self.parameters = list(parameters.values())

    def _values(self) -> dict[str, float]:
        """Every parameter, state and definition by name."""
        model = self.system.model
        values = dict(zip(model.parameter, self.parameters, strict=True))
        values.update(zip(model.state, self.x.tolist(), strict=False))
        for definition in model.definitions:
            values[definition.name] = value_of(definition.value, values, self.time)
        return values

    def _has_underflow(self) -> bool:
        of_occupied = self.logs[np.isfinite(self.logs)]
        return bool(np.any(of_occupied < SMALLEST))


def output_years(scenario: Scenario) -> Array:
    """Evenly spaced round years, with the year of each change and the last year."""
    shortest_step = scenario.years / _MOST_INTERVALS
    power = math.floor(math.log10(shortest_step))
    round_steps = [digit * 10.0**power for digit in (1, 2, 5, 10)]
    step = next(step for step in round_steps if step >= shortest_step * (1 - 1e-9))

    grid = np.round(np.arange(0, scenario.years, step), decimals=1 - power)
    return np.union1d(grid[grid < scenario.years], [*scenario.phases, scenario.years])


def breaks_of(scenario: Scenario) -> list[float]:
    """The times at which the model's formulas make its rates jump or turn."""
    if not scenario.model.has_time:
        return []
    clock = clock_of(system_of(scenario.model))
    breaks = []
    for start, end in pairwise([*scenario.phases, scenario.years]):
        parameters = list(scenario.phases[start].values())
        breaks += clock.breaks(parameters, start, end)
    return breaks


def integrate(
    scenario: Scenario,
    years: Array,
    relative: float = integration.RELATIVE,
    after_jump: Callable[[Runner], None] | None = None,
) -> Run:
    """Run a scenario, and keep its values at rising `years`. `relative` is the solver's tolerance."""
    model = scenario.model
    initial = np.array([scenario.initial[name] for name in model.state], dtype=float)
    parameters = [scenario.parameters[name] for name in model.parameter]
    runner = Runner(system_of(model), initial, parameters, relative)

    path = np.empty((len(runner.x), len(years)))
    logs = np.empty((len(runner.logs), len(years)))
    in_force = np.empty((len(parameters), len(years)))
    jumps = scenario.jumps
    try:
        for start, end in pairwise([*scenario.phases, scenario.years]):
            if start in jumps:
                runner.jump(jumps[start])
                if after_jump:
                    after_jump(runner)
            _enter_phase(runner, scenario.phases[start])
            inside = _between(years, start, end)
            path[:, inside], logs[:, inside] = runner.advance(end, years[inside])
            in_force[:, inside] = np.array(runner.parameters)[:, None]
    except TooManyBreaks as error:
        raise SolverError(f"{scenario.name}: {error}") from None
    except ArithmeticError as error:
        raise SolverError(f"{scenario.name}: the ODE solver failed ({error}), so there is no result") from None

    return Run(
        years=years,
        states=path[:-1],
        logs=logs,
        cumulative=path[-1],
        parameters=np.vstack([in_force, years]),
        noisy_flow=runner.noisy_flow,
        depths=runner.depths,
    )


def trajectory(scenario: Scenario, years: Array) -> Array:
    """The states at rising `years`, one row for each state."""
    return integrate(scenario, years).states


def _enter_phase(runner: Runner, phase: dict[str, float]) -> None:
    """Give the runner a phase's parameters, but for those that events have set from the states."""
    model = runner.system.model
    set_in_run = events.set_in_run(model)
    current = zip(model.parameter, runner.parameters, strict=True)
    runner.parameters = [value if name in set_in_run else phase[name] for name, value in current]


def _between(times: Array, start: float, end: float) -> slice:
    """The rising `times` from `start` to `end`, both included."""
    return slice(np.searchsorted(times, start), np.searchsorted(times, end, "right"))
