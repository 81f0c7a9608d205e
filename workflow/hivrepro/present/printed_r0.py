"""The R0 that a paper prints for a run, so that a caption or the explorer can show it beside ours."""

from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.model.quantities import R0
from hivrepro.model.scenario import Scenario


def printed_r0(project: Project, scenario: Scenario) -> Printed | None:
    """That of a claim about this very run. One that sets other values of parameters has another formula."""
    if scenario.paper not in project.papers:
        return None
    for claim in project.paper(scenario.paper).claims_of("number"):
        if claim.formula == R0 and claim.scenario and claim.scenario.name == scenario.name:
            return claim.printed
    return None
