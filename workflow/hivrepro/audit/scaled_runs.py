"""Runs scaled to a printed R0. They show what the paper describes, and never count as a reproduction."""

from dataclasses import replace

from hivrepro.analysis.solution import Solution
from hivrepro.errors import InputError
from hivrepro.inputs.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.model.model import scaled
from hivrepro.model.scenario import Change, Scenario


def calibrated(project: Project, paper: str, figure: str) -> Scenario:
    """The figure's first run, with one factor on all β's in each phase so that R0 is the printed one."""
    spec = project.paper(paper).figures[figure]
    scenario = project.scenario(f"{paper}/{spec.runs[0]}")
    if len(spec.calibrate_to) != len(scenario.phases):
        cause = f"needs one printed R0 for each phase of the run, which has {len(scenario.phases)}"
        raise InputError(project.paper_files[paper], f"figures.{figure}.calibrate_to", cause)
    phases, factors = {}, []
    for (at, parameters), key in zip(scenario.phases.items(), spec.calibrate_to, strict=True):
        r0 = Solution(replace(scenario, parameters=parameters, changes=())).r0
        factor = Printed(project.published(paper).numbers[key].printed).value / r0
        phases[at] = scaled(parameters, scenario.model.transmission, factor)
        factors.append(f"from year {at:g} × {factor:.4f}" if at else f"× {factor:.4f}")
    return replace(
        scenario,
        name=f"{paper}/{figure}_calibrated",
        title="Calibrated: printed β " + ", ".join(factors),
        parameters=phases.pop(0.0),
        changes=tuple(Change(at, set=parameters) for at, parameters in phases.items()),
    )


def runs_of(project: Project, paper: str, figure: str) -> list[Scenario]:
    """Every run that a figure shows, the calibrated one last."""
    spec = project.paper(paper).figures[figure]
    runs = [project.scenario(f"{paper}/{name}") for name in spec.runs]
    return [*runs, calibrated(project, paper, figure)] if spec.calibrate_to else runs


def all_runs(project: Project, paper: str) -> dict[str, Scenario]:
    """A paper's scenarios and calibrated runs, by the name of their exports."""
    spec = project.paper(paper)
    runs = [project.scenario(f"{paper}/{name}") for name in spec.scenarios]
    runs += [calibrated(project, paper, name) for name, figure in spec.figures.items() if figure.calibrate_to]
    return {run.short_name: run for run in runs}
