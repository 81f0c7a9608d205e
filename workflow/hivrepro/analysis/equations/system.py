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
        self.row = {name: row for row, name in enumerate(model.state)}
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
        rows = [values[name] for name in self.model.parameter]
        return stack([*rows, time])

    def named(self, states: Array) -> dict[str, Array]:
        return dict(zip(self.model.state, states, strict=True))

    @np.errstate(all="ignore")
    def rates(self, x: Array, p: Array) -> Array:
        """A row for each flow."""
        rates = self._rates(x, p, p[-1])
        return stack_as_wide_as(rates, x[0], p[-1])

    @np.errstate(all="ignore")
    def value(self, formula: Formula, x: Array, p: Array) -> Array:
        """The value of any formula of the model's names, for each set."""
        if formula not in self._compiled:
            node = self.graph.value(formula)
            self._compiled[formula] = as_python(self.graph, [node], ON_ARRAYS, own_division=True)
        values = self._compiled[formula](x, p, p[-1])
        return stack_as_wide_as(values, x[0], p[-1])[0]

    @np.errstate(all="ignore")
    def derivatives(self, x: Array, p: Array) -> Array:
        rates = self._rates(x, p, p[-1])
        net = np.zeros(x.shape)
        for rate, changes in zip(rates, self.stoichiometry, strict=True):
            for row, change in changes:
                _add(net[row], change, rate)
        return net

    @np.errstate(all="ignore")
    def turnover(self, x: Array, p: Array) -> Array:
        """All flows in and out of each state, added without sign: the scale of its residual."""
        rates = self._rates(x, p, p[-1])
        gross = np.zeros(x.shape)
        for rate, changes in zip(rates, self.stoichiometry, strict=True):
            for row, change in changes:
                _add(gross[row], abs(change), abs(rate))
        return gross

    def jacobian(self, x: Array, p: Array, rows: Array | None = None) -> Array:
        """The Jacobian of the derivatives, as its block for the states numbered in `rows`; by default the live ones."""
        if rows is None:
            rows = self.live
        return self._assemble(x, p, self.stoichiometry, rows)

    def infection_jacobian(self, x: Array, p: Array, rows: Array | None = None) -> Array:
        """The matrix F: new infections in each infected state, by the infected state that causes them."""
        if rows is None:
            rows = self.infected
        return self._assemble(x, p, self.infection_stoichiometry, rows)

    @cached_property
    def derivative_nodes(self) -> list[int]:
        """The derivative of each state, and last that of the new infections among persons.

        Not from `model.derivatives`, whose sums absorb a rate such as 1 + tanh(x), so that it loses its exact form.
        """
        graph = self.graph
        persons = set(self.rows_of(population.persons(self.model)))
        row_of_infections = self.size

        totals: dict[int, int] = {}
        for flow, rate in enumerate(self.rate_nodes):
            infections = [
                (row_of_infections, gain) for row, gain in self.infection_stoichiometry[flow] if row in persons
            ]
            for row, change in self.stoichiometry[flow] + infections:
                term = graph.node("mul", graph.constant(abs(change)), rate)
                if change <= 0:
                    totals[row] = graph.node("sub", totals.get(row, graph.zero), term)
                elif row in totals:
                    totals[row] = graph.node("add", totals[row], term)
                else:
                    totals[row] = term
        return [totals.get(row, graph.zero) for row in range(self.size + 1)]

    @property
    def counts_infections(self) -> bool:
        return self.derivative_nodes[-1] != self.graph.zero

    @cached_property
    def self_renewing(self) -> Array:
        """The rows of the uninfected states that only their own members can fill, such as immune cells."""
        flows = self.model.flows
        can_gain = {flow.target for flow in flows} | {flow.source for flow in flows if flow.signed}
        rows = np.intersect1d(self.uninfected, self.rows_of([name for name in self.model.state if name in can_gain]))
        random = np.random.default_rng(0)
        each_emptied = random.uniform(0.5, 1, (self.size, 1)) * (1 - np.eye(self.size)[:, rows])
        p = np.repeat(random.uniform(0.1, 0.2, (len(self.model.parameters) + 1, 1)), rows.size, axis=1)
        return rows[self.derivatives(each_emptied, p)[rows, np.arange(rows.size)] == 0]

    @cached_property
    def scalar_derivatives(self) -> Callable[..., list[float]]:
        """`derivative_nodes` as a function of one state and one parameter set, in lists: quicker there than NumPy."""
        on_floats = as_python(self.graph, self.derivative_nodes, ON_FLOATS)

        def derivatives(x: list[float], p: list[float], time: float) -> list[float]:
            try:
                return on_floats(x, p, time)
            except (ArithmeticError, ValueError):  # The branch of a condition that is not taken may have no value.
                with np.errstate(all="ignore"):
                    values = self._derivatives(np.array(x), np.array(p), np.float64(time))
                return [float(value) for value in values]

        return derivatives

    @np.errstate(all="ignore")
    def incidence(self, x: Array, p: Array) -> Array:
        *_, new_infections = self._derivatives(x, p, p[-1])
        return stack_as_wide_as([new_infections], x[0])[0]

    @cached_property
    def partials(self) -> list[Partial]:
        """Those of the definitions come first, each after the definitions that it uses."""
        formulas: dict[str | int, Formula] = {}
        for definition in self.model.definitions:
            if definition.name in self.model.in_rates:
                formulas[definition.name] = definition.value
        for number, flow in enumerate(self.model.flows):
            formulas[number] = flow.rate

        partials = []
        for of, formula in formulas.items():
            for against, node in self.graph.partials(formula).items():
                partials.append(Partial(of, against, node))
        return partials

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
        """A Jacobian from the partial derivatives.

        The chain rule is carried through the definitions here, so that the work grows only as the model does.
        """
        position = {row: number for number, row in enumerate(rows.tolist())}
        matrix = np.zeros((len(position), len(position), x.shape[1]))
        gradients: dict[str, Array] = {}  # Of each definition, against the states in `rows`.
        values = self._partials(x, p, p[-1])

        columns: slice | int
        for (of, against, _), value in zip(self.partials, values, strict=True):
            if against in gradients:
                columns = slice(None)
                term = value * gradients[against]
            elif self.row.get(against) in position:
                columns = position[self.row[against]]
                term = value
            else:
                continue

            if isinstance(of, str):
                if of not in gradients:
                    gradients[of] = np.zeros(matrix.shape[1:])
                gradients[of][columns] += term
            else:
                for row, change in stoichiometry[of]:
                    if row in position:
                        _add(matrix[position[row], columns], change, term)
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
    width = 0 if 0 in sizes else max(sizes)
    stacked = np.empty((len(rows), width))
    for number, row in enumerate(rows):
        stacked[number] = row
    return stacked


def stack_as_wide_as(rows: Sequence[Any], *others: Any) -> Array:
    """As `stack`, with a column for each set of `others` even if all `rows` are single numbers."""
    return stack([*rows, *others])[: len(rows)]


def _add(total: Array, factor: float, term: Any) -> None:
    """total += factor * term, without a temporary array where the factor is 1 or -1."""
    if factor == 1:
        total += term
    elif factor == -1:
        total -= term
    else:
        total += factor * term
