"""Reading a formula from a run: at a time, its peak, and its integral.

The run is cut into intervals, and on each the formula is fitted by a Legendre series through Gauss's nodes. An interval
whose series has not converged is halved. So no result depends on the grid of output.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.runs.integration import RELATIVE
from hivrepro.analysis.runs.simulation import Run, Runner, breaks_of, integrate, output_years
from hivrepro.errors import SolverError
from hivrepro.inputs import limits
from hivrepro.model.scenario import Scenario

Reading = Callable[[Run], Array]
"""A formula's value at each time of a run."""

_NODES = legendre.leggauss(10)[0]
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, _NODES.size - 1)).T
"""It turns the values at the nodes into the coefficients of their series."""
_CONVERGED = 1e-9
_MOST_HALVINGS = 30
_MOST_INTERVALS = 30_000


class _Fit(NamedTuple):
    """Between each two `edges` lies an interval. The others have a row for each."""

    edges: Array
    values: Array
    series: Array
    has_converged: Array


class Course:
    """Each method gives NaN where the formula has no value, and raises SolverError where the run has none."""

    def __init__(self, scenario: Scenario, relative: float = RELATIVE) -> None:
        self.scenario = scenario
        self._relative = relative
        self._longer: Course | None = None
        self._moments: dict[float, Run] = {}

    def at(self, reading: Reading, time: float) -> float:
        """The value at a time. After the scenario's end, the run is continued."""
        if not 0 <= time <= max(limits.YEARS, self.scenario.years):
            raise SolverError(f"{self.scenario.name}: the time {time:g} is not between 0 and {limits.YEARS:,}")
        if time > self.scenario.years:
            if self._longer is None or self._longer.scenario.years < time:
                self._longer = Course(self.scenario.until(time), self._relative)
            return self._longer.at(reading, time)
        if time not in self._moments:
            self._moments[time] = self._moment(time)
        values = reading(self._moments[time])
        return float(values[-1])

    def total(self, reading: Reading) -> float:
        """The integral. A Legendre series starts with its interval's mean."""
        fit = self._fit(reading)
        means = fit.series[:, 0]
        return float(means @ np.diff(fit.edges))

    def rough_total(self, reading: Reading) -> float:
        """The integral, with no interval halved."""
        fit = _fitted(self._first_edges, reading(self._first_nodes))
        return float(fit.series[:, 0] @ np.diff(fit.edges))

    def peak(self, reading: Reading) -> tuple[float, float]:
        """The largest value and its time."""
        fit = self._fit(reading, only_the_top=True)
        if np.isnan(fit.values).any():
            return np.nan, np.nan
        highest = np.argsort(fit.values.max(axis=1))[-12:]
        before_changes = np.flatnonzero(np.isin(fit.edges[1:], list(self.scenario.phases)))
        candidates = [_peak_of_interval(fit, row) for row in np.union1d(highest, before_changes)]
        size, time = max(candidates)
        # A curve that is highest where it starts, or that levels off, has its peak at that end or at that change.
        for edge in (*self.scenario.phases, self.scenario.years):
            there = self.at(reading, edge)
            if there >= size - 1e-10 * abs(size):
                return max(there, size), edge
        return size, time

    @cached_property
    def _run(self) -> Run:
        return integrate(self.scenario, output_years(self.scenario), self._relative)

    def _moment(self, time: float) -> Run:
        """A run with this one time, continued from the last output before it."""
        run = self._run
        column = int(np.searchsorted(run.years, time, "right")) - 1
        if run.years[column] == time:
            return _columns(run, [column])

        runner = Runner.continuing(system_of(self.scenario.model), run, self._relative, column)
        times = np.array([time])
        try:
            path, logs = runner.advance(time, times)
        except ArithmeticError as error:
            raise SolverError(f"{self.scenario.name}: the ODE solver failed ({error})") from None
        parameters = np.array([*runner.parameters, time])[:, None]
        return Run(times, states=path[:-1], logs=logs, cumulative=path[-1], parameters=parameters)

    @cached_property
    def _first_edges(self) -> Array:
        """Even ones, the times at which rates jump, and closer ones after each change, where a run moves fastest."""
        scenario = self.scenario
        edges = [np.linspace(0, scenario.years, 101), np.array(breaks_of(scenario))]
        shares_of_a_phase = np.append(0, np.geomspace(1e-6, 0.1, 30))
        for start, end in pairwise([*scenario.phases, scenario.years]):
            edges.append(start + (end - start) * shares_of_a_phase)
        return np.unique(np.concatenate(edges))

    @cached_property
    def _first_nodes(self) -> Run:
        return self._at_nodes(self._first_edges)

    def _at_nodes(self, edges: Array) -> Run:
        starts = edges[:-1, None]
        lengths = np.diff(edges)[:, None]
        times = starts + lengths * (_NODES + 1) / 2
        return integrate(self.scenario, times.ravel(), self._relative)

    def _fit(self, reading: Reading, only_the_top: bool = False) -> _Fit:
        """With `only_the_top`, an interval that surely stays below the highest value is not halved."""
        fit = _fitted(self._first_edges, reading(self._first_nodes))
        for _ in range(_MOST_HALVINGS):
            is_rough = ~fit.has_converged
            if only_the_top:
                means = fit.series[:, 0]
                swings = np.abs(fit.series[:, 1:]).sum(axis=1)
                is_rough &= means + 2 * swings >= fit.values.max()
            if not is_rough.any() or np.isnan(fit.values).any():
                break
            if fit.edges.size > _MOST_INTERVALS:
                raise SolverError(f"{self.scenario.name}: the formula turns too often to be followed exactly")
            middles = (fit.edges[:-1] + fit.edges[1:]) / 2
            edges = np.union1d(fit.edges, middles[is_rough])
            fit = _fitted(edges, reading(self._at_nodes(edges)))
        return fit


class EulerCourse(Course):
    """The run as Euler's method with a fixed step gives it, read on its own grid. Changes of states are left out."""

    def __init__(self, scenario: Scenario, step: float) -> None:
        super().__init__(scenario)
        self._step = step

    def at(self, reading: Reading, time: float) -> float:
        return float(np.interp(time, self._run.years, reading(self._run), right=np.nan))

    def total(self, reading: Reading) -> float:
        return float(reading(self._run)[:-1].sum() * self._step)

    def peak(self, reading: Reading) -> tuple[float, float]:
        values = reading(self._run)
        return float(values.max()), float(self._run.years[values.argmax()])

    @cached_property
    def _run(self) -> Run:
        scenario = self.scenario
        derivatives = system_of(scenario.model).scalar_derivatives
        steps = round(scenario.years / self._step)
        times = np.round(np.arange(steps + 1) * self._step, 9)

        phases = [list(parameters.values()) for parameters in scenario.phases.values()]
        phase_of_time = np.searchsorted(list(scenario.phases), times, "right") - 1
        in_force = [phases[phase] for phase in phase_of_time]

        x = [*scenario.initial.values(), 0.0]
        path = [x]
        for time, parameters in zip(times[:-1].tolist(), in_force, strict=False):
            net_flows = derivatives(x, parameters, time)
            x = [size + self._step * flow for size, flow in zip(x, net_flows, strict=True)]
            path.append(x)

        rows = np.array(path).T
        return Run(
            years=times,
            states=rows[:-1],
            logs=np.empty((0, times.size)),
            cumulative=rows[-1],
            parameters=np.vstack([np.array(in_force).T, times]),
        )


def _columns(run: Run, columns: list[int]) -> Run:
    arrays = ("years", "states", "logs", "cumulative", "parameters")
    return replace(run, **{name: getattr(run, name)[..., columns] for name in arrays})


def _fitted(edges: Array, at_nodes: Array) -> _Fit:
    values = at_nodes.reshape(-1, _NODES.size)
    series = values @ _TO_SERIES
    last_terms = np.abs(series[:, -2:]).max(axis=1)
    return _Fit(edges, values, series, last_terms <= _CONVERGED * np.abs(values).max())


def _peak_of_interval(fit: _Fit, row: int) -> tuple[float, float]:
    """The largest value and its time. Where the formula jumps, its series overshoots, so only the nodes count."""
    places = _NODES  # From -1 to 1.
    values = fit.values[row]
    if fit.has_converged[row]:
        series = fit.series[row]
        derivative = legendre.legtrim(legendre.legder(series), tol=1e-14 * np.abs(values).max())
        roots = legendre.legroots(derivative)
        is_inside = (roots.imag == 0) & (np.abs(roots) < 1)
        places = np.append([-1.0, 1.0], roots.real[is_inside])
        values = legendre.legval(places, series)

    start, end = fit.edges[row : row + 2]
    place = places[values.argmax()]
    return float(values.max()), float(start + (end - start) * (place + 1) / 2)
