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
        terms = [term for side in formula.args for term in (side.args if side.op == "add" else [side])]
        largest = reduce(np.maximum, (np.abs(value_of(term)) for term in terms))
        return _compared(op, values[0] - values[1], tolerance * largest)
    if op == "if":
        condition, then, otherwise = values
        return np.where(np.isnan(condition), np.nan, np.where(condition, then, otherwise))
    if op == "not":
        return 1 - values[0]
    if op == "and":
        return reduce(_both, values)
    if op == "or":
        return 1 - reduce(_both, (1 - value for value in values))
    if op == "round":
        return np.round(values[0], formula.value)
    result = ON_ARRAYS[op](*values) if len(values) == 1 else reduce(ON_ARRAYS[op], values)
    return np.where(np.isfinite(result), result, np.nan)


def _compared(op: str, difference: Array, margin: Array) -> Array:
    """Sides that are equal within the margin, but not exactly, cannot say which is the larger."""
    is_equal = np.abs(difference) <= margin
    holds: Any = ON_ARRAYS[op](np.where(is_equal, 0.0, difference), 0.0)
    is_unknown = np.isnan(difference)
    if op in ("lt", "gt"):
        is_unknown = is_unknown | (is_equal & (difference != 0))
    return np.where(is_unknown, np.nan, holds)


def _both(first: Array, second: Array) -> Array:
    return np.where((first == 0) | (second == 0), 0.0, first * second)
