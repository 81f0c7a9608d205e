"""The parameters that stand for the size of a population, such as the N of β S I / N."""

import math
from collections.abc import Collection

from hivrepro.model import population
from hivrepro.model.model import Flow, Model


def size_parameters(
    model: Model, parameters: dict[str, float], initial: dict[str, float], derived: Collection[str]
) -> dict[str, list[str]]:
    """Each with its states: all of them, or a group that people move within. It equals their initial total."""
    already_followed = model.used_by(model.defaults[key] for key in derived if key in initial)
    found = {}
    for states in (list(initial), *population.connected(model, list(initial))):
        size = sum(initial[state] for state in states)
        for key, value in parameters.items():
            is_candidate = size > 0 and math.isclose(value, size) and key not in {*already_followed, *derived}
            if is_candidate and _is_used_as_a_size(model, key):
                found[key] = states
    return found


def _is_used_as_a_size(model: Model, key: str) -> bool:
    """Equal values may be chance, as with a rate of 1 in a model of shares. So its place in the rates must fit too."""
    unit = model.parameter[key].unit
    if unit.powers:
        return unit.powers == (1, 0)

    using = [flow for flow in model.flows if key in model.used_in_rate[flow.name]]
    if any(_is_per_head(model, flow) for flow in using):
        return False
    divisors = [part.args[1] for formula in model.formulas_of_rates for part in formula.parts() if part.op == "div"]
    if key in model.used_by(divisor for divisor in divisors if divisor.op != "add"):
        return True

    # Births of μ N, beside deaths at the rate μ.
    rates_per_head = model.used_by(flow.rate for flow in model.flows if _is_per_head(model, flow))
    inflows = [flow for flow in using if flow.source is None]
    return any(model.used_in_rate[flow.name] & rates_per_head & model.parameter.keys() for flow in inflows)


def _is_per_head(model: Model, flow: Flow) -> bool:
    """Whether it is a constant rate times the state that it leaves."""
    return model.used_in_rate[flow.name] & model.state.keys() == {flow.source}
