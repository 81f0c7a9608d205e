"""Runs every export in each simulator, and measures its largest difference from our own result."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.runs.simulation import trajectory
from hivrepro.analysis.solution import Solution
from hivrepro.errors import SolverError
from hivrepro.exchange.archive import generator_id
from hivrepro.exchange.crosscheck import simulators
from hivrepro.exchange.crosscheck.available import ROADRUNNER, TELLURIUM, XPPAUT, installed
from hivrepro.exchange.crosscheck.table import LIMIT, Comparison
from hivrepro.exchange.sbml import reaction_ids
from hivrepro.exchange.tolerances import Outline
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.model.scenario import Scenario

_SMALLEST_PEAK = 1e-3
"""Persons. Below this a state's peak is the other solver's rounding noise."""


def compare_exports(scenario: Scenario, sbml: Path, by: Collection[str] = (ROADRUNNER, XPPAUT)) -> Iterator[Comparison]:
    """The .ode file lies beside `sbml`."""
    if ROADRUNNER in by:
        run = Solution(scenario)
        yield _measure(scenario.name, ROADRUNNER, "trajectory", partial(_of_roadrunner, scenario, sbml))
        # RoadRunner reaches its disease-free state by a long run, which must not meet later changes or new infection.
        if run.r0 is not None and not scenario.model.has_time and not scenario.jumps and _is_smooth_at_zero(run):
            yield _measure(scenario.name, ROADRUNNER, "R0", partial(_of_roadrunners_r0, run, sbml))
    if XPPAUT in by:
        yield _measure(scenario.name, XPPAUT, "trajectory", partial(_of_xppaut, scenario, sbml.with_suffix(".ode")))


def compare_archive(
    spec: PaperSpec, runs: Mapping[str, Scenario], shown: Mapping[str, Sequence[str]], archive: Path
) -> Iterator[Comparison]:
    """`shown` names the runs of each simulated figure."""
    reports = cache(partial(simulators.tellurium_reports, archive))  # The archive is run once, if at all.

    def of_figure(figure: str) -> float:
        report = reports()[figure]
        distances = []
        for name in shown[figure]:
            states = spec.figures_of_states[figure].states or list(runs[name].model.state)
            columns = [report[generator_id(name, state)] for state in (None, *states)]
            distances.append(_distance(runs[name], states, np.column_stack(columns)))
        return float(np.max(distances))

    for figure in shown:
        yield _measure(f"{archive.stem}/{figure}", TELLURIUM, "SED-ML", partial(of_figure, figure))


def _of_roadrunner(scenario: Scenario, sbml: Path) -> float:
    states = list(scenario.model.state)
    absolute = Outline(scenario).absolute / 100
    theirs = simulators.roadrunner_trajectory(sbml, states, scenario.years, absolute)
    return _distance(scenario, states, theirs)


def _of_roadrunners_r0(run: Solution, sbml: Path) -> float:
    model = run.model
    ids = reaction_ids(model)
    infections = {ids[flow.name]: model.infections_of(flow) for flow in model.flows}
    start = dict(zip(model.state, run.free.start[:, 0].tolist(), strict=True))
    theirs = simulators.roadrunner_r0(sbml, start, model.infected, infections)
    ours = run.required("r0")
    return abs(theirs - ours) / max(ours, 1.0)


def _of_xppaut(scenario: Scenario, ode: Path) -> float:
    theirs = simulators.xppaut_trajectory(ode)
    # Its times are in single precision too; they are known to be evenly spaced.
    exact_times = np.linspace(0, scenario.years, len(theirs))
    if np.allclose(exact_times, theirs[:, 0], rtol=LIMIT):
        theirs[:, 0] = exact_times
    return _distance(scenario, list(scenario.model.state), theirs)


def _is_smooth_at_zero(run: Solution) -> bool:
    """RoadRunner's R0 is from central differences at the marked states, which a guard or an empty group defeats."""
    system = run.system
    threshold = run.free.threshold
    above_zero = threshold.x
    below_zero = threshold.x.copy()
    below_zero[system.infected] *= -1

    from_above = system.jacobian(above_zero, threshold.p, system.infected)
    from_below = system.jacobian(below_zero, threshold.p, system.infected)
    has_people = bool(np.any(threshold.x[system.uninfected] > 0))
    return np.allclose(from_above, from_below) and has_people and not threshold.unmarked.size


def _measure(scenario: str, simulator: str, quantity: str, difference: Callable[[], float]) -> Comparison:
    row = partial(Comparison, scenario, simulator, quantity)
    if not installed()[simulator]:
        return row(None, "not run", "not installed")
    try:
        value = difference()
        if not np.isfinite(value):
            raise SolverError("the simulator gave values that are not finite")
    except Exception as error:  # However an outside simulator fails on an export, it has not confirmed it.
        note = f"{type(error).__name__}: {error}"
        return row(None, "differs", " ".join(note.split()))
    status = "agrees" if value <= LIMIT else "differs"
    return row(float(f"{value:.3g}"), status)


def _distance(scenario: Scenario, states: Sequence[str], theirs: Array) -> float:
    """The largest difference between their trajectory and ours, as a share of the state's peak."""
    last_year = theirs[-1, 0]
    years = np.minimum(theirs[:, 0], scenario.years)
    if years[0] != 0 or not np.isclose(last_year, scenario.years, rtol=1e-9):
        raise SolverError(f"the run covers the years {years[0]:g} to {last_year:g}, not 0 to {scenario.years:g}")

    ours = trajectory(scenario, years)[system_of(scenario.model).rows_of(states)]
    differences = np.abs(theirs[:, 1:].T - ours)
    # At the very time of an event, simulators differ on whether to report the state before or after it.
    is_at_event = np.isclose(years[:, None], list(scenario.jumps), rtol=1e-9, atol=0).any(axis=1)
    largest = differences[:, ~is_at_event].max(axis=1)
    peaks = np.maximum(np.abs(ours).max(axis=1), _SMALLEST_PEAK)
    return float(np.max(largest / peaks))
