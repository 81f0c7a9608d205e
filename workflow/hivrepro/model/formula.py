"""A formula as a tree of named operations. It is data: nothing in it is ever run as code."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "floor", "ceil")
"""Of one number, named as in Python's `math` and JavaScript's `Math`."""
COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}
CONDITIONS = (*COMPARISONS, "and", "or", "not")


class Formula(NamedTuple):
    """`op` is number or name (with a `value`), time, add, mul, neg, div, pow, abs, min, max, if, or one above."""

    op: str
    args: tuple["Formula", ...] = ()
    value: Any = None

    def parts(self) -> Iterator["Formula"]:
        """Every part, inner ones first."""
        for argument in self.args:
            yield from argument.parts()
        yield self

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(part.value for part in self.parts() if part.op == "name"))

    @property
    def has_time(self) -> bool:
        return any(part.op == "time" for part in self.parts())

    def substituted(self, replacements: Mapping[str, "Formula"], time: "Formula | None" = None) -> "Formula":
        if self.op == "time":
            return time or self
        if self.op == "name":
            return replacements.get(self.value, self)
        return self._replace(args=tuple(argument.substituted(replacements, time) for argument in self.args))


TIME = Formula("time")


def number(value: float) -> Formula:
    return Formula("number", value=float(value)) if not value < 0 else Formula("neg", (number(-value),))


def name(text: str) -> Formula:
    return Formula("name", value=text)


def call(op: str, *args: Formula) -> Formula:
    """A condition where a number is needed counts as 1 or 0, and a number as a condition holds unless it is 0."""
    conditions = len(args) if op in ("and", "or", "not") else int(op == "if")
    typed = [as_condition(arg) if i < conditions else as_number(arg) for i, arg in enumerate(args)]
    if op in ("add", "mul", "and", "or", "min", "max"):
        typed = [inner for arg in typed for inner in (arg.args if arg.op == op else [arg])]
        if len(typed) < 2:
            return typed[0] if typed else number(op in ("mul", "and"))
    return Formula(op, tuple(typed))


def as_number(formula: Formula) -> Formula:
    return Formula("if", (formula, number(1), number(0))) if formula.op in CONDITIONS else formula


def as_condition(formula: Formula) -> Formula:
    return formula if formula.op in CONDITIONS else Formula("ne", (formula, number(0)))


def minus(a: Formula, b: Formula) -> Formula:
    return call("add", a, call("neg", b))


def cases(*args: Formula) -> Formula:
    """A value and its condition, as often as needed, and last the value when none holds."""
    chosen = args[-1]
    for value, condition in reversed(list(zip(args[:-1:2], args[1::2], strict=True))):
        chosen = call("if", condition, value, chosen)
    return chosen


def chain(ops: list[str], args: list[Formula]) -> Formula:
    """A comparison such as a < b <= c."""
    return call("and", *(call(op, a, b) for op, a, b in zip(ops, args, args[1:], strict=False)))


Operations = Mapping[str, Callable[..., Any]]

ARITHMETIC: Operations = {
    **{op: getattr(operator, op) for op in (*COMPARISONS, "add", "mul", "neg", "pow", "abs")},
    "div": operator.truediv,
    "and": operator.and_,
    "or": operator.or_,
}
ON_FLOATS: Operations = {
    **ARITHMETIC,
    **{op: getattr(math, op) for op in (*FUNCTIONS, "pow", "expm1", "log1p")},
    "number": float,
    "min": min,
    "max": max,
    "not": operator.not_,
}


def evaluate(formula: Formula, values: Mapping[str, Any], time: Any = 0.0, operations: Operations = ON_FLOATS) -> Any:
    """With other `operations`, the values may be arrays or symbols. Without one for `if`, it takes one branch."""
    op = formula.op
    if not formula.args:
        return time if op == "time" else values[formula.value] if op == "name" else operations[op](formula.value)
    if op == "if" and op not in operations:
        holds = evaluate(formula.args[0], values, time, operations)
        return evaluate(formula.args[1 if holds else 2], values, time, operations)
    args = [evaluate(argument, values, time, operations) for argument in formula.args]
    return operations[op](*args) if op == "if" or len(args) == 1 else reduce(operations[op], args)


def value_of(formula: Formula, values: Mapping[str, float], time: float = 0.0) -> float:
    """NaN where the formula has no value."""
    try:
        return float(evaluate(formula, values, time))
    except (ArithmeticError, ValueError):
        return math.nan
