"""Seeded parameter sets around a scenario's, on which a statement is tried."""

import math
import re
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from hivrepro.analysis import variation
from hivrepro.analysis.equations.codegen import ON_ARRAYS
from hivrepro.analysis.equations.system import Array, admitted
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.model import population
from hivrepro.model.formula import Formula, conjuncts, evaluate, minus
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

        self._equalities = []
        for constraint in self.model.constraints:
            self._equalities += _equalities_in(constraint.holds)
        if given:
            self._equalities += _equalities_in(given)

        free = [name for name in self.printed if name not in self.scenario.derived]
        self.at_zero = [name for name in free if self.printed[name] == 0 and name in self.model.in_rates]
        if ranges is None:
            self.moving = [name for name in free if self.printed[name] != 0]
        else:
            self.moving = list(ranges)

    @property
    def steers_r0(self) -> bool:
        return self._ranges is None and bool(np.isfinite(self.reference.number(R0)))

    def draw(self, count: int, rng: np.random.Generator) -> Sets:
        """Up to `count` sets that the model admits. Every second one is steered to an R0 near 1."""
        drawn = {}
        for name in self.moving:
            low, high = self._range(name)
            drawn[name] = _spread(rng, low, high, _SPARE_DRAWS * count)
        sets = picked(self._admitted(drawn), slice(count))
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
            if name not in sets:
                continue
            for state in states:
                found[state] = self.scenario.initial[state] * sets[name] / self.printed[name]
        return found

    def is_admitted(self, sets: Values) -> Array:
        """Whether each set is within the ranges and the constraints.

        Nor may a flow run backwards, as one would for a share above 1, unless it does so for the printed values.
        """
        values = variation.final_values(self.scenario, self.with_populations(sets))
        newly_backward = self._backward_flows(values)[~self._always_backward]
        is_good = admitted(self.model, values) & ~newly_backward.any(axis=0)
        for state in self.model.states:
            if not state.signed:
                is_good = is_good & (np.asarray(values[state.name]) >= 0)
        for constraint in self.model.initial_constraints:
            is_good = is_good & evaluate(constraint.holds, values, operations=ON_ARRAYS)
        return np.broadcast_to(is_good, size_of(sets))

    def _admitted(self, sets: Sets) -> Sets:
        sets = self._with_equalities(sets)
        return picked(sets, self.is_admitted(sets))

    def _backward_flows(self, values: Values) -> Array:
        """By flow and set: whether it runs backwards at the start, with a little added so that no state is empty."""
        system = self.reference.system
        start = np.array([*self.scenario.initial.values()])
        a_little = 1e-3 * (np.abs(start).max() or 1)
        p = system.parameter_array(values, self.scenario.years)
        rates = system.rates((start + a_little)[:, None], p)
        is_one_way = np.array([[not flow.signed] for flow in self.model.flows])
        return (rates < 0) & is_one_way

    @cached_property
    def _always_backward(self) -> Array:
        return self._backward_flows(self.printed)[:, 0]

    def _range(self, name: str) -> tuple[float, float]:
        if self._ranges is not None:
            return self._ranges[name]
        parameter = self.model.parameter[name]
        value = self.printed[name]
        low, high = sorted((value / REACH, value * REACH))
        if 0 < value <= 1 < high and self._is_a_share(name):
            high = 1.0
        return max(low, parameter.minimum), min(high, parameter.maximum)

    def _is_a_share(self, name: str) -> bool:
        """Whether the model refuses a value just above 1. One that an equality ties cannot be tried by itself."""
        if any(name in equality.names for equality in self._equalities):
            return False
        return not self.is_admitted({name: np.array([1.01])})[0]

    @np.errstate(all="ignore")
    def _with_equalities(self, sets: Sets) -> Sets:
        """Chance never meets an equality, so each is solved for one of its parameters."""
        in_earlier_equalities: set[str] = set()
        for equality in self._equalities:
            free = [name for name in equality.names if name in sets and name not in in_earlier_equalities]
            if free:
                sets = sets | {free[0]: self._solved_for(free[0], equality, sets)}
                in_earlier_equalities.update(equality.names)
        return sets

    def _solved_for(self, name: str, equality: Formula, sets: Sets) -> Array:
        """By the secant method."""

        def gap_at(values: Array) -> Array:
            return self.solved(sets | {name: values}).value(equality)

        now = sets[name]
        before = 0.9 * now
        gap_before = gap_at(before)
        for _ in range(8):
            gap = gap_at(now)
            step = np.where(gap != gap_before, gap * (now - before) / (gap - gap_before), 0.0)
            before = now
            gap_before = gap
            now = now - step
        return now

    @np.errstate(all="ignore")
    def _towards(self, sets: Sets, goals: Array) -> Sets:
        """Move each set towards its goal for R0, each parameter in proportion to its elasticity.

        A set that this spoils is left as it was.
        """
        elasticities = self._elasticities
        if not elasticities:
            return sets
        to_go = np.log(goals / self.solved(sets).value(R0))
        distance = to_go / sum(elasticity**2 for elasticity in elasticities.values())

        moved = dict(sets)
        for name, elasticity in elasticities.items():
            moved[name] = sets[name] * np.exp(np.nan_to_num(distance) * elasticity)
        moved = self._with_equalities(moved)
        is_good = self.is_admitted(moved) & np.isfinite(distance)
        return {name: np.where(is_good, moved[name], sets[name]) for name in sets}

    @cached_property
    def _elasticities(self) -> dict[str, float]:
        """Those of R0, roughly. Where transmission is marked in the model, only that is used, all with one factor."""
        transmission = [name for name in self.model.transmission if name in self.moving]
        names = transmission or self.moving[:_MOST_FOR_R0]
        factors = 1 - 1e-3 * np.eye(len(names))
        lowered = self.solved({name: self.printed[name] * row for name, row in zip(names, factors, strict=True)})
        with np.errstate(all="ignore"):
            elasticities = 1e3 * (1 - lowered.value(R0) / self.reference.number(R0))
        if self.model.transmission:
            elasticities[:] = np.nansum(elasticities) / len(names)

        by_name = zip(names, elasticities.tolist(), strict=True)
        return {name: elasticity for name, elasticity in by_name if abs(elasticity) > 1e-6}

    @cached_property
    def _populations(self) -> dict[str, list[str]]:
        """By each parameter that equals the initial size of all states, or of those that people move between."""
        initial = self.scenario.initial
        derived_states = [state for state in self.scenario.derived if state in initial]
        already_followed: set[str] = set()
        for state in derived_states:
            already_followed.update(self.model.defaults[state].names)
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
    if low <= 0:
        return rng.uniform(low, high, count)
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def _equalities_in(condition: Formula) -> list[Formula]:
    """Those between parameters, each as the difference of its sides."""
    equalities = [part for part in conjuncts(condition) if part.op == "eq"]
    return [minus(*equality.args) for equality in equalities if not uses(equality, *QUANTITIES)]
