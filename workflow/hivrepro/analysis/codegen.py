"""Python functions of (states, parameters), generated from a model's SymPy flows."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy.printing.pycode import PythonCodePrinter

from hivrepro.model.model import Model

_Steps = list[tuple[Any, Any]]


class _Printer(PythonCodePrinter):
    def _print_Piecewise(self, expression: Any) -> str:
        (then, condition), (otherwise, _) = expression.args
        return f"where({self._print(condition)}, {self._print(then)}, {self._print(otherwise)})"


def _scalar_where(condition: bool, then: float, otherwise: float) -> float:
    return then if condition else otherwise


def compile_rates(
    model: Model, expressions: list[Any], where: Callable[..., Any] = _scalar_where
) -> Callable[..., list[Any]]:
    """`where` takes the switches; NumPy's makes the function work on arrays."""
    return _compile(model, [], expressions, where)


def compile_slopes(model: Model, where: Callable[..., Any]) -> tuple[list[tuple[int, int]], Callable[..., list[Any]]]:
    """The derivatives of flows by states that are not zero: their (flow, state) positions, and their function.

    The chain rule is carried through the model's named quantities. That keeps every expression small, where
    differentiating the equations written out in full would take SymPy seconds.
    """
    equations = model.equations
    slopes = {equations.symbols[name]: {i: sympy.S.One} for i, name in enumerate(model.state)}
    steps: _Steps = []

    def named(expression: Any) -> Any:
        if not expression.is_Atom:
            steps.append((sympy.Symbol(f"_step{len(steps)}"), expression))
        return expression if expression.is_Atom else steps[-1][0]

    def gradient(expression: Any) -> dict[int, Any]:
        total: dict[int, Any] = {}
        for symbol in (symbol for symbol in slopes if symbol in expression.free_symbols):
            if (partial := named(expression.diff(symbol))) != 0:
                for state, slope in slopes[symbol].items():
                    total[state] = total.get(state, 0) + partial * slope
        return {state: named(slope) for state, slope in total.items()}

    for definition in equations.definitions:
        slopes[definition.symbol] = gradient(definition.value)
    entries = {
        (i, state): slope for i, flow in enumerate(equations.flows) for state, slope in gradient(flow.rate).items()
    }
    return list(entries), _compile(model, steps, list(entries.values()), where)


def _compile(
    model: Model, steps: _Steps, expressions: list[Any], where: Callable[..., Any]
) -> Callable[..., list[Any]]:
    equations = model.equations
    arguments = [[equations.symbols[name] for name in names] for names in (model.state, model.parameter)]
    steps = [(definition.symbol, definition.value) for definition in equations.definitions] + steps
    printer = _Printer({"order": "none"})
    return sympy.lambdify(
        arguments, expressions, [{"where": where}], printer, cse=lambda e: (steps, e), docstring_limit=0
    )
