"""A model compiled to NumPy functions that work on many parameter sets at once.

States and parameters are arrays with one row for each name, in the model's order, and one column for each set.
The parameters have the time as one more row. Matrices are stacked along the first axis, as ``numpy.linalg`` expects.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hivrepro.analysis.equations.codegen import ON_ARRAYS, Compiled, as_python
from hivrepro.analysis.equations.graph import ExpressionGraph
from hivrepro.model import population
from hivrepro.model.formula import ON_FLOATS, Formula, evaluate
from hivrepro.model.model import Model, Values

Array = NDArray[Any]
Stoichiometry = Sequence[list[tuple[int, float]]]
"""For each flow: the row of each state that it changes, and by how much."""


class Partial(NamedTuple):
    """A partial derivative of a definition (by name) or of a flow's rate (by number), against a state or definition."""

    of: str | int
    against: str
    node: int


class System:
    """`live` are the states that some rate uses. The others only count, as the dead might, and may never settle."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.size = len(model.states)
        self.graph = ExpressionGraph(model)
        self.row = {name: i for i, name in enumerate(model.state)}
        self.infected = self.rows_of(model.infected)
        self.live = self.rows_of([name for name in model.state if name in model.in_rates])
        self.uninfected = np.setdiff1d(self.live, self.infected)
        self.rate_nodes = [self.graph.value(flow.rate) for flow in model.flows]
        self.stoichiometry = [self._by_row(flow.changes) for flow in model.flows]
        self.infection_stoichiometry = [self._by_row(model.infections_of(flow)) for flow in model.flows]
        self._compiled: dict[Formula, Compiled] = {}

    def rows_of(self, names: Sequence[str]) -> Array:
        return np.array([self.row[name] for name in names], dtype=int)

    def parameter_array(self, values: Values, time: float = 0.0) -> Array:
        return stack([*(values[name] for name in self.model.parameter), time])

    def named(self, states: Array) -> dict[str, Array]:
        return dict(zip(self.model.state, states, strict=True))

    @np.errstate(all="ignore")
    def rates(self, x: Array, p: Array) -> Array:
        """A row for each flow."""
        return stack([*self._rates(x, p, p[-1]), x[0], p[-1]])[:-2]

    @np.errstate(all="ignore")
    def value(self, formula: Formula, x: Array, p: Array) -> Array:
        """Of any formula of the model's names."""
        if formula not in self._compiled:
            self._compiled[formula] = as_python(self.graph, [self.graph.value(formula)], ON_ARRAYS, own_division=True)
        return stack([*self._compiled[formula](x, p, p[-1]), x[0], p[-1]])[0]

    @np.errstate(all="ignore")
    def derivatives(self, x: Array, p: Array) -> Array:
        net = np.zeros(x.shape)
        for rate, changes in zip(self._rates(x, p, p[-1]), self.stoichiometry, strict=True):
            for row, change in changes:
                _add(net[row], change, rate)
        return net

    @np.errstate(all="ignore")
    def turnover(self, x: Array, p: Array) -> Array:
        """All flows in and out of each state, added without sign: the scale of its residual."""
        gross = np.zeros(x.shape)
        for rate, changes in zip(self._rates(x, p, p[-1]), self.stoichiometry, strict=True):
            for row, change in changes:
                _add(gross[row], abs(change), abs(rate))
        return gross

    def jacobian(self, x: Array, p: Array, rows: Array | None = None) -> Array:
        """The Jacobian of the derivatives, as its block for the states numbered in `rows`; by default the live ones."""
        return self._assemble(x, p, self.stoichiometry, self.live if rows is None else rows)

    def infection_jacobian(self, x: Array, p: Array, rows: Array | None = None) -> Array:
        """The matrix F: new infections in each infected state, by the infected state that causes them."""
        return self._assemble(x, p, self.infection_stoichiometry, self.infected if rows is None else rows)

    @cached_property
    def derivative_nodes(self) -> list[int]:
        """For each state, and last for the new infections among persons.

        Not from `model.derivatives`, whose sums absorb a rate such as 1 + tanh(x), so that it loses its exact form.
        """
        graph, totals = self.graph, dict[int, int]()
        persons = set(self.rows_of(population.persons(self.model)))
        flows = zip(self.rate_nodes, self.stoichiometry, self.infection_stoichiometry, strict=True)
        for rate, changes, infections in flows:
            counted = [(self.size, gain) for row, gain in infections if row in persons]
            for row, change in changes + counted:
                term = graph.node("mul", graph.constant(abs(change)), rate)
                if row not in totals and change > 0:
                    totals[row] = term
                else:
                    totals[row] = graph.node("add" if change > 0 else "sub", totals.get(row, graph.zero), term)
        return [totals.get(row, graph.zero) for row in range(self.size + 1)]

    @property
    def counts_infections(self) -> bool:
        return self.derivative_nodes[-1] != self.graph.zero

    @cached_property
    def scalar_derivatives(self) -> Callable[..., list[float]]:
        """Of `derivative_nodes`, for one state and one parameter set, as lists; quicker there than NumPy."""
        on_floats = as_python(self.graph, self.derivative_nodes, ON_FLOATS)

        def derivatives(x: list[float], p: list[float], time: float) -> list[float]:
            try:
                return on_floats(x, p, time)
            except (ArithmeticError, ValueError):  # The branch of a condition that is not taken may have no value.
                with np.errstate(all="ignore"):
                    return [float(value) for value in self._derivatives(np.array(x), np.array(p), np.float64(time))]

        return derivatives

    @np.errstate(all="ignore")
    def incidence(self, x: Array, p: Array) -> Array:
        return stack([self._derivatives(x, p, p[-1])[-1], x[0]])[0]

    @cached_property
    def partials(self) -> list[Partial]:
        """Those of the definitions come first, each after the definitions that it uses."""
        model = self.model
        formulas: dict[str | int, Formula] = {d.name: d.value for d in model.definitions if d.name in model.in_rates}
        formulas |= {number: flow.rate for number, flow in enumerate(model.flows)}
        return [
            Partial(of, against, node)
            for of, formula in formulas.items()
            for against, node in self.graph.partials(formula).items()
        ]

    def _by_row(self, changes: dict[str, float]) -> list[tuple[int, float]]:
        return [(self.row[name], change) for name, change in changes.items()]

    @cached_property
    def _rates(self) -> Compiled:
        return as_python(self.graph, self.rate_nodes, ON_ARRAYS)

    @cached_property
    def _derivatives(self) -> Compiled:
        return as_python(self.graph, self.derivative_nodes, ON_ARRAYS)

    @cached_property
    def _partials(self) -> Compiled:
        return as_python(self.graph, [partial.node for partial in self.partials], ON_ARRAYS)

    @np.errstate(all="ignore")
    def _assemble(self, x: Array, p: Array, stoichiometry: Stoichiometry, rows: Array) -> Array:
        """The chain rule is carried through the definitions here, so that the work grows only as the model does."""
        place = {row: i for i, row in enumerate(rows.tolist())}
        matrix = np.zeros((len(place), len(place), x.shape[1]))
        gradients: dict[str, Array] = {}
        for (of, against, _), slope in zip(self.partials, self._partials(x, p, p[-1]), strict=True):
            if against in gradients:
                columns, term = slice(None), slope * gradients[against]
            elif self.row.get(against) in place:
                columns, term = place[self.row[against]], slope  # type: ignore[assignment]
            else:
                continue
            if isinstance(of, str):
                if of not in gradients:
                    gradients[of] = np.zeros(matrix.shape[1:])
                _add(gradients[of][columns], 1, term)
                continue
            for row, change in stoichiometry[of]:
                if row in place:
                    _add(matrix[place[row], columns], change, term)
        return matrix.transpose(2, 0, 1)


@lru_cache(maxsize=64)
def system_of(model: Model) -> System:
    return System(model)


@np.errstate(all="ignore")
def admitted(model: Model, parameters: Values) -> Any:
    """Whether each parameter set is within its ranges and meets the constraints."""
    valid: Any = True
    for parameter in model.parameters:
        value = parameters[parameter.name]
        valid = valid & np.isfinite(value) & (value >= parameter.minimum) & (value <= parameter.maximum)
    for constraint in model.constraints:
        valid = valid & evaluate(constraint.holds, parameters, operations=ON_ARRAYS)
    return valid


def stack(rows: Sequence[Any]) -> Array:
    """Floats or arrays as one array, with a row for each."""
    sizes = [1 if isinstance(row, float) else np.size(row) for row in rows]
    stacked = np.empty((len(rows), max(sizes) if all(sizes) else 0))
    for i, row in enumerate(rows):
        stacked[i] = row
    return stacked


def _add(total: Array, factor: float, term: Any) -> None:
    """total += factor * term, without a temporary array where the factor is 1 or -1."""
    if factor == 1:
        total += term
    elif factor == -1:
        total -= term
    else:
        total += factor * term
