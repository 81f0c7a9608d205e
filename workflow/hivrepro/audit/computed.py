"""Our value for each number and outcome of a paper, computed without sight of the printed one."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.solution import Solution
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.audit.measures import Measures, of_figure, of_run
from hivrepro.errors import SolverError
from hivrepro.inputs.checks.measure_names import OF_FIGURES
from hivrepro.inputs.claims.formulas import Formulas
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario


class Value(NamedTuple):
    """A number or a word; or None, with the reason."""

    value: Any
    reason: str = ""


class Computed:
    """`scenarios` stand in place of the paper's own, as in a what-if."""

    def __init__(self, project: Project, paper: str, scenarios: Mapping[str, Scenario] | None = None) -> None:
        self.paper = paper
        self.spec = project.paper(paper)
        self.published = project.published(paper)
        self.formulas = Formulas(project, paper)
        self.runs: dict[str, Solution] = {}
        for name, scenario in (scenarios or project.scenarios_of(paper)).items():
            self.runs[name] = Solution(scenario, self.runs.values())
        self._scenarios: dict[str, OneScenario] = {}
        self._measures: dict[str, Measures] = {}

    def scenario(self, name: str) -> OneScenario:
        if name not in self._scenarios:
            self._scenarios[name] = OneScenario(self.runs[name], partial(closed_forms, self.paper))
        return self._scenarios[name]

    def number(self, key: str) -> Value:
        scenario, formula = self.scenario(self.published.numbers[key].scenario), self.formulas.of_number(key)
        value = scenario.number(formula)
        return Value(value) if math.isfinite(value) else Value(None, scenario.why_missing(formula))

    def outcome(self, key: str) -> Value:
        claim = self.published.outcomes[key]
        try:
            word = (
                self._of_figure(claim.scenario)[claim.measure]
                if claim.measure in OF_FIGURES
                else self.measures(claim.scenario).get(claim.measure)
            )
        except SolverError as error:
            return Value(None, str(error).partition(": ")[2])
        if word is None:
            run = self.runs[claim.scenario]
            return Value(
                None, " ".join(run.notes_on_r0 + run.notes_on_equilibrium).removesuffix(".") or "nothing falls"
            )
        return Value(word)

    def claims(self) -> dict[str, Value]:
        """By kind and key, as in number/fig10_R0."""
        found = {f"number/{key}": self.number(key) for key in self.published.numbers}
        return found | {
            f"outcome/{key}": self.outcome(key) for key, claim in self.published.outcomes.items() if claim.of
        }

    def measures(self, scenario: str) -> Measures:
        if scenario not in self._measures:
            base = self.runs[scenario].scenario.base
            known = next((run for run in self.runs.values() if run.scenario is base), None)
            self._measures[scenario] = of_run(
                self.paper, self.runs[scenario], known or (Solution(base) if base else None)
            )
        return self._measures[scenario]

    def everything(self) -> dict[str, Any]:
        """Each measure as 'scenario.measure', and under 'claims' each claim's value and reason."""
        found = {name: self.measures(name) for name in self.runs}
        for name, figure in self.spec.figures.items():
            if len(figure.runs) > 1:
                found[name] = found.get(name, {}) | self._of_figure(name)
        flat = {f"{name}.{measure}": value for name, own in found.items() for measure, value in own.items()}
        return flat | {"claims": self.claims()}

    def _of_figure(self, name: str) -> Measures:
        return of_figure([self.runs[run] for run in self.spec.figures[name].runs])
