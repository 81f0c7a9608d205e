"""Why a scenario lacks a quantity, in words."""

from hivrepro.analysis.solution import Solution
from hivrepro.model.formula import Formula
from hivrepro.model.quantities import AT_REST, EIGENVALUES, OF_THE_THRESHOLD, SLOPES, uses

_UNDEFINED = "the formula has no value here, as with a division by zero or the root of a negative number"


def why_missing(formula: Formula, solution: Solution) -> str:
    """For one operation, all of whose inner quantities have values."""
    op = formula.op
    if op == "no_value":
        return formula.value
    if op in SLOPES:
        return f"the quantity has no single slope in {formula.value} here, as at a threshold or a switch"
    if op == "critical":
        return f"R0 was not found to cross 1 for any value of {formula.value} in its range"
    if op == "R0_start" and solution.notes_on_r0_start:
        return _without_key(solution.notes_on_r0_start[0])
    if op == "R0" and solution.shares and solution.shares.r0 is not None:
        return f"{solution.free.why_no_r0}. For the shares of the population, the threshold is {solution.shares.r0:.5g}"
    if op in OF_THE_THRESHOLD:
        return solution.free.why_no_r0 or "these states have no R0 by themselves"
    if op in AT_REST:
        return _at_rest(formula, solution)
    return _of_a_moment(formula, solution)


def _at_rest(formula: Formula, solution: Solution) -> str:
    if formula.op != "equilibrium":
        sizes = solution.disease_free
        limit = solution.free.limit
    else:
        sizes = solution.equilibrium
        limit = solution.limit
    if sizes is None:
        return limit.reason + ("; only a ratio of states has a value" if solution.shares else "")

    endless = {state for state, size in sizes.items() if size is None}
    if endless & solution.model.used_by(formula.args) or uses(formula, "infections"):
        return "it holds a count that has no size at rest"
    return _of_a_moment(formula, solution)


def _of_a_moment(formula: Formula, solution: Solution) -> str:
    if uses(formula, "incidence", "infections") and not solution.has_infections:
        return "no flow of the model counts as a new infection"
    if uses(formula, "prevalence") and solution.why_no_prevalence:
        return solution.why_no_prevalence
    if uses(formula, *EIGENVALUES):
        return "the Jacobian has fewer eigenvalues than that, beside the zeros of conserved totals, or has no value"
    return _UNDEFINED


def _without_key(note: str) -> str:
    return note.partition(": ")[2].removesuffix(".")
