"""Runs every export in each simulator, and measures its largest difference from our own result."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.runs.simulation import trajectory
from hivrepro.analysis.solution import Solution
from hivrepro.errors import SolverError
from hivrepro.exchange.archive import generator_id
from hivrepro.exchange.crosscheck import simulators
from hivrepro.exchange.crosscheck.available import ROADRUNNER, TELLURIUM, XPPAUT, installed
from hivrepro.exchange.crosscheck.table import LIMIT, Comparison
from hivrepro.exchange.sbml import reaction_ids
from hivrepro.exchange.tolerances import Outline
from hivrepro.inputs.schema import PaperSpec
from hivrepro.model.scenario import Scenario

_SMALLEST_PEAK = 1e-3
"""Persons. Below this a state's peak is the other solver's rounding noise."""


def compare_exports(scenario: Scenario, sbml: Path) -> Iterator[Comparison]:
    """The .ode file lies beside `sbml`."""
    model, run = scenario.model, Solution(scenario)
    states = list(model.state)

    def by_roadrunner() -> float:
        theirs = simulators.roadrunner_trajectory(sbml, states, scenario.years, Outline(scenario).absolute / 100)
        return _distance(scenario, states, theirs)

    def by_xppaut() -> float:
        theirs = simulators.xppaut_trajectory(sbml.with_suffix(".ode"))
        # Its times are in single precision too; they are known to be evenly spaced.
        if np.allclose(exact := np.linspace(0, scenario.years, len(theirs)), theirs[:, 0], rtol=LIMIT):
            theirs[:, 0] = exact
        return _distance(scenario, states, theirs)

    def r0() -> float:
        ours, ids = run.required("r0"), reaction_ids(model)
        start = dict(zip(states, run.free.start[:, 0].tolist(), strict=True))
        infections = [ids[flow.name] for flow in model.flows if flow.infection]
        return abs(simulators.roadrunner_r0(sbml, start, model.infected, infections) - ours) / max(ours, 1.0)

    yield _measure(scenario.name, ROADRUNNER, "trajectory", by_roadrunner)
    # RoadRunner reaches its disease-free state by a long run, which must not meet later changes or new infection.
    if run.r0 is not None and not model.has_time and not scenario.jumps and _is_smooth_at_zero(run):
        yield _measure(scenario.name, ROADRUNNER, "R0", r0)
    yield _measure(scenario.name, XPPAUT, "trajectory", by_xppaut)


def compare_archive(
    spec: PaperSpec, runs: Mapping[str, Scenario], shown: Mapping[str, Sequence[str]], archive: Path
) -> Iterator[Comparison]:
    """`shown` names the runs of each simulated figure."""
    reports = cache(partial(simulators.tellurium_reports, archive))

    def distance(figure: str, name: str) -> float:
        states = spec.figures[figure].states or list(runs[name].model.state)
        theirs = np.column_stack([reports()[figure][generator_id(name, state)] for state in (None, *states)])
        return _distance(runs[name], states, theirs)

    def largest(figure: str) -> float:
        return float(np.max([distance(figure, name) for name in shown[figure]]))

    for figure in shown:
        yield _measure(f"{archive.stem}/{figure}", TELLURIUM, "SED-ML", partial(largest, figure))


def _is_smooth_at_zero(run: Solution) -> bool:
    """RoadRunner's R0 is from central differences at the marked states, which a guard or an empty group defeats."""
    system, threshold = run.system, run.free.threshold
    below = threshold.x.copy()
    below[system.infected] *= -1
    above, beneath = [system.jacobian(x, threshold.p, system.infected) for x in (threshold.x, below)]
    return (
        np.allclose(above, beneath) and not threshold.unmarked.size and bool((threshold.x[system.uninfected] > 0).any())
    )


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
    # At the very time of an event, simulators differ on whether to report the state before or after it.
    apart = ~np.isclose(years[:, None], list(scenario.jumps), rtol=1e-9, atol=0).any(axis=1)
    peaks = np.maximum(np.abs(ours).max(axis=1), _SMALLEST_PEAK)
    return float((np.abs(theirs[:, 1:].T - ours)[:, apart].max(axis=1) / peaks).max())
