"""What the robustness notebook does in a project. The Snakefile reads this, so it loads no numerical library."""

from hivrepro.inputs.paper_files.output_kinds import Captioned
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Robustness

_OF_SWEEPS = {
    "elasticities": Captioned(
        caption="Elasticities of R0 at the printed parameters: its change in percent for a 1% rise in one parameter.",
        alt="Horizontal bars for each parameter of each model, sorted by the size of its elasticity.",
    ),
    "sobol": Captioned(
        caption="Sobol indices of R0 and of the number infected at equilibrium, with 95% confidence intervals.",
        alt="For each model, first-order and total indices of the most influential parameters, with error bars.",
        choices="The ranges in config.yaml, which are our assumption.",
    ),
}
_LEVELS = Captioned(
    caption="The number infected at equilibrium against a common factor on all β's.",
    alt="Each curve stays at zero up to its threshold and then rises, with the papers' scenarios marked on it.",
)


def sweeps(project: Project, settings: Robustness) -> list[str]:
    """Those whose base is one of the build's scenarios."""
    return [name for name, ranges in settings.models.items() if project.builds(ranges.base)]


def examined(project: Project, settings: Robustness) -> list[str]:
    """The papers with a part of their own in the notebook, where the sweep that it needs is there."""
    papers = []
    for paper in project.papers:
        code = project.paper(paper).code
        has_its_sweep = not code.sweep or code.sweep in sweeps(project, settings)
        if code.robustness_figures and has_its_sweep:
            papers.append(paper)
    return papers


def figures(project: Project, settings: Robustness) -> dict[str, Captioned]:
    """The notebook's figures by name. With none, there is no robustness notebook."""
    found = {}
    if sweeps(project, settings):
        found.update(_OF_SWEEPS)
    if any(project.paper(paper).code.levels for paper in project.papers):
        found["levels"] = _LEVELS
    for paper in examined(project, settings):
        found.update(project.paper(paper).code.robustness_figures)
    return found
