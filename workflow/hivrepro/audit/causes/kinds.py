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
from hivrepro.audit.causes.numbers import Number, Quantity
from hivrepro.audit.causes.slip import MANTISSAS, NO_SLIP, ROUND_TIMES, NewValue, Slip, parts_of
from hivrepro.inputs.claims.digits import PrintedParameter
from hivrepro.model import population
from hivrepro.model.quantities import ALONG_THE_RUN, uses
from hivrepro.model.switches import switches
from hivrepro.plugins import offered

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
_MOST_PATCHES = 20


class Pairs(NamedTuple):
    """Too many to list, so `slip` makes the one at a position."""

    values: Array
    slip: Callable[[int], Slip]


def round_values(near: float, reach: float = REACH) -> list[float]:
    if near <= 0:
        return []
    powers = range(math.floor(math.log10(near / reach)), math.ceil(math.log10(near * reach)) + 1)
    values = (float(f"{mantissa}e{power}") for power in powers for mantissa in MANTISSAS)
    return [
        value
        for value in values
        if abs(math.log(value / near)) <= math.log(reach) + 1e-9 and not math.isclose(value, near)
    ]


class Kinds:
    def __init__(self, influence: Influence, reach: float = REACH) -> None:
        self.influence = influence
        self.evaluator = influence.evaluator
        self.reach = reach
        self.pairs = cache(self._pairs)
        self._listed = cache(self._list)

    def slips(self, kind: str, number: Number, given: Slip = NO_SLIP) -> list[Slip]:
        """Each laid over `given`. Those of TWO come from `pairs`."""
        if kind == DIGITS:
            return [Slip(digits_exchanged=position) for position in range(1, number.printed.digits)]
        return self._listed(kind, number.quantity, given)

    def round_slips(self, parameter: PrintedParameter) -> list[Slip]:
        values = round_values(parameter.value, self.reach)
        return [Slip((NewValue(parameter.name, value, parameter.value),)) for value in values]

    def movers(self, quantity: Quantity) -> list[PrintedParameter]:
        """The parameters that move it, the most influential first, as many as the search can afford to try."""
        (slopes,) = self.influence.slopes([quantity])
        values_for_each = max(len(round_values(1.1, self.reach)), 1)
        return list(slopes)[: max(self.influence.affordable(quantity) // values_for_each, 1)]

    def _list(self, kind: str, quantity: Quantity, given: Slip) -> list[Slip]:
        if kind == MISREAD:
            own = self._misreadings(quantity)
        elif kind == EULER:
            own = self._euler_runs(quantity)
        elif kind in (READ_EARLY, BORROWED, HELD, BOTH):
            own = self._other_runs(kind, quantity, given)
        else:
            own = self._of_parameters(kind, quantity)
            if self.evaluator.scenario(quantity.scenario).changes and self.evaluator.is_quick(quantity):
                own += [slip._replace(without_changes=True) for slip in own]
        return list(dict.fromkeys(slip.over(given) for slip in own))

    def _misreadings(self, quantity: Quantity) -> list[Slip]:
        found = [Slip(factor=100.0), Slip(factor=0.01)]
        if uses(quantity.formula, "R0"):
            found += [Slip(r0_power=2.0), Slip(r0_power=0.5)]
            found += [Slip(patch=patch) for patch in self._patches(quantity.scenario)]
        if uses(quantity.formula, "at", "final", "peak_time"):
            found.append(Slip(starts_at_one=True))
        return found

    def _patches(self, name: str) -> list[tuple[str, ...]]:
        """Infected states that belong together: by the moves between them, by their group, or by their index."""
        model = self.evaluator.scenario(name).model
        infected = model.infected
        by_group: dict[object, list[str]] = {}
        by_index: dict[str, list[str]] = {}
        for state in infected:
            index = re.sub(r"^[^_\d]*_?", "", state) or state[1:]
            by_group.setdefault(model.state[state].group, []).append(state)
            by_index.setdefault(index, []).append(state)
        patches = map(tuple, (*population.connected(model, infected), *by_group.values(), *by_index.values()))
        return [patch for patch in dict.fromkeys(patches) if len(patch) < len(infected)][:_MOST_PATCHES]

    def _euler_runs(self, quantity: Quantity) -> list[Slip]:
        scenario = self.evaluator.scenario(quantity.scenario)
        if not uses(quantity.formula, *ALONG_THE_RUN) or uses(quantity.formula, "elasticity") or scenario.jumps:
            return []
        most = _MOST_EULER_STEPS * min(1, self.influence.affordable(quantity) / 300)
        return [Slip(euler_step=step) for step in _EULER_STEPS if 2 <= scenario.years / step <= most]

    def _other_runs(self, kind: str, quantity: Quantity, given: Slip) -> list[Slip]:
        formula, scenario = quantity.formula, self.evaluator.scenario(quantity.scenario)
        if uses(formula, "elasticity", "critical") or (given != NO_SLIP and given.read_at is None):
            return []
        readings = [NO_SLIP] if kind != READ_EARLY and uses(formula, *ALONG_THE_RUN) else []
        if uses(formula, "equilibrium", "final"):
            readings += [Slip(read_at=time) for time in ROUND_TIMES[1:]]
            readings += [NO_SLIP] if kind == HELD else []
        elif uses(formula, "R0") and (given == NO_SLIP or given.reads_r0):
            readings += [Slip(read_at=time, reads_r0=True) for time in ROUND_TIMES]
        if parts_of(formula):
            readings += [reading._replace(parts_rounded=True) for reading in readings]
        starts = self._other_starts(quantity.scenario) if kind in (BORROWED, BOTH) else [""]
        holds = ([True, False] if switches(scenario.model) else []) if kind in (HELD, BOTH) else [None]
        return [reading._replace(start=start, hold=hold) for start in starts for hold in holds for reading in readings]

    def _other_starts(self, name: str) -> list[str]:
        """Each other initial state of this model, among this paper's scenarios and those of the papers it builds on."""
        initial = self.evaluator.scenario(name).initial
        found = {tuple(initial.items()): ""}
        for run in self.evaluator.computed.runs.values():
            for other in reversed(run.scenario.lineage):
                if other.initial.keys() == initial.keys():
                    found.setdefault(tuple(other.initial.items()), other.name)
        return [other for other in found.values() if other][:_MOST_STARTS]

    def _of_parameters(self, kind: str, quantity: Quantity) -> list[Slip]:
        if kind == ONE:
            return [slip for parameter in self.movers(quantity) for slip in self.round_slips(parameter)]
        if kind == EXCHANGED:
            return self._exchanges(quantity)
        names = offered(self.evaluator.paper, "measures", "INTERMEDIATES", ()) if quantity.closed_form else ()
        count = 1 if kind == ROUNDED else 2
        choices = product(combinations(names, count), product(_DECIMALS, repeat=count))
        return [Slip(rounded=tuple(zip(own, decimals, strict=True))) for own, decimals in choices]

    def _exchanges(self, quantity: Quantity) -> list[Slip]:
        """Between parameters with the same letter, one of which moves the quantity or is 0."""
        scenario = self.evaluator.scenario(quantity.scenario)
        final, printed = scenario.final_parameters, list(self.evaluator.printed(scenario))
        moving = [parameter.name for parameter in self.influence.slopes([quantity])[0] if parameter.name in printed]
        names = list(dict.fromkeys(moving + printed))[:_MOST_EXCHANGED]
        pairs = [
            (first, second)
            for first, second in combinations(names, 2)
            if _letter(first) == _letter(second)
            and final[first] != final[second]
            and (first in moving or not final[first] * final[second])
        ]
        return [Slip(exchanged=(pair,)) for pair in pairs[: self.influence.affordable(quantity)]]

    def _pairs(self, quantity: Quantity, given: Slip) -> Pairs:
        """Of the most influential parameters, as many as the search can afford."""
        most_singles = math.isqrt(2 * self.influence.affordable(quantity))
        singles = [(own, slip) for own in self.movers(quantity) for slip in self.round_slips(own)][:most_singles]
        parameters = list(dict.fromkeys(own for own, _ in singles))
        owners = np.array([parameters.index(own) for own, _ in singles], dtype=int)
        ratios = np.array([slip.new_values[0].value / own.value for own, slip in singles])
        firsts, seconds = np.nonzero(owners[:, None] < owners)

        def slip_at(position: int) -> Slip:
            return singles[firsts[position]][1].over(singles[seconds[position]][1]).over(given)

        if not firsts.size:
            return Pairs(np.empty(0), slip_at)
        factors = {}
        for index, parameter in enumerate(parameters):
            own = np.where(owners == index, ratios, 1.0)
            factors[parameter] = own[firsts] * own[seconds]
        return Pairs(self.evaluator.under_factors([quantity], factors, given)[0], slip_at)


def _letter(name: str) -> str:
    """What is left of a name without its index."""
    found = re.match(r"[A-Z]?[a-z]+|[A-Z]", name)
    return found[0] if found else name
