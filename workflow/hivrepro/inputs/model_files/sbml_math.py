"""SBML's MathML as our formulas, with its function definitions written out."""

import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any, NamedTuple

from hivrepro.model import largest
from hivrepro.model.formula import TIME, Formula, call, cases, chain, minus, number


class _Sized(NamedTuple):
    """A formula, with the count of its parts and its depth."""

    formula: Formula
    parts: int = 1
    depth: int = 1


def _over(top: Formula, bottom: Formula) -> Formula:
    return call("div", top, bottom)


def _quotient(a: Formula, b: Formula) -> Formula:
    """Rounded towards zero."""
    ratio = _over(a, b)
    is_negative = call("lt", ratio, number(0))
    return call("if", is_negative, call("ceil", ratio), call("floor", ratio))


def _remainder(a: Formula, b: Formula) -> Formula:
    return minus(a, call("mul", b, _quotient(a, b)))


def _minus(a: Formula, b: Formula | None = None) -> Formula:
    return call("neg", a) if b is None else minus(a, b)


def _logarithm(base: Formula, x: Formula) -> Formula:
    return _over(call("log", x), call("log", base))


def _root(degree: Formula, x: Formula) -> Formula:
    if degree == number(2):
        return call("sqrt", x)
    return call("pow", x, _over(number(1), degree))


def _reciprocal(op: str, x: Formula) -> Formula:
    return _over(number(1), call(op, x))


def _comparison(op: str, *args: Formula) -> Formula:
    return chain([op] * len(args), list(args))


def _differ(a: Formula, b: Formula) -> Formula:
    return call("ne", call("not", a), call("not", b))


def _exclusive_or(*args: Formula) -> Formula:
    return reduce(_differ, args) if args else number(0)


def _piecewise(*args: Formula) -> Formula:
    has_otherwise = len(args) % 2 == 1
    if has_otherwise:
        return cases(*args)
    return cases(*args, number(math.nan))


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
    **{kind: partial(_comparison, op) for kind, op in _COMPARED.items()},
    **{kind: partial(_reciprocal, op) for kind, op in _RECIPROCAL.items()},
    "minus": _minus,
    "log": _logarithm,
    "root": _root,
    "piecewise": _piecewise,
    "quotient": _quotient,
    "rem": _remainder,
    "xor": _exclusive_or,
    "implies": lambda a, b: call("or", call("not", a), b),
    "time": lambda: TIME,
    "pi": lambda: number(math.pi),
    "exponentiale": lambda: number(math.e),
    "true": lambda: number(1),
    "false": lambda: number(0),
}
"""By MathML's names."""


def _kind(node: Any) -> str:
    """Its name in MathML. Not from getType(), which gives no usable value once libSEDML is loaded too."""
    if node.isNumber():
        return "a number"
    address = node.getDefinitionURLString()
    if address:
        return str(address.split("/")[-1])
    if node.isCSymbolFunction():  # libSBML gives no address for this one, and its name is only a label.
        return "rateOf"
    if node.isName():
        return "a name"
    if node.isUserFunction():
        return "a call"
    if node.isOperator():
        return str(node.getOperatorName())
    return str(node.getName())


class MathReader:
    """Raises ValueError on what is not supported, and at a limit before the work is done."""

    def __init__(self, model: Any) -> None:
        self.functions = {function.getId(): function for function in model.getListOfFunctionDefinitions()}
        self.visited = 0
        self.parts = 0

    def read(self, node: Any, meaning: Callable[[str], Formula]) -> Formula:
        """`meaning` gives the formula that an id stands for."""
        if node is None:
            raise ValueError("has no formula")
        read = self._read(node, lambda name: _Sized(meaning(name)), calling=())
        self.parts += read.parts
        _require_within_limits(self.parts, depth=0)
        return read.formula

    def _read(self, node: Any, meaning: Callable[[str], _Sized], calling: tuple[str, ...]) -> _Sized:
        """`calling` are the function definitions that this node is inside of."""
        self.visited += 1
        _require_within_limits(self.visited, len(calling))
        kind = _kind(node)
        if kind == "a number":
            return _Sized(number(node.getValue()))
        if kind == "a name":
            return meaning(node.getName())
        if not node.hasCorrectNumberArguments():
            raise ValueError(f"gives {kind} a wrong number of arguments")

        args = [self._read(operand, meaning, calling) for operand in _operands(node)]
        if kind == "a call":
            return self._called(node.getName(), args, calling)
        if kind not in _BUILDERS:
            raise ValueError(f"uses {kind}, which is not supported")

        parts = 1 + _copies_of_arguments(kind, len(args)) * sum(arg.parts for arg in args)
        depth = _levels_added(kind, args) + max((arg.depth for arg in args), default=0)
        _require_within_limits(parts, depth)
        formulas = [arg.formula for arg in args]
        return _Sized(_BUILDERS[kind](*formulas), parts, depth)

    def _called(self, name: str, args: list[_Sized], calling: tuple[str, ...]) -> _Sized:
        function = self.functions.get(name)
        if function is None or function.getBody() is None or function.getNumArguments() != len(args):
            raise ValueError(f"calls {name}, which is not defined for {len(args)} arguments")
        if name in calling:
            raise ValueError(f"calls {name}, which is a circular function definition")
        bound = {function.getArgument(position).getName(): arg for position, arg in enumerate(args)}

        def argument(used: str) -> _Sized:
            if used not in bound:
                raise ValueError(f"calls {name}, which uses '{used}' without having it as an argument")
            return bound[used]

        return self._read(function.getBody(), argument, (*calling, name))


def _children(node: Any) -> list[Any]:
    return [node.getChild(position) for position in range(node.getNumChildren())]


def _operands(node: Any) -> list[Any]:
    """libSBML reads a long sum or product as a deep tree of pairs, which this flattens."""
    kind = _kind(node)
    if kind not in ("plus", "times"):
        return _children(node)
    operands = []
    pending = [node]
    while pending:
        part = pending.pop()
        if _kind(part) == kind:
            pending += reversed(_children(part))
        else:
            operands.append(part)
    return operands


def _copies_of_arguments(kind: str, count: int) -> int:
    """How often our formula for this operation holds each argument."""
    if kind in ("quotient", "rem"):
        return 4
    if kind in _COMPARED and count > 2:
        return 2
    return 1


def _levels_added(kind: str, args: list[_Sized]) -> int:
    """How much deeper our formula for this operation is than its arguments."""
    if kind == "piecewise":
        return len(args) // 2
    if kind == "xor":
        return len(args)
    continues_a_sum = kind in ("plus", "minus") and args and args[0].formula.op == "add"
    return 0 if continues_a_sum else 1


def _require_within_limits(parts: int, depth: int) -> None:
    if parts > largest.FORMULA_PARTS:
        raise ValueError(f"takes the formulas past the limit of {largest.FORMULA_PARTS:,} parts")
    if depth > largest.FORMULA_NESTING:
        raise ValueError(f"is nested deeper than the limit of {largest.FORMULA_NESTING} levels")
