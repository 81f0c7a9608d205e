"""Whether parameters that were only rounded in print could have given the printed numbers.

Values within the rounding are sought by sequential linear programming. A number counts only once a full evaluation of
those values gives its digits.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from hivrepro.analysis.equations.system import Array
from hivrepro.audit.causes.influence import Influence
from hivrepro.audit.causes.numbers import Number
from hivrepro.inputs.claims.digits import PrintedParameter

_MOST_STEPS = 14
_MOST_PARAMETERS = 300
_STEP = 1e-4
"""For slopes, as a share of a parameter's margin."""
_AIM = 0.498
"""The distance from a printed value that a step aims to stay within, in units of its last digit."""
_WEIGHT_OF_REPRODUCED = 100.0


def could_reach(influence: Influence, number: Number) -> bool:
    """A quick and generous look: whether the margins together can move ours about as far as the printed value."""
    (slopes,) = influence.slopes([number.quantity])
    reach = sum(abs(slope * parameter.margin / parameter.value) for parameter, slope in slopes.items())
    return number.gap - number.printed.unit / 2 <= 2 * reach


def given_at_once(influence: Influence, mismatches: Sequence[Number], reproduced: Sequence[Number]) -> set[str]:
    """The keys of the mismatches that one set of values gives, while every reproduced number stays so."""
    wanted = [number for number in mismatches if could_reach(influence, number)]
    if not wanted:
        return set()
    # A reproduced number that takes a run for each set joins the fit only if the fit would otherwise break it.
    quick = [number for number in reproduced if influence.evaluator.is_quick(number.quantity)]
    fit = _Fit(influence, wanted, quick)
    given, position = fit.best()
    if given and not fit.keeps(reproduced, position):
        given, _ = _Fit(influence, wanted, reproduced).best()
    return given


def _rounded_parameters(influence: Influence, numbers: Sequence[Number]) -> list[PrintedParameter]:
    """Those that move one of the numbers, and have a margin to move in."""
    moving: dict[PrintedParameter, float] = {}
    for slopes in influence.slopes([number.quantity for number in numbers]):
        moving |= slopes
    return [parameter for parameter in moving if parameter.margin][:_MOST_PARAMETERS]


def _weights(wanted: Sequence[Number], reproduced: Sequence[Number]) -> Array:
    """Each mismatch counts alike, whatever its gap, and breaking a reproduced number counts far more."""
    of_wanted = [number.printed.unit / number.gap for number in wanted]
    largest = max(of_wanted)
    of_reproduced = [_WEIGHT_OF_REPRODUCED * largest] * len(reproduced)
    return np.array(of_wanted + of_reproduced) / largest


class _Fit:
    """A position has an entry from −1 to 1 for each parameter: how much of its margin is used."""

    def __init__(self, influence: Influence, wanted: Sequence[Number], reproduced: Sequence[Number]) -> None:
        self.influence = influence
        self.wanted = wanted
        self.numbers = [*wanted, *reproduced]
        self.parameters = _rounded_parameters(influence, wanted)
        self.printed = np.array([number.printed.value for number in self.numbers])
        self.units = np.array([number.printed.unit for number in self.numbers])
        self.weights = _weights(wanted, reproduced)
        bounds = [self._bounds(parameter) for parameter in self.parameters]
        self.lowest = np.array([low for low, _ in bounds])
        self.highest = np.array([high for _, high in bounds])

    def best(self) -> tuple[set[str], Array]:
        """The keys of the most mismatches that were given, and the position that gave them."""
        position = np.zeros(len(self.parameters))
        best: tuple[set[str], Array] = (set(), position)
        misses, slopes = self._at_the_printed_values()
        radius = 2.0
        for _ in range(_MOST_STEPS if self.parameters else 0):
            step, promised = self._step(position, misses, slopes, radius)
            if promised > 0.999 * self._excess(misses) or self._is_hopeless(misses + slopes @ step):
                break
            reached, new_slopes = self._misses_and_slopes(position + step)
            if np.isnan(reached).any():
                radius = np.abs(step).max() / 2
                continue
            if self._excess(reached) > self._excess(misses):
                radius = np.abs(step).max() / 2
            position, misses, slopes = position + step, reached, new_slopes
            given = self._given(misses, position)
            if len(given) > len(best[0]):
                best = (given, position)
            if len(given) == len(self.wanted):
                break
        return best

    def keeps(self, numbers: Sequence[Number], position: Array) -> bool:
        values = self._values(numbers, position[:, None], checked=True)[:, 0]
        return all(number.printed.matches(value) for number, value in zip(numbers, values, strict=True))

    def _at_the_printed_values(self) -> tuple[Array, Array]:
        ours = np.array([number.ours for number in self.numbers])
        by_logarithm = self.influence.slopes([number.quantity for number in self.numbers])
        slopes = [[own.get(each, 0.0) * each.margin / each.value for each in self.parameters] for own in by_logarithm]
        return (ours - self.printed) / self.units, np.array(slopes) / self.units[:, None]

    def _is_hopeless(self, foreseen: Array) -> bool:
        """Whether even the best step would leave every mismatch with over half its gap, and well off its digits."""
        gaps = np.array([number.gap / number.printed.unit for number in self.wanted])
        return bool((np.abs(foreseen[: gaps.size]) > np.maximum(gaps / 2, 0.75)).all())

    def _bounds(self, own: PrintedParameter) -> tuple[float, float]:
        """A margin may reach past the parameter's range, as for a probability printed as 1."""
        models = (self.influence.evaluator.scenario(number.quantity.scenario).model for number in self.numbers)
        known = [model.parameter[own.name] for model in models if own.name in model.parameter]
        low, high = (known[0].minimum, known[0].maximum) if known else (-np.inf, np.inf)
        return max(-0.9999, (low - own.value) / own.margin), min(0.9999, (high - own.value) / own.margin)

    def _values(self, numbers: Sequence[Number], positions: Array, checked: bool) -> Array:
        """`positions` has a column for each set."""
        rows = zip(self.parameters, positions, strict=True)
        factors = {own: 1 + row * own.margin / own.value for own, row in rows}
        return self.influence.evaluator.under_factors([number.quantity for number in numbers], factors, checked=checked)

    def _misses_and_slopes(self, position: Array) -> tuple[Array, Array]:
        """In units of each number's last digit."""
        steps = np.hstack([np.zeros((position.size, 1)), -_STEP * np.eye(position.size)])
        values = self._values(self.numbers, position[:, None] + steps, checked=False)
        misses = (values - self.printed[:, None]) / self.units[:, None]
        here, lowered = misses[:, :1], misses[:, 1:]
        return here[:, 0], np.nan_to_num((here - lowered) / _STEP)

    def _given(self, misses: Array, position: Array) -> set[str]:
        is_given = np.abs(misses) <= 0.5 + 1e-9
        given = {number.key for number, own in zip(self.wanted, is_given, strict=False) if own}
        if not given or not is_given[len(self.wanted) :].all():
            return set()
        is_admitted = np.isfinite(self._values(self.numbers, position[:, None], checked=True)).all()
        return given if is_admitted else set()

    def _excess(self, misses: Array) -> float:
        return float(self.weights @ np.maximum(np.abs(misses) - _AIM, 0))

    def _step(self, position: Array, misses: Array, slopes: Array, radius: float) -> tuple[Array, float]:
        """The step that leaves the least excess if all is linear, and is short; and that excess.

        The unknowns are each parameter's rise and fall, and each number's excess.
        """
        size, count = position.size, misses.size
        scale = np.maximum(np.abs(slopes).max(axis=1), 1.0)
        moves = sparse.csr_array(np.hstack([slopes, -slopes]) / scale[:, None])
        excess = -sparse.eye_array(count)
        rows = sparse.vstack([sparse.hstack([moves, excess]), sparse.hstack([-moves, excess])])
        limits = np.concatenate([(_AIM - misses) / scale, (_AIM + misses) / scale])
        room = np.clip(np.concatenate([self.highest - position, position - self.lowest]), 0, radius)
        costs = np.concatenate([np.full(2 * size, 1e-4 * self.weights.min()), self.weights * scale])
        solved = linprog(costs, rows, limits, bounds=[(0, most) for most in room] + [(0, None)] * count)
        if not solved.success:
            return np.zeros(size), np.inf
        step = solved.x[:size] - solved.x[size : 2 * size]
        left = self._excess(misses + slopes @ step)
        return step, left if left > 1e-6 else 0.0
