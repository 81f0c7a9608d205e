"""Seeded parameter sets around a scenario's, on which a statement is tried."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from hivrepro.analysis.dimensions import rates_of_time, typical_value
from hivrepro.analysis.equations.codegen import ON_ARRAYS
from hivrepro.analysis.equations.system import Array, admitted, stack
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.analysis.sweeps.ranges import Ranges
from hivrepro.analysis.variation import Variation
from hivrepro.inputs.paper import Paper
from hivrepro.model.formula import Formula, conjuncts, evaluate
from hivrepro.model.model import Values
from hivrepro.model.quantities import QUANTITIES, R0, uses

REACH = 3.0
"""An ordinary set has each parameter within this factor of its value."""
FAR_REACH = 100.0
_SPARE_DRAWS = 10
_MOST_FOR_R0 = 60
"""Of the parameters, those whose elasticities are worked out to steer R0."""
_BUT_FOR_ROUNDING = {**ON_ARRAYS, "le": lambda left, right: left <= right + 1e-12 * np.abs(right)}
"""Shares that add up to 1 may do so only to the last bit."""

Sets = dict[str, Array]


class Sampling(NamedTuple):
    """The settings of the notebook on theorems. `starts` is the number of samples where each takes a long run."""

    seed: int
    samples: int
    starts: int


class _Sort(NamedTuple):
    """How a set is drawn. With `log_r0`, it is then steered to an R0 whose logarithm has a size in that range."""

    is_far: bool = False
    log_r0: tuple[float, float] | None = None
    may_pass_one: bool = False
    """Whether a value that may be a share can be drawn above 1."""


_AROUND = (0.02, 1.2)
_CLOSE = (0.003, 0.1)
_SORTS = (
    _Sort(),
    _Sort(log_r0=_AROUND),
    _Sort(is_far=True),
    _Sort(log_r0=_CLOSE),
    _Sort(may_pass_one=True),
    _Sort(log_r0=_AROUND),
    _Sort(is_far=True, log_r0=_CLOSE),
    _Sort(),
    _Sort(is_far=True, log_r0=_AROUND),
    _Sort(is_far=True, may_pass_one=True),
)
"""The sets take turns through these."""


class Sampler:
    """`ranges`, if given, are the only parameters that move. A parameter at 0 stays there, unless it is `named`.

    Every set keeps to the paper's assumptions. With `ranges` the statement is about the paper's example, so those
    that the example itself breaks are not asked for.
    """

    def __init__(
        self,
        paper: Paper,
        reference: OneScenario,
        equalities: Sequence[Formula] = (),
        ranges: Mapping[str, tuple[float, float]] | None = None,
        named: Collection[str] = (),
    ) -> None:
        self.paper = paper
        self.reference = reference
        self.scenario = reference.scenario
        self.model = self.scenario.model
        self.printed = dict(reference.parameters)
        self.ranges = ranges
        self.equalities = equalities
        in_example = broken_assumptions(paper, self.printed) if ranges is not None else []
        self._assumptions = [holds for text, holds in paper.assumptions.items() if text not in in_example]
        self._equalities = [part for constraint in self.model.constraints for part in equalities_in(constraint.holds)]
        self._equalities += equalities

        free = [name for name in self.printed if name not in self.scenario.derived]
        self.moving = [name for name in free if self.printed[name] or name in named] if ranges is None else list(ranges)
        self.kept_at_zero = [name for name in free if name not in self.moving and name in self.model.in_rates]
        self._centre = {name: self.printed[name] or typical_value(self.scenario, name) for name in self.moving}

    def draw(self, count: int, rng: np.random.Generator) -> Sets:
        """Up to `count` sets that the model admits."""
        each = math.ceil(count / len(_SORTS))
        drawn = [picked(self.admitted(self._drawn(sort, _SPARE_DRAWS * each, rng)), slice(each)) for sort in _SORTS]
        goals = [_goals(sort, size_of(sets), rng) for sort, sets in zip(_SORTS, drawn, strict=True)]
        turns = np.concatenate([np.arange(size_of(sets)) for sets in drawn])
        in_turn = np.argsort(turns, kind="stable")[:count]

        sets = picked(joined(drawn), in_turn)
        if self.ranges is None and size_of(sets) and np.isfinite(self.reference.number(R0)):
            for _ in range(3 if self.reference.is_quick(R0) else 1):
                sets = self._towards(sets, np.concatenate(goals)[in_turn])
        return sets

    def draw_within(self, ranges: Ranges, count: int, rng: np.random.Generator) -> dict[str, Any]:
        """For a paper's own code, which chooses its ranges: up to `count` sets, with every parameter."""
        drawn = self.paper.code.conforming(ranges.parameters_at(rng.random((count, len(ranges.names)))))
        is_assumed = np.broadcast_to(self._meets_assumptions(drawn), count)
        return {name: values[is_assumed] if np.ndim(values) else values for name, values in drawn.items()}

    def around(self, sets: Sets, each: int, rng: np.random.Generator) -> tuple[Sets, Array]:
        """New sets near these, and the position of the one that each is near. Steps may be short or long."""
        step = _spread(rng, 0.03, 2.0, each * size_of(sets))
        moved = {}
        for name, values in sets.items():
            values = np.repeat(values, each)
            steps = step * rng.normal(size=values.size) * (rng.random(values.size) < 0.6)
            low, high = self._bounds(name, FAR_REACH)
            is_logarithmic = self.ranges is None or low > 0
            values = values * np.exp(steps) if is_logarithmic else values + steps * (high - low) / 4
            moved[name] = np.clip(values, low, high)
        moved = self._with_equalities(moved)
        allowed = np.flatnonzero(self.is_admitted(moved))
        return picked(moved, allowed), allowed // each

    def solved(self, sets: Sets) -> ManySets:
        return ManySets(self.reference, Variation.throughout(self.scenario, sets), only_roots=True)

    def admitted(self, sets: Sets) -> Sets:
        sets = self._with_equalities(sets)
        return picked(sets, self.is_admitted(sets))

    def is_admitted(self, sets: Sets) -> Array:
        """Whether each set is within the ranges and the constraints.

        Nor may a flow run backwards, as one would for a share above 1, unless it does so for the printed values.
        """
        values = Variation.throughout(self.scenario, sets).final
        newly_backward = self._backward_flows(values)[~self._always_backward]
        is_good = admitted(self.model, values) & self._meets_assumptions(values) & ~newly_backward.any(axis=0)
        for name, (low, high) in (self.ranges or {}).items():
            is_good = is_good & (low <= values[name]) & (values[name] <= high)
        for state in self.model.states:
            if not state.signed:
                is_good = is_good & (np.asarray(values[state.name]) >= 0)
        for constraint in self.model.initial_constraints:
            is_good = is_good & evaluate(constraint.holds, values, operations=ON_ARRAYS)
        return np.broadcast_to(is_good, size_of(sets))

    def distance(self, sets: Sets) -> Array:
        """For each set, the largest factor between one of its values and the printed one."""
        largest = np.ones(size_of(sets))
        for name, values in sets.items():
            if self.ranges is None and self.printed[name]:
                ratios = np.maximum(np.abs(values / self.printed[name]), 1e-300)
                largest = np.maximum(largest, np.maximum(ratios, 1 / ratios))
        return largest

    def is_ordinary(self, sets: Sets) -> Array:
        """For each set, whether no value is far from the printed one."""
        return self.distance(sets) <= REACH**2

    def passes_one(self, sets: Sets) -> Array:
        """For each set, whether a value that may be a share is above 1."""
        above = [sets[name] > 1 for name in self.possible_shares]
        return np.any([np.zeros(size_of(sets), dtype=bool), *above], axis=0)

    @cached_property
    def possible_shares(self) -> list[str]:
        """Parameters of at most 1 with no stated range, which the rates do not show to be rates themselves."""
        if self.ranges is not None:
            return []
        small = [name for name in self.moving if 0 <= self.printed[name] <= 1]
        undeclared = [name for name in small if self.model.parameter[name].maximum == math.inf]
        sizes = frozenset(self.scenario.sizes)
        return [name for name in undeclared if name not in sizes | rates_of_time(self.model, sizes)]

    def _drawn(self, sort: _Sort, count: int, rng: np.random.Generator) -> Sets:
        drawn = {}
        for name in self.moving:
            drawn[name] = _spread(rng, *self._bounds(name, REACH, sort.may_pass_one), count)
            if sort.is_far:
                far = _spread(rng, *self._bounds(name, FAR_REACH, sort.may_pass_one), count)
                drawn[name] = np.where(rng.random(count) < 0.6, far, drawn[name])
        if self.ranges is not None:
            return drawn
        in_order = self.paper.code.conforming(self.printed | drawn)  # Chance would seldom meet an assumed order.
        return {name: in_order[name] for name in drawn}

    def _meets_assumptions(self, values: Values) -> Array:
        return np.asarray(reduce(np.logical_and, [_meets(holds, values) for holds in self._assumptions], True))

    def _bounds(self, name: str, reach: float, may_pass_one: bool = False) -> tuple[float, float]:
        if self.ranges is not None:
            return self.ranges[name]
        parameter = self.model.parameter[name]
        highest = 1.0 if name in self.possible_shares and not may_pass_one else parameter.maximum
        centre = min(self._centre[name], highest)
        low, high = sorted((centre / reach, centre * reach))
        return max(low, parameter.minimum), min(high, highest)

    def _backward_flows(self, values: Values) -> Array:
        """By flow and set: whether it runs backwards at the start, with a little added so that no state is empty."""
        system = self.reference.system
        start = stack([values[name] for name in self.scenario.initial])
        a_little = 1e-3 * np.abs(start).max(axis=0, initial=1e-300)
        rates = system.rates(start + a_little, system.parameter_array(values, self.scenario.years))
        is_one_way = np.array([[not flow.signed] for flow in self.model.flows])
        return (rates < 0) & is_one_way

    @cached_property
    def _always_backward(self) -> Array:
        return self._backward_flows(self.printed | self.scenario.initial)[:, 0]

    @np.errstate(all="ignore")
    def _with_equalities(self, sets: Sets) -> Sets:
        """Chance never meets an equality, so each is solved for one of its parameters."""
        taken: set[str] = set()
        for equality in self._equalities:
            names = equality.names
            if uses(equality, *QUANTITIES):
                names = [*sorted(self._elasticities, key=lambda name: -abs(self._elasticities[name])), *names]
            free = [name for name in names if name in sets and name not in taken]
            if free and size_of(sets):
                sets = sets | {free[0]: self._solved_for(free[0], equality, sets)}
                taken.update(equality.names)
        return sets

    def _solved_for(self, name: str, equality: Formula, sets: Sets) -> Array:
        """By the secant method. A quantity such as R0 is nearer to a straight line between logarithms."""
        sides_here = [self.reference.number(side) for side in equality.args]
        in_logarithms = uses(equality, *QUANTITIES) and min(sides_here) > 0
        there, back = (np.log, np.exp) if in_logarithms else (np.asarray, np.asarray)

        def gap_at(places: Array) -> Array:
            left, right = map(self.solved(sets | {name: back(places)}).value, equality.args)
            return there(left) - there(right)

        now = there(sets[name])
        before = there(0.9 * sets[name])
        gap_before = gap_at(before)
        for _ in range(10):
            gap = gap_at(now)
            step = np.where(gap != gap_before, gap * (now - before) / (gap - gap_before), 0.0)
            if not np.nan_to_num(step).any():
                break
            before = now
            gap_before = gap
            now = now - step
        return back(now)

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
            moved[name] = np.clip(sets[name] * np.exp(np.nan_to_num(distance) * elasticity), *self._bounds(name, 1e6))
        moved = self._with_equalities(moved)
        is_good = self.is_admitted(moved) & np.isfinite(distance)
        return {name: np.where(is_good, moved[name], sets[name]) for name in sets}

    @cached_property
    def _elasticities(self) -> dict[str, float]:
        """Those of R0. Where transmission is marked in the model, only that is used, all with one factor."""
        transmission = [name for name in self.model.transmission if name in self.moving]
        names = transmission or self.moving[:_MOST_FOR_R0]
        found = np.array([self.reference.number(Formula("elasticity", (R0,), name)) for name in names])
        if transmission:
            found[:] = np.nansum(found) / len(names)
        return {name: value for name, value in zip(names, found.tolist(), strict=True) if abs(value) > 1e-6}


def broken_assumptions(paper: Paper, values: Values) -> list[str]:
    """The texts of those that any of these parameter sets breaks."""
    return [text for text, holds in paper.assumptions.items() if not np.all(_meets(holds, values))]


def _meets(assumption: Formula, values: Values) -> Any:
    is_of_this_model = all(name in values for name in assumption.names)
    return evaluate(assumption, values, operations=_BUT_FOR_ROUNDING) if is_of_this_model else True


def size_of(sets: Sets) -> int:
    return max(map(np.size, sets.values()), default=1)


def picked(sets: Sets, which: Array | slice | list[int]) -> Sets:
    return {name: column[which] for name, column in sets.items()}


def joined(several: Sequence[Sets]) -> Sets:
    return {name: np.concatenate([sets[name] for sets in several]) for name in several[0]}


def equalities_in(condition: Formula) -> list[Formula]:
    return [part for part in conjuncts(condition) if part.op == "eq"]


def _goals(sort: _Sort, count: int, rng: np.random.Generator) -> Array:
    if not sort.log_r0:
        return np.full(count, np.nan)
    sizes = rng.uniform(*sort.log_r0, count) if sort.log_r0 == _AROUND else _spread(rng, *sort.log_r0, count)
    return np.exp(sizes * rng.choice([-1, 1], count))


def _spread(rng: np.random.Generator, low: float, high: float, count: int) -> Array:
    """Log-uniform, where the range allows it."""
    if low <= 0:
        return rng.uniform(low, high, count)
    return np.exp(rng.uniform(np.log(low), np.log(high), count))
