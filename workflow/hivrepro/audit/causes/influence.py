"""Which printed parameters move a quantity, and how many parameter sets the search can afford for it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.audit.causes.printed_number import Quantity
from hivrepro.audit.causes.under_slips import Evaluator
from hivrepro.inputs.claims.digits import PrintedParameter
from hivrepro.model.quantities import SLOPES, uses
from hivrepro.model.scenario import Scenario

_STEP = 1e-4
_MOST_SETS = 150_000
"""For one kind of slip on one number, in a model of up to ten states whose sets are solved together."""
_MOST_RUNS = 300
_FEWEST = 16


class Influence:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self._sensitivities: dict[Quantity, dict[PrintedParameter, float]] = {}

    def affordable(self, quantity: Quantity) -> int:
        """How many parameter sets one kind of slip may take. It falls as the model grows, which bounds the time."""
        if quantity.closed_form:
            return _MOST_SETS
        system = system_of(self.evaluator.scenario(quantity.scenario).model)
        operations = len(system.graph.needed(system.rate_nodes)) or 1
        if self.evaluator.is_quick(quantity):
            for_its_states = min(1, (10 / system.size) ** 2)
            for_its_rates = min(1, 2000 / operations)
            sets = _MOST_SETS * for_its_states * for_its_rates
        else:
            sets = _MOST_RUNS * min(1, 200 / operations)
        return max(int(sets / _solutions_for_one_value(quantity)), _FEWEST)

    def sensitivities(self, quantities: Sequence[Quantity]) -> list[dict[PrintedParameter, float]]:
        """For each quantity, its derivative by the logarithm of each parameter that moves it, largest first."""
        lacking = [quantity for quantity in dict.fromkeys(quantities) if quantity not in self._sensitivities]
        for name in dict.fromkeys(quantity.scenario for quantity in lacking):
            self._work_out([quantity for quantity in lacking if quantity.scenario == name])
        return [self._sensitivities[quantity] for quantity in quantities]

    def _work_out(self, quantities: list[Quantity]) -> None:
        """By one-sided differences, for quantities of one scenario."""
        scenario = self.evaluator.scenario(quantities[0].scenario)
        parameters = self._most_active(scenario, most=min(map(self.affordable, quantities)))
        if scenario.base and any(uses(quantity.formula, "base") for quantity in quantities):
            of_base = self._most_active(scenario.base, most=len(parameters))
            parameters = list(dict.fromkeys([*parameters, *of_base]))

        values = self.evaluator.under_factors(quantities, _one_at_a_time(parameters), checked=False)
        for quantity, row in zip(quantities, values, strict=True):
            as_printed = row[-1]
            derivatives = (as_printed - row[:-1]) / _STEP
            moving = np.flatnonzero(np.abs(derivatives) > 1e-7 * np.abs(as_printed))
            largest_first = moving[np.argsort(-np.abs(derivatives[moving]), kind="stable")]
            self._sensitivities[quantity] = {parameters[column]: float(derivatives[column]) for column in largest_first}

    def _most_active(self, scenario: Scenario, most: int) -> list[PrintedParameter]:
        """Its parameters. Where there are too many to try: those with the largest share in some state's flows."""
        parameters = [parameter for parameter in self.evaluator.printed(scenario).values() if parameter.value]
        if len(parameters) <= most:
            return parameters

        system = system_of(scenario.model)
        start = np.array([*scenario.initial.values()])
        with_no_state_empty = start + 1e-3 * np.abs(start).max()
        x = np.repeat(with_no_state_empty[:, None], len(parameters) + 1, axis=1)
        values: dict[str, Any] = dict(scenario.final_parameters)
        for parameter, factors in _one_at_a_time(parameters).items():
            values[parameter.name] = values[parameter.name] * factors

        flows = system.turnover(x, system.parameter_array(values, scenario.years))
        as_printed = flows[:, -1:]
        shares = np.abs(flows[:, :-1] - as_printed) / (as_printed + 1e-300)
        largest_first = np.argsort(-shares.max(axis=0), kind="stable")
        return [parameters[column] for column in largest_first[:most]]


def _solutions_for_one_value(quantity: Quantity) -> int:
    """A critical value takes a search for a root, and an elasticity takes differences."""
    if uses(quantity.formula, "critical"):
        return 70
    if uses(quantity.formula, *SLOPES):
        return 5
    return 1


def _one_at_a_time(parameters: Sequence[PrintedParameter]) -> dict[PrintedParameter, Array]:
    """Each is lowered a little in its own set. The last set has none lowered."""
    factors = np.ones((len(parameters), len(parameters) + 1))
    np.fill_diagonal(factors, np.exp(-_STEP))
    return dict(zip(parameters, factors, strict=True))
