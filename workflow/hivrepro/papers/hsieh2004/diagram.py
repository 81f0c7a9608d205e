"""The diagram of the Hsieh model, which both papers print."""

from hivrepro.model.scenario import Scenario
from hivrepro.papers.hsieh2004.routes import PATHS
from hivrepro.present.plots.flows import flow_diagram
from hivrepro.present.plots.style import Plot


def flows_and_paths(scenario: Scenario) -> Plot:
    """Each of the four paths of transmission has its two β's, unless the model has been given other paths."""
    model = scenario.model
    has_its_paths = set(model.infected) == {state for ends in PATHS for state in ends}
    if not has_its_paths:
        return flow_diagram(scenario)
    labels = {ends: r",\ ".join(model.parameter[beta].latex for beta in betas) for ends, betas in PATHS.items()}
    return flow_diagram(scenario, labels)
