"""A formula as a tree of named operations. It is data: nothing in it is ever run as code."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "floor", "ceil")
"""Of one number, named as in Python's `math` and JavaScript's `Math`."""
COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}
_LOGICAL = ("and", "or", "not")
CONDITIONS = (*COMPARISONS, *_LOGICAL)
_ASSOCIATIVE = ("add", "mul", "and", "or", "min", "max")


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
        """Each name that it uses, once."""
        names = [part.value for part in self.parts() if part.op == "name"]
        return list(dict.fromkeys(names))

    @property
    def has_time(self) -> bool:
        return any(part.op == "time" for part in self.parts())

    def substituted(self, replacements: Mapping[str, "Formula"], time: "Formula | None" = None) -> "Formula":
        """A copy with other formulas in place of these names, and of time."""
        if self.op == "time":
            return time or self
        if self.op == "name":
            return replacements.get(self.value, self)
        args = tuple(argument.substituted(replacements, time) for argument in self.args)
        return self._replace(args=args)


TIME = Formula("time")


def number(value: float) -> Formula:
    """A negative number is the negation of a positive one, as it is when parsed."""
    if value < 0:
        return Formula("neg", (number(-value),))
    return Formula("number", value=float(value))


def name(text: str) -> Formula:
    return Formula("name", value=text)


def call(op: str, *args: Formula) -> Formula:
    """A condition where a number is needed counts as 1 or 0, and a number as a condition holds unless it is 0."""
    if op in _LOGICAL:
        typed = [as_condition(arg) for arg in args]
    elif op == "if":
        condition, *branches = args
        typed = [as_condition(condition), *map(as_number, branches)]
    else:
        typed = [as_number(arg) for arg in args]

    if op in _ASSOCIATIVE:
        return _flattened(op, typed)
    return Formula(op, tuple(typed))


def _flattened(op: str, args: list[Formula]) -> Formula:
    """(a + b) + c as a + b + c. Of one argument it is that argument, and of none the operation's identity."""
    flat: list[Formula] = []
    for arg in args:
        if arg.op == op:
            flat += arg.args
        else:
            flat.append(arg)

    if not flat:
        return number(1 if op in ("mul", "and") else 0)
    if len(flat) == 1:
        return flat[0]
    return Formula(op, tuple(flat))


def as_number(formula: Formula) -> Formula:
    if formula.op in CONDITIONS:
        return Formula("if", (formula, number(1), number(0)))
    return formula


def as_condition(formula: Formula) -> Formula:
    if formula.op in CONDITIONS:
        return formula
    return Formula("ne", (formula, number(0)))


def conjuncts(condition: Formula) -> tuple[Formula, ...]:
    """The conditions that an `and` joins; or else the condition itself."""
    return condition.args if condition.op == "and" else (condition,)


def minus(a: Formula, b: Formula) -> Formula:
    return call("add", a, call("neg", b))


def cases(*args: Formula) -> Formula:
    """A value and its condition, as often as needed, and last the value when none holds."""
    *pieces, chosen = args
    while pieces:
        condition = pieces.pop()
        value = pieces.pop()
        chosen = call("if", condition, value, chosen)
    return chosen


def chain(ops: list[str], args: list[Formula]) -> Formula:
    """A comparison such as a < b <= c."""
    links = [call(op, left, right) for op, (left, right) in zip(ops, pairwise(args), strict=False)]
    return call("and", *links)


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
    if op == "name":
        return values[formula.value]
    if op == "time":
        return time
    if not formula.args:
        return operations[op](formula.value)

    if op == "if" and op not in operations:
        condition, then, otherwise = formula.args
        holds = evaluate(condition, values, time, operations)
        return evaluate(then if holds else otherwise, values, time, operations)

    args = [evaluate(argument, values, time, operations) for argument in formula.args]
    if op == "if" or len(args) == 1:
        return operations[op](*args)
    return reduce(operations[op], args)


def value_of(formula: Formula, values: Mapping[str, float], time: float = 0.0) -> float:
    """NaN where the formula has no value."""
    try:
        return float(evaluate(formula, values, time))
    except (ArithmeticError, ValueError):
        return math.nan
