"""Runs scaled to a printed R0. They show what the paper describes, and never count as a reproduction."""

from dataclasses import replace

from hivrepro.analysis.solution import Solution
from hivrepro.errors import InputError
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import PaperSpec
from hivrepro.model.model import scaled
from hivrepro.model.scenario import Change, Scenario


def calibrated(project: Project, paper: str, figure: str) -> Scenario:
    """The figure's first run, with one factor on all β's in each phase so that R0 is the printed one."""
    spec = project.paper(paper).figures[figure]
    scenario = project.scenario(f"{paper}/{spec.runs[0]}")
    if len(spec.calibrate_to) != len(scenario.phases):
        cause = f"needs one printed R0 for each phase of the run, which has {len(scenario.phases)}"
        raise InputError(project.file("papers", paper), f"figures.{figure}.calibrate_to", cause)
    if not scenario.model.transmission:
        cause = "needs parameters to scale; mark them in the model with 'transmission: true'"
        raise InputError(project.file("papers", paper), f"figures.{figure}.calibrate_to", cause)
    phases, factors = {}, []
    for (at, parameters), key in zip(scenario.phases.items(), spec.calibrate_to, strict=True):
        r0 = Solution(replace(scenario, parameters=parameters, changes=())).required("r0")
        factor = Printed(project.published(paper).numbers[key].printed).value / r0
        phases[at] = scaled(parameters, scenario.model.transmission, factor)
        factors.append(f"from year {at:g} × {factor:.4f}" if at else f"× {factor:.4f}")
    changes = [*scenario.changes, *(Change(at, set=parameters) for at, parameters in phases.items())]
    return replace(
        scenario,
        name=f"{paper}/{figure}_calibrated",
        title="Calibrated: printed β " + ", ".join(factors),
        parameters=phases.pop(0.0),
        changes=tuple(sorted(changes, key=lambda change: change.at)),
    )


def shown(spec: PaperSpec) -> dict[str, list[str]]:
    """The runs of each figure of states, the calibrated one last. A figure of formulas has no SED-ML."""
    of_states = {name: figure for name, figure in spec.figures.items() if not figure.has_formulas}
    runs = {name: list(figure.runs) for name, figure in of_states.items() if figure.runs}
    for name, own in runs.items():
        if spec.figures[name].calibrate_to:
            own.append(f"{name}_calibrated")
    return runs


def all_runs(project: Project, paper: str) -> dict[str, Scenario]:
    """A paper's scenarios and calibrated runs, by the name of their exports."""
    spec = project.paper(paper)
    runs = [project.scenario(f"{paper}/{name}") for name in spec.scenarios]
    runs += [calibrated(project, paper, name) for name, figure in spec.figures.items() if figure.calibrate_to]
    return {run.short_name: run for run in runs}
