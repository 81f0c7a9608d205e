"""A model's equations in SymPy, for proofs."""

from functools import cache, lru_cache
from typing import Any

import sympy
from sympy.polys.rings import ring

from hivrepro.model.formula import ARITHMETIC, Formula, call, evaluate, number, value_of
from hivrepro.model.model import Model, Values
from hivrepro.model.switches import held

_ON_SYMBOLS = {**ARITHMETIC, "number": lambda value: sympy.Rational(repr(value))}


class Algebra:
    """`symbols` has the states and parameters; one that the model itself sets to a number takes that value."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.symbols = {name: sympy.Symbol(name) for name in (*model.state, *model.parameter)}
        for parameter in model.parameters:
            if parameter.default and not parameter.default.names:
                self.symbols[parameter.name] = sympy.Rational(repr(value_of(parameter.default, {})))
        self.nobody = dict.fromkeys(model.infected, 0)
        self.derivatives = cache(self._derivatives)
        self.transfers = cache(self._transfers)

    def at(self, expression: Any, values: Values) -> Any:
        """The expression with these values in place of the symbols of their names."""
        replacements = {sympy.Symbol(name): sympy.sympify(value) for name, value in values.items()}
        return expression.xreplace(replacements)

    def _written_out(self, model: Model, formulas: dict[str, Formula]) -> dict[str, Any]:
        values = dict(self.symbols)
        for definition in model.definitions:
            values[definition.name] = evaluate(definition.value, values, operations=_ON_SYMBOLS)
        return {name: evaluate(formula, values, operations=_ON_SYMBOLS) for name, formula in formulas.items()}

    def _derivatives(self, branch: bool = True) -> dict[str, Any]:
        """The right-hand sides, on one side of any switch."""
        model = held(self.model, branch)
        return self._written_out(model, model.derivatives)

    def _transfers(self, branch: bool = True) -> tuple[Any, Any]:
        """The matrices F and V with nobody infected, and the uninfected groups at any size."""
        model = held(self.model, branch)
        new_infections = {state: _new_infections(model, state) for state in model.infected}
        F = self._linearised(self._written_out(model, new_infections))
        return F, F - self._linearised(self.derivatives(branch))

    def _linearised(self, rates: Values) -> Any:
        """The Jacobian of the infected states' rates, with nobody infected."""
        infected = [self.symbols[state] for state in self.model.infected]
        column = sympy.Matrix([rates[state] for state in self.model.infected])
        columns = []
        for state in infected:
            # The derivative at zero against one state needs no other infected state: dropping them first saves time.
            others_empty = {other: sympy.S.Zero for other in infected if other != state}
            columns.append(column.xreplace(others_empty).diff(state))
        return self.at(sympy.Matrix.hstack(*columns), self.nobody)


def _new_infections(model: Model, state: str) -> Formula:
    terms = []
    for flow in model.flows:
        if state in model.infections_of(flow):
            terms.append(call("mul", number(flow.changes[state]), flow.rate))
    return call("add", *terms)


@lru_cache(maxsize=8)
def algebra_of(model: Model) -> Algebra:
    return Algebra(model)


def vanishes(expression: Any) -> bool:
    """Whether a rational expression is zero for all values of its symbols."""
    numerator, _ = sympy.fraction(sympy.together(expression))
    if not numerator.free_symbols:
        return bool(numerator == 0)
    # Multiplied out in a polynomial ring, which is far quicker than SymPy's general expansion.
    polynomials, *_generators = ring(sorted(numerator.free_symbols, key=str), sympy.QQ)
    return bool(polynomials(numerator) == 0)
