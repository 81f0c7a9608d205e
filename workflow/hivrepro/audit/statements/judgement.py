"""A statement given as `holds` and `given`, tested on seeded parameter sets."""

import math
from functools import cached_property
from itertools import islice

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.audit.statements.corrections import corrections
from hivrepro.audit.statements.results import Result, in_example, settings
from hivrepro.audit.statements.sampling import REACH, Sampler, Sets, picked, size_of
from hivrepro.errors import shorten
from hivrepro.inputs.claims.claim_formulas import Formulas
from hivrepro.inputs.schema import ClaimSpec
from hivrepro.model.formula import COMPARISONS, Formula, conjuncts, number
from hivrepro.model.quantities import R0
from hivrepro.text import listing

FEWEST_SETS = 20
"""With fewer that meet `given` and have a value, there is no verdict."""
_MOST_SETS = 1000
_SETS_THAT_NEED_RUNS = 60
_MOST_CORRECTIONS = 6000
_MOST_NAMED = 3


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
            sets = self._drawn(min(samples, 200), rng)  # Only to test corrections on.
            return self._refuted(self.reference, "the scenario's own values", self.sampler.solved(sets))

        sets = self._drawn(samples, rng)
        if not size_of(sets):
            return _no_verdict("no set that was drawn met the model's constraints")
        solved = self.sampler.solved(sets)
        if self._failing(solved).any():
            return self._on_failing_sets(sets, solved)
        if self._counted(solved).sum() < FEWEST_SETS:
            return _no_verdict(self._why_too_few(solved))
        return Result("holds", self._tested_on(solved) + self._on_zeros(sets, rng))

    def _drawn(self, samples: int, rng: np.random.Generator) -> Sets:
        """Where `given` is seldom met and is cheap to work out, more are drawn."""
        most = _MOST_SETS if self._is_quick else _SETS_THAT_NEED_RUNS
        count = min(samples, most)
        sets = self.sampler.draw(count, rng)
        if not self.claim.given or not self.reference.is_quick(self.given) or not size_of(sets):
            return sets
        if self._meets_given(self.sampler.solved(sets)).sum() >= 2 * FEWEST_SETS:
            return sets

        sets = self.sampler.draw(5 * min(samples, _MOST_SETS), rng)
        if self._is_quick:
            return sets
        meets_given = self._meets_given(self.sampler.solved(sets))
        those_first = np.argsort(~meets_given, kind="stable")
        return picked(sets, those_first[:count])

    @cached_property
    def _is_quick(self) -> bool:
        return self.reference.is_quick(self.holds) and self.reference.is_quick(self.given)

    def _meets_given(self, solved: ManySets) -> Array:
        return solved.value(self.given) == 1

    def _counted(self, solved: ManySets) -> Array:
        """The sets that meet the condition and give the statement a value."""
        return self._meets_given(solved) & np.isfinite(solved.value(self.holds))

    def _fails(self, one: OneScenario) -> bool:
        return one.number(self.given) == 1 and one.number(self.holds) == 0

    def _failing(self, solved: ManySets) -> Array:
        return self._meets_given(solved) & (solved.value(self.holds) == 0)

    def _on_the_printed_values(self) -> Result:
        if self.reference.number(self.given) != 1:
            return _no_verdict("the scenario's own values do not meet the condition")
        holds = self.reference.number(self.holds)
        if np.isnan(holds):
            return _no_verdict(self.reference.why_missing(self.holds))
        sides = self._sides(self.reference) or "as stated"
        return in_example(holds, f"{sides}.")

    def _on_failing_sets(self, sets: Sets, solved: ManySets) -> Result:
        """A set refutes the statement only once a full run of it alone confirms the failure."""
        failing = np.flatnonzero(self._failing(solved))
        for column in failing[:3]:
            example = self._simplified({name: float(values[column]) for name, values in sets.items()})
            exact = self.sampler.solved(example).single(0)
            if self._fails(exact):
                place = f"the scenario's values with {shorten(settings(example), 400)}"
                tally = f" It fails in {failing.size:,} of {self._counted(solved).sum():,} seeded sets."
                return self._refuted(exact, place, solved, tally)
        return _no_verdict(f"it failed in {failing.size:,} seeded sets, but a full run confirmed none of those tried")

    def _simplified(self, example: dict[str, float]) -> dict[str, float]:
        return self._with_fewer_digits(self._with_fewer_values(example))

    def _with_fewer_values(self, example: dict[str, float]) -> dict[str, float]:
        """Put as many values as possible back to the printed ones, in ever smaller chunks, as delta debugging does."""
        chunk = len(example)
        while chunk > 1:
            chunk = math.ceil(chunk / 2)
            names = list(example)
            for start in range(0, len(names), chunk):
                put_back = names[start : start + chunk]
                fewer = {name: value for name, value in example.items() if name not in put_back}
                if fewer and self._is_counterexample(fewer):
                    example = fewer
        return example

    def _with_fewer_digits(self, example: dict[str, float]) -> dict[str, float]:
        for name, value in example.items():
            for digits in range(1, 6):
                rounder = example | {name: float(f"{value:.{digits}g}")}
                if self._is_counterexample(rounder):
                    example = rounder
                    break
        return example

    def _is_counterexample(self, values: dict[str, float]) -> bool:
        in_force = self.sampler.printed | values
        for name, (low, high) in (self.claim.vary or {}).items():
            if not low <= in_force[name] <= high:
                return False
        sets = {name: np.array([value]) for name, value in values.items()}
        if not self.sampler.is_admitted(sets)[0]:
            return False
        return bool(self._failing(self.sampler.solved(sets))[0])

    def _refuted(self, example: OneScenario, place: str, solved: ManySets, tally: str = "") -> Result:
        sides = self._sides(example)
        if sides:
            place += f": {sides}"
        evidence = f"Refuted by a counterexample, {place}.{tally}"

        found, count = self._corrections(example, solved)
        if not found:
            return Result("refuted", evidence)
        correction = ", or else ".join(found[:_MOST_NAMED])
        if len(found) > _MOST_NAMED:
            correction += f", or {len(found) - _MOST_NAMED} more"
        tested = f"It holds with {correction}. That was tested on {count:,} seeded parameter sets."
        return Result("holds once corrected", f"{evidence} {tested}", correction)

    def _corrections(self, example: OneScenario, solved: ManySets) -> tuple[list[str], int]:
        """Those that hold in the counterexample and in every set, and the number of those sets."""
        found: dict[Formula, str] = {}
        count = 0
        for words, formula in islice(corrections(self.vocabulary, self.claim.holds), _MOST_CORRECTIONS):
            if formula in found or example.number(formula) != 1:
                continue
            values = solved.value(formula)[self._meets_given(solved)]
            holding = int(np.sum(values == 1))
            if holding >= FEWEST_SETS and not np.any(values == 0):
                found[formula] = words
                count = holding
        return list(found.values()), count

    def _sides(self, one: OneScenario) -> str:
        """The two sides in words: of the first comparison that fails, or of the first where all hold."""
        comparisons = [part for part in conjuncts(self.holds) if part.op in COMPARISONS]
        if not comparisons:
            return ""
        comparisons.sort(key=one.number)
        left, right = map(one.number, comparisons[0].args)
        digits = _digits_to_tell_apart(left, right)
        sides = f"the left side is {left:.{digits}g} and the right side {right:.{digits}g}"

        is_shown_already = self.claim.holds in self.claim.quantity
        if is_shown_already:
            return sides
        return f"in “{shorten(self.claim.holds, 120)}” {sides}"

    def _tested_on(self, solved: ManySets) -> str:
        if self.claim.vary:
            where = listing(f"{name} from {low:g} to {high:g}" for name, (low, high) in self.claim.vary.items())
        else:
            where = f"each parameter drawn by itself within a factor of {REACH:g}"
            if self.sampler.steers_r0:
                where += ", and half the sets then moved towards R0 = 1"
        text = f"Tested on {solved.size:,} seeded parameter sets, with {where}."
        if self.claim.given:
            text += f" {self._meets_given(solved).sum():,} of them met the condition."

        counted = self._counted(solved)
        text += f" It holds in all {counted.sum():,} that gave it a value"
        r0 = solved.value(R0)[counted]
        if np.isfinite(r0).any():
            text += f", {np.sum(r0 < 1):,} with R0 below 1 and {np.sum(r0 > 1):,} above"
        return text + "."

    def _on_zeros(self, sets: Sets, rng: np.random.Generator) -> str:
        """A formula may well be meant only for a parameter at 0, so what happens without that is just a remark."""
        zeros = self.sampler.at_zero
        if not zeros or self.claim.vary is not None:
            return ""
        raised = picked(sets, slice(FEWEST_SETS))
        size = size_of(raised)
        for name in zeros:
            raised[name] = rng.uniform(0.01, 0.1, size)
        raised = picked(raised, self.sampler.is_admitted(raised))

        text = f" Kept at 0, as in the scenario: {shorten(listing(zeros), 200)}."
        if size_of(raised) and self._failing(self.sampler.solved(raised)).any():
            text += " With values above 0 there, it fails."
        return text

    def _why_too_few(self, solved: ManySets) -> str:
        for formula in (self.given, self.holds):
            if np.isnan(self.reference.number(formula)) and np.isnan(solved.value(formula)).all():
                return self.reference.why_missing(formula)

        text = f"of {solved.size:,} seeded sets, "
        if self.claim.given:
            text += f"{self._meets_given(solved).sum():,} met the condition and "
        return text + f"{self._counted(solved).sum():,} gave it a value; that is too few, as {FEWEST_SETS} are needed"


def _digits_to_tell_apart(left: float, right: float) -> int:
    for digits in range(5, 12):
        if f"{left:.{digits}g}" != f"{right:.{digits}g}":
            return digits
    return 7


def _no_verdict(reason: str) -> Result:
    return Result("not checked", f"No verdict: {reason}. The limit is ours, not the paper's.")
