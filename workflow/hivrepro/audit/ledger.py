"""The ledger: each printed number, stated outcome and statement beside what we computed."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from hivrepro import files
from hivrepro.audit import snapshots, verdicts
from hivrepro.audit.rows import Row
from hivrepro.inputs.checks.claims import PLACEHOLDER
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Kind, PublishedSpec, Verdict
from hivrepro.text import csv_table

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
    "innocent",
    "scenario",
)
KINDS: dict[Kind, str] = {
    "number": "printed numbers",
    "outcome": "stated outcomes",
    "statement": "theorems and conclusions",
}


class Evidence(NamedTuple):
    """What is known of one paper. A build reads it from the notebooks' files, and `hivrepro check` works it out."""

    values: Mapping[str, Any]
    """Our value and the reason for having none, by kind and key."""
    causes: Mapping[str, Any]
    """By kind and key."""
    statements: Mapping[str, Mapping[str, str]]
    """By key."""
    searched: bool = True


def read_evidence(results: Path, paper: str) -> Evidence:
    statements = files.read_json(results / "evidence" / "theorems.json")
    return Evidence(
        files.read_json(results / paper / "values.json")["claims"],
        files.read_json(results / "evidence" / "mismatches.json")[paper],
        {key.partition("/")[2]: result for key, result in statements.items() if key.startswith(f"{paper}/")},
    )


def compile_ledger(project: Project, results: Path) -> list[Row]:
    return [row for paper in project.papers for row in rows_of(project, paper, read_evidence(results, paper))]


def rows_of(project: Project, paper: str, evidence: Evidence) -> list[Row]:
    published, is_new = project.published(paper), snapshots.is_new(project, paper)
    rows = [Row(paper, kind, key, claim) for kind in KINDS for key, claim in getattr(published, f"{kind}s").items()]
    for row in rows:
        row.recorded = "expect" in row.claim.model_fields_set or not is_new
        if row.kind == "statement":
            _judge_statement(row, evidence.statements[row.key])
        elif row.claim.of:
            _judge(row, evidence)
    sources = [_source(project, published, row) for row in rows]
    for row, source in zip(rows, sources, strict=True):
        if row.claim.finding and not row.surprise:
            finding = source.findings[row.claim.finding]
            texts = {part: quote_numbers(getattr(finding, part), rows) for part in ("headline", "text")}
            row.finding = finding.model_copy(update=texts)
    return rows


def quote_numbers(text: str, rows: Iterable[Row]) -> str:
    """A finding's text with each placeholder filled from the rows of its paper."""
    numbers = {row.key: row for row in rows if row.kind == "number"}
    return PLACEHOLDER.sub(lambda match: numbers[match[1]].shown(match[2]) if match[1] in numbers else "?", text)


def as_records(rows: Iterable[Row]) -> list[dict[str, Any]]:
    return [{column: getattr(row, column) for column in COLUMNS} for row in rows]


def as_csv(rows: Iterable[Row]) -> str:
    return csv_table(COLUMNS, (list(record.values()) for record in as_records(rows)))


def count(rows: Iterable[Row], kind: Kind | None = None, paper: str | None = None) -> dict[Verdict, int]:
    tally = Counter(row.verdict for row in rows if kind in (None, row.kind) and paper in (None, row.paper))
    return {verdict: tally[verdict] for verdict in verdicts.MEANINGS}


def _source(project: Project, published: PublishedSpec, row: Row) -> PublishedSpec:
    """The file whose claim the row is held to.

    A user's edited copy of our file stays in force. But where it still has a verdict of ours that we have since
    corrected, and the result is the corrected one, that is no fault of theirs.
    """
    corrected = project.corrected(row.paper) if row.surprise else None
    if not corrected:
        return published
    newer, copied = corrected
    claim = getattr(newer, f"{row.kind}s").get(row.key)
    is_untouched = row.claim.expect == copied.get(row.id, "reproduced")
    has_their_value = not replace(row, verdict=row.claim.expect).surprise
    if claim and is_untouched and has_their_value and not replace(row, claim=claim).surprise:
        row.claim = claim
        return newer
    return published


def _judge_statement(row: Row, result: Mapping[str, str]) -> None:
    row.computed = result["outcome"]
    row.evidence = result["evidence"]
    row.verdict = verdicts.OF_STATEMENT.get(row.computed, "not_reproduced")
    if correction := result["correction"]:
        row.computed = "refuted"
        row.variant = row.description = correction
        row.variant_value = "holds"


def _judge(row: Row, evidence: Evidence) -> None:
    computed, reason = evidence.values[f"{row.kind}/{row.key}"]
    if computed is None:
        row.evidence = f"We have no value: {reason}. The limit is ours, and says nothing against the paper."
        return
    found = evidence.causes.get(f"{row.kind}/{row.key}", {})
    rule = verdicts.of_number if row.kind == "number" else verdicts.of_outcome
    row.computed = computed
    row.verdict = rule(row.claim, computed, "chance" in found)
    if row.verdict != "reproduced":
        row.searched = evidence.searched
        row.variant = found.get("variant", "")
        row.description = found.get("description", "")
        row.variant_value = found.get("value", "")
        row.innocent = found.get("innocent", "")
        row.evidence = found.get("note", "")
