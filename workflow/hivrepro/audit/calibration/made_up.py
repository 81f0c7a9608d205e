"""Trials on made-up papers: one model, five scenarios, and 5 to 30 numbers of 2 to 5 digits."""

import json
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.audit.calibration import trials
from hivrepro.audit.calibration.trials import Planted, WithoutSlip
from hivrepro.audit.causes import kinds
from hivrepro.audit.causes.hits import Hits
from hivrepro.audit.causes.numbers import Number
from hivrepro.audit.causes.report import Causes
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.sources import find_paper
from hivrepro.model.formula import value_of

ROUNDING, ONE_PARAMETER, UNRELATED = "rounding in print", "one parameter off", "unrelated values"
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
        causes = Causes(*find_paper(str(path)), reach)
        self.kinds = causes.kinds
        self.evaluator = causes.evaluator
        self.pool = [number for number in causes.numbers.values() if number.ours]
        self.parameters = list(self.evaluator.printed(self.evaluator.scenario("base")).values())

    def without_slip(self, truth: str) -> Iterator[WithoutSlip]:
        """One trial, unless no draw gives a mismatch."""
        for _ in range(_MOST_DRAWS):
            numbers = self._chosen()
            values, parameter = self._true_values(truth, numbers)
            if printed := self._printed(numbers, values):
                yield trials.without_slip(self.kinds, printed, truth, [own.key for own in printed], parameter)
                return

    def planted(self, turn: int) -> Iterator[Planted]:
        """One trial. The kinds take turns, and a slip is made in every number that it moves."""
        for draw in range(_MOST_DRAWS):
            kind = _PLANTED_KINDS[(turn + draw // 10) % len(_PLANTED_KINDS)]
            numbers = self._chosen()
            first = numbers[0]
            drawn = trials.drawn_slip(self.kinds, kind, first, self.rng)
            if drawn is None:
                continue
            slip, value = drawn
            values = np.array([value, *(number.ours for number in numbers[1:])])
            if not slip.is_in_writing:
                values = Hits(self.kinds).values(numbers, [slip])[:, 0]
            if printed := self._printed(numbers, values):
                yield trials.planted(self.kinds, printed, kind, slip, [own.key for own in printed])
                return

    def _paper(self, path: Path) -> dict[str, object]:
        model, rng = Project().model(str(path), path), self.rng
        typical = {name: value_of(model.defaults[name], {}) for name in model.parameter}
        printed = {
            name: _rounded(value * rng.uniform(0.8, 1.25), rng.integers(2, 4)).text for name, value in typical.items()
        }
        scenarios: dict[str, object] = {"base": {"set": printed, "years": 20}}
        for name in rng.choice(list(typical), 4, replace=False).tolist():
            scenarios[f"other_{name}"] = {"base": "base", "scale": {name: rng.choice(_FACTORS_OF_SCENARIOS)}}
        at_rest = ["prevalence", *list(model.state)[:3]]
        formulas = ["R0", "infected", "growth_rate", *(f"equilibrium({each})" for each in at_rest)]
        claims = [(scenario, formula) for scenario in scenarios for formula in formulas]
        claims.append(("base", f"at({model.infected[0]}, 5)"))
        numbers = {f"n{i}": {"of": of, "formula": formula, "printed": "1"} for i, (of, formula) in enumerate(claims)}
        return {"model": str(path), "scenarios": scenarios, "numbers": numbers}

    def _chosen(self) -> list[Number]:
        """Each is printed rightly so far. A paper has its usual digits, and a third of its numbers have others."""
        rng = self.rng
        count, usual = rng.integers(5, 31), rng.integers(2, 6)
        numbers = [self.pool[index] for index in rng.permutation(len(self.pool))[:count]]
        digits = [rng.integers(2, 6) if rng.random() < 1 / 3 else usual for _ in numbers]
        return [
            number._replace(printed=_rounded(number.ours, own)) for number, own in zip(numbers, digits, strict=True)
        ]

    def _true_values(self, truth: str, numbers: list[Number]) -> tuple[Array, str]:
        """With the name of the parameter that is off, if one is."""
        rng, quantities = self.rng, [number.quantity for number in numbers]
        if truth == ROUNDING:
            factors = {own: 1 + rng.uniform(-1, 1, 1) * own.margin / own.value for own in self.parameters}
            return self.evaluator.under_factors(quantities, factors)[:, 0], ""
        if truth == ONE_PARAMETER:
            parameter = self.parameters[rng.integers(len(self.parameters))]
            return self.evaluator.under_factors(quantities, {parameter: self._errors(1, 0.02, 0.7)})[
                :, 0
            ], parameter.name
        is_false = rng.random(len(numbers)) < rng.uniform(0.1, 1)
        return np.array([number.ours for number in numbers]) * np.where(
            is_false, self._errors(len(numbers), 0.002, 0.7), 1
        ), ""

    def _errors(self, count: int, least: float, most: float) -> Array:
        """Factors above or below 1, whose logarithms are log-uniform in size."""
        sizes = np.exp(self.rng.uniform(math.log(least), math.log(most), count))
        return np.exp(sizes * self.rng.choice([-1, 1], count))

    def _printed(self, numbers: list[Number], values: Array) -> list[Number]:
        """Empty unless every value can be printed, and one is a mismatch."""
        if not (np.isfinite(values) & (values != 0)).all():
            return []
        pairs = zip(numbers, values.tolist(), strict=True)
        printed = [number._replace(printed=_rounded(value, number.printed.digits)) for number, value in pairs]
        return printed if any(number.is_mismatch for number in printed) else []


def _rounded(value: float, digits: int | np.integer) -> Printed:
    return Printed(f"{value:.{digits - 1}e}")
