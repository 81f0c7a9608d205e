"""The operations that a claim's formula has, beyond those of a model's. docs/papers.md defines them."""

from collections.abc import Callable

from hivrepro.model.formula import Formula

AT_REST = ("equilibrium", "disease_free")
ALONG_THE_RUN = ("at", "final", "peak", "peak_time", "total")
OF_THE_THRESHOLD = ("R0", "R0_start", "R0_of", "growth_rate")
QUANTITIES = (*AT_REST, *ALONG_THE_RUN, *OF_THE_THRESHOLD, "elasticity", "critical", "base", "closed_form")
"""Each has one value for a scenario."""

OF_A_MOMENT = ("flow", "incidence", "prevalence", "infections")
"""Like a state, each has a value at every moment of a run."""

R0 = Formula("R0")


def uses(formula: Formula, *operations: str) -> bool:
    return any(part.op in operations for part in formula.parts())


def rewritten(formula: Formula, rule: Callable[[Formula], Formula]) -> Formula:
    """With `rule` applied to every part, inner ones first."""
    arguments = tuple(rewritten(argument, rule) for argument in formula.args)
    return rule(formula._replace(args=arguments))
