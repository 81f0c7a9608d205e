"""What the robustness notebook does in a project. The Snakefile reads this, so it loads no numerical library."""

from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import OutputSpec, Robustness
from hivrepro.plugins import offered

_OF_SWEEPS = {
    "elasticities": OutputSpec(
        caption="Elasticities of R0 at the printed parameters: its change in percent for a 1% rise in one parameter.",
        alt="Horizontal bars for each parameter of each model, sorted by the size of its elasticity.",
    ),
    "sobol": OutputSpec(
        caption="Sobol indices of R0 and of the number infected at equilibrium, with 95% confidence intervals.",
        alt="For each model, first-order and total indices of the most influential parameters, with error bars.",
        choices="The ranges in config.yaml, which are our assumption.",
    ),
}
_LEVELS = OutputSpec(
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
        needed = offered(paper, "outputs", "SWEEP")
        has_its_sweep = needed is None or needed in sweeps(project, settings)
        if offered(paper, "outputs", "ROBUSTNESS") and has_its_sweep:
            papers.append(paper)
    return papers


def figures(project: Project, settings: Robustness) -> dict[str, OutputSpec]:
    """The notebook's figures by name. With none, there is no robustness notebook."""
    found = {}
    if sweeps(project, settings):
        found.update(_OF_SWEEPS)
    if any(offered(paper, "outputs", "LEVELS") for paper in project.papers):
        found["levels"] = _LEVELS
    for paper in examined(project, settings):
        found.update(offered(paper, "outputs", "ROBUSTNESS"))
    return found
