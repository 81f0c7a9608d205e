"""A model compiled to NumPy functions that work on many parameter sets at once.

States and parameters are arrays with one row for each name, in the model's order, and one column for
each set. Matrices are stacked along the first axis, as ``numpy.linalg`` expects.
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hivrepro.analysis.codegen import compile_rates, compile_slopes
from hivrepro.model.model import Flow, Model, Values

Array = NDArray[Any]


class System:
    def __init__(self, model: Model) -> None:
        self.model, self.size, flows = model, len(model.states), model.equations.flows
        self.infected = np.array([i for i, name in enumerate(model.state) if name in model.infected])
        self.susceptible = np.setdiff1d(np.arange(self.size), self.infected)
        self._rates = compile_rates(model, [flow.rate for flow in flows], where=np.where)
        self._ends = [self._signed_rows(flow) for flow in flows]
        self._infection_ends = [
            [(row, sign) for row, sign in ends if sign > 0 and model.is_infection(flow)]
            for flow, ends in zip(flows, self._ends, strict=True)
        ]

    def parameter_array(self, values: Values) -> Array:
        return stack(values, list(self.model.parameter))

    def named(self, states: Array) -> dict[str, Array]:
        return dict(zip(self.model.state, states, strict=True))

    @np.errstate(all="ignore")
    def derivatives(self, x: Array, p: Array) -> Array:
        net = np.zeros(x.shape)
        for rate, ends in zip(self._rates(x, p), self._ends, strict=True):
            for row, sign in ends:
                _add(net[row], sign, rate)
        return net

    @np.errstate(all="ignore")
    def turnover(self, x: Array, p: Array) -> Array:
        """All flows in and out of each state, added without sign: the scale of its residual."""
        gross = np.zeros(x.shape)
        for rate, ends in zip(self._rates(x, p), self._ends, strict=True):
            for row, _ in ends:
                gross[row] += abs(rate)
        return gross

    def jacobian(self, x: Array, p: Array, rows: Array | None = None) -> Array:
        """The Jacobian of the derivatives, or its block for the states numbered in `rows`."""
        return self._assemble(x, p, self._ends, rows)

    def infection_jacobian(self, x: Array, p: Array) -> Array:
        """The matrix F: new infections in each infected state, by the infected state that causes them."""
        return self._assemble(x, p, self._infection_ends, self.infected)

    @cached_property
    def scalar_derivatives(self) -> Callable[..., list[float]]:
        """The derivatives for one state and one parameter set, as lists; quicker there than NumPy."""
        return compile_rates(self.model, list(self.model.equations.derivatives.values()))

    @cached_property
    def _slopes(self) -> tuple[list[tuple[int, int]], Callable[..., list[Any]]]:
        return compile_slopes(self.model, where=np.where)

    @np.errstate(all="ignore")
    def _assemble(self, x: Array, p: Array, ends: Sequence[list[tuple[int, int]]], rows: Array | None) -> Array:
        place = {state: i for i, state in enumerate(range(self.size) if rows is None else rows.tolist())}
        matrix = np.zeros((len(place), len(place), x.shape[1]))
        positions, slopes = self._slopes
        for (flow, column), slope in zip(positions, slopes(x, p), strict=True):
            for row, sign in ends[flow]:
                if row in place and column in place:
                    _add(matrix[place[row], place[column]], sign, slope)
        return matrix.transpose(2, 0, 1)

    def _signed_rows(self, flow: Flow) -> list[tuple[int, int]]:
        names = list(self.model.state)
        return [(names.index(name), sign) for name, sign in ((flow.source, -1), (flow.target, 1)) if name]


@cache
def system_of(model: Model) -> System:
    return System(model)


def stack(values: Values, names: list[str]) -> Array:
    """Named floats or arrays as one array, with a row for each of `names`."""
    return np.array(np.broadcast_arrays(*(np.atleast_1d(values[name]) for name in names)), dtype=float)


def _add(total: Array, sign: int, term: Any) -> None:
    (np.add if sign > 0 else np.subtract)(total, term, out=total)
