"""Trials on made-up papers: one model, five scenarios, and 5 to 30 numbers of 2 to 5 digits."""

import json
import math
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

from calibration import scoring
from calibration.scoring import Planted, WithoutSlip
from hivrepro.analysis.equations.system import Array
from hivrepro.audit.causes import kinds
from hivrepro.audit.causes.hits import Hits
from hivrepro.audit.causes.printed_number import Number
from hivrepro.audit.computed import Computed
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.lookup import find_paper
from hivrepro.inputs.project import Project
from hivrepro.model.formula import value_of

# The ways in which a paper without a slip comes to have mismatches.
ROUNDING = "rounding in print"
ONE_PARAMETER = "one parameter off"
UNRELATED = "unrelated values"
TRUTHS = (ROUNDING, ONE_PARAMETER, UNRELATED)
_PLANTED_KINDS = (kinds.ONE, kinds.EXCHANGED, kinds.TWO, kinds.READ_EARLY, kinds.MISREAD, kinds.DIGITS, kinds.EULER)
_FACTORS_OF_SCENARIOS = (0.5, 0.6, 0.8, 1.25, 1.5, 2.0)
_MOST_DRAWS = 100


class MadeUpPaper:
    """Its printed parameters and scenarios are drawn once. Each trial draws its own truth, numbers and digits."""

    def __init__(self, model: Path, folder: Path, reach: float, rng: np.random.Generator) -> None:
        self.rng = rng
        path = folder / "made_up.yaml"
        path.write_text(json.dumps(self._paper(model)), "utf-8")
        project, paper = find_paper(str(path))
        causes = Causes(Computed(project.paper(paper)), reach)
        self.kinds = causes.kinds
        self.evaluator = causes.evaluator
        self.pool = [number for number in causes.numbers.values() if number.ours]
        base = self.evaluator.scenario("base")
        self.parameters = list(self.evaluator.printed(base).values())

    def without_slip(self, truth: str) -> Iterator[WithoutSlip]:
        """One trial, unless no draw gives a mismatch."""
        for _ in range(_MOST_DRAWS):
            numbers = self._chosen()
            values, parameter = self._true_values(truth, numbers)
            printed = self._printed(numbers, values)
            if printed:
                keys = [number.key for number in printed]
                yield scoring.without_slip(self.kinds, printed, truth, keys, parameter)
                return

    def planted(self, turn: int) -> Iterator[Planted]:
        """One trial. The kinds take turns, and a slip is made in every number that it moves."""
        for draw in range(_MOST_DRAWS):
            kind = scoring.kind_in_turn(_PLANTED_KINDS, turn, draw)
            numbers = self._chosen()
            first, *others = numbers
            drawn = scoring.drawn_slip(self.kinds, kind, first, self.rng)
            if drawn is None:
                continue

            slip, value = drawn
            if slip.is_in_writing:
                values = np.array([value, *(number.ours for number in others)])
            else:
                values = Hits(self.kinds).values(numbers, [slip])[:, 0]
            printed = self._printed(numbers, values)
            if printed:
                keys = [number.key for number in printed]
                yield scoring.planted(self.kinds, printed, kind, slip, keys)
                return

    def _paper(self, path: Path) -> dict[str, object]:
        """The paper's file. It claims every number that a trial may choose, and prints 1 for each."""
        model = Project().loader.model(str(path), path)
        printed = {}
        for name in model.parameter:
            value = value_of(model.defaults[name], {}) * self.rng.uniform(0.8, 1.25)
            printed[name] = _rounded(value, digits=self.rng.integers(2, 4)).text

        scenarios: dict[str, object] = {"base": {"set": printed, "years": 20}}
        varied = self.rng.choice(list(printed), 4, replace=False).tolist()
        for name in varied:
            factor = self.rng.choice(_FACTORS_OF_SCENARIOS)
            scenarios[f"other_{name}"] = {"base": "base", "scale": {name: factor}}

        formulas = ["R0", "infected", "growth_rate", "equilibrium(prevalence)"]
        formulas += [f"equilibrium({state.name})" for state in model.states[:3]]
        claims = [*product(scenarios, formulas), ("base", f"at({model.infected[0]}, 5)")]
        claims += [("base", f"elasticity(R0, {name})") for name in varied]
        numbers = {}
        for position, (scenario, formula) in enumerate(claims):
            numbers[f"n{position}"] = {"of": scenario, "formula": formula, "printed": "1"}
        return {"model": str(path), "scenarios": scenarios, "numbers": numbers}

    def _chosen(self) -> list[Number]:
        """Some numbers, each printed rightly. A paper has its usual digits, and a third of its numbers have others."""
        count = self.rng.integers(5, 31)
        usual_digits = self.rng.integers(2, 6)
        chosen = []
        for index in self.rng.permutation(len(self.pool))[:count]:
            number = self.pool[index]
            digits = self.rng.integers(2, 6) if self.rng.random() < 1 / 3 else usual_digits
            chosen.append(number._replace(printed=_rounded(number.ours, digits)))
        return chosen

    def _true_values(self, truth: str, numbers: list[Number]) -> tuple[Array, str]:
        """What the authors really computed; and the name of the parameter that is off, if one is."""
        quantities = [number.quantity for number in numbers]
        if truth == ROUNDING:
            factors = {}
            for parameter in self.parameters:
                factors[parameter] = 1 + self.rng.uniform(-1, 1, 1) * parameter.margin / parameter.value
            values = self.evaluator.under_factors(quantities, factors)
            return values[:, 0], ""

        if truth == ONE_PARAMETER:
            parameter = self.parameters[self.rng.integers(len(self.parameters))]
            factors = {parameter: self._errors(1, least=0.02, most=0.7)}
            values = self.evaluator.under_factors(quantities, factors)
            return values[:, 0], parameter.name

        is_false = self.rng.random(len(numbers)) < self.rng.uniform(0.1, 1)
        errors = self._errors(len(numbers), least=0.002, most=0.7)
        ours = np.array([number.ours for number in numbers])
        return ours * np.where(is_false, errors, 1), ""

    def _errors(self, count: int, least: float, most: float) -> Array:
        """Factors above or below 1, whose logarithms are log-uniform in size."""
        sizes = np.exp(self.rng.uniform(math.log(least), math.log(most), count))
        return np.exp(sizes * self.rng.choice([-1, 1], count))

    def _printed(self, numbers: list[Number], values: Array) -> list[Number]:
        """The numbers with these values in print. Empty unless every value can be printed, and one is a mismatch."""
        if not np.isfinite(values).all() or np.any(values == 0):
            return []
        printed = []
        for number, value in zip(numbers, values.tolist(), strict=True):
            printed.append(number._replace(printed=_rounded(value, number.printed.digits)))
        return printed if any(number.is_mismatch for number in printed) else []


def _rounded(value: float, digits: int | np.integer) -> Printed:
    return Printed(f"{value:.{digits - 1}e}")
