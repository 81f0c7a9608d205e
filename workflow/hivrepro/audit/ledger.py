"""The ledger: each printed number, stated outcome and statement beside what we computed."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from hivrepro import files
from hivrepro.audit import snapshots, verdicts
from hivrepro.audit.rows import Overall, Row
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.paper import Paper
from hivrepro.inputs.paper_files.claim_kinds import PLACEHOLDER, Kind, PublishedSpec, Verdict
from hivrepro.inputs.project import Project
from hivrepro.text import counted, csv_table, with_minus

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
    "gap",
)
KINDS: dict[Kind, str] = {
    "number": "printed numbers",
    "outcome": "stated outcomes",
    "statement": "theorems and conclusions",
}
_ONE_OF_KIND: dict[Kind, str] = {
    "number": "printed number",
    "outcome": "stated outcome",
    "statement": "theorem or conclusion",
}


class Evidence(NamedTuple):
    """What is known of one paper. A build reads it from the notebooks' files, and `hivrepro check` works it out."""

    values: Mapping[str, Any]
    """Our value and the reason for having none, by kind and key."""
    causes: Mapping[str, Any]
    """By kind and key."""
    statements: Mapping[str, Mapping[str, Any]] | None
    """By key. Without them, each statement has the verdict that config records, to which the check holds it."""
    searched: bool = True


def read_evidence(results: Path, paper: str) -> Evidence:
    values = files.read_json(results / paper / "values.json")
    mismatches = files.read_json(results / "evidence" / "mismatches.json")
    statements = {}
    for name, result in files.read_json(results / "evidence" / "theorems.json").items():
        of_paper, _, key = name.partition("/")
        if of_paper == paper:
            statements[key] = result
    return Evidence(values["claims"], mismatches[paper], statements)


def compile_ledger(project: Project, results: Path) -> list[Row]:
    rows = []
    for paper in project.papers:
        rows += rows_of(project.read(paper), read_evidence(results, paper), snapshots.is_new(project, paper))
    return rows


def rows_of(paper: Paper, evidence: Evidence, is_new: bool) -> list[Row]:
    """One paper's rows, each with its verdict and its finding. Of a new paper, config need not expect any yet."""
    published = paper.published
    rows = []
    for kind in KINDS:
        for key, claim in published.claims_of(kind).items():
            row = Row(paper.name, kind, key, claim, recorded="expect" in claim.model_fields_set or not is_new)
            if kind == "statement" and evidence.statements is None:
                row.verdict = claim.expect
            elif kind == "statement" and evidence.statements:
                _judge_statement(row, evidence.statements[key])
            elif claim.of:
                _judge(row, evidence)
            rows.append(row)

    sources = [_source(paper, row) for row in rows]
    quoted = quoted_values(published, evidence)
    filled = partial(_with_numbers, {row.key: row for row in rows if row.kind == "number"}, quoted)
    for row, source in zip(rows, sources, strict=True):
        if row.claim.finding and not row.is_surprise:
            finding = source.findings[row.claim.finding]
            row.finding = finding.model_copy(
                update={"headline": filled(finding.headline), "text": filled(finding.text)}
            )

    if not any(row.is_surprise for row in rows):
        overall = Overall(filled(published.verdict), tuple(map(filled, published.observations)))
        for row in rows:
            row.overall = overall
    return rows


def quoted_values(published: PublishedSpec, evidence: Evidence) -> dict[str, str]:
    texts = {}
    for key, quoted in published.quoted.items():
        value, _ = evidence.values[f"quoted/{key}"]
        if value is not None:
            texts[key] = Printed(quoted.like).like(value)
    return texts


def _with_numbers(numbers: Mapping[str, Row], quoted: Mapping[str, str], text: str) -> str:
    """A text with each placeholder filled."""

    def filled(placeholder: re.Match[str]) -> str:
        key, which = placeholder.groups()
        if key not in numbers:
            return with_minus(quoted.get(key, "?"))
        if which == "gap":
            return numbers[key].shown_gap.lstrip("+−")
        return with_minus(numbers[key].shown(which))

    return PLACEHOLDER.sub(filled, text)


def as_records(rows: Iterable[Row]) -> list[dict[str, Any]]:
    return [dict(zip(COLUMNS, _cells(row), strict=True)) for row in rows]


def as_csv(rows: Iterable[Row]) -> str:
    return csv_table(COLUMNS, map(_cells, rows))


def count(rows: Iterable[Row], kind: Kind | None = None, paper: str | None = None) -> dict[Verdict, int]:
    """How many rows have each verdict: of all, or of one kind or one paper."""
    counts = dict.fromkeys(verdicts.MEANINGS, 0)
    for row in rows:
        if kind in (None, row.kind) and paper in (None, row.paper):
            counts[row.verdict] += 1
    return counts


def so_many(number: int, kind: Kind) -> str:
    """'1 printed number', or '71 printed numbers'."""
    return counted(number, _ONE_OF_KIND[kind], KINDS[kind])


def _cells(row: Row) -> list[Any]:
    return [getattr(row, column) for column in COLUMNS]


def _source(paper: Paper, row: Row) -> PublishedSpec:
    """The file whose claim the row is held to. If that is the package's newer one, the row takes its claim."""
    if not row.is_surprise or not paper.newer:
        return paper.published
    corrected = paper.newer.correction_of(row.paper, row.kind, row.key, row.claim)
    has_their_value = not replace(row, verdict=row.claim.expect).is_surprise
    if corrected and has_their_value and not replace(row, claim=corrected).is_surprise:
        row.claim = corrected
        return paper.newer.published
    return paper.published


def _judge_statement(row: Row, result: Mapping[str, Any]) -> None:
    row.computed = result["outcome"]
    row.evidence = result["evidence"]
    row.example = result.get("example", {})
    row.verdict = verdicts.OF_STATEMENT.get(row.computed, "not_reproduced")
    if result["correction"]:
        row.computed = "refuted"
        row.variant = result["correction"]
        row.description = result["correction"]
        row.variant_value = "holds"


def _judge(row: Row, evidence: Evidence) -> None:
    computed, reason = evidence.values[f"{row.kind}/{row.key}"]
    if computed is None:
        row.evidence = f"We have no value: {reason}. {verdicts.OUR_LIMIT}"
        return
    found = evidence.causes.get(f"{row.kind}/{row.key}", {})
    row.computed = computed
    row.verdict = verdicts.of_value(row.claim, computed, has_cause="chance" in found)
    if row.verdict != "reproduced":
        row.searched = evidence.searched
        row.variant = found.get("variant", "")
        row.description = found.get("description", "")
        row.variant_value = found.get("value", "")
        row.innocent = found.get("innocent", "")
        row.evidence = found.get("note", "")
        row.search = found.get("search", "")
    if row.verdict != "reproduced" and found.get("no_verdict"):
        row.verdict = "no_data"
    row.evidence = " ".join(filter(None, [reason, _on_last_zeros(row), row.evidence]))


def _on_last_zeros(row: Row) -> str:
    printed = row.number
    if (
        not printed
        or row.verdict != "reproduced"
        or abs(row.computed - printed.value) <= 0.5
        or not printed.rounded_zeros
    ):
        return ""
    return f"Its last zeros are taken as rounding, to the nearest {printed.unit:,.0f}."
