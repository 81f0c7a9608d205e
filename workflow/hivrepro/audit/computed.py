"""Our value for each number and outcome of a paper, computed without sight of the printed one."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.solution import Solution
from hivrepro.audit import outcomes
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.errors import SolverError
from hivrepro.inputs.claims.claim_formulas import Formulas
from hivrepro.inputs.claims.outcome_words import OF_FIGURES
from hivrepro.inputs.paper import Paper
from hivrepro.model.formula import Formula, call, number
from hivrepro.model.quantities import outermost_quantities
from hivrepro.model.scenario import Scenario

Measures = dict[str, float | str]


class Value(NamedTuple):
    """A number or a word, with a remark if it needs one; or None, with the reason."""

    value: Any
    reason: str = ""


class Computed:
    """`scenarios` stand in place of the paper's own, as in a what-if."""

    def __init__(self, paper: Paper, scenarios: Mapping[str, Scenario] | None = None) -> None:
        self.paper = paper
        self.spec = paper.spec
        self.published = paper.published
        self.formulas = Formulas(paper)
        self.runs: dict[str, Solution] = {}
        for name, scenario in (scenarios or paper.scenarios).items():
            self.runs[name] = Solution(scenario, self.runs.values())
        self._scenarios: dict[str, OneScenario] = {}
        self._measures: dict[str, Measures] = {}

    def scenario(self, name: str) -> OneScenario:
        if name not in self._scenarios:
            self._scenarios[name] = OneScenario(self.runs[name], partial(closed_forms, self.paper.code))
        return self._scenarios[name]

    def number(self, key: str) -> Value:
        claim = self.published.numbers[key]
        scenario = self.scenario(claim.scenario)
        formula = self.formulas.of_number(key)
        value = scenario.number(formula)
        if not math.isfinite(value):
            return Value(None, scenario.why_missing(formula))
        return Value(value, _caveat(scenario, formula))

    def quoted(self, key: str) -> Value:
        scenario = self.scenario(self.published.quoted[key].of)
        value = scenario.number(self.formulas.of_quoted(key))
        return Value(value if math.isfinite(value) else None)

    def outcome(self, key: str) -> Value:
        claim = self.published.outcomes[key]
        is_of_a_figure = claim.measure in OF_FIGURES
        try:
            words = self._of_figure(claim.scenario) if is_of_a_figure else self._outcomes(claim.scenario)
        except SolverError as error:
            return Value(None, error.reason)

        word = words.get(claim.measure)
        is_unknown = "elsewhere" in str(word) and word != claim.printed
        if word is not None and not is_unknown:
            return Value(word)
        names = self.spec.figures[claim.scenario].runs if is_of_a_figure else [claim.scenario]
        notes = [note for name in names for note in self.runs[name].notes_on_r0 + self.runs[name].notes_on_equilibrium]
        return Value(None, " ".join(dict.fromkeys(notes)).removesuffix(".") or "the run is too near a tie to tell")

    def claims(self) -> dict[str, Value]:
        """Our values by kind and key, as in number/fig10_R0."""
        values = {}
        for key in self.published.numbers:
            values[f"number/{key}"] = self.number(key)
        for key, claim in self.published.outcomes.items():
            if claim.of:
                values[f"outcome/{key}"] = self.outcome(key)
        for key in self.published.quoted:
            values[f"quoted/{key}"] = self.quoted(key)
        return values

    def measures(self, scenario: str) -> Measures:
        """The numbers and words that it has. The general analysis goes before a closed form of the same name."""
        if scenario not in self._measures:
            formulas = self.formulas.vocabulary(scenario).measures
            listed = [name for name in formulas if not name.startswith("endemic")]  # Those take a search for roots.
            numbers = {name: self.scenario(scenario).number(formulas[name]) for name in listed}
            has_a_value = {name: value for name, value in numbers.items() if math.isfinite(value)}
            self._measures[scenario] = has_a_value | self._outcomes(scenario)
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

    def _outcomes(self, name: str) -> dict[str, str]:
        run = self.scenario(name)
        changes = {}
        for measure, formula in self.formulas.vocabulary(name).measures.items():
            if measure.startswith("change.") and math.isfinite(run.number(formula)):
                changes[measure.removeprefix("change.")] = run.number(formula)

        by_formula = closed_forms(self.paper.code, run.parameters)
        words = [measure for measure, kind in self.paper.code.measures.items() if kind == "outcome"]
        return {word: np.asarray(by_formula[word]).item() for word in words} | _known(outcomes.of_run(run, changes))

    def _of_figure(self, name: str) -> dict[str, str]:
        return _known(outcomes.of_figure([self.runs[run] for run in self.spec.figures[name].runs]))


def _caveat(scenario: OneScenario, formula: Formula) -> str:
    """Whether a peak is only the highest value so far."""
    for part in formula.parts():
        if part.op in ("peak", "peak_time") and part in outermost_quantities(formula):
            end = scenario.scenario.years
            just_before = Formula("at", (*part.args, number(0.999 * end)))
            is_rising = scenario.number(call("gt", Formula("final", part.args), just_before)) == 1
            if is_rising and scenario.number(Formula("peak_time", part.args)) == end:
                unit = scenario.scenario.model.time
                return f"The run ends before the peak, at {unit} {end:g}, so ours is only the largest value so far."
    return ""


def _known(words: Mapping[str, str | None]) -> dict[str, str]:
    return {measure: word for measure, word in words.items() if word is not None}
