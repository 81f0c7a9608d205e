"""SBML's MathML as our formulas, with its function definitions written out."""

import math
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any

from hivrepro.model import limits
from hivrepro.model.formula import TIME, Formula, call, cases, chain, minus, number

Sized = tuple[Formula, int, int]
"""A formula, the count of its parts, and its depth."""


def _over(top: Formula, bottom: Formula) -> Formula:
    return call("div", top, bottom)


def _quotient(a: Formula, b: Formula) -> Formula:
    ratio = _over(a, b)
    return call("if", call("lt", ratio, number(0)), call("ceil", ratio), call("floor", ratio))


def _differ(a: Formula, b: Formula) -> Formula:
    return call("ne", call("not", a), call("not", b))


def _piecewise(*args: Formula) -> Formula:
    return cases(*args) if len(args) % 2 else cases(*args, number(math.nan))


_SAME = {
    **{op: op for op in ("exp", "abs", "floor", "min", "max", "and", "or", "not")},
    **{op: op for op in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{"arcsin": "asin", "arccos": "acos", "arctan": "atan", "ln": "log", "ceiling": "ceil"},
    **{"plus": "add", "times": "mul", "divide": "div", "power": "pow"},
}
_COMPARED = {"lt": "lt", "leq": "le", "gt": "gt", "geq": "ge", "eq": "eq", "neq": "ne"}
_RECIPROCAL = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_BUILDERS: dict[str, Callable[..., Formula]] = {
    **{kind: partial(call, op) for kind, op in _SAME.items()},
    **{kind: lambda *args, op=op: chain([op] * len(args), list(args)) for kind, op in _COMPARED.items()},
    **{kind: lambda x, op=op: _over(number(1), call(op, x)) for kind, op in _RECIPROCAL.items()},
    "minus": lambda a, b=None: minus(a, b) if b else call("neg", a),
    "log": lambda base, x: _over(call("log", x), call("log", base)),
    "root": lambda n, x: call("sqrt", x) if n == number(2) else call("pow", x, _over(number(1), n)),
    "piecewise": _piecewise,
    "quotient": _quotient,
    "rem": lambda a, b: minus(a, call("mul", b, _quotient(a, b))),
    "xor": lambda *args: reduce(_differ, args) if args else number(0),
    "implies": lambda a, b: call("or", call("not", a), b),
    "time": lambda: TIME,
    "pi": lambda: number(math.pi),
    "exponentiale": lambda: number(math.e),
    "true": lambda: number(1),
    "false": lambda: number(0),
}
"""By MathML's names."""


def _kind(node: Any) -> str:
    """Not from getType(), which gives no usable value once libSEDML is loaded too."""
    if node.isNumber():
        return "a number"
    if symbol := node.getDefinitionURLString():
        return str(symbol.rpartition("/")[2])
    if node.isCSymbolFunction():  # libSBML gives no address for this one, and its name is only a label.
        return "rateOf"
    if node.isName() or node.isUserFunction():
        return "a name" if node.isName() else "a call"
    return str(node.getOperatorName() if node.isOperator() else node.getName())


class MathReader:
    """Raises ValueError on what is not supported, and at a limit before the work is done."""

    def __init__(self, model: Any) -> None:
        self.functions = {function.getId(): function for function in model.getListOfFunctionDefinitions()}
        self.visited = self.parts = 0

    def read(self, node: Any, meaning: Callable[[str], Formula]) -> Formula:
        """`meaning` gives the formula that an id stands for."""
        if node is None:
            raise ValueError("has no formula")
        formula, size, _ = self._read(node, lambda name: (meaning(name), 1, 1), ())
        self.parts += size
        self._within(self.parts, 0)
        return formula

    def _read(self, node: Any, meaning: Callable[[str], Sized], calling: tuple[str, ...]) -> Sized:
        self.visited += 1
        self._within(self.visited, len(calling))
        kind = _kind(node)
        if node.isNumber():
            return number(node.getValue()), 1, 1
        if kind == "a name":
            return meaning(node.getName())
        if not node.hasCorrectNumberArguments():
            raise ValueError(f"gives {kind} a wrong number of arguments")
        children = (
            _operands(node) if kind in ("plus", "times") else [node.getChild(i) for i in range(node.getNumChildren())]
        )
        args = [self._read(child, meaning, calling) for child in children]
        if kind == "a call":
            return self._called(node.getName(), args, calling)
        if kind not in _BUILDERS:
            raise ValueError(f"uses {kind}, which is not supported")
        repeats = 4 if kind in ("quotient", "rem") else 2 if node.isRelational() and len(args) > 2 else 1
        size = 1 + repeats * sum(arg[1] for arg in args)
        levels = len(args) // 2 if node.isPiecewise() else len(args) if kind == "xor" else 1
        depth = max((arg[2] for arg in args), default=0) + levels * (
            kind not in ("plus", "minus") or not args or args[0][0].op != "add"
        )
        self._within(size, depth)
        return _BUILDERS[kind](*(arg[0] for arg in args)), size, depth

    def _called(self, name: str, args: list[Sized], calling: tuple[str, ...]) -> Sized:
        function = self.functions.get(name)
        if function is None or function.getBody() is None or function.getNumArguments() != len(args):
            raise ValueError(f"calls {name}, which is not defined for {len(args)} arguments")
        if name in calling:
            raise ValueError(f"calls {name}, which is a circular function definition")
        bound: Mapping[str, Sized] = {function.getArgument(i).getName(): arg for i, arg in enumerate(args)}

        def argument(used: str) -> Sized:
            if used not in bound:
                raise ValueError(f"calls {name}, which uses '{used}' without having it as an argument")
            return bound[used]

        return self._read(function.getBody(), argument, (*calling, name))

    @staticmethod
    def _within(parts: int, depth: int) -> None:
        if parts > limits.FORMULA_PARTS:
            raise ValueError(f"takes the formulas past the limit of {limits.FORMULA_PARTS:,} parts")
        if depth > limits.FORMULA_NESTING:
            raise ValueError(f"is nested deeper than the limit of {limits.FORMULA_NESTING} levels")


def _operands(node: Any) -> list[Any]:
    """libSBML reads a long sum or product as a deep tree of pairs."""
    found, pending = [], [node]
    while pending:
        if _kind(part := pending.pop()) == _kind(node):
            pending += [part.getChild(i) for i in reversed(range(part.getNumChildren()))]
        else:
            found.append(part)
    return found
