"""The model of a population's shares, for a population that grows or shrinks without end."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from hivrepro.analysis.equations.system import system_of
from hivrepro.model.formula import call, number
from hivrepro.model.formula import name as named
from hivrepro.model.model import Definition, Flow, Model, Unit, total
from hivrepro.model.scenario import Scenario

_GROWTH = "growth of the whole"
_LARGE = 1e15
"""A population is taken to be this many times its size, so that a constant inflow no longer counts."""


def in_shares(scenario: Scenario, is_growing: bool) -> Scenario | None:
    """The scenario with its total held fixed. None unless twice the people mean twice every flow, in the long run."""
    factor = _LARGE if is_growing else 1.0
    if scenario.jumps or not _doubles(scenario, factor):
        return None
    initial = {state: size * factor for state, size in scenario.initial.items()}
    return replace(scenario, model=_diluted(scenario.model), initial=initial, derived=(), base=None)


def _doubles(scenario: Scenario, factor: float) -> bool:
    system = system_of(scenario.model)
    size = max(scenario.initial.values()) * factor
    x = size * np.random.default_rng(0).uniform(0.1, 1, (system.size, 1))
    p = system.parameter_array(scenario.final_parameters, scenario.years)
    misses = np.abs(system.derivatives(2 * x, p) - 2 * system.derivatives(x, p))
    return bool(np.all(misses <= 1e-11 * system.turnover(x, p)))


@lru_cache(maxsize=32)
def _diluted(model: Model) -> Model:
    """Every state also loses the share by which the whole population grows."""
    live = [state for state in model.state if state in model.in_rates]
    gains = []
    for flow in model.flows:
        gain = sum(flow.changes.get(state, 0) for state in live)
        if gain:
            gains.append(call("mul", number(gain), flow.rate))
    growth = Definition(_GROWTH, "g", "", Unit(), call("div", call("add", *gains), total(live)))

    dilution = []
    for state in model.state:
        rate = call("mul", named(_GROWTH), named(state))
        dilution.append(Flow(f"dilution of {state}", {state: -1.0}, rate, signed=True))
    definitions = (*model.definitions, growth)
    return replace(model, name=f"{model.name} in shares", definitions=definitions, flows=(*model.flows, *dilution))
