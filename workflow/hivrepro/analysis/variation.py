"""A scenario with other values: one set of them, or many at once. Everything that varies a parameter uses this."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from hivrepro.analysis.equations.codegen import ON_ARRAYS
from hivrepro.analysis.equations.system import Array
from hivrepro.model import events
from hivrepro.model.formula import evaluate
from hivrepro.model.model import Values
from hivrepro.model.scenario import Change, Scenario


@dataclass(frozen=True, eq=False)
class Variation:
    """`given` has parameters as they are at the end, and initial states. Each is a number, or an array by set.

    Values that the model derives follow them, and initial states follow a parameter that is their total. For a
    parameter that changes during the run, `factors` says how its earlier values are scaled.
    """

    scenario: Scenario
    given: Values
    factors: Values = field(default_factory=dict)

    @classmethod
    def at_the_end(cls, scenario: Scenario, values: Values) -> "Variation":
        """A parameter that changes during the run takes its new value from its last change on."""
        return cls(scenario, values)

    @classmethod
    def throughout(cls, scenario: Scenario, values: Values) -> "Variation":
        """A parameter that changes during the run is scaled at all times, so that it ends at its new value."""
        return cls(scenario, {}).replaced(values)

    @cached_property
    def size(self) -> int:
        return max(map(np.size, (*self.given.values(), *self.factors.values())), default=1)

    def replaced(self, values: Values) -> "Variation":
        """With these values too, throughout."""
        final = self.scenario.final_parameters
        factors = {key: values[key] / final[key] for key in self.scenario.changing if key in values and final[key]}
        return Variation(self.scenario, {**self.given, **values}, {**self.factors, **factors})

    def scaled(self, key: str, factors: Array) -> "Variation":
        """With one parameter multiplied at all times, even if it ends at 0."""
        given = {**self.given, key: self.final[key] * factors}
        if key not in self.scenario.changing:
            return replace(self, given=given)
        if key in self.scenario.derived and key not in self.given and self.scenario.parameters[key]:
            so_far = self.start[key] / self.scenario.parameters[key]
        else:
            so_far = self.factors.get(key, 1.0)
        return Variation(self.scenario, given, {**self.factors, key: so_far * factors})

    def among(self, sets: Any) -> "Variation":
        """The sets at these positions, which may repeat."""

        def picked(values: Values) -> dict[str, Array]:
            return {key: np.broadcast_to(column, self.size)[sets] for key, column in values.items()}

        return Variation(self.scenario, picked(self.given), picked(self.factors))

    def repeated(self, times: int) -> "Variation":
        return self.among(np.tile(np.arange(self.size), times))

    @cached_property
    @np.errstate(all="ignore")
    def start(self) -> dict[str, Any]:
        """The parameters and the states at time 0."""
        scenario = self.scenario
        start: dict[str, Any] = scenario.parameters | scenario.initial
        for key, value in self.given.items():
            start[key] = start[key] * self.factors.get(key, 1.0) if key in scenario.changing else value

        self._derive(start)
        for key, states in scenario.sizes.items():
            for state in states:
                if state not in self.given and state not in scenario.derived:
                    start[state] = scenario.initial[state] * (start[key] / scenario.parameters[key])
            self._derive(start)
        return start

    @cached_property
    @np.errstate(all="ignore")
    def final(self) -> dict[str, Any]:
        """The parameters at the end, and the states at time 0."""
        scenario = self.scenario
        found = dict(self.start)
        known_before_a_run = scenario.parameters.keys() - events.set_in_run(scenario.model)
        for at, assignments in scenario.timeline.items():
            before = dict(found)
            for key in known_before_a_run.intersection(assignments):
                found[key] = evaluate(assignments[key], before, at, ON_ARRAYS)
        return found | dict(self.given)

    def one(self, position: int) -> Scenario:
        """One of the sets, as a scenario of its own."""
        scenario = self.scenario
        single = self.among(position)
        changes = []
        for change in scenario.changes:
            scaled = {key: float(value * single.factors.get(key, 1)) for key, value in change.set.items()}
            changes.append(replace(change, set=scaled))
        moved = replace(
            scenario,
            parameters={key: float(single.start[key]) for key in scenario.parameters},
            initial={key: float(single.start[key]) for key in scenario.initial},
            changes=tuple(changes),
            derived=tuple(key for key in scenario.derived if key not in self.given),
        )
        for key, at in scenario.changing.items():
            if key in self.given and single.given[key] != moved.final_parameters[key]:
                changes.append(Change(at, set={key: float(single.given[key])}))
        return replace(moved, changes=tuple(sorted(changes, key=lambda change: change.at)))

    @np.errstate(all="ignore")
    def of_base(self) -> "Variation":
        """The scenario's base, with each value moved by the same factor."""
        scenario = self.scenario
        base = scenario.base
        assert base
        own = scenario.final_parameters | scenario.initial
        of_base = base.final_parameters | base.initial
        moved = Variation(base, {})
        for key in self.given.keys() & of_base.keys():
            if key in self.factors:
                moved = moved.scaled(key, self.factors[key])
            elif own[key]:
                moved = moved.replaced({key: self.given[key] * (of_base[key] / own[key])})
            elif not of_base[key]:  # Both are zero.
                moved = moved.replaced({key: self.given[key]})
        return moved

    def _derive(self, start: dict[str, Any]) -> None:
        scenario = self.scenario
        for key, formula in scenario.model.defaults.items():
            is_a_definition = key not in scenario.parameters and key not in scenario.initial
            if is_a_definition or (key in scenario.derived and key not in self.given):
                start[key] = evaluate(formula, start, operations=ON_ARRAYS)
