"""The ledger: each printed number, stated outcome and statement beside what we computed."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hivrepro.audit import snapshots
from hivrepro.inputs.paper import Claim, Expected, Paper
from hivrepro.inputs.paper_files.claim_kinds import PLACEHOLDER, Kind, Verdict
from hivrepro.inputs.project import Project
from hivrepro.present.ledger.records import Records
from hivrepro.present.ledger.rows import Overall, Row
from hivrepro.present.ledger.saved import read_records
from hivrepro.present.words import verdicts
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


def compile_ledger(project: Project, results: Path) -> list[Row]:
    rows = []
    for paper in project.papers:
        rows += rows_of(project.paper(paper), read_records(results, paper), snapshots.is_new(project, paper))
    return rows


def rows_of(paper: Paper, records: Records, is_new: bool) -> list[Row]:
    """One paper's rows, each with its finding. Of a new paper, config need not expect any verdict yet."""
    held = [_held_to_config(paper, claim, records, is_new) for claim in paper.claims.values()]
    numbers = {row.key: row for row, _ in held if row.kind == "number"}
    filled = partial(_with_numbers, numbers, quoted_values(paper, records))

    overall = Overall()
    if not any(row.is_surprise for row, _ in held):
        overall = Overall(filled(paper.published.verdict), tuple(map(filled, paper.published.observations)))
    rows = []
    for row, expected in held:
        finding = None if row.is_surprise or row.is_corrected else expected.finding
        if finding:
            finding = finding.model_copy(update={"headline": filled(finding.headline), "text": filled(finding.text)})
        rows.append(replace(row, finding=finding, overall=overall))
    return rows


def quoted_values(paper: Paper, records: Records) -> dict[str, str]:
    return {key: paper.quoted[key].digits.like(value) for key, value in records.quoted.items() if value is not None}


def _held_to_config(paper: Paper, claim: Claim, records: Records, is_new: bool) -> tuple[Row, Expected]:
    """Another entry stands in for the file's own where only the verdict has changed, and that entry expects it."""
    own, *others = claim.expected
    is_recorded = "expect" in own.spec.model_fields_set or not is_new
    record = vars(records.claims[claim.name])
    row = Row(**record, paper=paper.name, claim=claim, spec=own.spec, recorded=is_recorded, searched=records.searched)
    has_its_value = not replace(row, verdict=own.spec.expect).is_surprise
    if not row.is_surprise or not has_its_value:
        return row, own
    for other in others:
        if not replace(row, spec=other.spec).is_surprise:
            return replace(row, spec=other.spec), other
    return row, own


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
    return [row.full_note if column == "note" else getattr(row, column) for column in COLUMNS]
