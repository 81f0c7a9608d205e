"""The kinds of slip that the search tries. Each is general: none knows a paper or a printed result."""

import math
import re
from collections.abc import Callable
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.audit.causes.influence import Influence
from hivrepro.audit.causes.printed_number import Number, Quantity
from hivrepro.audit.causes.slip import MANTISSAS, NO_SLIP, ROUND_TIMES, NewValue, Slip, parts_of
from hivrepro.audit.conventions import patches
from hivrepro.inputs.claims.digits import PrintedParameter
from hivrepro.model.formula import Formula
from hivrepro.model.quantities import ALONG_THE_RUN, SLOPES, uses
from hivrepro.model.switches import switches

REACH = 5.0
"""A round value is tried if it is within this factor of the printed one."""

MISREAD = "another quantity or unit"
DIGITS = "two neighbouring digits exchanged"
ROUNDED = "one rounded intermediate"
EXCHANGED = "two indices exchanged"
ROUNDED_TWICE = "two rounded intermediates"
EULER = "a fixed-step Euler run"
READ_EARLY = "a run read at a round year"
BORROWED = "a borrowed initial state"
HELD = "a switch held in one branch"
BOTH = "a borrowed state and a held switch"
ONE = "one round parameter"
TWO = "two round parameters"
KINDS = (MISREAD, DIGITS, ROUNDED, EXCHANGED, ROUNDED_TWICE, EULER, READ_EARLY, BORROWED, HELD, BOTH, ONE, TWO)
"""Simplest first."""

_DECIMALS = range(7)
_EULER_STEPS = (1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.01)
_MOST_EULER_STEPS = 40_000
_MOST_EXCHANGED = 60
_MOST_STARTS = 6


class Pairs(NamedTuple):
    """Too many to list, so `slip` makes the one at a position."""

    values: Array
    slip: Callable[[int], Slip]


def round_values(near: float, reach: float = REACH) -> list[float]:
    """The round values within a factor of `reach` of this one, without itself."""
    if near <= 0:
        return []
    lowest_power = math.floor(math.log10(near / reach))
    highest_power = math.ceil(math.log10(near * reach))
    values = []
    for power, mantissa in product(range(lowest_power, highest_power + 1), MANTISSAS):
        value = float(f"{mantissa}e{power}")
        is_within_reach = abs(math.log(value / near)) <= math.log(reach) + 1e-9
        if is_within_reach and not math.isclose(value, near):
            values.append(value)
    return values


class Kinds:
    def __init__(self, influence: Influence, reach: float = REACH) -> None:
        self.influence = influence
        self.evaluator = influence.evaluator
        self.reach = reach
        self.pairs = cache(self._pairs)
        self._listed = cache(self._list)

    def slips(self, kind: str, number: Number, given: Slip = NO_SLIP) -> list[Slip]:
        """The slips of one kind, each laid over `given`. Those of TWO come from `pairs`."""
        if kind == DIGITS:
            return [Slip(digits_exchanged=position) for position in range(1, number.printed.digits)]
        return self._listed(kind, number.quantity, given)

    def round_slips(self, parameter: PrintedParameter) -> list[Slip]:
        slips = []
        for value in round_values(parameter.value, self.reach):
            new_value = NewValue(parameter.name, value, printed=parameter.value)
            slips.append(Slip(new_values=(new_value,)))
        return slips

    def movers(self, quantity: Quantity) -> list[PrintedParameter]:
        """The parameters that move it, the most influential first, as many as the search can afford to try."""
        (sensitivities,) = self.influence.sensitivities([quantity])
        values_for_each = max(len(round_values(1.1, self.reach)), 1)
        most = max(self.influence.affordable(quantity) // values_for_each, 1)
        return list(sensitivities)[:most]

    def _list(self, kind: str, quantity: Quantity, given: Slip) -> list[Slip]:
        if kind == MISREAD:
            slips = self._misreadings(quantity)
        elif kind == EULER:
            slips = self._euler_runs(quantity)
        elif kind in (READ_EARLY, BORROWED, HELD, BOTH):
            slips = self._other_runs(kind, quantity, given)
        else:
            slips = self._of_parameters(kind, quantity)
            has_changes = self.evaluator.scenario(quantity.scenario).changes
            if has_changes and self.evaluator.is_quick(quantity):
                slips += [slip._replace(without_changes=True) for slip in slips]
        return list(dict.fromkeys(slip.over(given) for slip in slips))

    def _misreadings(self, quantity: Quantity) -> list[Slip]:
        found = [Slip(factor=100.0), Slip(factor=0.01)]
        if uses(quantity.formula, "R0"):
            found += [Slip(r0_power=2.0), Slip(r0_power=0.5)]
            found += [Slip(patch=patch) for patch in patches(self.evaluator.scenario(quantity.scenario).model)]
        if uses(quantity.formula, "elasticity"):
            found.append(Slip(plain_derivative=True))
        if uses(quantity.formula, "at", "final", "peak_time"):
            found.append(Slip(starts_at_one=True))
        return found

    def _euler_runs(self, quantity: Quantity) -> list[Slip]:
        scenario = self.evaluator.scenario(quantity.scenario)
        is_read_from_a_run = uses(quantity.formula, *ALONG_THE_RUN) and not uses(quantity.formula, *SLOPES)
        if not is_read_from_a_run or scenario.jumps:
            return []
        most_steps = _MOST_EULER_STEPS * min(1, self.influence.affordable(quantity) / 300)
        return [Slip(euler_step=step) for step in _EULER_STEPS if 2 <= scenario.years / step <= most_steps]

    def _other_runs(self, kind: str, quantity: Quantity, given: Slip) -> list[Slip]:
        """Each way to start the run, with each way to hold its switches, and each way to read it."""
        can_build_on_given = given == NO_SLIP or given.read_at is not None
        if uses(quantity.formula, *SLOPES, "critical") or not can_build_on_given:
            return []

        starts = [""]
        if kind in (BORROWED, BOTH):
            starts = self._other_starts(quantity.scenario)
        holds: list[bool | None] = [None]
        if kind in (HELD, BOTH):
            model = self.evaluator.scenario(quantity.scenario).model
            holds = [True, False] if switches(model) else []

        readings = _readings(kind, quantity.formula, given)
        return [reading._replace(start=start, hold=hold) for start, hold, reading in product(starts, holds, readings)]

    def _other_starts(self, name: str) -> list[str]:
        """Each other initial state of this model, among this paper's scenarios and those of the papers it builds on."""
        initial = self.evaluator.scenario(name).initial
        seen = [initial]
        names = []
        for run in self.evaluator.computed.runs.values():
            for other in reversed(run.scenario.lineage):
                if other.initial.keys() == initial.keys() and other.initial not in seen:
                    seen.append(other.initial)
                    names.append(other.name)
        return names[:_MOST_STARTS]

    def _of_parameters(self, kind: str, quantity: Quantity) -> list[Slip]:
        if kind == EXCHANGED:
            return self._exchanges(quantity)
        if kind == ROUNDED:
            return self._roundings(quantity, count=1)
        if kind == ROUNDED_TWICE:
            return self._roundings(quantity, count=2)
        slips = []
        for parameter in self.movers(quantity):
            slips += self.round_slips(parameter)
        return slips

    def _roundings(self, quantity: Quantity, count: int) -> list[Slip]:
        """Each choice of `count` intermediates of a closed form, with each number of decimals."""
        if not quantity.closed_form:
            return []
        intermediates = self.evaluator.code.intermediates
        slips = []
        for names in combinations(intermediates, count):
            for decimals in product(_DECIMALS, repeat=count):
                slips.append(Slip(rounded=tuple(zip(names, decimals, strict=True))))
        return slips

    def _exchanges(self, quantity: Quantity) -> list[Slip]:
        """Exchanges between parameters with the same letter, one of which moves the quantity or is 0."""
        scenario = self.evaluator.scenario(quantity.scenario)
        values = scenario.final_parameters
        printed = list(self.evaluator.printed(scenario))
        (sensitivities,) = self.influence.sensitivities([quantity])
        moving = [parameter.name for parameter in sensitivities if parameter.name in printed]
        moving_first = list(dict.fromkeys(moving + printed))[:_MOST_EXCHANGED]

        slips = []
        for first, second in combinations(moving_first, 2):
            if _letter(first) != _letter(second) or values[first] == values[second]:
                continue
            if first in moving or 0 in (values[first], values[second]):
                slips.append(Slip(exchanged=((first, second),)))
        return slips[: self.influence.affordable(quantity)]

    def _pairs(self, quantity: Quantity, given: Slip) -> Pairs:
        """All pairs of round values, of as many of the most influential parameters as the search can afford."""
        most_singles = math.isqrt(2 * self.influence.affordable(quantity))
        singles: list[Slip] = []
        parameter_of_single = []
        for parameter in self.movers(quantity):
            for slip in self.round_slips(parameter):
                if len(singles) < most_singles:
                    singles.append(slip)
                    parameter_of_single.append(parameter)

        # Each pair is two positions among the singles, of different parameters.
        parameters = list(dict.fromkeys(parameter_of_single))
        indices = np.array([parameters.index(parameter) for parameter in parameter_of_single], dtype=int)
        firsts, seconds = np.nonzero(indices[:, None] < indices)

        def slip_at(position: int) -> Slip:
            first = singles[firsts[position]]
            second = singles[seconds[position]]
            return first.over(second).over(given)

        if not firsts.size:
            return Pairs(np.empty(0), slip_at)

        new_values = np.array([slip.new_values[0].value for slip in singles])
        factors = {}
        for index, parameter in enumerate(parameters):
            in_each_single = np.where(indices == index, new_values / parameter.value, 1.0)
            factors[parameter] = in_each_single[firsts] * in_each_single[seconds]
        (values,) = self.evaluator.under_factors([quantity], factors, given)
        return Pairs(values, slip_at)


def _readings(kind: str, formula: Formula, given: Slip) -> list[Slip]:
    """The ways to read this formula from another run: as it is written, or at a round time."""
    readings = []
    if kind != READ_EARLY and uses(formula, *ALONG_THE_RUN):
        readings.append(NO_SLIP)
    if uses(formula, "equilibrium", "final"):
        readings += [Slip(read_at=time) for time in ROUND_TIMES if time > 0]
        if kind == HELD:  # That changes the equilibrium itself, as a borrowed start does not.
            readings.append(NO_SLIP)
    elif uses(formula, "R0") and (given == NO_SLIP or given.reads_r0):
        readings += [Slip(read_at=time, reads_r0=True) for time in ROUND_TIMES]
    if parts_of(formula):
        readings += [reading._replace(parts_rounded=True) for reading in readings]
    return readings


def _letter(name: str) -> str:
    """What is left of a name without its index."""
    found = re.match(r"[A-Z]?[a-z]+|[A-Z]", name)
    return found[0] if found else name
