"""The arithmetic of claims, on arrays. NaN stands for "no value", also in a condition, which is otherwise 1 or 0."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from hivrepro.analysis.equations.codegen import ON_ARRAYS
from hivrepro.analysis.equations.system import Array
from hivrepro.model.formula import COMPARISONS, CONDITIONS, Formula

SOLVED = 1e-7
"""Our error in a value that a solver found, as a share of it. It is a bound: most are far more exact."""
GIVEN = 1e-9
"""The same for a parameter, which may itself have been solved for."""
BEYOND_DOUBT = 10
"""Two sides differ only if they are this many times our error apart."""

ValueOf = Callable[[Formula], Array]


@np.errstate(all="ignore")
def combined(formula: Formula, value_of: ValueOf) -> Array:
    """The value of one operation, from the values of its arguments."""
    op = formula.op
    if op == "number":
        return np.array([formula.value])
    values = [value_of(argument) for argument in formula.args]
    if op in COMPARISONS:
        left, right = values
        return compared(op, left - right, error=np.zeros(1))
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

    return _applied(op, values)


def _applied(op: str, values: list[Array]) -> Array:
    operation = ON_ARRAYS[op]
    result = operation(*values) if len(values) == 1 else reduce(operation, values)
    return np.where(np.isfinite(result), result, np.nan)


@np.errstate(all="ignore")
def propagated(formula: Formula, value_of: ValueOf, error_of: ValueOf) -> Array:
    """The error of one operation: how far the errors of its arguments can move it, added up."""
    op = formula.op
    if op == "number" or op in CONDITIONS:
        return np.zeros(1)
    if op == "if":
        condition, then, otherwise = formula.args
        return np.where(value_of(condition), error_of(then), error_of(otherwise))
    if op in ("add", "neg", "round"):
        return reduce(np.add, map(error_of, formula.args))

    values = [value_of(argument) for argument in formula.args]
    result = value_of(formula)
    error = 1e-15 * np.abs(result)
    for position, argument in enumerate(formula.args):
        moves = []
        for sign in (-1, 1):
            moved = list(values)
            moved[position] = values[position] + sign * error_of(argument)
            moves.append(np.abs(_applied(op, moved) - result))
        error = error + np.nan_to_num(np.fmax(*moves))
    return error


def compared(op: str, difference: Array, error: Array) -> Array:
    """Sides within our error are equal, but cannot say which is the larger. Just beyond it, we cannot tell."""
    size = np.abs(difference)
    is_equal = size <= error
    holds: Any = ON_ARRAYS[op](np.where(is_equal, 0.0, difference), 0.0)
    is_unknown = np.isnan(difference) | (~is_equal & ~(size > BEYOND_DOUBT * error) & (holds == 0))
    if op in ("lt", "gt", "ne"):
        is_unknown = is_unknown | (is_equal & (error > 0))
    return np.where(is_unknown, np.nan, holds)


def _both(first: Array, second: Array) -> Array:
    """False if either is, even where the other has no value."""
    return np.where((first == 0) | (second == 0), 0.0, first * second)
