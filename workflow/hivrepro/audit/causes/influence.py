"""Which printed parameters move a quantity, and how many parameter sets the search can afford for it."""

from collections.abc import Sequence

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.audit.causes.evaluation import Evaluator
from hivrepro.audit.causes.numbers import Quantity
from hivrepro.inputs.claims.digits import PrintedParameter
from hivrepro.model.quantities import uses
from hivrepro.model.scenario import Scenario

_STEP = 1e-4
_MOST_SETS = 150_000
"""For one kind of slip on one number, in a model of up to ten states whose sets are solved together."""
_MOST_RUNS = 300
_FEWEST = 16


class Influence:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self._slopes: dict[Quantity, dict[PrintedParameter, float]] = {}

    def affordable(self, quantity: Quantity) -> int:
        """It falls as the model grows, which bounds the time of the search."""
        system = system_of(self.evaluator.scenario(quantity.scenario).model)
        operations = len(system.graph.needed(system.rate_nodes)) or 1
        if quantity.closed_form:
            return _MOST_SETS
        if self.evaluator.is_quick(quantity):
            sets = _MOST_SETS * min(1, (10 / system.size) ** 2) * min(1, 2000 / operations)
        else:
            sets = _MOST_RUNS * min(1, 200 / operations)
        return max(int(sets / _solutions_for_one_value(quantity)), _FEWEST)

    def slopes(self, quantities: Sequence[Quantity]) -> list[dict[PrintedParameter, float]]:
        """For each quantity, its derivative by the logarithm of each parameter that moves it, largest first."""
        lacking = [quantity for quantity in dict.fromkeys(quantities) if quantity not in self._slopes]
        for name in dict.fromkeys(quantity.scenario for quantity in lacking):
            self._work_out([quantity for quantity in lacking if quantity.scenario == name])
        return [self._slopes[quantity] for quantity in quantities]

    def _work_out(self, quantities: list[Quantity]) -> None:
        scenario = self.evaluator.scenario(quantities[0].scenario)
        parameters = self._most_active(scenario, min(map(self.affordable, quantities)))
        if scenario.base and any(uses(quantity.formula, "base") for quantity in quantities):
            of_base = self._most_active(scenario.base, len(parameters))
            parameters = list(dict.fromkeys([*parameters, *of_base]))
        values = self.evaluator.under_factors(quantities, _one_at_a_time(parameters), checked=False)
        slopes = (values[:, -1:] - values[:, :-1]) / _STEP
        for quantity, own, size in zip(quantities, slopes, np.abs(values[:, -1]), strict=True):
            moving = np.flatnonzero(np.abs(own) > 1e-7 * size)
            order = moving[np.argsort(-np.abs(own[moving]), kind="stable")]
            self._slopes[quantity] = {parameters[column]: float(own[column]) for column in order}

    def _most_active(self, scenario: Scenario, most: int) -> list[PrintedParameter]:
        """Where there are too many to try: those that have the largest share in the flows through some state."""
        parameters = [own for own in self.evaluator.printed(scenario).values() if own.value]
        if len(parameters) <= most:
            return parameters
        system, final = system_of(scenario.model), scenario.final_parameters
        start = np.array([*scenario.initial.values()])
        with_no_state_empty = start + 1e-3 * np.abs(start).max()
        x = np.repeat(with_no_state_empty[:, None], len(parameters) + 1, axis=1)
        lowered = {own.name: final[own.name] * factors for own, factors in _one_at_a_time(parameters).items()}
        flows = system.turnover(x, system.parameter_array(final | lowered, scenario.years))
        changed, as_printed = flows[:, :-1], flows[:, -1:]
        shares = np.abs(changed - as_printed) / (as_printed + 1e-300)
        largest_first = np.argsort(-shares.max(axis=0), kind="stable")
        return [parameters[column] for column in largest_first[:most]]


def _solutions_for_one_value(quantity: Quantity) -> int:
    """A critical value takes a search for a root, and an elasticity takes differences."""
    if uses(quantity.formula, "critical"):
        return 70
    if uses(quantity.formula, "elasticity"):
        return 5
    return 1


def _one_at_a_time(parameters: Sequence[PrintedParameter]) -> dict[PrintedParameter, Array]:
    """Each is lowered a little in its own set. The last set has none lowered."""
    factors = np.ones((len(parameters), len(parameters) + 1))
    np.fill_diagonal(factors, np.exp(-_STEP))
    return dict(zip(parameters, factors, strict=True))
