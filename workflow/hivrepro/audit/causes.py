"""A paper's mismatches put to the search, and what it finds, as the ledger reads it."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import Any

from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.audit import departures, measures, verdicts
from hivrepro.audit.departures import Departure
from hivrepro.audit.evaluation import Evaluator
from hivrepro.audit.search import Cause, Search, Target, Tried
from hivrepro.audit.slips import REACH, Slips
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec
from hivrepro.model.scenario import Scenario


class Causes:
    def __init__(self, project: Project, paper: str, reach: float = REACH) -> None:
        self.project, self.paper, self.published = project, paper, project.published(paper)
        self.search = Search(Slips(Evaluator(project, paper), reach))
        self.named = departures.named(self.published)

    def scenario(self, claim: ClaimSpec) -> Scenario:
        return self.project.scenario(f"{self.paper}/{claim.of.partition('.')[0]}")

    def ours(self, claim: ClaimSpec) -> float:
        """As in the ledger: by the general analysis where it gives the quantity."""
        general = measures.steady(Equilibria.of(self.scenario(claim)), claim.of.partition(".")[2])
        return self.value(claim, Departure()) if general is None else float(general[0])

    def value(self, claim: ClaimSpec, slip: Departure) -> Any:
        return self.search.value(self.scenario(claim), claim.of, slip)

    def target(self, claim: ClaimSpec, ours: float) -> Target:
        return Target(self.scenario(claim), claim.of, Printed(claim.printed), verdicts.is_close(claim, ours))

    @cached_property
    def targets(self) -> dict[str, Target]:
        """The printed numbers that ours miss."""
        ours = {key: self.ours(claim) for key, claim in self.published.numbers.items()}
        missed = {
            k: c
            for k, c in self.published.numbers.items()
            if ours[k] == ours[k] and not Printed(c.printed).matches(ours[k])
        }
        return {key: self.target(claim, ours[key]) for key, claim in missed.items()}

    @cached_property
    def outcome(self) -> tuple[dict[str, Cause], dict[str, list[Tried]]]:
        return self.search.run(self.targets)

    def name_of(self, slip: Departure) -> str:
        """Config may give a name to a slip, and nothing more."""
        return next((name for name, named in self.named.items() if named == slip), "")

    def description(self, slip: Departure) -> str:
        name = self.name_of(slip)
        return self.published.variants[name].description if name else str(slip)

    def record(self) -> dict[str, Any]:
        """By each claim's kind and key."""
        causes, tried = self.outcome
        found = {f"number/{key}": self._of_number(key, causes.get(key), tried[key]) for key in self.targets}
        for key, claim in self.published.outcomes.items():
            own = (cause for number, cause in causes.items() if self._bears_on(self.targets[number].of, claim.of))
            cause = next((cause for cause in own if self.value(claim, cause.slip) == claim.printed), None)
            if entry := self._variant(claim, cause):
                found[f"outcome/{key}"] = entry
        return found | {"unmet": list(self._unmet())}

    def _unmet(self) -> Iterator[str]:
        for name, variant in self.published.variants.items():
            for key in variant.evidence:
                claim = self.published.numbers[key]
                value, printed = self.value(claim, self.named[name]), Printed(claim.printed)
                if not abs(value - printed.value) <= printed.unit:
                    yield f"variants.{name}.evidence: it gives {printed.like(value, 1)} for {key}, not {printed}"

    def _bears_on(self, number: str, outcome: str) -> bool:
        """A slip in a scenario's formulas says nothing of its run, nor the other way round."""
        (first, a), (second, b) = (of.partition(".")[::2] for of in (number, outcome))
        closed = self.search.tables.evaluator.closed
        return first == second and (a in closed) == (b in closed)

    def _of_number(self, key: str, cause: Cause | None, tried: list[Tried]) -> dict[str, Any]:
        totals = {
            "tried": sum(each.slips for each in tried),
            "hits": sum(len(each.hits) for each in tried),
            "expected": sum(each.expected for each in tried),
            "kinds": list(dict.fromkeys(each.kind for each in tried)),
        }
        claim = self.published.numbers[key]
        rivals = len({slip for each in tried for slip in each.hits if cause and slip != cause.slip})
        return (
            self._variant(claim, cause)
            | totals
            | ({"rivals": rivals} if cause else {"covered_by": self._covering(claim)})
        )

    def _variant(self, claim: ClaimSpec, cause: Cause | None) -> dict[str, Any]:
        """The accepted cause, or else the variant that the claim names, which then explains nothing."""
        slip = cause.slip if cause else self.named.get(claim.variant or "")
        if slip is None or (value := self.value(claim, slip)) != value:
            return {}
        entry = {"variant": self.name_of(slip) or str(slip), "description": self.description(slip), "value": value}
        return entry | ({"chance": cause.chance, "evidence": list(cause.evidence)} if cause else {})

    def _covering(self, claim: ClaimSpec) -> list[str]:
        """The parameters, printed with three digits or more, whose own rounding is enough to cover the gap."""
        found, printed = [], Printed(claim.printed)
        for name, value in self.scenario(claim).final_parameters.items():
            _, digits, exponent = Decimal(repr(value)).normalize().as_tuple()
            if 3 <= len(digits) <= 9:
                half = 10.0 ** int(exponent) / 2
                ends = [self.value(claim, Departure(((name, value + step),))) for step in (-half, half)]
                if min(ends) - printed.unit / 2 <= printed.value <= max(ends) + printed.unit / 2:
                    found.append(f"{name} = {value:g}")
        return found
