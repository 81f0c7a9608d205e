"""What one scenario and many sets share: the walk through a formula, its error, slopes and critical values."""

from abc import ABC, abstractmethod
from functools import cache, cached_property

import numpy as np

from hivrepro.analysis.dimensions import typical_value
from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.quantities.arithmetic import GIVEN, SOLVED, combined, compared, propagated
from hivrepro.analysis.quantities.crossings import nearest_crossing
from hivrepro.analysis.steady.at_a_state import reproduction_number, spectrum
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.analysis.variation import Variation
from hivrepro.model import population
from hivrepro.model.formula import COMPARISONS, Formula, call
from hivrepro.model.model import Values, total
from hivrepro.model.quantities import EIGENVALUES, QUANTITIES, R0, SLOPES
from hivrepro.model.scenario import Scenario

_STEPS = (1e-3, 3e-5)
"""Of the logarithm of a parameter. The shorter is for where a quantity bends sharply, as just above the threshold."""
_OF_THE_LARGEST = 1e-12
"""Rounding in the largest eigenvalue also blurs the others, by this share of it."""
_STENCIL = np.array([-2, -1, 1, 2])
_FACTORS = np.geomspace(1e-8, 1e8, 65)
"""On a parameter, among which a critical value is looked for."""


class Quantities(ABC):
    """Every value is an array with an entry for each of `size` parameter sets, and NaN where there is none."""

    def __init__(self, scenario: Scenario, size: int) -> None:
        self.scenario = scenario
        self.system = system_of(scenario.model)
        self.size = size
        self._values: dict[Formula, Array] = {}
        self._errors: dict[Formula, Array] = {}
        self._stencils: dict[tuple[str, float], Quantities] = {}

    @property
    @abstractmethod
    def parameters(self) -> Values:
        """Those in force at the end."""

    @abstractmethod
    def varied(self, variation: Variation) -> "Quantities":
        """Sets near these: `variation` has them all once or more, in order, with some values changed."""

    @property
    def variation(self) -> Variation:
        return Variation(self.scenario, {})

    def _repeated(self, times: int) -> Variation:
        return self.variation.among(np.tile(np.arange(self.size) % self.variation.size, times))

    @abstractmethod
    def _quantity(self, formula: Formula) -> Array:
        """Any of QUANTITIES but a slope, a critical value and one with other values."""

    def value(self, formula: Formula) -> Array:
        if formula not in self._values:
            self._values[formula] = np.broadcast_to(self._computed(formula), self.size)
        return self._values[formula]

    def error(self, formula: Formula) -> Array:
        """An estimate of our own error in its value, from the sizes of all that went into it."""
        if formula not in self._errors:
            self._errors[formula] = np.broadcast_to(self._estimated_error(formula), self.size)
        return self._errors[formula]

    @cached_property
    def p(self) -> Array:
        """The parameters as `System` takes them."""
        return self.system.parameter_array(self.parameters, self.scenario.years)

    @np.errstate(all="ignore")
    def in_state(self, formula: Formula, x: Array, p: Array, infections: Array | float = np.nan) -> Array:
        """A formula of a moment, for each column of the states `x`. `infections` are those so far."""
        system = self.system
        op = formula.op
        if op in QUANTITIES:
            found = self.value(formula)
        elif op in ("name", "time"):
            found = system.value(formula, x, p)
        elif op == "flow":
            rate = next(flow.rate for flow in self.scenario.model.flows if flow.name == formula.value)
            found = system.value(rate, x, p)
        elif op in ("incidence", "infections") and not system.counts_infections:
            found = np.array([np.nan])
        elif op == "incidence":
            found = system.incidence(x, p)
        elif op == "infections":
            found = np.asarray(infections)
        elif op == "prevalence":
            found = self._prevalence(x, p)
        elif op == "Rt":
            found = reproduction_number(system, x, p, formula.value)
        elif op in EIGENVALUES:
            values = spectrum(system, x, p)
            value = values[:, formula.value - 1] if formula.value <= values.shape[1] else np.array([np.nan * 1j])
            found = value.real if op == "eigenvalue" else np.abs(value.imag)
        else:
            found = combined(formula, lambda part: self.in_state(part, x, p, infections))
        columns = max(x.shape[1], p.shape[1], self.size)
        return np.broadcast_to(found, columns)

    @np.errstate(all="ignore")
    def error_in_state(self, formula: Formula, x: Array, p: Array, infections: Array | float = np.nan) -> Array:
        """The error of `in_state`. An uninfected state that is all but empty is known to a share of its start."""
        model = self.scenario.model
        written_out = {definition.name: definition.value for definition in model.definitions}
        rates = {flow.name: flow.rate for flow in model.flows}
        value_of = cache(lambda part: self.in_state(part, x, p, infections))

        @cache
        def error_of(part: Formula) -> Array:
            if part.op in QUANTITIES:
                return self.error(part)
            if part.op == "flow":
                return error_of(rates[part.value])
            if part.op == "name" and part.value in written_out:
                return error_of(written_out[part.value])
            if part.args or part.op == "number":
                return propagated(part, value_of, error_of)

            error = SOLVED * np.abs(value_of(part))
            if part.op in EIGENVALUES:
                moduli = np.abs(spectrum(self.system, x, p))
                own = moduli[:, min(part.value, moduli.shape[1]) - 1]
                return SOLVED * own + _OF_THE_LARGEST * np.nanmax(moduli, axis=1, initial=0.0)
            if part.op == "name" and part.value in model.state and part.value not in model.infected:
                return error + GIVEN * np.abs(self.variation.start[part.value])
            return error

        return error_of(formula)

    def _prevalence(self, x: Array, p: Array) -> Array:
        model = self.scenario.model
        infected = total(population.prevalent(model))
        share = self.system.value(call("div", infected, model.population), x, p)
        is_a_share = (share <= 1 + 1e-9) & population.has_known_size(model)
        return np.where(is_a_share, share, np.nan)

    def _computed(self, formula: Formula) -> Array:
        if formula.op in COMPARISONS:
            left, right = formula.args
            return compared(formula.op, self.value(left) - self.value(right), self.error(left) + self.error(right))
        if formula.op == "no_value":
            return np.array([np.nan])
        if formula.op in SLOPES:
            return self._slope(formula)
        if formula.op == "with":
            values = {key: np.full(self.size, value) for key, value in formula.value}
            return self.solved_anew(self._repeated(1).replaced(values)).value(formula.args[0])
        if formula.op == "critical":
            return self._critical(formula.value)
        if formula.op in QUANTITIES:
            return self._quantity(formula)
        if formula.op != "name":
            return combined(formula, self.value)
        if formula.value in self.scenario.parameters:
            return np.asarray(self.parameters[formula.value], dtype=float)
        any_states = np.zeros((self.system.size, 1))  # What is left is a definition of parameters alone.
        return self.system.value(formula, any_states, self.p)

    def solved_anew(self, variation: Variation) -> "Quantities":
        """As `varied`, for sets that need not be near."""
        return self.varied(variation)

    def _estimated_error(self, formula: Formula) -> Array:
        if formula.op == "name":
            return GIVEN * np.abs(self.value(formula))
        if formula.op in SLOPES:
            return self._error_of_slope(formula)
        if formula.op in QUANTITIES:
            return self._error_of_quantity(formula)
        return propagated(formula, self.value, self.error)

    def _error_of_quantity(self, formula: Formula) -> Array:
        if formula.op == "endemic_count":
            return np.zeros(1)
        return SOLVED * np.abs(self.value(formula))

    @np.errstate(all="ignore")
    def _error_of_slope(self, formula: Formula) -> Array:
        """Differences of runs lose more digits than differences of roots."""
        (quantity,) = formula.args
        loss = 1 if self.is_quick(quantity) else 10
        of_logarithm = loss * self.error(quantity)
        unit = self.value(quantity) if formula.op == "elasticity" else self._scale_of(formula.value)
        return np.abs(of_logarithm / unit) + loss * SOLVED * np.abs(self.value(formula))

    def is_quick(self, formula: Formula) -> bool:
        """Whether many sets can be solved together for this formula, with no run for each."""
        return False

    def _of_threshold(self, formula: Formula, threshold: Threshold) -> Array:
        if formula.op == "R0_of":
            return threshold.r0_of(self.system.rows_of(formula.value))
        if formula.op == "growth_rate":
            return threshold.growth
        return threshold.r0

    @np.errstate(all="ignore")
    def _slope(self, formula: Formula) -> Array:
        """An elasticity or a derivative, by five-point differences. At a kink there is no one slope."""
        (quantity,) = formula.args
        middle = self.value(quantity)
        is_elasticity = formula.op == "elasticity"
        can_have_one = np.isfinite(middle) & ((middle != 0) | (not is_elasticity))
        is_zero = np.broadcast_to(self.parameters[formula.value], self.size) == 0

        found = np.full(self.size, np.nan)
        for step in _STEPS:
            is_missing = np.isnan(found) & can_have_one
            if not is_missing.any():
                break
            around = self._stencil(formula.value, step).value(quantity).reshape(_STENCIL.size, self.size)
            size = np.abs(middle) if is_elasticity else np.abs(around).max(axis=0) + 1e-300
            far_below, below, above, far_above = (around - middle) / size

            slope = (8 * (above - below) - (far_above - far_below)) / (12 * step)
            kink = np.abs(4 * (above + below) - (far_above + far_below)) / step
            bend = np.abs((above - below) / (2 * step) - slope)
            allowed = 1e-4 * np.maximum(np.abs(slope), 1.0)
            is_smooth = (kink < allowed) & (bend < allowed)
            slope = np.where(np.abs(slope) < 1e-10, 0.0, slope) * size
            found = np.where(is_missing & is_smooth, slope, found)

        if is_elasticity:
            return found / middle + 0.0
        found = found / self._scale_of(formula.value)
        return np.where(is_zero, self._derivative_at_zero(formula), found) if is_zero.any() else found

    def _scale_of(self, name: str) -> Array:
        """A parameter's value; or where that is 0, one at which it matters."""
        value = np.broadcast_to(self.parameters[name], self.size)
        return value if value.all() else np.where(value == 0, typical_value(self.scenario, name), value)

    def _derivative_at_zero(self, formula: Formula) -> Array:
        """By one-sided differences, since the parameter cannot be scaled and may not be negative."""
        (quantity,) = formula.args
        found = np.full(self.size, np.nan)
        for share in _STEPS:
            step = share * typical_value(self.scenario, formula.value)
            values = np.repeat(step * np.arange(1, 5), self.size)
            above = self.varied(self._repeated(4).replaced({formula.value: values})).value(quantity)
            rises = above.reshape(4, self.size) - self.value(quantity)
            slope = np.array([4, -3, 4 / 3, -1 / 4]) @ rises / step
            rougher = np.array([3, -3 / 2, 1 / 3, 0]) @ rises / step
            is_smooth = np.abs(slope - rougher) <= 1e-6 * np.abs(slope) + 1e-4 * self.error(quantity) / step
            found = np.where(np.isnan(found) & is_smooth, slope, found)
        return found

    def _stencil(self, name: str, step: float) -> "Quantities":
        """These sets with one parameter moved by each multiple of the step. All slopes in it share them."""
        if (name, step) not in self._stencils:
            factors = np.repeat(np.exp(step * _STENCIL), self.size)
            self._stencils[name, step] = self.varied(self._repeated(_STENCIL.size).scaled(name, factors))
        return self._stencils[name, step]

    @np.errstate(all="ignore")
    def _critical(self, name: str) -> Array:
        """Of the values within the parameter's range at which R0 crosses 1, that nearest to its own."""

        def r0_less_one(values: Array) -> Array:
            return (
                self.varied(self._repeated(len(values)).replaced({name: values.ravel()}))
                .value(R0)
                .reshape(values.shape)
                - 1
            )

        start = np.broadcast_to(self.parameters[name], self.size)
        around_start = _FACTORS[:, None] * np.where(start == 0, 1.0, start)
        ends_of_a_share = np.broadcast_to([[0.0], [1 - 1e-9], [1.0]], (3, self.size))
        parameter = self.scenario.model.parameter[name]
        grid = np.clip(np.vstack([around_start, ends_of_a_share]), parameter.minimum, parameter.maximum)
        return nearest_crossing(r0_less_one, np.sort(grid, axis=0), start)
