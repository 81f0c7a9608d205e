"""The export files of a paper, and of a user's scenario."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from hivrepro import files
from hivrepro.errors import warn
from hivrepro.exchange.sbml import to_sbml
from hivrepro.exchange.tolerances import Outline
from hivrepro.exchange.xpp import to_xpp
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import PaperSpec
from hivrepro.model.scenario import Scenario


def write_paper(
    spec: PaperSpec, runs: Mapping[str, Scenario], shown: Mapping[str, Sequence[str]], folder: Path
) -> None:
    """`shown` names the runs of each simulated figure."""
    from hivrepro.exchange.archive import to_archive, to_sedml

    outlines = {name: Outline(run) for name, run in runs.items()}
    models = {name: _write(outline, spec, folder / "models", name) for name, outline in outlines.items()}
    experiments = {
        figure: to_sedml(figure, spec.figures[figure], {name: outlines[name] for name in names})
        for figure, names in shown.items()
    }
    files.write(folder / f"{folder.name}.omex", to_archive(spec, models, experiments))


def write_scenario(project: Project, scenario: Scenario, folder: Path) -> None:
    _write(Outline(scenario), project.paper(scenario.paper) if scenario.paper else None, folder, "model")


def _write(outline: Outline, paper: PaperSpec | None, folder: Path, stem: str) -> str:
    """Returns the SBML."""
    heading = (f"{paper.label}: " if paper else "") + outline.scenario.title
    files.write(folder / f"{stem}.ode", to_xpp(outline, heading))
    files.write(folder / f"{stem}.sbml", sbml := to_sbml(outline, heading, paper))
    for suffix, can_set_tolerance in (("sbml", False), ("ode", True)):
        for caveat in outline.caveats(can_set_tolerance):
            warn(f"{folder / stem}.{suffix}: {caveat}")
    return sbml
