"""What one scenario and many parameter sets share: the walk through a formula, elasticities and critical values."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.quantities.arithmetic import combined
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
        system, model, op = self.system, self.scenario.model, formula.op
        if op in QUANTITIES:
            found = self.value(formula)
        elif op in ("name", "time"):
            found = system.value(formula, x, p)
        elif op == "flow":
            found = system.value(next(flow.rate for flow in model.flows if flow.name == formula.value), x, p)
        elif op in ("incidence", "infections") and not system.counts_infections:
            found = np.array([np.nan])
        elif op == "incidence":
            found = system.incidence(x, p)
        elif op == "infections":
            found = np.asarray(infections)
        elif op == "prevalence":
            share = system.value(call("div", total(population.prevalent(model)), model.population), x, p)
            found = np.where((share <= 1 + 1e-9) & population.has_known_size(model), share, np.nan)
        else:
            found = combined(formula, lambda part: self.in_state(part, x, p, infections), tolerance=0.0)
        return np.broadcast_to(found, max(x.shape[1], p.shape[1], self.size))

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
        return self.system.value(formula, np.zeros((self.system.size, 1)), self.p)

    def _of_threshold(self, formula: Formula, threshold: Threshold) -> Array:
        if formula.op == "R0_of":
            return threshold.r0_of(self.system.rows_of(formula.value))
        return threshold.growth if formula.op == "growth_rate" else threshold.r0

    @np.errstate(all="ignore")
    def _elasticity(self, formula: Formula, name: str) -> Array:
        """By the five-point central difference. Where the second differences show a kink, there is no one slope."""
        middle = self.value(formula)
        found = np.full(self.size, np.nan)
        for step in _STEPS:
            if not (np.isnan(found) & np.isfinite(middle) & (middle != 0)).any():
                break
            values = self._stencil(name, step).value(formula).reshape(_STENCIL.size, self.size)
            far_below, below, above, far_above = values / middle - 1
            slope = (8 * (above - below) - (far_above - far_below)) / (12 * step)
            kink = np.abs(4 * (above + below) - (far_above + far_below)) / step
            bend = np.abs((above - below) / (2 * step) - slope)
            scale = np.maximum(np.abs(slope), 1.0)
            found = np.where(np.isnan(found) & (kink < 1e-4 * scale) & (bend < 1e-4 * scale), slope, found)
        return np.where(np.abs(found) < 1e-10, 0.0, found)

    def _stencil(self, name: str, step: float) -> "Quantities":
        if (name, step) not in self._stencils:
            own = np.broadcast_to(self.parameters[name], self.size)
            self._stencils[name, step] = self.varied(name, np.exp(step * _STENCIL)[:, None] * own)
        return self._stencils[name, step]

    @np.errstate(all="ignore")
    def _critical(self, name: str) -> Array:
        """Of the values within the parameter's range at which R0 crosses 1, that nearest to its own."""
        parameter = self.scenario.model.parameter[name]
        own = np.broadcast_to(self.parameters[name], self.size)
        ends = np.broadcast_to([[0.0], [1 - 1e-9], [1.0]], (3, self.size))
        grid = np.vstack([_FACTORS[:, None] * np.where(own == 0, 1.0, own), ends])
        grid = np.sort(np.clip(grid, parameter.minimum, parameter.maximum), axis=0)
        excess = self._excess(name, grid)
        crosses = (excess[:-1] * excess[1:] <= 0) & (excess[:-1] != excess[1:])
        distance = np.abs(np.log((np.abs(grid[:-1] + grid[1:]) + 1e-300) / (2 * np.abs(own) + 1e-300)))
        row = np.where(crosses, distance, np.inf).argmin(axis=0)
        sets = np.arange(self.size)
        low, high = grid[row, sets], grid[row + 1, sets]
        at_low, at_high = excess[row, sets], excess[row + 1, sets]
        at_high = np.where(crosses.any(axis=0), at_high, np.nan)
        for _ in range(60):  # False position, with the Illinois rule against a stuck end.
            if not (np.abs(at_high) > 1e-13).any() or not (np.abs(high - low) > 1e-12 * np.abs(high)).any():
                break
            guess = np.where(np.abs(at_high) > 1e-13, high - at_high * (high - low) / (at_high - at_low), high)
            at_guess = np.where(np.isnan(at_high), np.nan, self._excess(name, guess[None])[0])
            is_beyond = at_guess * at_high < 0
            low, at_low = np.where(is_beyond, high, low), np.where(is_beyond, at_high, at_low / 2)
            high, at_high = guess, at_guess
        return np.where(np.abs(at_high) < 1e-7, high, np.nan)

    def _excess(self, name: str, values: Array) -> Array:
        return self.varied(name, values).value(R0).reshape(values.shape) - 1
