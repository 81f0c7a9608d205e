"""A paper's mismatches put to the search, and what it finds in the words of the ledger."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from hivrepro.audit import verdicts
from hivrepro.audit.causes.evaluation import Evaluator
from hivrepro.audit.causes.influence import Influence
from hivrepro.audit.causes.innocent import InnocentReadings
from hivrepro.audit.causes.kinds import REACH, Kinds
from hivrepro.audit.causes.numbers import Number, Quantity
from hivrepro.audit.causes.rule import Cause
from hivrepro.audit.causes.search import Search
from hivrepro.audit.causes.slip import Slip, named_slips
from hivrepro.audit.computed import Computed
from hivrepro.errors import shorten
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec
from hivrepro.model.quantities import uses
from hivrepro.plugins import offered
from hivrepro.text import listing

_NOT_SEARCHED = "No cause was searched for; hivrepro check --search does that."
_MOST_NAMED = 4


class Causes:
    def __init__(self, project: Project, paper: str, reach: float = REACH, computed: Computed | None = None) -> None:
        self.published = project.published(paper)
        self.computed = computed or Computed(project, paper)
        self.evaluator = Evaluator(project, paper, self.computed)
        self.kinds = Kinds(Influence(self.evaluator), reach)
        self.named = named_slips(self.published)
        self._closed_forms = offered(paper, "measures", "MEASURES", {})
        self.innocent = cache(InnocentReadings)
        self.progress: Callable[[Sequence[str]], Iterable[str]] = iter

    @cached_property
    def numbers(self) -> dict[str, Number]:
        """Those for which we have a value."""
        found = {}
        for key, claim in self.published.numbers.items():
            ours = self.computed.number(key).value
            if ours is not None:
                closed_form = claim.measure if claim.measure in self._closed_forms else ""
                quantity = Quantity(claim.scenario, self.computed.formulas.of_number(key), closed_form)
                found[key] = Number(key, quantity, claim.as_printed(), ours, verdicts.is_close(claim, ours))
        return found

    @cached_property
    def search(self) -> Search:
        return Search(self.kinds, list(self.numbers.values())).run(self.progress)

    def name_of(self, slip: Slip) -> str:
        """Config may give a name to a slip, and nothing more."""
        return next((name for name, named in self.named.items() if named == slip.as_in_config), "")

    def description(self, slip: Slip) -> str:
        name = self.name_of(slip)
        if not name:
            return str(slip)
        return self.published.variants[name].description + (
            f", and {Slip(parts_rounded=True)}" if slip.parts_rounded else ""
        )

    def words_for(self, cause: Cause) -> str:
        """Where rivals fit as well, none is put first."""
        if not cause.rivals:
            return self.description(cause.slip)
        every = sorted(map(self.description, (cause.slip, *cause.rivals)))
        examples = "; ".join(every[:_MOST_NAMED]) + ("; …" if len(every) > _MOST_NAMED else "")
        return f"any one of {len(every):,} rival slips that fit equally well ({examples})"

    def record(self, searched: bool = True) -> dict[str, Any]:
        """By each mismatch's kind and key. Under 'unmet' are the variants that do not give their evidence."""
        search = self.search if searched else Search(self.kinds, list(self.numbers.values()))
        innocent = self.innocent(search)
        found: dict[str, Any] = {}
        for number in search.mismatches:
            if cause := search.causes.get(number.key):
                entry = self._explained(cause, search.value(number, cause.slip), number.key)
                others = {slip for tried in search.tried[number.key] for slip in tried.hits} - {
                    cause.slip,
                    *cause.rivals,
                }
                if others:
                    entry["note"] += (
                        f" Rival slips that give this number, but fit the paper less well: {len(others):,}."
                    )
                entry["innocent"] = "cut off" if cause.slip.cut_off else ""
            else:
                readings = innocent.of(number)
                notes = [
                    *readings.values(),
                    self._what_was_tried(search, number, bool(readings)) if searched else _NOT_SEARCHED,
                ]
                entry = self._lead(search, number) | {"innocent": "; ".join(readings), "note": " ".join(notes)}
            found[f"number/{number.key}"] = entry
        for key, claim in self.published.outcomes.items():
            if entry := self._of_outcome(search, claim):
                found[f"outcome/{key}"] = entry
        return found | {"unmet": self._unmet(search)}

    def value_of_variant(self, search: Search, number: Number, name: str) -> float:
        slip = self.named[name]
        reads_r0 = slip.read_at is not None and not uses(number.quantity.formula, "equilibrium", "final")
        return search.value(number, slip._replace(reads_r0=reads_r0))

    def _explained(self, cause: Cause, value: Any, key: str = "") -> dict[str, Any]:
        words = self.words_for(cause)
        others = [own for own in cause.gives if own != key]
        if key in cause.gives:
            basis = f"this and {len(others)} more" if others else "this number"
        else:
            basis = shorten(listing(others), 200)
        note = f"Consistent with {words}. "
        note += f"The search accepts that on {basis}, with {cause.chance:.2g} hits expected by chance."
        if cause.breaks:
            note += f" Made throughout, it would break these reproduced numbers: {shorten(listing(cause.breaks), 300)}."
        variant = words if cause.rivals else self.name_of(cause.slip) or words
        return {"variant": variant, "description": words, "value": value, "chance": cause.chance, "note": note}

    def _lead(self, search: Search, number: Number) -> dict[str, Any]:
        """The variant that the claim names, which explains nothing."""
        name = self.published.numbers[number.key].variant
        if not name or np.isnan(value := self.value_of_variant(search, number, name)):
            return {}
        return {"variant": name, "description": self.published.variants[name].description, "value": value}

    def _what_was_tried(self, search: Search, number: Number, is_innocent: bool) -> str:
        tried = search.tried[number.key]
        hits = len({slip for each in tried for slip in each.hits})
        text = f"Tried: {sum(each.slips for each in tried):,} slips"
        if not is_innocent:
            text += f" ({'; '.join(dict.fromkeys(each.kind for each in tried))})"
        text += (
            f". Rival hits: {hits:,}, none accepted; expected by chance: {sum(each.expected for each in tried):.2g}."
        )
        (slopes,) = search.influence.slopes([number.quantity])
        if len(movers := self.kinds.movers(number.quantity)) < len(slopes):
            text += f" To bound the time, only the {len(movers)} most influential parameters were changed."
        return text

    def _of_outcome(self, search: Search, claim: ClaimSpec) -> dict[str, Any]:
        """A stated outcome follows from a cause in its own scenario, if the paper's closed form then gives it."""
        if claim.measure not in self._closed_forms:
            return self._of_general_outcome(search, claim)
        for key, cause in search.causes.items():
            quantity = self.numbers[key].quantity
            if quantity.scenario == claim.scenario and quantity.closed_form and cause.slip.is_in_parameters:
                without_values = Slip(without_changes=cause.slip.without_changes)
                needs_it = self.evaluator.closed_form(claim.scenario, claim.measure, without_values) != claim.printed
                if needs_it and self.evaluator.closed_form(claim.scenario, claim.measure, cause.slip) == claim.printed:
                    return self._explained(cause, claim.printed)
        return {}

    def _of_general_outcome(self, search: Search, claim: ClaimSpec) -> dict[str, Any]:
        if claim.measure != "largest_fall":
            return {}
        vocabulary = self.computed.formulas.vocabulary(claim.scenario)
        infected = vocabulary.model.infected
        changes = [Quantity(claim.scenario, vocabulary.measure(f"change.{state}")) for state in infected]
        for key, cause in search.causes.items():
            quantity = self.numbers[key].quantity
            if quantity.scenario == claim.scenario and not quantity.closed_form and not cause.slip.is_in_writing:
                falls = self.evaluator.under_slips(
                    changes, [0] * len(changes), [cause.slip._replace(parts_rounded=False)]
                )
                if np.isfinite(falls).all() and infected[falls.argmin()] == claim.printed:
                    return self._explained(cause, claim.printed)
        return {}

    def _unmet(self, search: Search) -> list[str]:
        lines = []
        for name, variant in self.published.variants.items():
            for key in variant.evidence:
                printed = self.published.numbers[key].as_printed()
                value = self.value_of_variant(search, self.numbers[key], name) if key in self.numbers else np.nan
                if not abs(value - printed.value) <= printed.unit:
                    lines.append(
                        f"variants.{name}.evidence: it gives {printed.like(value, 1)} for {key}, not {printed}"
                    )
        return lines
