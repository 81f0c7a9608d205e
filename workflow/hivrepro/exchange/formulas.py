"""SymPy expressions in the infix notation of SBML Level 3 and of XPPAUT."""

from collections.abc import Mapping
from typing import Any

from sympy.printing.str import StrPrinter


class _Infix(StrPrinter):
    def __init__(self, cases: str, names: Mapping[str, str]) -> None:
        super().__init__()
        self.cases, self.names = cases, names

    def _print_Symbol(self, symbol: Any) -> str:
        return self.names.get(symbol.name, symbol.name)

    def _print_Piecewise(self, expression: Any) -> str:
        (then, condition), (otherwise, _) = expression.args
        return self.cases.format(
            condition=self._print(condition), then=self._print(then), otherwise=self._print(otherwise)
        )


def for_sbml(expression: Any) -> str:
    return str(_Infix("piecewise({then}, {condition}, {otherwise})", {}).doprint(expression)).replace("**", "^")


def for_xpp(expression: Any, names: Mapping[str, str]) -> str:
    text = _Infix("if({condition})then({then})else({otherwise})", names).doprint(expression)
    return str(text).replace("**", "^").replace(" ", "")
