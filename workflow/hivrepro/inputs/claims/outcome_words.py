"""The outcomes that a claim can name. Each is a word; audit/outcomes.py works them out."""

from hivrepro.model.scenario import Scenario

OF_FIGURES = ("outcome_of_all", "trend")
"""For a figure with several runs."""


def of_scenario(scenario: Scenario) -> list[str]:
    of_any = ["outcome", "approaches", "stability"]
    return [*of_any, "largest_fall"] if scenario.base else of_any
