"""States that hold the sum of others, as N does where it has an equation of its own."""

import math
from dataclasses import replace

from hivrepro.model import population
from hivrepro.model.formula import value_of
from hivrepro.model.model import Model, total

_MOST_TRIED = 8


def without_totals_in_population(model: Model) -> Model:
    """Unless the model names its population, that is all its states but these."""
    if model.names_its_population:
        return model
    groups = population.connected(model, list(model.state))
    alone = [name for name, *others in groups if not others and name in model.in_rates and name not in model.infected]
    totals = []
    for name in alone[:_MOST_TRIED]:
        sums = [[other for other in model.state if other != name], *(group for group in groups if len(group) > 1)]
        if any(_is_sum_of(model, name, states) for states in sums[:_MOST_TRIED] if len(states) > 1):
            totals.append(name)
    if not totals:
        return model
    counted = [name for name in model.population.names if name not in totals]
    return replace(model, population=total(counted), reading=replace(model.reading, totals=tuple(totals)))


def _is_sum_of(model: Model, name: str, states: list[str]) -> bool:
    """Whether it changes as their sum does while it equals that, at arbitrary values."""
    values = model.arbitrary_values()
    values[name] = sum(values[state] for state in states)
    values = model.with_definitions(values)
    own, *theirs = (value_of(model.derivatives[state], values) for state in (name, *states))
    return own != 0 and math.isclose(own, sum(theirs), rel_tol=1e-9)
