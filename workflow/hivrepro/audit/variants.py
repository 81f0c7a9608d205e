"""Departures from the printed parameters or arithmetic, and what a paper's quantities are under them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hivrepro.analysis.equilibria import Equilibria
from hivrepro.audit import measures
from hivrepro.errors import InputError, suggest
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import VariantSpec
from hivrepro.model.model import Values
from hivrepro.model.scenario import Scenario
from hivrepro.papers import Rounding, formulas_of


@dataclass(frozen=True)
class Departure:
    set: dict[str, float] = field(default_factory=dict)
    exchange: tuple[str, ...] = ()
    round: dict[str, int] = field(default_factory=dict)
    before_changes: bool = False
    given: "Departure | None" = None

    def parameters(self, scenario: Scenario) -> dict[str, float]:
        if self.before_changes:
            scenario = Scenario(scenario.name, "", scenario.model, scenario.parameters, {}, scenario.years)
        p = self.given.parameters(scenario) if self.given else scenario.final_parameters
        return p | self.set | {a: p[b] for a, b in zip(self.exchange, reversed(self.exchange), strict=True)}

    @property
    def rounding(self) -> dict[str, int]:
        return (self.given.rounding if self.given else {}) | self.round

    def __str__(self) -> str:
        """This departure alone, without the one it is laid over."""
        parts = [f"{name} = {value:g}" for name, value in sorted(self.set.items())]
        parts += [" ↔ ".join(sorted(self.exchange))] * bool(self.exchange)
        parts += [f"{name.replace('_', ' ')} to {decimals} decimals" for name, decimals in self.round.items()]
        return ", ".join(parts + ["before the change"] * self.before_changes)


def named_variant(project: Project, paper: str, name: str | None) -> Departure:
    """A variant of config/published; for None, no departure at all."""
    if name is None:
        return Departure()
    spec: VariantSpec = project.published(paper).variants[name]
    known = formulas_of(paper).INTERMEDIATES
    for unknown in spec.round.keys() - set(known):
        cause = f"unknown intermediate; {suggest(unknown, known)}"
        raise InputError(project.published_file(paper), f"variants.{name}.round.{unknown}", cause)
    given = named_variant(project, paper, spec.given) if spec.given else None
    return Departure(spec.set, spec.exchange or (), spec.round, spec.before_changes, given)


@np.errstate(all="ignore")
def evaluate(scenario: Scenario, measure: str, parameters: Values, rounding: Rounding) -> Any:
    """A quantity as the authors would have had it: by their closed form, where they give one."""
    parameters = {name: np.asarray(value) for name, value in parameters.items()}
    closed = formulas_of(scenario.paper).closed_forms(parameters, rounding)
    if measure in closed:
        return closed[measure]
    return measures.general(Equilibria(scenario.model, parameters))[measure]


def value_under(departure: Departure, project: Project, paper: str, of: str) -> Any:
    """The quantity 'scenario.measure' under a departure."""
    name, _, measure = of.partition(".")
    scenario = project.scenario(f"{paper}/{name}")
    return np.asarray(evaluate(scenario, measure, departure.parameters(scenario), departure.rounding)).item()
