"""The other quantities that the field also calls R0. A paper that means one of them is not wrong."""

import re
from collections import defaultdict
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.linear import eigenvalues
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.model import population
from hivrepro.model.formula import Formula, call, number
from hivrepro.model.model import Model
from hivrepro.model.quantities import R0, replaced, uses

_R0_START = Formula("R0_start")
_R0_OF_SHARES = Formula("in_shares", (R0,))
_MOST_PATCHES = 20


class Meaning(Enum):
    """What a paper's R0 is."""

    SQUARE = auto()
    SQUARE_ROOT = auto()
    AMONG_INITIAL_SUSCEPTIBLES = auto()
    OF_SHARES = auto()
    OF_A_PATCH = auto()


class Convention(NamedTuple):
    """It `is_usual` for this model where many papers would use it, and else it is only possible."""

    meaning: Meaning
    is_usual: bool
    states: tuple[str, ...] = ()
    """The infected states that it counts."""

    def applied_to(self, formula: Formula) -> Formula:
        return replaced(formula, {ours: self._in_place_of(ours) for ours in (R0, _R0_START)})

    def _in_place_of(self, ours: Formula) -> Formula:
        return {
            Meaning.SQUARE: call("pow", ours, number(2)),
            Meaning.SQUARE_ROOT: call("sqrt", ours),
            Meaning.AMONG_INITIAL_SUSCEPTIBLES: Formula("at", (Formula("Rt", value=self.states), number(0))),
            Meaning.OF_SHARES: _R0_OF_SHARES,
            Meaning.OF_A_PATCH: Formula("R0_of", value=self.states),
        }[self.meaning]


def conventions(run: OneScenario, formula: Formula) -> list[Convention]:
    """Those that belong to this sort of model, if the formula has R0."""
    if not uses(formula, "R0", "R0_start"):
        return []
    model = run.scenario.model
    found = []
    groups = population.connected(model, model.infected)
    alternates = _goes_in_two_steps(run)
    if alternates or len(groups) > 1:
        found += [Convention(Meaning.SQUARE, alternates), Convention(Meaning.SQUARE_ROOT, False)]
    if _keeps_its_susceptibles(run):
        found.append(Convention(Meaning.AMONG_INITIAL_SUSCEPTIBLES, True, tuple(model.infected)))
    if np.isnan(run.number(R0)) and np.isfinite(run.number(_R0_OF_SHARES)):
        found.insert(0, Convention(Meaning.OF_SHARES, True))
    if not uses(formula, "R0_of"):
        for patch in patches(model):
            splits_no_group = all(set(group) <= set(patch) or set(group).isdisjoint(patch) for group in groups)
            if splits_no_group and run.number(Formula("R0_of", value=patch)) > 0:
                found.append(Convention(Meaning.OF_A_PATCH, False, patch))
    return found


def patches(model: Model) -> list[tuple[str, ...]]:
    """Infected states that belong together: by the moves between them, by their group, or by their index."""
    by_group = defaultdict(list)
    by_index = defaultdict(list)
    for state in model.infected:
        by_group[model.state[state].group].append(state)
        by_index[_index(state)].append(state)

    candidates = [*population.connected(model, model.infected), *by_group.values(), *by_index.values()]
    found = dict.fromkeys(tuple(states) for states in candidates if len(states) < len(model.infected))
    return list(found)[:_MOST_PATCHES]


def _keeps_its_susceptibles(run: OneScenario) -> bool:
    """Whether nobody is born, and nothing would change without infection. The start then says who is susceptible."""
    has_no_births = all(flow.source for flow in run.scenario.model.flows)
    return has_no_births and not run.system.rates(run.solution.free.start, run.p).any()


def _goes_in_two_steps(run: OneScenario) -> bool:
    """Whether infection alternates, as between hosts and vectors. −R0 is then an eigenvalue of F V⁻¹ too."""
    r0 = run.number(R0)
    return r0 > 0 and bool(np.isclose(eigenvalues(run.solution.free.threshold.next_generation), -r0).any())


def _index(name: str) -> str:
    """The 1 of I1 or I_1, and the h of Ih."""
    return re.sub(r"^[^_\d]*_?", "", name) or name[1:]
