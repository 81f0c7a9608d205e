"""A paper's mismatches put to the search, and the evidence that comes of it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hivrepro.audit import evidence as ev
from hivrepro.audit.causes.influence import Influence
from hivrepro.audit.causes.kinds import REACH, Kinds
from hivrepro.audit.causes.printed_number import Number, Quantity
from hivrepro.audit.causes.rule import Cause
from hivrepro.audit.causes.search import Search
from hivrepro.audit.causes.slip import Slip, named_slips
from hivrepro.audit.causes.under_slips import Evaluator
from hivrepro.audit.computed import Computed
from hivrepro.audit.mismatches.innocent import InnocentReadings
from hivrepro.audit.printed_values import compared
from hivrepro.inputs.paper import Claim
from hivrepro.inputs.paper_files.claim_kinds import ClaimSpec
from hivrepro.model.formula import Formula
from hivrepro.model.quantities import uses


class Unmet(NamedTuple):
    """A variant of the paper's file that does not give a number which it lists as its evidence."""

    variant: str
    claim: Claim
    value: float


class Causes:
    """Unless it `searches`, only the innocent readings of a mismatch are looked for."""

    def __init__(self, computed: Computed, reach: float = REACH, searches: bool = True) -> None:
        self.paper = computed.paper
        self.computed = computed
        self.searches = searches
        self.evaluator = Evaluator(computed)
        self.kinds = Kinds(Influence(self.evaluator), reach)
        self.named = named_slips(self.paper.published)
        self.progress: Callable[[Sequence[Any]], Iterable[Any]] = iter
        self._closed_forms = self.paper.code.measures

    @cached_property
    def numbers(self) -> dict[str, Number]:
        """The printed numbers that get a verdict, but for bounds."""
        numbers = {}
        for claim in self.paper.claims_of("number"):
            assert claim.printed and claim.formula
            evidence = compared(claim, self.computed)
            if claim.printed.bound or not isinstance(evidence, ev.Agrees | ev.Differs):
                continue
            ours = self.computed.value(claim).value
            quantity = Quantity(claim.spec.scenario, claim.formula, self._closed_form(claim, ours))
            printed = claim.printed
            to_every_digit = replace(printed, fewest_digits=len(printed.text))
            if to_every_digit.matches(ours) == printed.matches(ours):  # A slip is held to the last zeros too.
                printed = to_every_digit
            is_close = claim.spec.approximate and printed.is_close(ours)
            numbers[claim.key] = Number(claim.key, quantity, printed, ours, is_close)
        return numbers

    @cached_property
    def search(self) -> Search:
        search = Search(self.kinds, list(self.numbers.values()))
        return search.run(self.progress) if self.searches else search

    @cached_property
    def innocent(self) -> InnocentReadings:
        return InnocentReadings(self.search)

    def behind(self, claim: Claim, mismatch: ev.Differs) -> ev.Evidence:
        """Its cause; or else the same mismatch, with all that is known of it."""
        if claim.kind == "outcome":
            cause = self._cause_of_outcome(self.search, claim.spec)
            return ev.Caused(cause, claim.spec.printed) if cause else mismatch
        if claim.key not in self.numbers:
            return mismatch

        number = self.numbers[claim.key]
        cause = self.search.causes.get(claim.key)
        if cause:
            weaker = self.search.hits_on(number) - {cause.slip, *cause.rivals}
            return ev.Caused(cause, self.search.value(number, cause.slip), len(weaker))
        return replace(
            mismatch,
            readings=self.innocent.of(number),
            lead=self._lead(number, claim.spec.variant),
            searched=self._searched(number) if self.searches else None,
        )

    def unmet(self) -> list[Unmet]:
        unmet = []
        for name, variant in self.paper.published.variants.items():
            for key in variant.evidence:
                claim = self.paper.claims[f"number/{key}"]
                assert claim.printed
                value = self._value_of_variant(self.numbers[key], name) if key in self.numbers else np.nan
                is_met = abs(value - claim.printed.value) <= claim.printed.unit
                if not is_met:
                    unmet.append(Unmet(name, claim, value))
        return unmet

    def _closed_form(self, claim: Claim, ours: float) -> str:
        """The name of the paper's own formula for a number, if it has one that agrees with our value."""
        assert claim.formula
        measure = claim.spec.measure
        if measure not in self._closed_forms or claim.formula.op == "with":
            return ""
        by_formula = self.computed.run_of(claim).number(Formula("closed_form", value=measure))
        return measure if np.isclose(by_formula, ours, rtol=1e-6) else ""

    def _value_of_variant(self, number: Number, name: str) -> float:
        slip = self.named[name]
        reads_r0 = slip.read_at is not None and not uses(number.quantity.formula, "equilibrium", "final")
        return self.search.value(number, slip._replace(reads_r0=reads_r0))

    def _lead(self, number: Number, variant: str | None) -> tuple[str, float] | None:
        """The variant that the claim names, with its value. It explains nothing."""
        if not variant:
            return None
        value = self._value_of_variant(number, variant)
        return None if np.isnan(value) else (variant, value)

    def _searched(self, number: Number) -> ev.Searched:
        (sensitivities,) = self.search.influence.sensitivities([number.quantity])
        changed = len(self.kinds.movers(number.quantity))
        most_parameters = changed if changed < len(sensitivities) else None
        return ev.Searched(self.search.tried[number.key], len(self.search.hits_on(number)), most_parameters)

    def _cause_of_outcome(self, search: Search, claim: ClaimSpec) -> Cause | None:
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

    def _gives_closed_form(self, slip: Slip, claim: ClaimSpec) -> bool:
        """Whether the paper's own formula gives the stated word with the slip, and not without."""
        if not slip.is_in_parameters:
            return False
        as_printed = Slip(without_changes=slip.without_changes)
        without_slip = self.evaluator.closed_form(claim.scenario, claim.measure, as_printed)
        with_slip = self.evaluator.closed_form(claim.scenario, claim.measure, slip)
        return without_slip != claim.printed and with_slip == claim.printed

    def _gives_fall(self, slip: Slip, claim: ClaimSpec) -> bool:
        """Whether, with the slip, the infected state that falls most is the stated one."""
        if slip.is_in_writing:
            return False
        vocabulary = self.paper.vocabularies[claim.scenario]
        infected = vocabulary.model.infected
        changes = [Quantity(claim.scenario, vocabulary.measures[f"change.{state}"]) for state in infected]
        decimals = [0] * len(changes)
        falls = self.evaluator.under_slips(changes, decimals, [slip._replace(parts_rounded=False)])
        return bool(np.isfinite(falls).all()) and infected[falls.argmin()] == claim.printed
