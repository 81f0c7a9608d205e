"""Seeded parameter sets around a scenario's, on which a statement is tried."""

import math
import re
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.codegen import ON_ARRAYS
from hivrepro.analysis.equations.system import Array, admitted
from hivrepro.analysis.quantities import variation
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.model import population
from hivrepro.model.formula import Formula, evaluate, minus
from hivrepro.model.model import Values
from hivrepro.model.quantities import QUANTITIES, R0, uses

REACH = 3.0
"""Each parameter is drawn within this factor of its value."""
_R0_RANGE = (0.3, 3.0)
_SPARE_DRAWS = 20
_MOST_FOR_R0 = 60
"""Of the parameters, those whose elasticities are worked out to steer R0."""

Sets = dict[str, Array]


class Sampler:
    """`ranges`, if given, are the only parameters that move. A parameter at 0 stays there."""

    def __init__(
        self, reference: OneScenario, given: Formula | None, ranges: Mapping[str, tuple[float, float]] | None = None
    ) -> None:
        self.reference = reference
        self.scenario = reference.scenario
        self.model = self.scenario.model
        self.printed = dict(reference.parameters)
        self._ranges = ranges
        conditions = [constraint.holds for constraint in self.model.constraints] + ([given] if given else [])
        self._equalities = [each for condition in conditions for each in _equalities_in(condition)]
        free = [name for name in self.printed if name not in self.scenario.derived]
        self.at_zero = [name for name in free if not self.printed[name] and name in self.model.in_rates]
        self.moving = [name for name in free if self.printed[name]] if ranges is None else list(ranges)

    @property
    def steers_r0(self) -> bool:
        return self._ranges is None and bool(np.isfinite(self.reference.number(R0)))

    def draw(self, count: int, rng: np.random.Generator) -> Sets:
        """Up to `count` sets that the model admits. Every second one is steered to an R0 near 1."""
        drawn = {name: _spread(rng, *self._range(name), _SPARE_DRAWS * count) for name in self.moving}
        sets = picked(self._admitted(drawn), np.s_[:count])
        if not self.steers_r0 or not size_of(sets):
            return sets
        goals = _spread(rng, *_R0_RANGE, size_of(sets))
        goals[1::2] = np.nan
        for _ in range(2):
            sets = self._towards(sets, goals)
        return sets

    def solved(self, sets: Values) -> ManySets:
        return ManySets(self.reference, self.with_populations(sets))

    def with_populations(self, sets: Values) -> dict[str, Array]:
        """Where a parameter is the size of a population, the initial states are scaled with it."""
        found = dict(sets)
        for name, states in self._populations.items():
            if name in sets:
                found |= {state: self.scenario.initial[state] * sets[name] / self.printed[name] for state in states}
        return found

    def is_admitted(self, sets: Values) -> Array:
        """Within the ranges and the constraints; and no flow runs backwards, as one would for a share above 1."""
        values = variation.final_values(self.scenario, self.with_populations(sets))
        is_good = admitted(self.model, values) & ~self._backward_flows(values)[~self._always_backward].any(axis=0)
        for state in self.model.states:
            is_good = is_good & (state.signed | (np.asarray(values[state.name]) >= 0))
        for constraint in self.model.initial_constraints:
            is_good = is_good & evaluate(constraint.holds, values, operations=ON_ARRAYS)
        return np.broadcast_to(is_good, size_of(sets))

    def _admitted(self, sets: Sets) -> Sets:
        sets = self._with_equalities(sets)
        return picked(sets, self.is_admitted(sets))

    def _backward_flows(self, values: Values) -> Array:
        """At the initial state, with a little added so that no state is empty."""
        system = self.reference.system
        start = np.array([*self.scenario.initial.values()])
        x = (start + 1e-3 * (np.abs(start).max() or 1))[:, None]
        rates = system.rates(x, system.parameter_array(values, self.scenario.years))
        return (rates < 0) & ~np.array([flow.signed for flow in self.model.flows], dtype=bool)[:, None]

    @cached_property
    def _always_backward(self) -> Array:
        return self._backward_flows(self.printed)[:, 0]

    def _range(self, name: str) -> tuple[float, float]:
        if self._ranges is not None:
            return self._ranges[name]
        parameter, value = self.model.parameter[name], self.printed[name]
        low, high = sorted((value / REACH, value * REACH))
        if 0 < value <= 1 < high and not self._is_tied(name) and not self.is_admitted({name: np.array([1.01])})[0]:
            high = 1.0
        return max(low, parameter.minimum), min(high, parameter.maximum)

    def _is_tied(self, name: str) -> bool:
        return any(name in equality.names for equality in self._equalities)

    @np.errstate(all="ignore")
    def _with_equalities(self, sets: Sets) -> Sets:
        """Chance never meets an equality, so each is solved for one of its parameters, by the secant method."""
        solved_for: set[str] = set()
        for equality in self._equalities:
            name = next((own for own in equality.names if own in sets and own not in solved_for), None)
            if name is None:
                continue
            solved_for.update(equality.names)
            before, now = 0.9 * sets[name], sets[name]
            gap_before = self.solved(sets | {name: before}).value(equality)
            for _ in range(8):
                gap = self.solved(sets | {name: now}).value(equality)
                step = np.where(gap != gap_before, gap * (now - before) / (gap - gap_before), 0.0)
                before, gap_before, now = now, gap, now - step
            sets = sets | {name: now}
        return sets

    @np.errstate(all="ignore")
    def _towards(self, sets: Sets, goals: Array) -> Sets:
        """Each parameter moves in proportion to its elasticity. A set that this spoils is left as it was."""
        slopes = self._elasticities
        if not slopes:
            return sets
        distance = np.log(goals / self.solved(sets).value(R0)) / sum(slope**2 for slope in slopes.values())
        moved = {name: sets[name] * np.exp(np.nan_to_num(distance) * slope) for name, slope in slopes.items()}
        moved = self._with_equalities(sets | moved)
        is_good = self.is_admitted(moved) & np.isfinite(distance)
        return {name: np.where(is_good, moved[name], sets[name]) for name in sets}

    @cached_property
    def _elasticities(self) -> dict[str, float]:
        """Of R0, roughly. Where transmission is marked in the model, only that is used."""
        names = [name for name in self.model.transmission if name in self.moving] or self.moving[:_MOST_FOR_R0]
        factors = 1 - 1e-3 * np.eye(len(names))
        lowered = self.solved({name: self.printed[name] * row for name, row in zip(names, factors, strict=True)})
        with np.errstate(all="ignore"):
            slopes = 1e3 * (1 - lowered.value(R0) / self.reference.number(R0))
        if self.model.transmission:
            slopes = np.full(len(names), np.nansum(slopes) / len(names))
        return {name: slope for name, slope in zip(names, slopes.tolist(), strict=True) if abs(slope) > 1e-6}

    @cached_property
    def _populations(self) -> dict[str, list[str]]:
        """By each parameter that equals the initial size of all states, or of those that people move between."""
        initial = self.scenario.initial
        derived_states = [state for state in self.scenario.derived if state in initial]
        already_followed = {name for state in derived_states for name in self.model.defaults[state].names}
        found = {}
        for states in (list(initial), *population.connected(self.model, list(initial))):
            size = sum(initial[state] for state in states)
            for name in self.moving:
                # In a model of shares the size is 1, which a rate may be too.
                could_be_a_size = size > 2 or re.match("N|pop", name)
                if could_be_a_size and math.isclose(self.printed[name], size) and name not in already_followed:
                    found[name] = states
        return found


def size_of(sets: Values) -> int:
    return max(map(np.size, sets.values()), default=1)


def picked(sets: Sets, which: Array | slice | list[int]) -> Sets:
    return {name: column[which] for name, column in sets.items()}


def _spread(rng: np.random.Generator, low: float, high: float, count: int) -> Array:
    """Log-uniform, where the range allows it."""
    return np.exp(rng.uniform(np.log(low), np.log(high), count)) if low > 0 else rng.uniform(low, high, count)


def _equalities_in(condition: Formula) -> list[Formula]:
    """Each as the difference of its sides, for those between parameters."""
    parts = condition.args if condition.op == "and" else [condition]
    return [minus(*part.args) for part in parts if part.op == "eq" and not uses(part, *QUANTITIES)]
