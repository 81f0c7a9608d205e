"""Why a scenario lacks a quantity."""

from dataclasses import replace

from hivrepro.analysis.reasons import Reason, Why
from hivrepro.analysis.solution import Solution
from hivrepro.model.formula import Formula
from hivrepro.model.quantities import AT_REST, EIGENVALUES, OF_THE_THRESHOLD, SLOPES, uses


def why_missing(formula: Formula, solution: Solution) -> Reason:
    """For one operation, all of whose inner quantities have values."""
    op = formula.op
    if op == "no_value":
        return Reason(Why.SAME_THROUGHOUT, formula.value)
    if op in SLOPES:
        return Reason(Why.NO_SINGLE_SLOPE, (formula.value,))
    if op == "critical":
        return Reason(Why.NO_CROSSING, (formula.value,))
    if op == "R0_start" and solution.at_start.why_no_r0:
        return solution.at_start.why_no_r0
    if op in OF_THE_THRESHOLD:
        reason = solution.free.why_no_r0 or Reason(Why.NO_R0_ALONE)
        return replace(reason, r0_of_shares=solution.shares.r0) if op == "R0" and solution.shares else reason
    if op in AT_REST:
        return _at_rest(formula, solution)
    return _of_a_moment(formula, solution)


def _at_rest(formula: Formula, solution: Solution) -> Reason:
    is_of_the_run = formula.op == "equilibrium"
    limit = solution.limit if is_of_the_run else solution.free.limit
    if limit.reason:
        return replace(limit.reason, has_shares=bool(solution.shares))

    sizes = (solution.equilibrium if is_of_the_run else solution.disease_free) or {}
    endless = {state for state, size in sizes.items() if size is None}
    if endless & solution.model.used_by(formula.args) or uses(formula, "infections"):
        return Reason(Why.ENDLESS_COUNT)
    return _of_a_moment(formula, solution)


def _of_a_moment(formula: Formula, solution: Solution) -> Reason:
    if uses(formula, "incidence", "infections") and not solution.has_infections:
        return Reason(Why.NO_NEW_INFECTIONS)
    if uses(formula, "prevalence") and solution.why_no_prevalence:
        return solution.why_no_prevalence
    return Reason(Why.FEWER_EIGENVALUES if uses(formula, *EIGENVALUES) else Why.UNDEFINED)
