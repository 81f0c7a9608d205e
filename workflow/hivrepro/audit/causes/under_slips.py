"""What a paper's quantities come to under slips, or with other values of its printed parameters.

It uses the paper's closed forms where it has them, as its authors would have. Nothing here depends on a printed result.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array, admitted
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.analysis.variation import Variation
from hivrepro.audit.causes.early_readings import EarlyReadings
from hivrepro.audit.causes.printed_number import Quantity
from hivrepro.audit.causes.slip import NO_SLIP, ROUND_TIMES, Slip
from hivrepro.audit.causes.slipped_runs import SlippedScenarios
from hivrepro.audit.closed_forms import Rounding, closed_forms
from hivrepro.audit.computed import Computed
from hivrepro.inputs.claims.digits import PrintedParameter
from hivrepro.model.formula import Formula
from hivrepro.model.quantities import uses
from hivrepro.model.scenario import Scenario

Factors = Mapping[PrintedParameter, Array]
"""For each parameter that moves, its factor in each set."""
_Columns = Callable[[Scenario], dict[str, Array]]
"""For a scenario or its base, the final values in each set of the parameters that move."""

_ENTRIES_IN_A_BLOCK = 2_000_000
_MOST_IN_A_BLOCK = 2048


class Evaluator:
    """Values come with a row for each quantity and a column for each slip or set, and with NaN where there is none."""

    def __init__(self, computed: Computed) -> None:
        self.code = computed.paper.code
        self.computed = computed
        self._scenarios = SlippedScenarios(computed)
        self.printed = self._scenarios.printed
        self._of_parameter_slips: dict[Quantity, dict[Slip, float]] = defaultdict(dict)
        self._of_other_slip = cache(self._work_out_other_slip)
        self._early_readings = cache(EarlyReadings)

    def scenario(self, name: str) -> Scenario:
        return self.computed.runs[name].scenario

    def is_quick(self, quantity: Quantity) -> bool:
        """Whether many sets can be worked out together, with no run for each."""
        if quantity.closed_form:
            return True
        return self.computed.scenario(quantity.scenario).is_quick(quantity.formula)

    def under_slips(self, quantities: Sequence[Quantity], decimals: Sequence[int], slips: Sequence[Slip]) -> Array:
        """`decimals` are those printed for each quantity. Values are kept, so none is worked out twice."""
        in_parameters = [slip for slip in slips if slip.is_in_parameters]
        for rows in _by_scenario(quantities):
            self._work_out_parameter_slips([quantities[row] for row in rows], in_parameters)

        found = np.empty((len(quantities), len(slips)))
        for row, quantity in enumerate(quantities):
            known = self._of_parameter_slips[quantity]
            for column, slip in enumerate(slips):
                value = known.get(slip)
                if value is None:
                    value = self._of_other_slip(quantity, decimals[row], slip)
                found[row, column] = value
        return found

    def under_factors(
        self, quantities: Sequence[Quantity], factors: Factors, slip: Slip = NO_SLIP, checked: bool = True
    ) -> Array:
        """The factors apply on top of `slip`. Unless `checked`, a set need not be one that the model admits."""
        size = max(map(len, factors.values()), default=1)

        def columns(scenario: Scenario) -> dict[str, Array]:
            values: dict[str, Any] = self._scenarios.new_values(scenario, slip)
            final = scenario.final_parameters | values
            for name, parameter in self.printed(scenario).items():
                if parameter in factors:
                    values[name] = final[name] * factors[parameter]
            return {name: np.broadcast_to(value, size) for name, value in values.items()}

        found = np.empty((len(quantities), size))
        for rows in _by_scenario(quantities):
            of_scenario = [quantities[row] for row in rows]
            found[rows] = self._of_sets(of_scenario, slip.without_changes, columns, size, dict(slip.rounded), checked)
        return found

    def closed_form(self, scenario: str, measure: str, slip: Slip) -> Any:
        """The value of one of the paper's closed forms under a slip. It may be a word."""
        parameters = self._scenarios.under(scenario, slip).parameters
        values = closed_forms(self.code, parameters, dict(slip.rounded))
        return values[measure].item()

    def _work_out_other_slip(self, quantity: Quantity, decimals: int, slip: Slip) -> float:
        run = self._scenarios.under(quantity.scenario, slip)
        formula = slip.applied_to(quantity.formula, decimals, run.scenario.years)
        if slip.read_at is None:
            return run.number(formula)
        if slip.reads_r0 == uses(formula, "equilibrium", "final"):  # The slip is in another sort of quantity.
            return self.computed.scenario(quantity.scenario).number(quantity.formula)

        times = ROUND_TIMES if slip.read_at in ROUND_TIMES else (slip.read_at,)
        values = self._early_readings(run, times).value(formula)
        return float(values[times.index(slip.read_at)])

    def _work_out_parameter_slips(self, quantities: list[Quantity], slips: list[Slip]) -> None:
        """Work out and keep the missing values, for quantities of one scenario, which share their solutions."""
        known = self._of_parameter_slips
        wanted = set(slips)
        lacking = []
        missing = set()
        for quantity in quantities:
            unknown = wanted.difference(known[quantity])
            if unknown:
                lacking.append(quantity)
                missing |= unknown
        new = [slip for slip in dict.fromkeys(slips) if slip in missing]

        for without_changes in (False, True):
            batch = [slip for slip in new if slip.without_changes == without_changes]
            if not batch:
                continue
            values = self._of_sets(lacking, without_changes, self._columns_of(batch), len(batch), _rounding_of(batch))
            for quantity, row in zip(lacking, values.tolist(), strict=True):
                known[quantity].update(zip(batch, row, strict=True))

    def _columns_of(self, slips: list[Slip]) -> _Columns:
        def columns(scenario: Scenario) -> dict[str, Array]:
            final = scenario.final_parameters
            found: dict[str, Array] = {}
            for column, slip in enumerate(slips):
                for name, value in self._scenarios.new_values(scenario, slip).items():
                    if name not in found:
                        found[name] = np.full(len(slips), final[name], dtype=float)
                    found[name][column] = value
            return found

        return columns

    def _of_sets(
        self,
        quantities: list[Quantity],
        without_changes: bool,
        columns: _Columns,
        size: int,
        rounding: Rounding,
        checked: bool = True,
    ) -> Array:
        """The quantities of one scenario in `size` parameter sets."""
        reference = self._scenarios.under(quantities[0].scenario, Slip(without_changes=without_changes))
        scenario = reference.scenario
        final = Variation.throughout(scenario, columns(scenario)).final
        is_admitted = np.ones(size, dtype=bool)
        if checked:
            is_admitted &= admitted(scenario.model, final)

        found = np.full((len(quantities), size), np.nan)
        has_closed_form = np.array([bool(quantity.closed_form) for quantity in quantities])
        if has_closed_form.any():
            closed = closed_forms(self.code, final, rounding)
            for row in np.flatnonzero(has_closed_form):
                found[row] = closed[quantities[row].closed_form]

        formulas = [quantity.formula for quantity in quantities if not quantity.closed_form]
        if formulas:
            found[~has_closed_form] = _solved(reference, formulas, columns, is_admitted)
        return np.where(is_admitted, found, np.nan)


def _solved(reference: OneScenario, formulas: list[Formula], columns: _Columns, is_wanted: Array) -> Array:
    """Solve the wanted sets, in blocks that keep memory flat. One in which nothing moves has the reference's values."""
    size = is_wanted.size
    of_scenario = columns(reference.scenario)
    is_moved = _is_moved(of_scenario, reference.scenario, size)
    of_base = {}
    if any(uses(formula, "base") for formula in formulas):
        of_base = columns(reference.base.scenario)
        is_moved |= _is_moved(of_base, reference.base.scenario, size)

    found = np.full((len(formulas), size), np.nan)
    if not is_moved.all():
        found[:, ~is_moved] = [[reference.number(formula)] for formula in formulas]

    entries_of_a_set = max(reference.system.size**2, len(reference.scenario.parameters))
    block_size = int(np.clip(_ENTRIES_IN_A_BLOCK // entries_of_a_set, 16, _MOST_IN_A_BLOCK))
    to_solve = np.flatnonzero(is_moved & is_wanted)
    for start in range(0, to_solve.size, block_size):
        block = to_solve[start : start + block_size]
        values = {name: column[block] for name, column in of_scenario.items()}
        base_values = {name: column[block] for name, column in of_base.items()}
        in_base = Variation.throughout(reference.base.scenario, base_values) if reference.scenario.base else None
        variation = Variation.throughout(reference.scenario, values)
        sets = ManySets(reference, variation, near=reference, in_base=in_base, size=block.size, only_roots=True)
        found[:, block] = [sets.value(formula) for formula in formulas]
    return found


def _by_scenario(quantities: Sequence[Quantity]) -> list[list[int]]:
    """The positions of the quantities, in one list for each scenario."""
    rows = defaultdict(list)
    for row, quantity in enumerate(quantities):
        rows[quantity.scenario].append(row)
    return list(rows.values())


def _is_moved(columns: dict[str, Array], scenario: Scenario, size: int) -> Array:
    final = scenario.final_parameters
    is_moved = np.zeros(size, dtype=bool)
    for name, column in columns.items():
        is_moved |= column != final[name]
    return is_moved


def _rounding_of(slips: list[Slip]) -> Rounding:
    rounding: dict[str, Array] = {}
    for column, slip in enumerate(slips):
        for name, decimals in slip.rounded:
            if name not in rounding:
                rounding[name] = np.full(len(slips), np.nan)
            rounding[name][column] = decimals
    return rounding
