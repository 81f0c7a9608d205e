"""The R0 that a paper prints for a run, so that a caption or the explorer can show it beside ours."""

from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario


def printed_r0(project: Project, scenario: Scenario) -> Printed | None:
    """That of a claim about this very run. One that sets other values of parameters is about another."""
    paper = scenario.paper
    if scenario.name != f"{paper}/{scenario.short_name}":
        return None
    for claim in project.published(paper).numbers.values():
        is_r0 = claim.measure == "R0" or (claim.formula == "R0" and "R0" not in scenario.model.symbols)
        if is_r0 and claim.scenario == scenario.short_name and not claim.set:
            return claim.as_printed()
    return None
