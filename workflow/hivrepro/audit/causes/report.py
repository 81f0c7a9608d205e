"""A paper's mismatches put to the search, and what it finds in the words of the ledger."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from hivrepro.audit import verdicts
from hivrepro.audit.causes.influence import Influence
from hivrepro.audit.causes.innocent import InnocentReadings
from hivrepro.audit.causes.kinds import REACH, Kinds
from hivrepro.audit.causes.printed_number import Number, Quantity
from hivrepro.audit.causes.rule import Cause
from hivrepro.audit.causes.search import Search
from hivrepro.audit.causes.slip import Slip, named_slips
from hivrepro.audit.causes.under_slips import Evaluator
from hivrepro.audit.computed import Computed
from hivrepro.audit.conventions import IN_SHARES, conventions
from hivrepro.errors import shorten
from hivrepro.inputs.paper_files.claim_kinds import Claim, NumberClaim
from hivrepro.model.formula import Formula
from hivrepro.model.formula import number as constant
from hivrepro.model.quantities import uses
from hivrepro.text import counted, listing

_MOST_NAMED = 4


class Causes:
    def __init__(self, computed: Computed, reach: float = REACH) -> None:
        self.published = computed.published
        self.computed = computed
        self.evaluator = Evaluator(computed)
        self.kinds = Kinds(Influence(self.evaluator), reach)
        self.named = named_slips(self.published)
        self._closed_forms = computed.paper.code.measures
        self.innocent = cache(InnocentReadings)
        self.progress: Callable[[Sequence[Any], str], Iterable[Any]] = lambda steps, _: steps

    @cached_property
    def numbers(self) -> dict[str, Number]:
        """The printed numbers for which we have a value."""
        numbers = {}
        for key, claim in self.published.numbers.items():
            ours = self.computed.number(key).value
            if ours is None or claim.as_printed().bound or self._why_no_verdict(key, ours):
                continue
            closed_form = self._closed_form(claim, ours)
            quantity = Quantity(claim.scenario, self.computed.formulas.of_number(key), closed_form)
            printed = claim.as_printed()
            to_every_digit = replace(printed, fewest_digits=len(printed.text))
            if to_every_digit.matches(ours) == printed.matches(ours):  # A slip is held to the last zeros too.
                printed = to_every_digit
            numbers[key] = Number(key, quantity, printed, ours, verdicts.is_close(claim, ours))
        return numbers

    def _why_no_verdict(self, key: str, ours: float) -> str:
        """Why a number that differs from ours says nothing against the paper; empty if it does."""
        claim = self.published.numbers[key]
        printed = claim.as_printed()
        if printed.matches(ours):
            return ""
        formula = self.computed.formulas.of_number(key)
        run = self.computed.scenario(claim.scenario)
        has_a_hundred = any(part.op == "mul" and constant(100) in part.args for part in formula.parts())
        if printed.is_percentage and not printed.in_points and has_a_hundred:
            agrees = ", with which it agrees" if printed.matches(ours / 100) else ""
            return (
                f"the formula has a factor of 100, and {printed} is read as {printed.value:g}, so the percent counts "
                f"twice. Leave out the factor or the sign %; ours is then {printed.like(ours / 100)}{agrees}"
            )
        if IN_SHARES in conventions(run, formula) and printed.matches(run.number(IN_SHARES.applied_to(formula))):
            return f"it agrees if the paper's R0 is {IN_SHARES.words}, a convention that is also in use"
        if self.computed.number(key).reason and printed.value > ours:
            return f"the printed value may be the later peak; lengthen the run with '{run.scenario.model.time}s'"
        return ""

    def _closed_form(self, claim: NumberClaim, ours: float) -> str:
        """The name of the paper's own formula for a number, if it has one that agrees with our value."""
        if claim.measure not in self._closed_forms or claim.set:
            return ""
        by_formula = self.computed.scenario(claim.scenario).number(Formula("closed_form", value=claim.measure))
        return claim.measure if np.isclose(by_formula, ours, rtol=1e-6) else ""

    @cached_property
    def search(self) -> Search:
        return Search(self.kinds, list(self.numbers.values())).run(
            lambda kinds: self.progress(kinds, "Searching for causes")
        )

    def name_of(self, slip: Slip) -> str:
        """The name of the variant that is this slip, if there is one. Config can do no more than name a slip."""
        for name, variant in self.named.items():
            if variant == slip.as_in_config:
                return name
        return ""

    def description(self, slip: Slip) -> str:
        name = self.name_of(slip)
        if not name:
            return str(slip)
        description = self.published.variants[name].description
        if slip.parts_rounded:
            description += f", and {Slip(parts_rounded=True)}"
        return description

    def words_for(self, cause: Cause) -> str:
        """A cause in words. Where rivals fit as well, none is put first."""
        if not cause.rivals:
            return self.description(cause.slip)
        descriptions = sorted(map(self.description, (cause.slip, *cause.rivals)))
        examples = "; ".join(descriptions[:_MOST_NAMED])
        if len(descriptions) > _MOST_NAMED:
            examples += "; …"
        return f"any one of {len(descriptions):,} rival slips that fit equally well ({examples})"

    def record(self, searched: bool = True) -> dict[str, Any]:
        """An entry for each mismatch, by kind and key. Under 'unmet' are variants that do not give their evidence."""
        if searched:
            search = self.search
        else:
            search = Search(self.kinds, list(self.numbers.values()))

        entries: dict[str, Any] = {}
        for number in self.progress(search.mismatches, "Reading mismatches"):
            if number.key in search.causes:
                entries[f"number/{number.key}"] = self._with_cause(search, number)
            else:
                entries[f"number/{number.key}"] = self._without_cause(search, number, searched)
        for key, claim in self.published.outcomes.items():
            cause = self._cause_of_outcome(search, claim)
            if cause:
                entries[f"outcome/{key}"] = self._explained(cause, claim.printed)
        for key in self.published.numbers:
            ours = self.computed.number(key).value
            if ours is not None and self._why_no_verdict(key, ours):
                entries[f"number/{key}"] = {
                    "no_verdict": True,
                    "note": f"No verdict: {self._why_no_verdict(key, ours)}.",
                }
        entries["unmet"] = self._unmet(search)
        return entries

    def value_of_variant(self, search: Search, number: Number, name: str) -> float:
        slip = self.named[name]
        reads_r0 = slip.read_at is not None and not uses(number.quantity.formula, "equilibrium", "final")
        return search.value(number, slip._replace(reads_r0=reads_r0))

    def _with_cause(self, search: Search, number: Number) -> dict[str, Any]:
        cause = search.causes[number.key]
        entry = self._explained(cause, search.value(number, cause.slip), number.key)
        weaker = search.hits_on(number) - {cause.slip, *cause.rivals}
        if weaker:
            entry["search"] += (
                f" {counted(len(weaker), 'other slip')} would give this number, but fit the paper less well."
            )
        entry["innocent"] = "cut off" if cause.slip.cut_off else ""
        return entry

    def _without_cause(self, search: Search, number: Number, searched: bool) -> dict[str, Any]:
        readings = self.innocent(search).of(number)
        on_search = verdicts.NOT_SEARCHED
        if searched:
            on_search = self._what_was_tried(search, number, is_innocent=bool(readings))
        entry = self._lead(search, number)
        entry["innocent"] = "; ".join(readings)
        entry["note"] = " ".join(readings.values())
        entry["search"] = on_search
        return entry

    def _explained(self, cause: Cause, value: Any, key: str = "") -> dict[str, Any]:
        """The entry of a mismatch with this cause. `key` is its own, if it is a number."""
        others = [given for given in cause.gives if given != key]
        if key not in cause.gives:
            basis = shorten(listing(others), 200)
        elif others:
            basis = f"this and {len(others)} more"
        else:
            basis = "this number"

        words = self.words_for(cause)
        totals = f"The search accepts that on {basis}, with {cause.chance:.2g} hits expected by chance."
        if cause.breaks:
            broken = shorten(listing(cause.breaks), 300)
            totals += f" Made throughout, it would break these reproduced numbers: {broken}."

        name = "" if cause.rivals else self.name_of(cause.slip)
        return {
            "variant": name or words,
            "description": words,
            "value": value,
            "chance": cause.chance,
            "note": f"Consistent with {words}.",
            "search": totals,
        }

    def _lead(self, search: Search, number: Number) -> dict[str, Any]:
        """The variant that the claim names, with its value. It explains nothing."""
        name = self.published.numbers[number.key].variant
        if not name:
            return {}
        value = self.value_of_variant(search, number, name)
        if np.isnan(value):
            return {}
        return {"variant": name, "description": self.published.variants[name].description, "value": value}

    def _what_was_tried(self, search: Search, number: Number, is_innocent: bool) -> str:
        tallies = search.tried[number.key]
        slips = sum(tried.slips for tried in tallies)
        expected = sum(tried.expected for tried in tallies)
        hits = len(search.hits_on(number))

        text = f"We tried {counted(slips, 'small change')} that the authors might have made"
        if not is_innocent:
            kinds = "; ".join(dict.fromkeys(tried.kind for tried in tallies))
            text += f" ({kinds})"
        if hits:
            text += f", and {hits:,} gave the printed digits, where chance alone would give {expected:.2g}."
            text += " That does not single out a cause."
        else:
            text += ", and none gave the printed digits."

        (sensitivities,) = search.influence.sensitivities([number.quantity])
        changed = len(self.kinds.movers(number.quantity))
        if changed < len(sensitivities):
            text += f" To bound the time, only the {changed} most influential parameters were changed."
        return text

    def _cause_of_outcome(self, search: Search, claim: Claim) -> Cause | None:
        """A stated outcome has the cause of a number in its own scenario, if it follows from that."""
        for key, cause in search.causes.items():
            quantity = self.numbers[key].quantity
            if quantity.scenario != claim.scenario:
                continue
            if claim.measure in self._closed_forms:
                if quantity.closed_form and self._gives_closed_form(cause.slip, claim):
                    return cause
            elif claim.measure == "largest_fall" and not quantity.closed_form and self._gives_fall(cause.slip, claim):
                return cause
        return None

    def _gives_closed_form(self, slip: Slip, claim: Claim) -> bool:
        """Whether the paper's own formula gives the stated word with the slip, and not without."""
        if not slip.is_in_parameters:
            return False
        as_printed = Slip(without_changes=slip.without_changes)
        without_slip = self.evaluator.closed_form(claim.scenario, claim.measure, as_printed)
        with_slip = self.evaluator.closed_form(claim.scenario, claim.measure, slip)
        return without_slip != claim.printed and with_slip == claim.printed

    def _gives_fall(self, slip: Slip, claim: Claim) -> bool:
        """Whether, with the slip, the infected state that falls most is the stated one."""
        if slip.is_in_writing:
            return False
        vocabulary = self.computed.formulas.vocabulary(claim.scenario)
        infected = vocabulary.model.infected
        changes = [Quantity(claim.scenario, vocabulary.measures[f"change.{state}"]) for state in infected]
        decimals = [0] * len(changes)
        falls = self.evaluator.under_slips(changes, decimals, [slip._replace(parts_rounded=False)])
        return bool(np.isfinite(falls).all()) and infected[falls.argmin()] == claim.printed

    def _unmet(self, search: Search) -> list[str]:
        lines = []
        for name, variant in self.published.variants.items():
            for key in variant.evidence:
                printed = self.published.numbers[key].as_printed()
                value = np.nan
                if key in self.numbers:
                    value = self.value_of_variant(search, self.numbers[key], name)
                is_met = abs(value - printed.value) <= printed.unit
                if not is_met:
                    lines.append(
                        f"variants.{name}.evidence: it gives {printed.like(value, 1)} for {key}, not {printed}"
                    )
        return lines
