"""The export files of a paper, and of a user's scenario."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from hivrepro import files
from hivrepro.errors import warn
from hivrepro.exchange.sbml import to_sbml
from hivrepro.exchange.tolerances import Outline
from hivrepro.exchange.xpp import to_xpp
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario
from hivrepro.outputs import EXPORT


def write_paper(
    spec: PaperSpec, runs: Mapping[str, Scenario], shown: Mapping[str, Sequence[str]], folder: Path
) -> None:
    """`shown` names the runs of each simulated figure."""
    from hivrepro.exchange.archive import to_archive, to_sedml

    outlines = {name: Outline(run) for name, run in runs.items()}
    models = {name: _write(outline, spec, (folder / EXPORT).parent, name) for name, outline in outlines.items()}
    experiments = {}
    for figure, names in shown.items():
        in_figure = {name: outlines[name] for name in names}
        experiments[figure] = to_sedml(figure, spec.figures_of_states[figure], in_figure)
    files.write(folder / f"{folder.name}.omex", to_archive(folder.name, spec, models, experiments))


def write_scenario(project: Project, scenario: Scenario, folder: Path) -> None:
    paper = project.loader.spec(scenario.paper) if scenario.paper else None
    _write(Outline(scenario), paper, folder, "model")


def _write(outline: Outline, paper: PaperSpec | None, folder: Path, stem: str) -> str:
    """Write the .ode and the .sbml file, warn of what they cannot hold, and give the SBML."""
    heading = outline.scenario.title
    if paper:
        heading = f"{paper.label}: {heading}"
    files.write(folder / f"{stem}.ode", to_xpp(outline, heading))
    sbml = to_sbml(outline, heading, paper)
    files.write(folder / f"{stem}.sbml", sbml)

    for caveat in outline.caveats(can_set_tolerance=False):
        warn(f"{folder / stem}.sbml: {caveat}")
    for caveat in outline.caveats(can_set_tolerance=True):
        warn(f"{folder / stem}.ode: {caveat}")
    return sbml
