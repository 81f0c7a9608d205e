"""A statement given as `holds` and `given`, tested on seeded parameter sets."""

from functools import cached_property
from itertools import islice

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.audit.statements.corrections import corrections
from hivrepro.audit.statements.results import Result, in_example, settings
from hivrepro.audit.statements.sampling import REACH, Sampler, Sets, picked, size_of
from hivrepro.errors import shorten
from hivrepro.inputs.claims.formulas import Formulas
from hivrepro.inputs.schema import ClaimSpec
from hivrepro.model.formula import COMPARISONS, Formula, number
from hivrepro.model.quantities import R0
from hivrepro.text import listing

FEWEST_SETS = 20
"""With fewer that meet `given` and have a value, there is no verdict."""
_MOST_SETS = 1000
_SETS_THAT_NEED_RUNS = 60
_MOST_CORRECTIONS = 6000


class FormulaTrial:
    def __init__(self, formulas: Formulas, key: str, claim: ClaimSpec, reference: OneScenario) -> None:
        self.claim = claim
        self.reference = reference
        self.vocabulary = formulas.vocabulary(claim.of)
        self.holds = formulas.of_statement(key, "holds", claim)
        self.given = formulas.of_statement(key, "given", claim) if claim.given else number(1)
        self.sampler = Sampler(reference, self.given, claim.vary)

    def result(self, samples: int, rng: np.random.Generator) -> Result:
        if not self.sampler.moving:
            return self._on_the_printed_values()
        if self._fails(self.reference) and self.claim.vary is None:
            sets = self._drawn(min(samples, 200), rng)
            return self._refuted(self.reference, "the scenario's own values", self.sampler.solved(sets))
        sets = self._drawn(samples, rng)
        solved = self.sampler.solved(sets)
        counted = self._counted(solved) if size_of(sets) else np.empty(0, dtype=bool)
        failing = np.flatnonzero(counted & (solved.value(self.holds) == 0)) if counted.size else np.empty(0, dtype=int)
        for column in failing[:3]:
            example = self._simplified({name: float(own[column]) for name, own in sets.items()})
            exact = self.sampler.solved(example).single(0)
            if self._fails(exact):
                place = f"the scenario's values with {shorten(settings(example), 400)}"
                tally = f" It fails in {failing.size:,} of {counted.sum():,} seeded sets."
                return self._refuted(exact, place, solved, tally)
        if failing.size:
            return _no_verdict(
                f"it failed in {failing.size:,} seeded sets, but a full run confirmed none of those tried"
            )
        if counted.sum() < FEWEST_SETS:
            return _no_verdict(self._why_too_few(solved, counted))
        return Result("holds", self._tested_on(solved, counted) + self._on_zeros(sets, rng))

    def _drawn(self, samples: int, rng: np.random.Generator) -> Sets:
        """Where `given` is seldom met and is cheap to work out, more are drawn."""
        count = min(samples, _MOST_SETS if self._is_quick else _SETS_THAT_NEED_RUNS)
        sets = self.sampler.draw(count, rng)
        if not self.claim.given or not self.reference.is_quick(self.given) or not size_of(sets):
            return sets
        if (self.sampler.solved(sets).value(self.given) == 1).sum() >= 2 * FEWEST_SETS:
            return sets
        sets = self.sampler.draw(5 * min(samples, _MOST_SETS), rng)
        if self._is_quick:
            return sets
        does_not_meet = self.sampler.solved(sets).value(self.given) != 1
        return picked(sets, np.argsort(does_not_meet, kind="stable")[:count])

    @cached_property
    def _is_quick(self) -> bool:
        return self.reference.is_quick(self.holds) and self.reference.is_quick(self.given)

    def _counted(self, solved: ManySets) -> Array:
        return (solved.value(self.given) == 1) & np.isfinite(solved.value(self.holds))

    def _fails(self, one: OneScenario) -> bool:
        return one.number(self.given) == 1 and one.number(self.holds) == 0

    def _on_the_printed_values(self) -> Result:
        if self.reference.number(self.given) != 1:
            return _no_verdict("the scenario's own values do not meet the condition")
        if np.isnan(holds := self.reference.number(self.holds)):
            return _no_verdict(self.reference.why_missing(self.holds))
        return in_example(holds, f"{self._sides(self.reference) or 'as stated'}.")

    def _simplified(self, example: dict[str, float]) -> dict[str, float]:
        """As many values as possible are put back to the printed ones, and the rest get as few digits as possible."""
        chunk = len(example)
        while chunk > 1:
            chunk = -(-chunk // 2)
            names = list(example)
            for start in range(0, len(names), chunk):
                fewer = {name: value for name, value in example.items() if name not in names[start : start + chunk]}
                if fewer and self._is_counterexample(fewer):
                    example = fewer
        for name, value in example.items():
            for digits in range(1, 6):
                rounder = example | {name: float(f"{value:.{digits}g}")}
                if self._is_counterexample(rounder):
                    example = rounder
                    break
        return example

    def _is_counterexample(self, values: dict[str, float]) -> bool:
        sets = {name: np.array([value]) for name, value in values.items()}
        ranges = self.claim.vary or {}
        is_in_range = all(
            low <= values.get(name, self.sampler.printed[name]) <= high for name, (low, high) in ranges.items()
        )
        if not is_in_range or not self.sampler.is_admitted(sets)[0]:
            return False
        solved = self.sampler.solved(sets)
        return bool(self._counted(solved)[0] and solved.value(self.holds)[0] == 0)

    def _refuted(self, example: OneScenario, place: str, solved: ManySets, tally: str = "") -> Result:
        sides = self._sides(example)
        evidence = f"Refuted by a counterexample, {place}{f': {sides}' if sides else ''}.{tally}"
        found, count = self._corrections(example, solved)
        if not found:
            return Result("refuted", evidence)
        correction = ", or else ".join(found[:3]) + (f", or {len(found) - 3} more" if len(found) > 3 else "")
        tested = f"It holds with {correction}. That was tested on {count:,} seeded parameter sets."
        return Result("holds once corrected", f"{evidence} {tested}", correction)

    def _corrections(self, example: OneScenario, solved: ManySets) -> tuple[list[str], int]:
        """Those that hold in the counterexample and in every set, and the number of those sets."""
        found: dict[Formula, str] = {}
        count = 0
        for words, formula in islice(corrections(self.vocabulary, self.claim.holds), _MOST_CORRECTIONS):
            if formula not in found and example.number(formula) == 1:
                values = solved.value(formula)[solved.value(self.given) == 1]
                if not (values == 0).any() and (values == 1).sum() >= FEWEST_SETS:
                    found[formula] = words
                    count = int((values == 1).sum())
        return list(found.values()), count

    def _sides(self, one: OneScenario) -> str:
        """Of the first comparison that fails; or of the first, where all hold."""
        parts = self.holds.args if self.holds.op == "and" else [self.holds]
        comparisons = sorted((part for part in parts if part.op in COMPARISONS), key=one.number)
        if not comparisons:
            return ""
        left, right = map(one.number, comparisons[0].args)
        digits = next((digits for digits in range(5, 12) if f"{left:.{digits}g}" != f"{right:.{digits}g}"), 7)
        sides = f"the left side is {left:.{digits}g} and the right side {right:.{digits}g}"
        is_shown = self.claim.holds in self.claim.quantity
        return sides if is_shown else f"in “{shorten(self.claim.holds, 120)}” {sides}"

    def _tested_on(self, solved: ManySets, counted: Array) -> str:
        if self.claim.vary:
            where = listing(f"{name} from {low:g} to {high:g}" for name, (low, high) in self.claim.vary.items())
        else:
            where = f"each parameter drawn by itself within a factor of {REACH:g}"
            where += ", and half the sets then moved towards R0 = 1" if self.sampler.steers_r0 else ""
        text = f"Tested on {solved.size:,} seeded parameter sets, with {where}."
        if self.claim.given:
            text += f" {(solved.value(self.given) == 1).sum():,} of them met the condition."
        text += f" It holds in all {counted.sum():,} that gave it a value"
        r0 = solved.value(R0)[counted]
        return text + (
            f", {(r0 < 1).sum():,} with R0 below 1 and {(r0 > 1).sum():,} above." if np.isfinite(r0).any() else "."
        )

    def _on_zeros(self, sets: Sets, rng: np.random.Generator) -> str:
        """A formula may well be meant only for a parameter at 0, so what happens without that is just a remark."""
        zeros = self.sampler.at_zero
        if not zeros or self.claim.vary is not None:
            return ""
        some = picked(sets, np.s_[:FEWEST_SETS])
        some |= {name: rng.uniform(0.01, 0.1, size_of(some)) for name in zeros}
        some = picked(some, self.sampler.is_admitted(some))
        text = f" Kept at 0, as in the scenario: {shorten(listing(zeros), 200)}."
        if size_of(some):
            solved = self.sampler.solved(some)
            if (self._counted(solved) & (solved.value(self.holds) == 0)).any():
                text += " With values above 0 there, it fails."
        return text

    def _why_too_few(self, solved: ManySets, counted: Array) -> str:
        if not counted.size:
            return "no set that was drawn met the model's constraints"
        for formula in (self.given, self.holds):
            if np.isnan(self.reference.number(formula)) and np.isnan(solved.value(formula)).all():
                return self.reference.why_missing(formula)
        met = f"{(solved.value(self.given) == 1).sum():,} met the condition and " if self.claim.given else ""
        too_few = f"that is too few, as {FEWEST_SETS} are needed"
        return f"of {counted.size:,} seeded sets, {met}{counted.sum():,} gave it a value; {too_few}"


def _no_verdict(reason: str) -> Result:
    return Result("not checked", f"No verdict: {reason}. The limit is ours, not the paper's.")
