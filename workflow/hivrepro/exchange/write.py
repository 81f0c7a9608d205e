"""The export files of a paper, and of a user's scenario."""

from pathlib import Path

from hivrepro import files
from hivrepro.audit.scaled_runs import all_runs, runs_of
from hivrepro.exchange.archive import to_archive, to_sedml
from hivrepro.exchange.sbml import to_sbml
from hivrepro.exchange.xpp import to_xpp
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import PaperSpec
from hivrepro.model.scenario import Scenario


def write_paper(project: Project, paper: str, folder: Path) -> None:
    spec = project.paper(paper)
    models = {name: _write(run, spec, folder / "models", name) for name, run in all_runs(project, paper).items()}
    experiments = {
        name: to_sedml(name, figure, {run.short_name: run for run in runs_of(project, paper, name)})
        for name, figure in spec.figures.items()
        if figure.runs
    }
    files.write(folder / f"{paper}.omex", to_archive(models, experiments))


def write_scenario(project: Project, scenario: Scenario, folder: Path) -> None:
    _write(scenario, project.paper(scenario.paper), folder, "model")


def _write(scenario: Scenario, paper: PaperSpec, folder: Path, stem: str) -> str:
    """Returns the SBML."""
    files.write(folder / f"{stem}.ode", to_xpp(scenario, paper))
    files.write(folder / f"{stem}.sbml", sbml := to_sbml(scenario, paper))
    return sbml
