"""Runs every export in each simulator, and measures its largest difference from our own result."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from hivrepro.analysis.simulation import trajectory
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.system import Array
from hivrepro.audit.scaled_runs import all_runs, runs_of
from hivrepro.errors import SolverError
from hivrepro.exchange.crosscheck import simulators
from hivrepro.exchange.crosscheck.available import ROADRUNNER, TELLURIUM, XPPAUT, installed
from hivrepro.exchange.crosscheck.table import LIMIT, Comparison
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario

_SMALLEST_PEAK = 1e-3
"""Persons. Below this a state's peak is the other solver's rounding noise."""


def compare_all(project: Project, results: Path) -> list[Comparison]:
    found: list[Comparison] = []
    for paper in project.paper_files:
        for name, run in all_runs(project, paper).items():
            found += compare_exports(run, results / paper / "models" / f"{name}.sbml")
        found += compare_archive(project, paper, results / paper / f"{paper}.omex")
    for name, path in project.scenario_files.items():
        found += compare_exports(project.read_scenario(path), results / "scenarios" / name / "model.sbml")
    return found


def compare_exports(scenario: Scenario, sbml: Path) -> Iterator[Comparison]:
    """The .ode file lies beside `sbml`."""
    states = list(scenario.model.state)

    def by_roadrunner() -> float:
        return _distance(scenario, states, simulators.roadrunner_trajectory(sbml, states, scenario.years))

    def by_xppaut() -> float:
        theirs = simulators.xppaut_trajectory(sbml.with_suffix(".ode"))
        # Its times are in single precision too; they are known to be evenly spaced.
        if np.allclose(exact := np.linspace(0, scenario.years, len(theirs)), theirs[:, 0], rtol=LIMIT):
            theirs[:, 0] = exact
        return _distance(scenario, states, theirs)

    def r0() -> float:
        ours = Solution(scenario).r0
        return abs(simulators.roadrunner_r0(sbml, scenario.model.infected) - ours) / max(ours, 1.0)

    yield _measure(scenario.name, ROADRUNNER, "trajectory", by_roadrunner)
    yield _measure(scenario.name, ROADRUNNER, "R0", r0)
    yield _measure(scenario.name, XPPAUT, "trajectory", by_xppaut)


def compare_archive(project: Project, paper: str, archive: Path) -> Iterator[Comparison]:
    reports = cache(partial(simulators.tellurium_reports, archive))

    def distance(figure: str) -> float:
        distances = []
        for run in runs_of(project, paper, figure):
            states, name = (
                project.paper(paper).figures[figure].states or list(run.model.state),
                run.short_name,
            )
            theirs = np.column_stack([reports()[figure][f"{name}_{quantity}"] for quantity in ("time", *states)])
            distances.append(_distance(run, states, theirs))
        return float(np.max(distances))

    for figure, spec in project.paper(paper).figures.items():
        if spec.runs:
            yield _measure(f"{paper}/{figure}", TELLURIUM, "SED-ML", partial(distance, figure))


def _measure(scenario: str, simulator: str, quantity: str, difference: Callable[[], float]) -> Comparison:
    if not installed()[simulator]:
        return Comparison(scenario, simulator, quantity, None, "not run", "not installed")
    try:
        value = difference()
        if not np.isfinite(value):
            raise SolverError("the simulator gave values that are not finite")
    except Exception as error:  # However an outside simulator fails on an export, it has not confirmed it.
        return Comparison(
            scenario, simulator, quantity, None, "differs", " ".join(f"{type(error).__name__}: {error}".split())
        )
    return Comparison(scenario, simulator, quantity, float(f"{value:.3g}"), "agrees" if value <= LIMIT else "differs")


def _distance(scenario: Scenario, states: Sequence[str], theirs: Array) -> float:
    years = np.minimum(theirs[:, 0], scenario.years)
    if years[0] != 0 or not np.isclose(theirs[-1, 0], scenario.years, rtol=1e-9):
        raise SolverError(f"the run covers the years {years[0]:g} to {theirs[-1, 0]:g}, not 0 to {scenario.years:g}")
    ours = trajectory(scenario, years)[[list(scenario.model.state).index(name) for name in states]]
    return float((np.abs(theirs[:, 1:].T - ours).max(axis=1) / np.maximum(ours.max(axis=1), _SMALLEST_PEAK)).max())
