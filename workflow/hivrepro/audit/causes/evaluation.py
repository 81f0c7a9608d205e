"""What a paper's quantities come to under slips, or with other values of its printed parameters.

It uses the paper's closed forms where it has them, as its authors would have. Nothing here depends on a printed result.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array, admitted, system_of
from hivrepro.analysis.quantities import variation
from hivrepro.analysis.quantities.course import Course, EulerCourse
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.analysis.runs.simulation import Run
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.audit.causes.numbers import Quantity
from hivrepro.audit.causes.slip import NO_SLIP, Slip
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.audit.computed import Computed
from hivrepro.errors import SolverError
from hivrepro.inputs.claims.digits import PrintedParameter, printed_parameters
from hivrepro.inputs.project import Project
from hivrepro.model.formula import Formula, number
from hivrepro.model.quantities import R0, rewritten, uses
from hivrepro.model.scenario import Scenario
from hivrepro.model.switches import held

Factors = Mapping[PrintedParameter, Array]
"""For each parameter that moves, its factor in each set."""
_Columns = Callable[[Scenario], dict[str, Array]]
"""For a scenario or its base, the final values in each set of the parameters that move."""

_RELATIVE = 1e-10
_ENTRIES_IN_A_BLOCK = 2_000_000
_MOST_IN_A_BLOCK = 2048


class Evaluator:
    """Each method gives a row for each quantity and a column for each slip or set, with NaN where there is no value."""

    def __init__(self, project: Project, paper: str, computed: Computed) -> None:
        self.project = project
        self.paper = paper
        self.computed = computed
        self._known: dict[tuple[Quantity, int], dict[Slip, float]] = defaultdict(dict)
        self._printed: dict[str, dict[str, PrintedParameter]] = {}
        self._held = cache(held)
        self._reference = cache(self._new_reference)

    def scenario(self, name: str) -> Scenario:
        return self.computed.runs[name].scenario

    def printed(self, scenario: Scenario) -> dict[str, PrintedParameter]:
        if scenario.name not in self._printed:
            self._printed[scenario.name] = printed_parameters(self.project, self.project.scenario(scenario.name))
        return self._printed[scenario.name]

    def is_quick(self, quantity: Quantity) -> bool:
        return bool(quantity.closed_form) or self.computed.scenario(quantity.scenario).is_quick(quantity.formula)

    def under_slips(self, quantities: Sequence[Quantity], decimals: Sequence[int], slips: Sequence[Slip]) -> Array:
        """`decimals` are those printed for each quantity. Values are kept, so none is worked out twice."""
        entries = list(zip(quantities, decimals, strict=True))
        found = np.empty((len(entries), len(slips)))
        for column, slip in enumerate(slips):
            if slip.parts_rounded:
                found[:, column] = [self._with_parts_rounded(*entry, slip) for entry in entries]
        plain = [column for column, slip in enumerate(slips) if not slip.parts_rounded]
        self._work_out(quantities, [slips[column] for column in plain])
        for row, quantity in enumerate(quantities):
            known = self._known[quantity, 0]
            found[row, plain] = [known[slips[column]] for column in plain]
        return found

    def under_factors(
        self, quantities: Sequence[Quantity], factors: Factors, slip: Slip = NO_SLIP, checked: bool = True
    ) -> Array:
        """On top of a slip in parameters. Unless `checked`, a set need not be one that the model admits."""
        size = max(map(len, factors.values()), default=1)

        def columns(scenario: Scenario) -> dict[str, Array]:
            slipped = self._new_values(scenario, slip)
            final = scenario.final_parameters | slipped
            moved = {name: final[name] * factors[own] for name, own in self.printed(scenario).items() if own in factors}
            return {name: np.broadcast_to(value, size) for name, value in (slipped | moved).items()}

        found = np.empty((len(quantities), size))
        for rows in _by_scenario(quantities):
            own = [quantities[row] for row in rows]
            found[rows] = self._of_sets(own, slip.apart_from_values, columns, size, dict(slip.rounded), checked)
        return found

    def closed_form(self, scenario: str, measure: str, slip: Slip) -> Any:
        """Also one that is a word."""
        own = self._reference(scenario, _of_the_run(slip)).scenario
        values = variation.final_values(own, self._new_values(own, slip))
        return closed_forms(self.paper, values, dict(slip.rounded))[measure].item()

    def _with_parts_rounded(self, quantity: Quantity, decimals: int, slip: Slip) -> float:
        known = self._known[quantity, decimals]
        if slip not in known:
            known[slip] = self._of_one(quantity, slip, decimals)
        return known[slip]

    def _work_out(self, quantities: Sequence[Quantity], slips: Sequence[Slip]) -> None:
        for rows in _by_scenario(quantities):
            known = {quantities[row]: self._known[quantities[row], 0] for row in rows}
            lacking = [quantity for quantity, own in known.items() if any(slip not in own for slip in slips)]
            alike: dict[Slip, list[Slip]] = defaultdict(list)
            for slip in dict.fromkeys(slips):
                if any(slip not in known[quantity] for quantity in lacking):
                    alike[slip.apart_from_values].append(slip)
            for shared, own_slips in alike.items():
                for quantity, values in zip(lacking, self._of_alike(lacking, shared, own_slips), strict=True):
                    known[quantity].update(zip(own_slips, values.tolist(), strict=True))

    def _of_alike(self, quantities: list[Quantity], shared: Slip, slips: list[Slip]) -> Array:
        """Of one scenario, under slips that differ only in their values."""
        if slips == [shared] and not shared.is_in_parameters:
            return np.array([[self._of_one(quantity, shared)] for quantity in quantities])

        def columns(scenario: Scenario) -> dict[str, Array]:
            final, found = scenario.final_parameters, dict[str, Array]()
            for column, slip in enumerate(slips):
                for name, value in self._new_values(scenario, slip, final).items():
                    if name not in found:
                        found[name] = np.full(len(slips), final[name], dtype=float)
                    found[name][column] = value
            return found

        intermediates = {name for slip in slips for name, _ in slip.rounded}
        rounding = {name: np.array([dict(slip.rounded).get(name, np.nan) for slip in slips]) for name in intermediates}
        return self._of_sets(quantities, shared, columns, len(slips), rounding)

    def _of_one(self, quantity: Quantity, slip: Slip, decimals: int = 0) -> float:
        reference = self._reference(quantity.scenario, _of_the_run(slip))
        return reference.number(_formula(quantity, slip, reference, decimals))

    def _of_sets(
        self,
        quantities: list[Quantity],
        shared: Slip,
        columns: _Columns,
        size: int,
        rounding: dict[str, Any],
        checked: bool = True,
    ) -> Array:
        reference = self._reference(quantities[0].scenario, _of_the_run(shared))
        scenario = reference.scenario
        has_base = scenario.base and any(uses(quantity.formula, "base") for quantity in quantities)
        own, in_base = columns(scenario), columns(reference.base.scenario) if has_base else None
        final = variation.final_values(scenario, own)
        is_admitted = np.broadcast_to(admitted(scenario.model, final) | (not checked), size)
        found = np.full((len(quantities), size), np.nan)
        is_closed = [bool(quantity.closed_form) and shared.is_in_parameters for quantity in quantities]
        if any(is_closed):
            closed = closed_forms(self.paper, final, rounding)
            for row in np.flatnonzero(is_closed).tolist():
                found[row] = np.where(is_admitted, closed[quantities[row].closed_form], np.nan)
        formulas = {
            row: _formula(quantities[row], shared, reference) for row in range(len(quantities)) if not is_closed[row]
        }
        is_moved = _differs(own, scenario, size) | (
            _differs(in_base, reference.base.scenario, size) if in_base else False
        )
        for row, formula in formulas.items():
            if not is_moved.all():
                found[row, ~is_moved] = reference.number(formula)
        to_solve = np.flatnonzero(is_moved & is_admitted) if formulas else np.empty(0, dtype=int)
        block = int(
            np.clip(
                _ENTRIES_IN_A_BLOCK // max(reference.system.size**2, len(scenario.parameters)), 16, _MOST_IN_A_BLOCK
            )
        )
        for start in range(0, to_solve.size, block):
            some = to_solve[start : start + block]
            base_values = None if in_base is None else {name: column[some] for name, column in in_base.items()}
            sets = ManySets(reference, {name: column[some] for name, column in own.items()}, True, base_values)
            for row, formula in formulas.items():
                found[row, some] = sets.value(formula)
        return found

    def _new_values(self, scenario: Scenario, slip: Slip, final: dict[str, float] | None = None) -> dict[str, float]:
        final, printed = final or scenario.final_parameters, self.printed(scenario)
        found = {}
        for name, value, in_print in slip.new_values:
            if in_print is None and name in final:
                found[name] = value
            elif in_print and name in printed and printed[name].value == in_print:
                found[name] = value * (final[name] / in_print)
        for first, second in slip.exchanged:
            if first in final and second in final:
                found[first], found[second] = found.get(second, final[second]), found.get(first, final[first])
        return found

    def _new_reference(self, name: str, slip: Slip) -> OneScenario:
        if slip == NO_SLIP:
            return self.computed.scenario(name)
        course = partial(EulerCourse, step=slip.euler_step) if slip.euler_step else partial(Course, relative=_RELATIVE)
        solution = Solution(self._as_run(self.scenario(name), slip))
        return OneScenario(solution, partial(closed_forms, self.paper), course)

    def _as_run(self, scenario: Scenario, slip: Slip) -> Scenario:
        start = self.project.scenario(slip.start).initial if slip.start else {}
        takes_start = start.keys() == scenario.initial.keys()
        return replace(
            scenario,
            model=scenario.model if slip.hold is None else self._held(scenario.model, slip.hold),
            initial=start if takes_start else scenario.initial,
            changes=() if slip.without_changes else scenario.changes,
            base=scenario.base and self._as_run(scenario.base, slip),
        )


def _of_the_run(slip: Slip) -> Slip:
    """The part of a slip that makes another run."""
    return Slip(without_changes=slip.without_changes, start=slip.start, hold=slip.hold, euler_step=slip.euler_step)


def _by_scenario(quantities: Sequence[Quantity]) -> list[list[int]]:
    rows = defaultdict(list)
    for row, quantity in enumerate(quantities):
        rows[quantity.scenario].append(row)
    return list(rows.values())


def _differs(columns: dict[str, Array], scenario: Scenario, size: int) -> Array:
    final, differs = scenario.final_parameters, np.zeros(size, dtype=bool)
    for name, column in columns.items():
        differs |= column != final[name]
    return differs


def _formula(quantity: Quantity, slip: Slip, reference: OneScenario, decimals: int = 0) -> Formula:
    formula = slip.applied_to(quantity.formula, decimals)
    years = reference.scenario.years
    if slip.starts_at_one and years > 1:
        one_earlier = number(years - 1)
        formula = rewritten(
            formula, lambda part: Formula("at", (*part.args, one_earlier)) if part.op == "final" else part
        )
    if slip.reads_r0 and slip.read_at is not None and uses(formula, "R0"):
        r0 = number(_r0_at(reference, slip.read_at))
        formula = rewritten(formula, lambda part: r0 if part == R0 else part)
    return formula


def _r0_at(reference: OneScenario, time: float) -> float:
    """As if the uninfected of that moment were the disease-free state."""
    system = system_of(reference.scenario.model)

    def reading(run: Run) -> Array:
        x = run.states.copy()
        x[system.infected] = 0.0
        return Threshold(system, x, reference.p).r0

    try:
        return reference.course.at(reading, time)
    except SolverError:
        return math.nan
