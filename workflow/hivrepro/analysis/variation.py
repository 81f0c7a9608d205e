"""A scenario with other values. Values that the model derives from them follow.

The values given are those in force at the end. A parameter that changes during the run is scaled throughout.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hivrepro.analysis.equations.codegen import ON_ARRAYS
from hivrepro.model import events
from hivrepro.model.formula import evaluate
from hivrepro.model.model import Values
from hivrepro.model.scenario import Scenario


@np.errstate(all="ignore")
def start_values(scenario: Scenario, values: Values) -> dict[str, Any]:
    """The parameters and the states at time 0."""
    final = scenario.final_parameters
    start: dict[str, Any] = scenario.parameters | scenario.initial
    for name, value in values.items():
        is_constant = name not in final or final[name] == start[name]
        if is_constant:
            start[name] = value
        elif final[name]:
            start[name] = start[name] * value / final[name]
    for name, formula in scenario.model.defaults.items():
        if name in scenario.derived and name not in values:
            start[name] = evaluate(formula, start, operations=ON_ARRAYS)
    return start


@np.errstate(all="ignore")
def final_values(scenario: Scenario, values: Values) -> dict[str, Any]:
    """The parameters at the end, and the states at time 0."""
    found = start_values(scenario, values)
    known_before_a_run = scenario.parameters.keys() - events.set_in_run(scenario.model)
    for at, assignments in scenario.timeline.items():
        before = dict(found)
        for name, formula in assignments.items():
            if name in known_before_a_run:
                found[name] = evaluate(formula, before, at, ON_ARRAYS)
    return found | dict(values)


def varied(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """The scenario with one set of other values."""
    final = scenario.final_parameters
    factors = {name: value / final[name] for name, value in values.items() if final.get(name)}
    changes = []
    for change in scenario.changes:
        scaled = {name: value * factors.get(name, 1) for name, value in change.set.items()}
        changes.append(replace(change, set=scaled))

    start = start_values(scenario, values)
    moved = replace(
        scenario,
        parameters={name: float(start[name]) for name in scenario.parameters},
        initial={name: float(start[name]) for name in scenario.initial},
        changes=tuple(changes),
        derived=tuple(name for name in scenario.derived if name not in values),
    )
    if scenario.timeline:
        return moved.ending_with(dict(values))
    return moved


def in_base(scenario: Scenario, values: Values) -> dict[str, Any]:
    """The base's values, each moved by the same factor as the scenario's."""
    assert scenario.base
    of_scenario = scenario.final_parameters | scenario.initial
    of_base = scenario.base.final_parameters | scenario.base.initial
    moved = {}
    for name, value in values.items():
        if name not in of_base:
            continue
        if of_scenario[name]:
            moved[name] = value * (of_base[name] / of_scenario[name])
        elif not of_base[name]:  # Both are zero.
            moved[name] = value
    return moved
