"""The arithmetic of claims, on arrays. NaN stands for "no value", also in a condition, which is otherwise 1 or 0."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from hivrepro.analysis.equations.codegen import ON_ARRAYS
from hivrepro.analysis.equations.system import Array
from hivrepro.model.formula import COMPARISONS, Formula

TOLERANCE = 1e-6
"""Two sides are equal if they differ by less than this share of their largest term."""

ValueOf = Callable[[Formula], Array]


@np.errstate(all="ignore")
def combined(formula: Formula, value_of: ValueOf, tolerance: float = TOLERANCE) -> Array:
    """The value of one operation, from the values of its arguments."""
    op = formula.op
    if op == "number":
        return np.array([formula.value])
    values = [value_of(argument) for argument in formula.args]
    if op in COMPARISONS:
        left, right = values
        return _compared(op, left - right, margin=tolerance * _largest_term(formula, value_of))
    if op == "if":
        condition, then, otherwise = values
        chosen = np.where(condition, then, otherwise)
        return np.where(np.isnan(condition), np.nan, chosen)
    if op == "not":
        return 1 - values[0]
    if op == "and":
        return reduce(_both, values)
    if op == "or":
        none_holds = reduce(_both, [1 - value for value in values])
        return 1 - none_holds
    if op == "round":
        return np.round(values[0], formula.value)

    operation = ON_ARRAYS[op]
    result = operation(*values) if len(values) == 1 else reduce(operation, values)
    return np.where(np.isfinite(result), result, np.nan)


def _compared(op: str, difference: Array, margin: Array) -> Array:
    """Sides that are equal within the margin, but not exactly, cannot say which is the larger."""
    is_equal = np.abs(difference) <= margin
    holds: Any = ON_ARRAYS[op](np.where(is_equal, 0.0, difference), 0.0)
    is_unknown = np.isnan(difference)
    if op in ("lt", "gt"):
        is_unknown = is_unknown | (is_equal & (difference != 0))
    return np.where(is_unknown, np.nan, holds)


def _largest_term(comparison: Formula, value_of: ValueOf) -> Array:
    terms: list[Formula] = []
    for side in comparison.args:
        terms += side.args if side.op == "add" else [side]
    return reduce(np.maximum, [np.abs(value_of(term)) for term in terms])


def _both(first: Array, second: Array) -> Array:
    """False if either is, even where the other has no value."""
    return np.where((first == 0) | (second == 0), 0.0, first * second)
