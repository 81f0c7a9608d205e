"""Formulas as a straight list of small steps, with their slopes, and as Python or JavaScript written from it.

The source that is written holds only numbered variables, numbers and our own operations, never a user's text.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from hivrepro.analysis.equations.cancellation import exact_when_small
from hivrepro.model.formula import COMPARISONS, FUNCTIONS, ON_FLOATS, Formula, Operations
from hivrepro.model.model import Model

ON_ARRAYS: Operations = {
    **ON_FLOATS,
    **{op: getattr(np, op) for op in (*FUNCTIONS, "expm1", "log1p")},
    **{op: getattr(np, f"logical_{op}") for op in ("and", "or", "not")},
    **{"div": np.divide, "pow": np.power, "min": np.minimum, "max": np.maximum, "if": np.where},
}
Slopes = dict[str, int]
"""The step that gives a slope, by the state or definition that it is taken against."""

_SIGNS = {"add": "+", "sub": "-", "mul": "*", "div": "/", **COMPARISONS}
_INPUTS = ("x", "p", "t")


class Tape:
    """Each distinct step is kept once. A step is an operation and the numbers of the steps that it uses."""

    def __init__(self, model: Model) -> None:
        self.steps: list[tuple[Any, ...]] = []
        self._numbers: dict[tuple[Any, ...], int] = {}
        self.zero, self.one = self.constant(0), self.constant(1)
        self.named = {name: self.step("x", i) for i, name in enumerate(model.state)}
        self.named |= {name: self.step("p", i) for i, name in enumerate(model.parameter)}
        self.moving = set(model.state)
        for definition in model.definitions:
            self.named[definition.name] = self.value(definition.value)
            if self.moving.intersection(definition.value.names):
                self.moving.add(definition.name)

    def step(self, op: str, *args: Any) -> int:
        if op == "mul" and self.one in args:
            return int(args[0] if args[1] == self.one else args[1])
        if (key := (op, *args)) not in self._numbers:
            self._numbers[key] = len(self.steps)
            self.steps.append(key)
        return self._numbers[key]

    def constant(self, value: float) -> int:
        return self.step("number", float(value))

    def value(self, formula: Formula) -> int:
        return self.with_slopes(formula, ())[0]

    def with_slopes(self, formula: Formula, against: Any = None) -> tuple[int, Slopes]:
        """The slopes are partial: a definition counts as a variable of its own, so their number stays small."""
        op, against = formula.op, self.moving if against is None else against
        if op == "name":
            return self.named[formula.value], {formula.value: self.one} if formula.value in against else {}
        if not formula.args:
            return self.step("t") if op == "time" else self.constant(formula.value), {}
        if small := exact_when_small(formula):
            return self.with_slopes(small, against)
        if op == "add":
            return self._sum(formula, against)
        parts = [self.with_slopes(argument, against) for argument in formula.args]
        if op == "if":
            return self._choice(parts[0][0], *parts[1:])
        return self._unary(op, *parts[0]) if len(parts) == 1 else reduce(lambda a, b: self._binary(op, a, b), parts)

    def _sum(self, formula: Formula, against: Any) -> tuple[int, Slopes]:
        total, slopes = self.with_slopes(formula.args[0], against)
        for term in formula.args[1:]:
            sign = "sub" if term.op == "neg" else "add"
            value, own = self.with_slopes(term.args[0] if sign == "sub" else term, against)
            total = self.step(sign, total, value)
            for name, slope in own.items():
                slopes[name] = (
                    self.step(sign, slopes.get(name, self.zero), slope) if name in slopes or sign == "sub" else slope
                )
        return total, slopes

    def _choice(self, condition: int, then: tuple[int, Slopes], otherwise: tuple[int, Slopes]) -> tuple[int, Slopes]:
        names = then[1] | otherwise[1]
        slopes = {
            n: self.step("if", condition, then[1].get(n, self.zero), otherwise[1].get(n, self.zero)) for n in names
        }
        return self.step("if", condition, then[0], otherwise[0]), slopes

    def _unary(self, op: str, a: int, slopes: Slopes) -> tuple[int, Slopes]:
        s, one, value = self.step, self.one, self.step(op, a)
        if not slopes or op in ("floor", "ceil", "not"):
            return value, {}
        slope: Callable[[], int] = {
            "neg": lambda: self.constant(-1),
            "abs": lambda: s("if", s("lt", a, self.zero), self.constant(-1), one),
            "exp": lambda: value,
            "expm1": lambda: s("exp", a),
            "log": lambda: s("div", one, a),
            "log1p": lambda: s("div", one, s("add", one, a)),
            "sqrt": lambda: s("div", self.constant(0.5), value),
            "sin": lambda: s("cos", a),
            "cos": lambda: s("neg", s("sin", a)),
            "tan": lambda: s("add", one, s("mul", value, value)),
            "asin": lambda: s("div", one, s("sqrt", s("sub", one, s("mul", a, a)))),
            "acos": lambda: s("div", self.constant(-1), s("sqrt", s("sub", one, s("mul", a, a)))),
            "atan": lambda: s("div", one, s("add", one, s("mul", a, a))),
            "sinh": lambda: s("cosh", a),
            "cosh": lambda: s("sinh", a),
            "tanh": lambda: s("sub", one, s("mul", value, value)),
        }[op]
        return value, self._combined((slope, slopes))

    def _binary(self, op: str, left: tuple[int, Slopes], right: tuple[int, Slopes]) -> tuple[int, Slopes]:
        (a, by_a), (b, by_b), s = left, right, self.step
        if op in ("min", "max"):
            return self._choice(s("le" if op == "min" else "ge", a, b), left, right)
        if op == "pow" and self.steps[b] == ("number", 2.0):
            return s("mul", a, a), self._combined((lambda: s("add", a, a), by_a))
        value = s(op, a, b)
        if op == "mul":
            return value, self._combined((lambda: b, by_a), (lambda: a, by_b))
        if op == "div":
            return value, self._combined(
                (lambda: s("div", self.one, b), by_a), (lambda: s("neg", s("div", value, b)), by_b)
            )
        if op == "pow":
            by_base = (lambda: s("mul", b, s("pow", a, s("sub", b, self.one))), by_a)
            return value, self._combined(by_base, (lambda: s("mul", value, s("log", a)), by_b))
        return value, {}

    def _combined(self, *terms: tuple[Callable[[], int], Slopes]) -> Slopes:
        total: Slopes = {}
        for factor, slopes in terms:
            for name, slope in slopes.items():
                term = self.step("mul", factor(), slope)
                total[name] = self.step("add", total[name], term) if name in total else term
        return total

    def operands(self, index: int) -> tuple[int, ...]:
        op, *args = self.steps[index]
        return () if op in (*_INPUTS, "number") else tuple(args)

    def needed(self, outputs: Iterable[int]) -> list[int]:
        found = set(outputs)
        for index in range(max(found, default=-1), -1, -1):
            if index in found:
                found.update(self.operands(index))
        return sorted(found)

    def uses(self, op: str) -> set[int]:
        """The steps that depend on an input: x for the states, or t for time."""
        found: set[int] = set()
        for index, step in enumerate(self.steps):
            if step[0] == op or found.intersection(self.operands(index)):
                found.add(index)
        return found

    def python(self, outputs: Sequence[int], operations: Operations, guarded: bool = False) -> Callable[..., list[Any]]:
        """A function of the states, the parameters and the time, which gives `outputs` as a list.

        With `guarded`, division too goes through `operations`.
        """
        eager, signs = "if" in operations, {op: s for op, s in _SIGNS.items() if op != "div" or not guarded}

        def written(op: str, args: list[str]) -> str:
            if op == "if" and not eager:
                return f"{args[1]} if {args[0]} else {args[2]}"
            return f"op_{op}({', '.join(args)})"

        lines = [f"    v{i} = {self._expression(i, written, signs)}" for i in self.needed(outputs)]
        source = "\n".join(["def function(x, p, t):", *lines, f"    return [{', '.join(f'v{i}' for i in outputs)}]"])
        scope: dict[str, Any] = {f"op_{op}": call for op, call in operations.items()} | {
            "nan": math.nan,
            "inf": math.inf,
        }
        exec(source, scope)
        return scope["function"]

    def javascript(self, outputs: Sequence[int]) -> str:
        """The same function. Its page must define `nan` and `inf`."""

        def written(op: str, args: list[str]) -> str:
            forms = {"if": "{} ? {} : {}", "and": "{} && {}", "or": "{} || {}", "not": "!{}"}
            return forms[op].format(*args) if op in forms else f"Math.{op}({', '.join(args)})"

        lines = [f"const v{i} = {self._expression(i, written, _SIGNS)};" for i in self.needed(outputs)]
        return " ".join(["(x, p, t, out) => {", *lines, *(f"out[{k}] = v{i};" for k, i in enumerate(outputs)), "}"])

    def _expression(self, index: int, written: Callable[[str, list[str]], str], signs: dict[str, str]) -> str:
        op, *args = self.steps[index]
        if op in (*_INPUTS, "number"):
            return "t" if op == "t" else repr(args[0]) if op == "number" else f"{op}[{args[0]}]"
        names = [f"v{i}" for i in args]
        return f"-{names[0]}" if op == "neg" else f" {signs[op]} ".join(names) if op in signs else written(op, names)
