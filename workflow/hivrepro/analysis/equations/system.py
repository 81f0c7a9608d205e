"""A model compiled to NumPy functions that work on many parameter sets at once.

States and parameters are arrays with one row for each name, in the model's order, and one column for each set.
The parameters have the time as one more row. Matrices are stacked along the first axis, as ``numpy.linalg`` expects.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hivrepro.analysis.equations.graph import ON_ARRAYS, Tape
from hivrepro.model.formula import ON_FLOATS, evaluate
from hivrepro.model.model import Model, Values

Array = NDArray[Any]
_Ends = Sequence[list[tuple[int, float]]]


class System:
    """`live` are the states that some rate uses. The others only count, as the dead might, and may never settle."""

    def __init__(self, model: Model) -> None:
        self.model, self.size, self.tape = model, len(model.states), Tape(model)
        self.row = {name: i for i, name in enumerate(model.state)}
        self.infected = np.array([self.row[name] for name in model.infected], dtype=int)
        self.live = np.array([i for name, i in self.row.items() if name in model.in_rates], dtype=int)
        self.uninfected = np.array([i for i in self.live if not model.states[i].infected], dtype=int)
        self.rates = [self.tape.value(flow.rate) for flow in model.flows]
        self.ends = [[(self.row[name], c) for name, c in flow.changes.items()] for flow in model.flows]
        self.infection_ends = [[(self.row[n], c) for n, c in model.infections_of(f).items()] for f in model.flows]

    def parameter_array(self, values: Values, time: float = 0.0) -> Array:
        return stack([*(values[name] for name in self.model.parameter), time])

    def named(self, states: Array) -> dict[str, Array]:
        return dict(zip(self.model.state, states, strict=True))

    @np.errstate(all="ignore")
    def derivatives(self, x: Array, p: Array) -> Array:
        net = np.zeros(x.shape)
        for rate, ends in zip(self._rates(x, p, p[-1]), self.ends, strict=True):
            for row, change in ends:
                _add(net[row], change, rate)
        return net

    @np.errstate(all="ignore")
    def turnover(self, x: Array, p: Array) -> Array:
        """All flows in and out of each state, added without sign: the scale of its residual."""
        gross = np.zeros(x.shape)
        for rate, ends in zip(self._rates(x, p, p[-1]), self.ends, strict=True):
            for row, change in ends:
                _add(gross[row], abs(change), abs(rate))
        return gross

    def jacobian(self, x: Array, p: Array, rows: Array | None = None) -> Array:
        """The Jacobian of the derivatives, as its block for the states numbered in `rows`; by default the live ones."""
        return self._assemble(x, p, self.ends, self.live if rows is None else rows)

    def infection_jacobian(self, x: Array, p: Array, rows: Array | None = None) -> Array:
        """The matrix F: new infections in each infected state, by the infected state that causes them."""
        return self._assemble(x, p, self.infection_ends, self.infected if rows is None else rows)

    @cached_property
    def motion(self) -> list[int]:
        """The tape's steps for each state's derivative, and last for the incidence.

        Not from `model.derivatives`, whose sums absorb a rate such as 1 + tanh(x), so that it loses its exact form.
        """
        tape, totals = self.tape, dict[int, int]()
        for rate, ends, infections in zip(self.rates, self.ends, self.infection_ends, strict=True):
            for row, change in (*ends, *((self.size, gain) for _, gain in infections)):
                sign, term = "add" if change > 0 else "sub", tape.step("mul", tape.constant(abs(change)), rate)
                is_first = row not in totals and change > 0
                totals[row] = term if is_first else tape.step(sign, totals.get(row, tape.zero), term)
        return [totals.get(row, tape.zero) for row in range(self.size + 1)]

    @cached_property
    def scalar_motion(self) -> Callable[..., list[float]]:
        """`motion` for one state and one parameter set, as lists; quicker there than NumPy."""
        quick = self.tape.python(self.motion, ON_FLOATS)

        def motion(x: list[float], p: list[float], time: float) -> list[float]:
            try:
                return quick(x, p, time)
            except (ArithmeticError, ValueError):  # The branch of a condition that is not taken may have no value.
                with np.errstate(all="ignore"):
                    return [float(value) for value in self._array_motion(np.array(x), np.array(p), np.float64(time))]

        return motion

    @np.errstate(all="ignore")
    def observed(self, x: Array, p: Array) -> Array:
        """The incidence and the population."""
        return stack([*self._observed(x, p, p[-1]), x[0]])[:2]

    @cached_property
    def slopes(self) -> list[tuple[str | int, str, int]]:
        """Each partial slope: of which definition or flow number, against what, and its step. Definitions lead."""
        formulas: dict[str | int, Any] = {
            d.name: d.value for d in self.model.definitions if d.name in self.model.in_rates
        }
        formulas |= {i: flow.rate for i, flow in enumerate(self.model.flows)}
        return [(of, by, step) for of, f in formulas.items() for by, step in self.tape.with_slopes(f)[1].items()]

    @cached_property
    def _rates(self) -> Callable[..., list[Any]]:
        return self.tape.python(self.rates, ON_ARRAYS)

    @cached_property
    def _array_motion(self) -> Callable[..., list[Any]]:
        return self.tape.python(self.motion, ON_ARRAYS)

    @cached_property
    def _observed(self) -> Callable[..., list[Any]]:
        return self.tape.python([self.motion[-1], self.tape.value(self.model.population)], ON_ARRAYS)

    @cached_property
    def _slopes(self) -> Callable[..., list[Any]]:
        return self.tape.python([step for _, _, step in self.slopes], ON_ARRAYS)

    @np.errstate(all="ignore")
    def _assemble(self, x: Array, p: Array, ends: _Ends, rows: Array) -> Array:
        """The chain rule is carried through the definitions here, so that the work grows only as the model does."""
        place = {row: i for i, row in enumerate(rows.tolist())}
        matrix = np.zeros((len(place), len(place), x.shape[1]))
        gradients: dict[str, Array] = {}
        for (of, by, _), slope in zip(self.slopes, self._slopes(x, p, p[-1]), strict=True):
            if by not in gradients and self.row.get(by) not in place:
                continue
            if isinstance(of, str):
                totals = [
                    (gradients[of] if of in gradients else gradients.setdefault(of, np.zeros(matrix.shape[1:])), 1.0)
                ]
            else:
                totals = [(matrix[place[row]], change) for row, change in ends[of] if row in place]
            term = slope * gradients[by] if totals and by in gradients else slope
            for total, change in totals:
                _add(total if by in gradients else total[place[self.row[by]]], change, term)
        return matrix.transpose(2, 0, 1)


@lru_cache(maxsize=32)
def system_of(model: Model) -> System:
    return System(model)


@np.errstate(all="ignore")
def admitted(model: Model, parameters: Values) -> Any:
    """Whether each parameter set is within its ranges and meets the constraints."""
    valid: Any = True
    for p in model.parameters:
        valid = (
            valid
            & (parameters[p.name] >= p.minimum)
            & (parameters[p.name] <= p.maximum)
            & np.isfinite(parameters[p.name])
        )
    for constraint in model.constraints:
        valid = valid & evaluate(constraint.holds, parameters, operations=ON_ARRAYS)
    return valid


def stack(rows: Sequence[Any]) -> Array:
    """Floats or arrays as one array, with a row for each."""
    stacked = np.empty((len(rows), max(map(np.size, rows)) if all(map(np.size, rows)) else 0))
    for i, row in enumerate(rows):
        stacked[i] = row
    return stacked


def _add(total: Array, factor: float, term: Any) -> None:
    if abs(factor) == 1:
        (np.add if factor > 0 else np.subtract)(total, term, out=total)
    else:
        total += factor * term
