"""Runs scaled to a printed R0. They show what the paper describes, and never count as a reproduction."""

from dataclasses import replace

from hivrepro.analysis.solution import Solution
from hivrepro.errors import InputError
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.paper import Paper
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.inputs.project import Project
from hivrepro.model.model import scaled
from hivrepro.model.scenario import Change, Scenario


def calibrated(paper: Paper, figure: str) -> Scenario:
    """The figure's first run, with one factor on all β's in each phase so that R0 is the printed one."""
    spec = paper.spec.figures_of_states[figure]
    scenario = paper.scenarios[spec.runs[0]]
    cause = _why_not_scalable(scenario, len(spec.calibrate_to))
    if cause:
        raise InputError(paper.file, f"figures.{figure}.calibrate_to", cause)

    phases = {}
    factors_in_words = []
    for at, key in zip(scenario.phases, spec.calibrate_to, strict=True):
        parameters = scenario.phases[at]
        ours = Solution(replace(scenario, parameters=parameters, changes=())).required("r0")
        printed = Printed(paper.published.numbers[key].printed)
        factor = printed.value / ours
        phases[at] = scaled(parameters, scenario.model.transmission, factor)
        factors_in_words.append(f"{factor:.4f}{_during(at, scenario)}")

    changes = list(scenario.changes)
    changes += [Change(at, set=parameters) for at, parameters in phases.items()]
    changes.sort(key=lambda change: change.at)
    return replace(
        scenario,
        name=f"{paper.name}/{figure}_calibrated",
        title="Calibrated: all β's multiplied by " + ", and by ".join(factors_in_words),
        parameters=phases[0.0],
        changes=tuple(changes),
    )


def _during(start: float, scenario: Scenario) -> str:
    """The phase that starts then, in words. A run without changes has only one."""
    if not scenario.steps:
        return ""
    if start:
        return f" after {scenario.model.time} {start:g}"
    return " at first"


def _why_not_scalable(scenario: Scenario, printed_values: int) -> str:
    if printed_values != len(scenario.phases):
        return f"needs one printed R0 for each phase of the run, which has {len(scenario.phases)}"
    if not scenario.model.transmission:
        return "needs parameters to scale; mark them in the model with 'transmission: true'"
    return ""


def shown(spec: PaperSpec) -> dict[str, list[str]]:
    """The runs of each figure of states, the calibrated one last. A figure of formulas has no SED-ML."""
    runs = {}
    for name, figure in spec.figures_of_states.items():
        runs[name] = list(figure.runs)
        if figure.calibrate_to and figure.draw_scaled:
            runs[name].append(f"{name}_calibrated")
    return runs


def all_runs(project: Project, paper: str) -> dict[str, Scenario]:
    """A paper's scenarios and calibrated runs, by the name of their exports."""
    read = project.paper(paper)
    runs = list(read.scenarios.values())
    runs += [calibrated(read, name) for name, figure in read.spec.figures_of_states.items() if figure.calibrate_to]
    return {run.short_name: run for run in runs}
