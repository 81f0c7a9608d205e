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
from hivrepro.inputs.claims.claim_formulas import Formulas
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
        claim = self.published.numbers[key]
        scenario = self.scenario(claim.scenario)
        formula = self.formulas.of_number(key)
        value = scenario.number(formula)
        if math.isfinite(value):
            return Value(value)
        return Value(None, scenario.why_missing(formula))

    def outcome(self, key: str) -> Value:
        claim = self.published.outcomes[key]
        try:
            if claim.measure in OF_FIGURES:
                measures = self._of_figure(claim.scenario)
            else:
                measures = self.measures(claim.scenario)
        except SolverError as error:
            return Value(None, error.reason)
        if claim.measure in measures:
            return Value(measures[claim.measure])

        run = self.runs[claim.scenario]
        notes = " ".join(run.notes_on_r0 + run.notes_on_equilibrium)
        return Value(None, notes.removesuffix(".") or "nothing falls")

    def claims(self) -> dict[str, Value]:
        """Our values by kind and key, as in number/fig10_R0."""
        values = {}
        for key in self.published.numbers:
            values[f"number/{key}"] = self.number(key)
        for key, claim in self.published.outcomes.items():
            if claim.of:
                values[f"outcome/{key}"] = self.outcome(key)
        return values

    def measures(self, scenario: str) -> Measures:
        if scenario not in self._measures:
            run = self.runs[scenario]
            self._measures[scenario] = of_run(self.paper, run, self._base_of(run))
        return self._measures[scenario]

    def everything(self) -> dict[str, Any]:
        """Each measure as 'scenario.measure', and under 'claims' each claim's value and reason."""
        by_name = {name: self.measures(name) for name in self.runs}
        for name, figure in self.spec.figures.items():
            if len(figure.runs) > 1:
                by_name[name] = by_name.get(name, {}) | self._of_figure(name)

        flat: dict[str, Any] = {}
        for name, measures in by_name.items():
            for measure, value in measures.items():
                flat[f"{name}.{measure}"] = value
        flat["claims"] = self.claims()
        return flat

    def _base_of(self, run: Solution) -> Solution | None:
        """The base over its own years. It is not solved again if it is among the paper's runs."""
        base = run.scenario.base
        if base is None:
            return None
        for other in self.runs.values():
            if other.scenario is base:
                return other
        return Solution(base)

    def _of_figure(self, name: str) -> Measures:
        return of_figure([self.runs[run] for run in self.spec.figures[name].runs])
