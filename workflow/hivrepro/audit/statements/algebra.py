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
        self.model, self.symbols = model, {name: sympy.Symbol(name) for name in (*model.state, *model.parameter)}
        defaults = {p.name: p.default for p in model.parameters if p.default and not p.default.names}
        self.symbols |= {name: sympy.Rational(repr(value_of(value, {}))) for name, value in defaults.items()}
        self.nobody = dict.fromkeys(model.infected, 0)
        self.derivatives, self.transfers = cache(self._derivatives), cache(self._transfers)

    def at(self, expression: Any, values: Values) -> Any:
        return expression.xreplace({sympy.Symbol(name): sympy.sympify(value) for name, value in values.items()})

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
        model, infected = held(self.model, branch), [self.symbols[name] for name in self.model.infected]
        gains = {
            name: call(
                "add",
                *(call("mul", number(f.changes[name]), f.rate) for f in model.flows if name in model.infections_of(f)),
            )
            for name in model.infected
        }

        def linear(rates: Values) -> Any:
            column = sympy.Matrix([rates[name] for name in model.infected])
            # The slope at zero in one state needs no other infected state: dropping them first saves time.
            alone = [column.xreplace({other: sympy.S.Zero for other in infected if other != x}) for x in infected]
            return self.at(sympy.Matrix.hstack(*(c.diff(x) for c, x in zip(alone, infected, strict=True))), self.nobody)

        F = linear(self._written_out(model, gains))
        return F, F - linear(self.derivatives(branch))


@lru_cache(maxsize=8)
def algebra_of(model: Model) -> Algebra:
    return Algebra(model)


def vanishes(expression: Any) -> bool:
    """Whether a rational expression is zero for all values of its symbols."""
    numerator, _ = sympy.fraction(sympy.together(expression))
    if not numerator.free_symbols:
        return bool(numerator == 0)
    # Multiplied out in a polynomial ring, which is far quicker than SymPy's general expansion.
    polynomials = ring(sorted(numerator.free_symbols, key=str), sympy.QQ)[0]
    return bool(polynomials(numerator) == 0)
