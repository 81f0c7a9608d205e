"""The operations that a claim's formula has, beyond those of a model's. docs/papers.md defines them."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from hivrepro.model.formula import Formula

AT_REST = ("equilibrium", "disease_free", "endemic")
ALONG_THE_RUN = ("at", "final", "peak", "peak_time", "total")
OF_THE_THRESHOLD = ("R0", "R0_start", "R0_of", "growth_rate")
SLOPES = ("elasticity", "derivative")
IN_ANOTHER_RUN = ("base", "as_of", "with", "in_shares")
"""A quantity in the base; with the run stopped at a time; with other values; and in the model of the shares."""
QUANTITIES = (
    *AT_REST,
    *ALONG_THE_RUN,
    *OF_THE_THRESHOLD,
    *SLOPES,
    *IN_ANOTHER_RUN,
    *("critical", "endemic_count", "closed_form", "no_value"),
)
"""Each has one value for a scenario. `no_value` has none, and holds a word and the quantity that it cannot change."""
COUNTS = ("incidence", "prevalence", "infections")
EIGENVALUES = ("eigenvalue", "eigenvalue_imag")
OF_A_MOMENT = ("flow", *COUNTS, *EIGENVALUES, "Rt")
"""Like a state, each has a value at every moment of a run."""

OF_ROOTS = ("endemic", "endemic_count")

R0 = Formula("R0")


class RootChoice(NamedTuple):
    """The `value` of an operation on roots. By default `endemic` takes the one in which most states are positive."""

    without: tuple[str, ...] = ()
    """Only roots in which these states are 0 count."""
    by_infected_alone: bool = False
    """The rule of the releases before 0.4: the root with the most infected, whatever it lacks."""


def root_choice(formula: Formula) -> RootChoice:
    return formula.value or RootChoice()


def with_root_choice(formula: Formula, choice: RootChoice) -> Formula:
    return rewritten(formula, lambda part: part._replace(value=choice) if part.op in OF_ROOTS else part)


def uses(formula: Formula, *operations: str) -> bool:
    return any(part.op in operations for part in formula.parts())


def rewritten(formula: Formula, rule: Callable[[Formula], Formula]) -> Formula:
    """With `rule` applied to every part, inner ones first."""
    arguments = tuple(rewritten(argument, rule) for argument in formula.args)
    return rule(formula._replace(args=arguments))


def outermost_quantities(*formulas: Formula) -> list[Formula]:
    found = []
    for formula in formulas:
        if formula.op in QUANTITIES:
            found.append(formula)
        else:
            found += outermost_quantities(*formula.args)
    return found


def replaced(formula: Formula, replacements: Mapping[Formula, Formula]) -> Formula:
    """With other formulas in place of these parts, outer ones first."""
    if formula in replacements:
        return replacements[formula]
    return formula._replace(args=tuple(replaced(argument, replacements) for argument in formula.args))
