"""A total that the flows keep at one value, as with shares that add up to 1, but that they do not conserve elsewhere.

Such equations have an eigenvalue that points off the total, and rounding can carry a run away along it. Neither says
anything of the model.
"""

from dataclasses import replace

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.variation import Variation
from hivrepro.model import population
from hivrepro.model.formula import call, conjuncts, name
from hivrepro.model.model import Definition, Flow, Model, Unit, total
from hivrepro.model.scenario import Scenario
from hivrepro.text import unused

_POINTS = 6


def on_its_totals(scenario: Scenario) -> Scenario:
    """With a model that is the same on each such total, and conserves it. Most scenarios have none."""
    model = scenario.model
    declared = _declared_totals(model)
    groups = [list(model.state), *population.connected(model, list(model.state))]
    of_shares = [group for group in groups if np.isclose(sum(map(scenario.initial.__getitem__, group)), 1, rtol=1e-9)]
    for states in declared + of_shares:
        if _needs_keeping(replace(scenario, model=model), states, is_declared=states in declared):
            model = _conserving(model, states)
    return scenario if model is scenario.model else replace(scenario, model=model)


def _declared_totals(model: Model) -> list[list[str]]:
    """The states of each constraint such as s + i + r == 1."""
    parts = [part for constraint in model.initial_constraints for part in conjuncts(constraint.holds)]
    totals = [[state for state in model.state if state in model.used_by([part])] for part in parts if part.op == "eq"]
    return [states for states in totals if len(states) > 1]


@np.errstate(all="ignore")
def _needs_keeping(scenario: Scenario, states: list[str], is_declared: bool) -> bool:
    """Whether the total is at rest at its own value, for any rates, and not at others.

    One that only returns to its value at a constant rate, as with births that balance deaths, is left as it is unless
    the model declares it. That rate is an eigenvalue which papers list.
    """
    on_total, turnover = _change_of_total(scenario, states, 1.0)
    off_total, _ = _change_of_total(scenario, states, 0.5)
    is_invariant = np.all(np.abs(on_total) <= 1e-11 * turnover)
    is_conserved = np.all(np.abs(off_total) <= 1e-11 * turnover)
    if not is_invariant or is_conserved:
        return False
    with_own_rates, _ = _change_of_total(scenario, states, 0.5, spread=1.0)
    return is_declared or not np.allclose(with_own_rates, with_own_rates[0], rtol=1e-9, atol=0)


def _change_of_total(scenario: Scenario, states: list[str], share: float, spread: float = 1.2) -> tuple[Array, Array]:
    """At random states that have this share of the initial total; and all the flows through them there."""
    system = system_of(scenario.model)
    random = np.random.default_rng(0)
    fixed = {
        *scenario.derived,
        *scenario.sizes,
        *(key for each in scenario.model.initial_constraints for key in each.keys),
    }
    free = {key: value for key, value in scenario.final_parameters.items() if key not in fixed}
    values = {key: value * spread ** random.uniform(-1, 0, _POINTS) for key, value in free.items()}
    p = np.broadcast_to(
        system.parameter_array(Variation.at_the_end(scenario, values).final), (len(scenario.parameters) + 1, _POINTS)
    )

    rows = system.rows_of(states)
    x = random.uniform(0.1, 1, (system.size, _POINTS))
    x[rows] *= share * sum(scenario.initial[state] for state in states) / x[rows].sum(axis=0)
    return system.derivatives(x, p)[rows].sum(axis=0), system.turnover(x, p)[rows].sum(axis=0)


def _conserving(model: Model, states: list[str]) -> Model:
    """Each state gives back its share of any change in the total."""
    change = call("add", *(model.derivatives[state] for state in states))
    drift = Definition(unused("drift", model.symbols), "", "", Unit(""), call("div", change, total(states)))
    flows = [
        Flow(f"{drift.name}_{state}", {state: -1}, call("mul", name(drift.name), name(state)), signed=True)
        for state in states
    ]
    return replace(model, definitions=(*model.definitions, drift), flows=(*model.flows, *flows))
