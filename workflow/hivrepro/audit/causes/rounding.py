"""Whether parameters that were only rounded in print could have given the printed numbers.

Values within the rounding are sought by sequential linear programming. A number counts only once a full evaluation of
those values gives its digits.
"""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from hivrepro.analysis.equations.system import Array
from hivrepro.audit.causes.influence import Influence
from hivrepro.audit.causes.printed_number import Number
from hivrepro.inputs.claims.digits import PrintedParameter

_MOST_STEPS = 14
_MOST_PARAMETERS = 300
_STEP = 1e-4
"""For derivatives, as a share of a parameter's margin."""
_AIM = 0.498
"""The distance from a printed value that a step aims to stay within, in units of its last digit."""
_WEIGHT_OF_REPRODUCED = 100.0
_WHOLE_MARGIN = 0.9999


class Unrounded(NamedTuple):
    """One set of values within their rounding: the keys of the mismatches that it gives, and the values that moved."""

    gives: set[str]
    moved: dict[PrintedParameter, float]


def could_reach(influence: Influence, number: Number, hold_exact: bool) -> bool:
    """A quick and generous look: whether the margins together can move ours about as far as the printed value."""
    (sensitivities,) = influence.sensitivities([number.quantity])
    reach = 0.0
    for parameter, derivative in sensitivities.items():
        if _may_move(parameter, hold_exact):
            reach += abs(derivative * parameter.margin / parameter.value)
    return number.gap - number.printed.unit / 2 <= 2 * reach


def given_at_once(
    influence: Influence, mismatches: Sequence[Number], reproduced: Sequence[Number], hold_exact: bool
) -> Unrounded:
    """The set that gives the most mismatches, while every reproduced number stays so.

    With `hold_exact`, the parameters that the paper calls exact stay as they are.
    """
    influence.sensitivities([number.quantity for number in mismatches])  # Together, they share their solutions.
    wanted = [number for number in mismatches if could_reach(influence, number, hold_exact)]
    if not wanted:
        return Unrounded(set(), {})
    # A reproduced number that takes a run for each set joins the fit only if the fit would otherwise break it.
    quick = [number for number in reproduced if influence.evaluator.is_quick(number.quantity)]
    parameters = _rounded_parameters(influence, wanted, hold_exact)
    fit = _Fit(influence, wanted, quick, parameters)
    given, position = fit.best()
    if given and not fit.keeps(reproduced, position):
        fit = _Fit(influence, wanted, reproduced, parameters)
        given, position = fit.best()
    return Unrounded(given, fit.moved(position))


def _may_move(parameter: PrintedParameter, hold_exact: bool) -> bool:
    return parameter.margin > 0 and not (hold_exact and parameter.is_exact)


def _rounded_parameters(influence: Influence, numbers: Sequence[Number], hold_exact: bool) -> list[PrintedParameter]:
    """Those that move one of the numbers, and have a margin to move in."""
    moving: dict[PrintedParameter, float] = {}
    for sensitivities in influence.sensitivities([number.quantity for number in numbers]):
        moving |= sensitivities
    return [parameter for parameter in moving if _may_move(parameter, hold_exact)][:_MOST_PARAMETERS]


def _weights(wanted: Sequence[Number], reproduced: Sequence[Number]) -> Array:
    """Each mismatch counts alike, whatever its gap, and breaking a reproduced number counts far more."""
    of_wanted = [number.printed.unit / number.gap for number in wanted]
    largest = max(of_wanted)
    of_reproduced = [_WEIGHT_OF_REPRODUCED * largest] * len(reproduced)
    return np.array(of_wanted + of_reproduced) / largest


class _Fit:
    """The search for one set of values.

    A *position* has an entry from −1 to 1 for each parameter: how much of its margin is used. A number's *miss* is its
    distance from the printed value, in units of the last digit. The *excess* adds up the misses beyond half a unit.
    """

    def __init__(
        self,
        influence: Influence,
        wanted: Sequence[Number],
        reproduced: Sequence[Number],
        parameters: list[PrintedParameter],
    ) -> None:
        self.influence = influence
        self.wanted = wanted
        self.numbers = [*wanted, *reproduced]
        self.parameters = parameters
        self.values = np.array([parameter.value for parameter in self.parameters])
        self.margins = np.array([parameter.margin for parameter in self.parameters])
        self.printed = np.array([number.printed.value for number in self.numbers])
        self.units = np.array([number.printed.unit for number in self.numbers])
        self.weights = _weights(wanted, reproduced)
        bounds = [self._bounds(parameter) for parameter in self.parameters]
        self.lowest = np.array([low for low, _ in bounds])
        self.highest = np.array([high for _, high in bounds])

    def best(self) -> tuple[set[str], Array]:
        """The keys of the most mismatches that were given, and the position that gave them."""
        position = np.zeros(len(self.parameters))
        most_given: set[str] = set()
        best_position = position
        if not self.parameters:
            return most_given, best_position

        misses, jacobian = self._at_the_printed_values()
        trust_radius = 2.0
        for _ in range(_MOST_STEPS):
            step, promised = self._step(position, misses, jacobian, trust_radius)
            gains_nothing = promised > 0.999 * self._excess(misses)
            if gains_nothing or self._is_hopeless(misses + jacobian @ step):
                break

            new_misses, new_jacobian = self._misses_and_jacobian(position + step)
            has_failed = np.isnan(new_misses).any()
            if has_failed or self._excess(new_misses) > self._excess(misses):
                trust_radius = np.abs(step).max() / 2
            if has_failed:
                continue
            position = position + step
            misses = new_misses
            jacobian = new_jacobian

            given = self._given(misses, position)
            if len(given) > len(most_given):
                most_given = given
                best_position = position
            if len(given) == len(self.wanted):
                break
        return most_given, best_position

    def moved(self, position: Array) -> dict[PrintedParameter, float]:
        """The value of each parameter that is not as printed there. Those that use most of their margin come first."""
        values = self.values + position * self.margins
        order = np.argsort(-np.abs(position), kind="stable")
        return {self.parameters[column]: float(values[column]) for column in order if abs(position[column]) > 1e-9}

    def keeps(self, numbers: Sequence[Number], position: Array) -> bool:
        """Whether these numbers all have their printed digits at this position."""
        values = self._values(numbers, position[:, None], checked=True)[:, 0]
        return all(number.printed.matches(value) for number, value in zip(numbers, values, strict=True))

    def _at_the_printed_values(self) -> tuple[Array, Array]:
        """The misses and their Jacobian at the start, from what is known already."""
        ours = np.array([number.ours for number in self.numbers])
        misses = (ours - self.printed) / self.units

        rows = []
        for by_logarithm in self.influence.sensitivities([number.quantity for number in self.numbers]):
            derivatives = [by_logarithm.get(parameter, 0.0) for parameter in self.parameters]
            rows.append(np.array(derivatives) * self.margins / self.values)
        return misses, np.array(rows) / self.units[:, None]

    def _is_hopeless(self, foreseen: Array) -> bool:
        """Whether even the best step would leave every mismatch with over half its gap, and well off its digits."""
        gaps = np.array([number.gap / number.printed.unit for number in self.wanted])
        left = np.abs(foreseen[: len(self.wanted)])
        return bool(np.all(left > np.maximum(gaps / 2, 0.75)))

    def _bounds(self, parameter: PrintedParameter) -> tuple[float, float]:
        """A margin may reach past the parameter's range, as for a probability printed as 1."""
        for number in self.numbers:
            model = self.influence.evaluator.scenario(number.quantity.scenario).model
            if parameter.name in model.parameter:
                allowed = model.parameter[parameter.name]
                lowest = (allowed.minimum - parameter.value) / parameter.margin
                highest = (allowed.maximum - parameter.value) / parameter.margin
                return max(-_WHOLE_MARGIN, lowest), min(_WHOLE_MARGIN, highest)
        return -_WHOLE_MARGIN, _WHOLE_MARGIN

    def _values(self, numbers: Sequence[Number], positions: Array, checked: bool) -> Array:
        """`positions` has a column for each set."""
        factors = {}
        for parameter, row in zip(self.parameters, positions, strict=True):
            factors[parameter] = 1 + row * parameter.margin / parameter.value
        quantities = [number.quantity for number in numbers]
        return self.influence.evaluator.under_factors(quantities, factors, checked=checked)

    def _misses_and_jacobian(self, position: Array) -> tuple[Array, Array]:
        """By one-sided differences. The first set is the position itself."""
        steps = np.hstack([np.zeros((position.size, 1)), -_STEP * np.eye(position.size)])
        values = self._values(self.numbers, position[:, None] + steps, checked=False)
        misses = (values - self.printed[:, None]) / self.units[:, None]
        here = misses[:, :1]
        lowered = misses[:, 1:]
        return here[:, 0], np.nan_to_num((here - lowered) / _STEP)

    def _given(self, misses: Array, position: Array) -> set[str]:
        """The mismatches that have their digits here; none if a reproduced number has lost its own."""
        has_digits = np.abs(misses) <= 0.5 + 1e-9
        given = {number.key for number in compress(self.wanted, has_digits)}
        reproduced_are_kept = has_digits[len(self.wanted) :].all()
        if not given or not reproduced_are_kept:
            return set()
        is_admitted = np.isfinite(self._values(self.numbers, position[:, None], checked=True)).all()
        return given if is_admitted else set()

    def _excess(self, misses: Array) -> float:
        return float(self.weights @ np.maximum(np.abs(misses) - _AIM, 0))

    def _step(self, position: Array, misses: Array, jacobian: Array, trust_radius: float) -> tuple[Array, float]:
        """The step that leaves the least excess if all is linear, and is short; and that excess.

        The unknowns of the linear programme are each parameter's rise, each one's fall, and each number's excess.
        """
        parameters = position.size
        numbers = misses.size

        # For each number: miss + move ≤ aim + excess, and −(miss + move) ≤ aim + excess.
        scale = np.maximum(np.abs(jacobian).max(axis=1), 1.0)
        moves = sparse.csr_array(np.hstack([jacobian, -jacobian]) / scale[:, None])
        excess = -sparse.eye_array(numbers)
        left_sides = sparse.vstack([sparse.hstack([moves, excess]), sparse.hstack([-moves, excess])])
        right_sides = np.concatenate([(_AIM - misses) / scale, (_AIM + misses) / scale])

        room = np.concatenate([self.highest - position, position - self.lowest])
        bounds = [(0, most) for most in np.clip(room, 0, trust_radius)] + [(0, None)] * numbers
        cost_of_moving = np.full(2 * parameters, 1e-4 * self.weights.min())
        costs = np.concatenate([cost_of_moving, self.weights * scale])

        solved = linprog(costs, A_ub=left_sides, b_ub=right_sides, bounds=bounds)
        if not solved.success:
            return np.zeros(parameters), np.inf
        rises = solved.x[:parameters]
        falls = solved.x[parameters : 2 * parameters]
        step = rises - falls
        left = self._excess(misses + jacobian @ step)
        return step, left if left > 1e-6 else 0.0
