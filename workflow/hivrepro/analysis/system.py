"""A model compiled to NumPy functions that work on many parameter sets at once.

States and parameters are arrays with one row for each name, in the model's order, and one column for
each set. Matrices are stacked along the first axis, as ``numpy.linalg`` expects.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import PythonCodePrinter

from hivrepro.models.base import Model, Values

Array = NDArray[Any]

# For an analytic f, Im f(x + ih) / h is f'(x) to rounding error: nothing is subtracted, so h can be tiny.
_COMPLEX_STEP = 1e-100


class System:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.size = len(model.states)
        self.infected = np.array([i for i, name in enumerate(model.state) if name in model.infected])
        self.susceptible = np.setdiff1d(np.arange(self.size), self.infected)

    def parameter_array(self, values: Values) -> Array:
        return stack(values, list(self.model.parameter))

    def named(self, states: Array) -> dict[str, Array]:
        return dict(zip(self.model.state, states, strict=True))

    def derivatives(self, x: Array, p: Array) -> Array:
        return _evaluate(self._derivatives, x, p)

    def turnover(self, x: Array, p: Array) -> Array:
        """All flows in and out of each state, added without sign: the scale of its residual."""
        return _evaluate(self._turnover, x, p)

    def jacobian(self, x: Array, p: Array, rows: Array | None = None) -> Array:
        """The Jacobian of the derivatives, or its block for the states numbered in `rows`."""
        rows = np.arange(self.size) if rows is None else rows
        return _differentiate(self._derivatives, x, p, rows)[:, rows]

    def infection_jacobian(self, x: Array, p: Array) -> Array:
        """The matrix F: new infections in each infected state, by the infected state that causes them."""
        return _differentiate(self._new_infections, x, p, self.infected)

    @cached_property
    def scalar_derivatives(self) -> Callable[..., list[float]]:
        """The derivatives for one state and one parameter set, as lists; quicker there than NumPy."""
        return self._compile(list(self.model.equations.derivatives.values()), scalar=True)

    @cached_property
    def _derivatives(self) -> Callable[..., Any]:
        return self._compile(list(self.model.equations.derivatives.values()))

    @cached_property
    def _new_infections(self) -> Callable[..., Any]:
        return self._compile(list(self.model.equations.new_infections.values()))

    @cached_property
    def _turnover(self) -> Callable[[Array, Array], list[Array]]:
        flows = self.model.equations.flows
        rates = self._compile([flow.rate for flow in flows])
        touching = [[i for i, f in enumerate(flows) if name in (f.source, f.target)] for name in self.model.state]

        def turnover(x: Array, p: Array) -> list[Array]:
            sizes = [abs(rate) for rate in rates(x, p)]
            return [sum(sizes[i] for i in indices) for indices in touching]

        return turnover

    def _compile(self, expressions: list[Any], scalar: bool = False) -> Callable[..., Any]:
        equations = self.model.equations
        arguments = [[equations.symbols[name] for name in names] for names in (self.model.state, self.model.parameter)]
        steps = [(definition.symbol, definition.value) for definition in equations.definitions]
        printer = (PythonCodePrinter if scalar else NumPyPrinter)({"fully_qualified_modules": False})
        return sympy.lambdify(
            arguments, expressions, modules=[{}], printer=printer, cse=lambda e: (steps, e), docstring_limit=0
        )


@cache
def system_of(model: Model) -> System:
    return System(model)


def stack(values: Values, names: list[str]) -> Array:
    """Named floats or arrays as one array, with a row for each of `names`."""
    return np.array(np.broadcast_arrays(*(np.atleast_1d(values[name]) for name in names)), dtype=float)


def _evaluate(function: Callable[..., Any], x: Any, p: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.array(np.broadcast_arrays(x[0], *function(x, p))[1:])


def _differentiate(function: Callable[..., Any], x: Array, p: Array, columns: Array) -> Array:
    stepped = np.repeat(x[:, None, :], len(columns), axis=1).astype(complex)
    stepped[columns, np.arange(len(columns))] += 1j * _COMPLEX_STEP
    return _evaluate(function, stepped, p).imag.transpose(2, 0, 1) / _COMPLEX_STEP
