"""The names of what a claim can be about. They are known before anything is computed."""

from hivrepro.model.scenario import Scenario
from hivrepro.plugins import offered

OF_FIGURES = ("outcome_of_all", "trend")
"""For a figure with several runs. Both are words."""


def measure_names(paper: str, scenario: Scenario) -> dict[str, str]:
    """The measures of a scenario, each with the kind of claim that it suits: number or outcome."""
    model = scenario.model
    numbers = ["R0", "R0_start", "infected", "final_infected", "infections", "incidence", "prevalence"]
    for moment in ("disease_free", "equilibrium", "final"):
        numbers += [f"{moment}.{state}" for state in model.state]
    outcomes = ["outcome", "approaches", "stability"]

    if scenario.base:
        numbers.append("averted")
        numbers += [f"change.{state}" for state in model.infected if state in scenario.base.model.state]
        outcomes.append("largest_fall")

    papers_own = offered(paper, "measures", "MEASURES", {})
    return dict.fromkeys(numbers, "number") | dict.fromkeys(outcomes, "outcome") | papers_own
