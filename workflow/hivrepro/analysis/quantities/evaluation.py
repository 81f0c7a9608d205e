"""What one scenario and many parameter sets share: the walk through a formula, elasticities and critical values."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.quantities.arithmetic import combined
from hivrepro.analysis.quantities.crossings import nearest_crossing
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.model import population
from hivrepro.model.formula import Formula, call
from hivrepro.model.model import Values, total
from hivrepro.model.quantities import QUANTITIES, R0
from hivrepro.model.scenario import Scenario

_STEPS = (1e-3, 3e-5)
"""Of the logarithm of a parameter. The shorter is for where a quantity bends sharply, as just above the threshold."""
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
        self._stencils: dict[tuple[str, float], Quantities] = {}

    @property
    @abstractmethod
    def parameters(self) -> Values:
        """Those in force at the end."""

    @abstractmethod
    def varied(self, name: str, values: Array) -> "Quantities":
        """These sets, once for each row of `values`, with those values for one parameter."""

    @abstractmethod
    def _quantity(self, formula: Formula) -> Array:
        """Any of QUANTITIES but an elasticity or a critical value."""

    def value(self, formula: Formula) -> Array:
        if formula not in self._values:
            self._values[formula] = np.broadcast_to(self._computed(formula), self.size)
        return self._values[formula]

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
        else:
            found = combined(formula, lambda part: self.in_state(part, x, p, infections), tolerance=0.0)
        columns = max(x.shape[1], p.shape[1], self.size)
        return np.broadcast_to(found, columns)

    def _prevalence(self, x: Array, p: Array) -> Array:
        model = self.scenario.model
        infected = total(population.prevalent(model))
        share = self.system.value(call("div", infected, model.population), x, p)
        is_a_share = (share <= 1 + 1e-9) & population.has_known_size(model)
        return np.where(is_a_share, share, np.nan)

    def _computed(self, formula: Formula) -> Array:
        if formula.op == "elasticity":
            return self._elasticity(formula.args[0], formula.value)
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

    def _of_threshold(self, formula: Formula, threshold: Threshold) -> Array:
        if formula.op == "R0_of":
            return threshold.r0_of(self.system.rows_of(formula.value))
        if formula.op == "growth_rate":
            return threshold.growth
        return threshold.r0

    @np.errstate(all="ignore")
    def _elasticity(self, formula: Formula, name: str) -> Array:
        """By the five-point central difference. Where the second differences show a kink, there is no one slope."""
        middle = self.value(formula)
        can_have_one = np.isfinite(middle) & (middle != 0)
        found = np.full(self.size, np.nan)
        for step in _STEPS:
            is_missing = np.isnan(found)
            if not np.any(is_missing & can_have_one):
                break
            values = self._stencil(name, step).value(formula).reshape(_STENCIL.size, self.size)
            far_below, below, above, far_above = values / middle - 1
            slope = (8 * (above - below) - (far_above - far_below)) / (12 * step)

            kink = np.abs(4 * (above + below) - (far_above + far_below)) / step
            bend = np.abs((above - below) / (2 * step) - slope)
            allowed = 1e-4 * np.maximum(np.abs(slope), 1.0)
            is_smooth = (kink < allowed) & (bend < allowed)
            found = np.where(is_missing & is_smooth, slope, found)
        return np.where(np.abs(found) < 1e-10, 0.0, found)

    def _stencil(self, name: str, step: float) -> "Quantities":
        """These sets with one parameter moved by each multiple of the step. All elasticities in it share them."""
        if (name, step) not in self._stencils:
            values = np.broadcast_to(self.parameters[name], self.size)
            factors = np.exp(step * _STENCIL)[:, None]
            self._stencils[name, step] = self.varied(name, factors * values)
        return self._stencils[name, step]

    @np.errstate(all="ignore")
    def _critical(self, name: str) -> Array:
        """Of the values within the parameter's range at which R0 crosses 1, that nearest to its own."""

        def r0_less_one(values: Array) -> Array:
            return self.varied(name, values).value(R0).reshape(values.shape) - 1

        start = np.broadcast_to(self.parameters[name], self.size)
        around_start = _FACTORS[:, None] * np.where(start == 0, 1.0, start)
        ends_of_a_share = np.broadcast_to([[0.0], [1 - 1e-9], [1.0]], (3, self.size))
        parameter = self.scenario.model.parameter[name]
        grid = np.clip(np.vstack([around_start, ends_of_a_share]), parameter.minimum, parameter.maximum)
        return nearest_crossing(r0_less_one, np.sort(grid, axis=0), start)
