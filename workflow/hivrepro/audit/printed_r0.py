"""The R0 that a paper prints for a run, so that a figure or the explorer can show it beside ours."""

from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario


def printed_r0(project: Project, scenario: Scenario) -> Printed | None:
    """A paper prints R0 for a set of parameters, so it serves every run of the paper that ends with that set."""
    paper = scenario.paper
    if scenario.name != f"{paper}/{scenario.short_name}":
        return None
    for claim in project.published(paper).numbers.values():
        is_r0 = claim.measure == "R0" or (claim.formula == "R0" and "R0" not in scenario.model.symbols)
        if not is_r0:
            continue
        claimed = project.scenario(f"{paper}/{claim.scenario}")
        if claimed.model == scenario.model and claimed.final_parameters == scenario.final_parameters:
            return claim.as_printed()
    return None
