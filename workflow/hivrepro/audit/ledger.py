"""The ledger: each printed number, stated outcome and statement beside what the notebooks computed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hivrepro import files
from hivrepro.audit import snapshots, verdicts
from hivrepro.inputs.checks.references import PLACEHOLDER
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec, FindingSpec, Kind, PublishedSpec, Verdict
from hivrepro.text import csv_table, label_of, listing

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
    variant: str = ""
    variant_value: Any = ""
    description: str = ""
    """The variant in words."""
    evidence: str = ""
    """How the verdict was reached: a proof's method, or the totals of a search."""
    finding: FindingSpec | None = None
    """With its numbers filled in. A row that surprises has none, since the text would be untrue."""
    recorded: bool = True
    """Whether config expects a verdict. On a new paper's first build it need not."""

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
    def cause(self) -> str:
        if not self.finding:
            return ""
        impact = "changes" if self.finding.changes_conclusion else "does not change"
        return self.finding.text + f" This {impact} the paper's conclusion." * (self.verdict != "no_data")

    @property
    def note(self) -> str:
        same = f"The same mismatch as {self.claim.same_as}." * bool(self.claim.same_as and self.finding)
        return " ".join(filter(None, (same, self.evidence, self.cause)))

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
            Printed(claim.ours).matches(self.computed)
            if self.kind == "number" and self.computed != ""
            else claim.ours == self.computed
        )
        held &= self.computed != "undecided"  # Evidence that did not go through refutes nothing.
        if (self.verdict == claim.expect and held) or not self.recorded:
            return ""
        expected = f"{claim.expect} at {claim.ours or self.published}"
        return f"{self.id}: expected {expected}, computed {self.computed} ({self.verdict})"

    @property
    def to_record(self) -> str:
        """For a mismatch that config does not expect yet: the keys that would make the check hold it."""
        if self.recorded or self.verdict == "reproduced":
            return ""
        ours = self.computed if self.kind != "number" or self.computed == "" else self.shown("ours", 1).replace(",", "")
        keys = f"expect: {self.verdict}" + f", ours: {ours}" * bool(self.claim.of and ours != "")
        return (
            f"{self.id}: printed {self.published}, computed {ours or 'nothing'}. Add to {self.kind}s.{self.key}: {keys}"
        )


def compile_ledger(project: Project, results: Path) -> list[Row]:
    causes = files.read_json(results / "evidence" / "mismatches.json")
    statements = files.read_json(results / "evidence" / "theorems.json")
    ledger = []
    for paper in project.papers:
        published, values = project.published(paper), files.read_json(results / paper / "values.json")
        rows = [Row(paper, kind, key, claim) for kind in KINDS for key, claim in getattr(published, f"{kind}s").items()]
        for row in rows:
            row.recorded = "expect" in row.claim.model_fields_set or not snapshots.is_new(project, paper)
            if row.kind == "statement":
                _judge_statement(row, statements[f"{paper}/{row.key}"])
            elif row.claim.of:
                _judge(row, values.get(row.claim.of), causes[paper].get(f"{row.kind}/{row.key}", {}))
        sources = [_source(project, published, row) for row in rows]
        for row, source in zip(rows, sources, strict=True):
            if row.claim.finding and not row.surprise:
                finding = source.findings[row.claim.finding]
                texts = {part: quote_numbers(getattr(finding, part), rows) for part in ("headline", "text")}
                row.finding = finding.model_copy(update=texts)
        ledger += rows
    return ledger


def unmet_variants(project: Project, results: Path) -> list[str]:
    """A line for each number that a variant lists as its evidence, and does not give."""
    causes = files.read_json(results / "evidence" / "mismatches.json")
    return [f"{paper}: {line}" for paper in project.papers for line in causes[paper]["unmet"]]


def quote_numbers(text: str, rows: Iterable[Row]) -> str:
    """A finding's text with each placeholder filled from the rows of its paper."""
    numbers = {row.key: row for row in rows if row.kind == "number"}
    return PLACEHOLDER.sub(lambda match: numbers[match[1]].shown(match[2]) if match[1] in numbers else "?", text)


def as_csv(rows: Iterable[Row]) -> str:
    return csv_table(COLUMNS, ([getattr(row, column) for column in COLUMNS] for row in rows))


def count(rows: Iterable[Row], kind: Kind | None = None, paper: str | None = None) -> dict[Verdict, int]:
    tally = Counter(row.verdict for row in rows if kind in (None, row.kind) and paper in (None, row.paper))
    return {verdict: tally[verdict] for verdict in verdicts.MEANINGS}


def _source(project: Project, published: PublishedSpec, row: Row) -> PublishedSpec:
    """The file whose claim the row is held to.

    A user's edited copy of our file stays in force. But where it still has a verdict of ours that we have since
    corrected, and the result is the corrected one, that is no fault of theirs.
    """
    if row.surprise and (corrected := project.corrected(row.paper)):
        newer, copied = corrected
        claim = getattr(newer, f"{row.kind}s").get(row.key)
        untouched = row.claim.expect == copied.get(row.id, "reproduced")
        as_they_expect = not replace(row, verdict=row.claim.expect).surprise
        if claim and untouched and as_they_expect and not replace(row, claim=claim).surprise:
            row.claim = claim
            return newer
    return published


def _judge_statement(row: Row, result: dict[str, str]) -> None:
    row.computed, row.evidence = result["outcome"], result["evidence"]
    row.verdict = verdicts.OF_STATEMENT.get(row.computed, "not_reproduced")
    if correction := result["correction"]:
        row.computed, row.variant, row.description, row.variant_value = "refuted", correction, correction, "holds"


def _judge(row: Row, computed: Any, found: dict[str, Any]) -> None:
    if computed is None:
        row.evidence = "The model gives no such value here; the paper's notebook says why."
        return
    rule = verdicts.of_number if row.kind == "number" else verdicts.of_outcome
    row.computed, row.verdict = computed, rule(row.claim, computed, "chance" in found)
    if row.verdict == "reproduced":
        return
    row.variant, row.description, row.variant_value = (
        found.get(key, "") for key in ("variant", "description", "value")
    )
    if "chance" in found:
        others = [key for key in found["evidence"] if key != row.key or row.kind != "number"]
        basis = (
            f"on {listing(others)}"
            if len(others) == len(found["evidence"])
            else f"on this and {len(others)} more"
            if others
            else "on this number"
        )
        row.evidence = (
            f"Consistent with {row.description}. The search accepts that {basis}, "
            f"with {found['chance']:.2g} hits expected by chance."
        )
        row.evidence += f" Other slips that give this number alone: {found.get('rivals')}." * bool(found.get("rivals"))
    elif "tried" in found:
        row.evidence = (
            f"Tried: {found['tried']:,} slips ({'; '.join(found['kinds'])}). "
            f"Hits: {found['hits']}; expected by chance: {found['expected']:.2g}."
        )
        if covering := found["covered_by"]:
            row.evidence += f" The rounding of a printed parameter is enough to cover the gap: {listing(covering)}."
