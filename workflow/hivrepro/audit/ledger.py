"""The ledger: each printed number, stated outcome and statement beside what the notebooks computed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hivrepro import files
from hivrepro.audit import verdicts
from hivrepro.errors import InputError, suggest
from hivrepro.inputs.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.references import PLACEHOLDER
from hivrepro.inputs.schema import ClaimSpec, Kind, Verdict
from hivrepro.text import csv_table, label_of

COLUMNS = (
    "id",
    "paper",
    "location",
    "quantity",
    "published",
    "computed",
    "verdict",
    "variant",
    "variant_value",
    "note",
)
KINDS: dict[Kind, str] = {
    "number": "printed numbers",
    "outcome": "stated outcomes",
    "statement": "theorems and conclusions",
}


@dataclass
class Row:
    paper: str
    kind: Kind
    key: str
    claim: ClaimSpec
    computed: Any = ""
    verdict: Verdict = "no_data"
    variant_value: Any = ""
    evidence: str = ""
    """How the verdict was reached: a proof's method, or the totals of a search."""
    cause: str = ""

    @property
    def id(self) -> str:
        return f"{self.paper}/{self.kind}/{self.key}"

    @property
    def location(self) -> str:
        return ", ".join([self.claim.section] * bool(self.claim.section) + [label_of(o) for o in self.claim.at])

    @property
    def quantity(self) -> str:
        return self.claim.quantity

    @property
    def published(self) -> str:
        return Printed(self.claim.printed).text if self.kind == "number" else self.claim.printed

    @property
    def variant(self) -> str:
        return self.claim.variant or ""

    @property
    def note(self) -> str:
        return f"{self.evidence} {self.cause}".strip()

    def shown(self, which: str, more: int = 0) -> str:
        """The `printed`, `ours` or `variant` value for reading: numbers get the printed digits, and `more`."""
        value = {"printed": self.published, "ours": self.computed, "variant": self.variant_value}[which]
        if self.kind != "number" or value == "":
            return str(value)
        return Printed(self.claim.printed).like(float(value), 0 if which == "printed" else more)

    @property
    def surprise(self) -> str:
        """How this row differs from what config expects; empty if it does not."""
        claim = self.claim
        held = claim.ours is None or (
            Printed(claim.ours).matches(self.computed) if self.kind == "number" else claim.ours == self.computed
        )
        if self.verdict == claim.expect and held:
            return ""
        expected = f"{claim.expect} at {claim.ours or self.published}"
        return f"{self.id}: expected {expected}, computed {self.computed} ({self.verdict})"


def compile_ledger(project: Project, results: Path) -> list[Row]:
    causes = files.read_json(results / "evidence" / "mismatches.json")
    statements = files.read_json(results / "evidence" / "theorems.json")
    ledger = []
    for paper in project.paper_files:
        published, values = project.published(paper), files.read_json(results / paper / "values.json")
        rows = [Row(paper, kind, key, claim) for kind in KINDS for key, claim in getattr(published, f"{kind}s").items()]
        for row in rows:
            if row.kind == "statement":
                result = _look_up(statements, f"{paper}/{row.key}", project, row)
                row.computed, row.evidence = result["outcome"], result["evidence"]
                row.verdict = "reproduced" if result["outcome"] == "holds" else "not_reproduced"
            elif row.claim.of:
                row.computed = _look_up(values, row.claim.of, project, row)
                _judge(row, causes)
        for row in rows:
            if row.claim.finding and row.verdict == row.claim.expect:
                finding = published.findings[row.claim.finding]
                row.cause = quote_numbers(finding.text, rows)
                if row.verdict != "no_data":
                    impact = "changes" if finding.changes_conclusion else "does not change"
                    row.cause += f" This {impact} the paper's conclusion."
        ledger += rows
    return ledger


def quote_numbers(text: str, rows: Iterable[Row]) -> str:
    """A finding's text with each placeholder filled from the rows of its paper."""
    numbers = {row.key: row for row in rows if row.kind == "number"}
    return PLACEHOLDER.sub(lambda match: numbers[match[1]].shown(match[2]), text)


def as_csv(rows: Iterable[Row]) -> str:
    return csv_table(COLUMNS, ([getattr(row, column) for column in COLUMNS] for row in rows))


def count(rows: Iterable[Row], kind: Kind | None = None, paper: str | None = None) -> dict[Verdict, int]:
    tally = Counter(row.verdict for row in rows if kind in (None, row.kind) and paper in (None, row.paper))
    return {verdict: tally[verdict] for verdict in verdicts.MEANINGS}


def _look_up(found: dict[str, Any], name: str, project: Project, row: Row) -> Any:
    if name not in found:
        cause = f"no notebook computed a value for '{name}'; {suggest(name, found)}"
        raise InputError(project.published_file(row.paper), f"{row.kind}s.{row.key}", cause)
    return found[name]


def _judge(row: Row, causes: dict[str, Any]) -> None:
    variant = causes["variants"].get(f"{row.paper}/{row.variant}", {"chance": None, "values": {}})
    value, chance = variant["values"].get(row.claim.of), variant["chance"]
    row.variant_value = "" if value is None else value
    rule = verdicts.of_number if row.kind == "number" else verdicts.of_outcome
    row.verdict = rule(row.claim, row.computed, value, chance)
    if chance is not None:
        row.evidence = f"The search finds the variant, with {chance:.2g} hits expected by chance."
    elif totals := causes["searches"].get(f"{row.paper}/{row.key}"):
        row.evidence = "Changes searched: {tried:,}; hits: {hits}; expected by chance: {expected:.2g}.".format(**totals)
