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
        if final.get(name, start[name]) == start[name]:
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
    known = scenario.parameters.keys() - events.set_in_run(scenario.model)
    for at, assignments in scenario.timeline.items():
        found |= {name: evaluate(new, found, at, ON_ARRAYS) for name, new in assignments.items() if name in known}
    return found | dict(values)


def varied(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    final = scenario.final_parameters
    factors = {name: value / final[name] for name, value in values.items() if final.get(name)}
    start = start_values(scenario, values)
    changes = [
        replace(change, set={name: value * factors.get(name, 1) for name, value in change.set.items()})
        for change in scenario.changes
    ]
    moved = replace(
        scenario,
        parameters={name: float(start[name]) for name in scenario.parameters},
        initial={name: float(start[name]) for name in scenario.initial},
        changes=tuple(changes),
        derived=tuple(name for name in scenario.derived if name not in values),
    )
    return moved.ending_with(dict(values)) if scenario.timeline else moved


def in_base(scenario: Scenario, values: Values) -> dict[str, Any]:
    """The base's values, each moved by the same factor as the scenario's."""
    assert scenario.base
    own = scenario.final_parameters | scenario.initial
    theirs = scenario.base.final_parameters | scenario.base.initial
    shared = [name for name in values if name in theirs and (own[name] or not theirs[name])]
    return {name: values[name] * (theirs[name] / own[name] if own[name] else 1) for name in shared}
