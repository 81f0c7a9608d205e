"""Our value for each number and outcome of a paper, computed without sight of the printed one."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.reasons import Reason, Why, reason_of
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.invariants import on_its_totals
from hivrepro.audit import outcomes
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.errors import SolverError
from hivrepro.inputs.claims.outcome_words import OF_FIGURES
from hivrepro.inputs.paper import Claim, Paper
from hivrepro.model.formula import Formula, call, number
from hivrepro.model.quantities import outermost_quantities
from hivrepro.model.scenario import Scenario

Measures = dict[str, float | str]
_ON_THE_LIMIT = ("outcome", "outcome_of_all")


class Value(NamedTuple):
    """A number or a word; or None, with the `reasons`."""

    value: Any
    reasons: tuple[Reason, ...] = ()
    ends_before_peak: bool = False
    """Whether a peak is only the highest value so far."""


class Computed:
    """`scenarios` stand in place of the paper's own, as in a what-if."""

    def __init__(self, paper: Paper, scenarios: Mapping[str, Scenario] | None = None) -> None:
        self.paper = paper
        self.spec = paper.spec
        self.published = paper.published
        self.runs: dict[str, Solution] = {}
        for name, scenario in (scenarios or paper.scenarios).items():
            self.runs[name] = Solution(scenario, self.runs.values())
        self._scenarios: dict[str, OneScenario] = {}
        self._values: dict[Claim, Value] = {}
        self._measures: dict[str, Measures] = {}

    def scenario(self, name: str) -> OneScenario:
        if name not in self._scenarios:
            run = self.runs[name]
            kept = on_its_totals(run.scenario)
            solution = run if kept is run.scenario else Solution(kept)
            self._scenarios[name] = OneScenario(solution, partial(closed_forms, self.paper.code))
        return self._scenarios[name]

    def run_of(self, claim: Claim) -> OneScenario:
        assert claim.scenario
        return self.scenario(claim.scenario.short_name)

    def value(self, claim: Claim) -> Value:
        """That of a number or an outcome. A statement has none."""
        if claim.kind == "statement" or not claim.spec.of:
            return Value(None)
        if claim not in self._values:
            self._values[claim] = self._number(claim) if claim.kind == "number" else self._outcome(claim)
        return self._values[claim]

    def quoted(self, key: str) -> float | None:
        quoted = self.paper.quoted[key]
        value = self.scenario(quoted.scenario).number(quoted.formula)
        return value if math.isfinite(value) else None

    def _number(self, claim: Claim) -> Value:
        assert claim.formula
        run = self.run_of(claim)
        value = run.number(claim.formula)
        if not math.isfinite(value):
            return Value(None, (run.why_missing(claim.formula),))
        return Value(value, ends_before_peak=_ends_before_peak(run, claim.formula))

    def _outcome(self, claim: Claim) -> Value:
        subject, measure = claim.spec.scenario, claim.spec.measure
        is_of_a_figure = measure in OF_FIGURES
        runs = [self.runs[name] for name in (self.spec.figures[subject].runs if is_of_a_figure else [subject])]
        try:
            words = self._of_figure(subject) if is_of_a_figure else self._outcomes(subject)
        except SolverError as error:
            return Value(None, (reason_of(error),))

        word = words.get(measure)
        goes_elsewhere = measure in _ON_THE_LIMIT and any(run.outcome == "elsewhere" for run in runs)
        if word is not None and (word == claim.spec.printed or not goes_elsewhere):
            return Value(word)
        reasons = [reason for run in runs for reason in (run.free.why_no_r0, run.limit.reason) if reason]
        return Value(None, tuple(dict.fromkeys(reasons)) or (Reason(Why.NEAR_A_TIE),))

    def measures(self, scenario: str) -> Measures:
        """The numbers and words that it has. The general analysis goes before a closed form of the same name."""
        if scenario not in self._measures:
            formulas = self.paper.vocabularies[scenario].measures
            listed = [name for name in formulas if not name.startswith("endemic")]  # Those take a search for roots.
            numbers = {name: self.scenario(scenario).number(formulas[name]) for name in listed}
            has_a_value = {name: value for name, value in numbers.items() if math.isfinite(value)}
            self._measures[scenario] = has_a_value | self._outcomes(scenario)
        return self._measures[scenario]

    def all_measures(self) -> dict[str, Any]:
        """Each as 'scenario.measure'."""
        by_name = {name: self.measures(name) for name in self.runs}
        for name, figure in self.spec.figures.items():
            if len(figure.runs) > 1:
                by_name[name] = by_name.get(name, {}) | self._of_figure(name)

        flat: dict[str, Any] = {}
        for name, measures in by_name.items():
            for measure, value in measures.items():
                flat[f"{name}.{measure}"] = value
        return flat

    def _outcomes(self, name: str) -> dict[str, str]:
        run = self.scenario(name)
        changes = {}
        for measure, formula in self.paper.vocabularies[name].measures.items():
            if measure.startswith("change.") and math.isfinite(run.number(formula)):
                changes[measure.removeprefix("change.")] = run.number(formula)

        by_formula = closed_forms(self.paper.code, run.parameters)
        words = [measure for measure, kind in self.paper.code.measures.items() if kind == "outcome"]
        return {word: np.asarray(by_formula[word]).item() for word in words} | _known(outcomes.of_run(run, changes))

    def _of_figure(self, name: str) -> dict[str, str]:
        return _known(outcomes.of_figure([self.runs[run] for run in self.spec.figures[name].runs]))


def _ends_before_peak(scenario: OneScenario, formula: Formula) -> bool:
    for part in formula.parts():
        if part.op in ("peak", "peak_time") and part in outermost_quantities(formula):
            end = scenario.scenario.years
            just_before = Formula("at", (*part.args, number(0.999 * end)))
            is_rising = scenario.number(call("gt", Formula("final", part.args), just_before)) == 1
            if is_rising and scenario.number(Formula("peak_time", part.args)) == end:
                return True
    return False


def _known(words: Mapping[str, str | None]) -> dict[str, str]:
    return {measure: word for measure, word in words.items() if word is not None}
