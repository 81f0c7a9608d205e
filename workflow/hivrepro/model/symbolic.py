"""A model's flows as SymPy expressions, and the differential equations that they add up to."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sympy

from hivrepro.model.model import Flow, Model, Unit


@dataclass(frozen=True)
class Definition:
    """A named intermediate quantity, such as a force of infection."""

    symbol: Any
    latex: str
    meaning: str
    unit: Unit
    value: Any


class Symbols:
    """What a model's flows are written with: its states and parameters, as attributes or by name."""

    def __init__(self, names: Iterable[str]) -> None:
        self._symbols = {name: sympy.Symbol(name) for name in names}
        self.definitions: list[Definition] = []

    def __getitem__(self, name: str) -> Any:
        return self._symbols[name]

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["_symbols"][name]
        except KeyError:
            raise AttributeError(f"the model has no state or parameter {name!r}") from None

    def define(self, name: str, latex: str, meaning: str, unit: Unit, value: Any) -> Any:
        """Name an intermediate quantity. It keeps that name in the equations shown and in the exports."""
        self._symbols[name] = sympy.Symbol(name)
        self.definitions.append(Definition(self._symbols[name], latex, meaning, unit, value))
        return self._symbols[name]

    @staticmethod
    def cases(condition: Any, then: Any, otherwise: Any) -> Any:
        return sympy.Piecewise((then, condition), (otherwise, True))


class Equations:
    def __init__(self, model: Model) -> None:
        self.symbols = Symbols([*model.state, *model.parameter])
        self.flows = model.flows(self.symbols)
        self.definitions = self.symbols.definitions
        self.derivatives = {name: _net(self.flows, name) for name in model.state}
        infections = [flow for flow in self.flows if model.is_infection(flow)]
        self.new_infections = {name: _net(infections, name) for name in model.infected}
        self._latex = {self.symbols[part.name]: part.latex for part in model.states}
        self._latex |= {self.symbols[part.name]: part.latex for part in model.parameters}
        self._latex |= {definition.symbol: definition.latex for definition in self.definitions}

    def expanded(self, expression: Any, branch: int | None = None) -> Any:
        """`expression` in states and parameters alone; with `branch`, on that side of every switch."""
        for definition in reversed(self.definitions):
            value = definition.value
            if branch is not None and isinstance(value, sympy.Piecewise):
                value = value.args[branch].expr
            expression = expression.xreplace({definition.symbol: value})
        return expression

    def latex(self, expression: Any) -> str:
        return str(sympy.latex(expression, symbol_names=self._latex))


def _net(flows: list[Flow], state: str) -> Any:
    gains = [flow.rate for flow in flows if flow.target == state]
    losses = [flow.rate for flow in flows if flow.source == state]
    return sympy.Add(*gains) - sympy.Add(*losses)
