"""Runs each named variant, and the search behind it. What is found here goes to the ledger."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hivrepro.audit.search import REACH, Family, Target, chance_of, search
from hivrepro.audit.variants import Departure, named_variant, value_under
from hivrepro.inputs.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.text import for_markdown, markdown_table

_HITS_SHOWN = 3


class Causes:
    """`found` holds each variant's values and chance, and the totals of each search without a variant."""

    def __init__(self, project: Project, reach: float = REACH) -> None:
        self.project, self.reach = project, reach
        self.found: dict[str, dict[str, Any]] = {"variants": {}, "searches": {}}

    def target(self, paper: str, key: str) -> Target:
        claim = self.project.published(paper).numbers[key]
        scenario, _, measure = claim.of.partition(".")
        return Target(self.project.scenario(f"{paper}/{scenario}"), measure, Printed(claim.printed))

    def try_variant(self, paper: str, name: str) -> str:
        """Compute the claims that name this variant, search its evidence without it, and report in Markdown."""
        published, departure = self.project.published(paper), named_variant(self.project, paper, name)
        targets = []
        for key in published.variants[name].evidence:
            target = self.target(paper, key)
            # Chance is that of a hit as good as the variant's own.
            exact = target.printed.matches(value_under(departure, self.project, paper, published.numbers[key].of))
            targets.append(replace(target, slack=0.5 if exact else 1.0))
        families = search(targets, departure.given, self.reach)
        chance = chance_of(departure, families)
        claims = [claim for claim in (published.numbers | published.outcomes).values() if claim.variant == name]
        values = {claim.of: value_under(departure, self.project, paper, claim.of) for claim in claims}
        self.found["variants"][f"{paper}/{name}"] = {"chance": chance, "values": values}

        def shown(printed: str, value: float | str) -> str:
            return value if isinstance(value, str) else Printed(printed).like(value, more=1)

        rows = [
            (
                f"{claim.quantity} (`{claim.of.partition('.')[0]}`)",
                Printed(claim.printed) if Printed.is_valid(claim.printed) else claim.printed,
                shown(claim.printed, value_under(Departure(), self.project, paper, claim.of)),
                shown(claim.printed, values[claim.of]),
            )
            for claim in claims
        ]
        outcome = (
            "The search does **not** find this variant."
            if chance is None
            else f"The search finds this variant. Hits expected by chance, this simple or simpler: **{chance:.2g}**."
        )
        table = markdown_table(["Quantity", "Printed", "From the printed parameters", "With the variant"], rows)
        description = for_markdown(published.variants[name].description)
        return f"**Variant `{name}`:** {description}.\n\n{table}\n{describe(families)}\n{outcome}"

    def untried(self) -> list[tuple[str, str]]:
        """The paper and name of each variant in config that has not been run."""
        every = [(paper, name) for paper in self.project.paper_files for name in self.project.published(paper).variants]
        return [(paper, name) for paper, name in every if f"{paper}/{name}" not in self.found["variants"]]

    def try_search(self, paper: str, key: str, measure: str | None = None, given: Departure | None = None) -> str:
        """Search for one number that has no variant, and report in Markdown."""
        target = self.target(paper, key)
        families = search([replace(target, measure=measure or target.measure)], given, self.reach)
        totals = self.found["searches"].setdefault(f"{paper}/{key}", {"tried": 0, "hits": 0, "expected": 0.0})
        for family in families:
            totals["tried"] += family.tried
            totals["hits"] += family.distinct
            totals["expected"] += family.expected
        start = f", starting from {for_markdown(str(given))}" if given else ""
        return f"**Search for {target.printed} as `{measure or target.measure}`{start}:**\n\n{describe(families)}"


def describe(families: Sequence[Family]) -> str:
    def examples(family: Family) -> str:
        more = len(family.hits) - _HITS_SHOWN
        return for_markdown("; ".join(map(str, family.hits[:_HITS_SHOWN]))) + f"; {more} more" * (more > 0)

    rows = [(f.name, f"{f.tried:,}", f.distinct, f"{f.expected:.2g}", examples(f)) for f in families]
    return markdown_table(["Kind of change", "Tried", "Hits", "Expected by chance", "Which"], rows)
