"""What a failed check says: what moved and by how much, and then where to look. What held is not listed."""

import math
from collections.abc import Sequence
from pathlib import Path

from hivrepro.audit import snapshots
from hivrepro.inputs.paper_files.claim_kinds import NumberSpec
from hivrepro.inputs.project import Project
from hivrepro.present.ledger.edits import edited_files
from hivrepro.present.ledger.rows import Row
from hivrepro.text import counted, listing, signed_percent

RENEW = (
    "the target `renew_snapshots`, as in `snakemake --cores 8 renew_snapshots` or `hivrepro run DIR renew_snapshots`"
)
_FIGURES_IN_DETAIL = 3


def regression(
    project: Project, rows: Sequence[Row], unmet: Sequence[str], strict: bool, results: Path | None = None
) -> list[str]:
    """Its lines, or none if all is as config expects.

    `unmet` are the named causes that no longer give their printed values. Without `results` there are no figures.
    """
    surprises = [row for row in rows if row.is_surprise]
    moved = sorted((row for row in surprises if row.has_moved), key=lambda row: -abs(_move(row)))
    numbers = [_number(row) for row in moved if row.kind == "number"]
    words = [_word(row) for row in moved if row.kind != "number"]
    rejudged = [row for row in surprises if not row.has_moved]
    drifts = snapshots.drifts(project, results) if results else {}

    lines = _section(f"{counted(len(numbers), 'number')} moved, the largest move first:", numbers)
    lines += _section(f"{counted(len(words), 'outcome or statement', 'outcomes or statements')} changed:", words)
    lines += _section(f"{counted(len(drifts), 'figure')} moved:", _figures(drifts))
    if moved:
        lines += _on_the_search(len(rejudged), len(unmet))
    else:
        lines += _section("No value moved, but these verdicts are not the recorded ones:", [*map(_verdict, rejudged)])
        lines += _section("These named causes do not give their printed values:", unmet)

    if lines:
        lines += _where_to_look(project, results)
        lines += _if_meant(has_claims=bool(surprises), has_figures=bool(drifts))
    if strict:
        lines += _section("With strict=true, these known mismatches fail too:", _known_mismatches(rows))
    return lines


def _section(heading: str, items: Sequence[str]) -> list[str]:
    return ["", heading, *(f"  {item}" for item in items)] if items else []


def _move(row: Row) -> float:
    """Of a number, as a share of its recorded value. It is infinite where there is no such share."""
    if not isinstance(row.spec, NumberSpec) or not row.recorded_value or row.computed == "":
        return math.inf
    gap = row.spec.as_printed(row.recorded_value).gap(row.computed)
    return math.inf if gap is None else gap


def _number(row: Row) -> str:
    now = row.shown("ours", 1).replace(",", "") or "no value"
    move = f" ({signed_percent(_move(row))})" if math.isfinite(_move(row)) else ""
    recorded = row.recorded_value or f"as {row.spec.expect}"
    return f"{row.id}: printed {row.published}, recorded {recorded}, now {now}{move}"


def _word(row: Row) -> str:
    if row.kind == "outcome":
        recorded = row.recorded_value or f"as {row.spec.expect}"
        return f"{row.id}: printed {row.published}, recorded {recorded}, now {row.computed or 'no value'}"
    return f"{row.id}: recorded as {row.spec.expect}, now {row.verdict} ({row.computed})"


def _verdict(row: Row) -> str:
    return f"{row.id}: recorded as {row.spec.expect}, now {row.verdict}"


def _figures(drifts: dict[str, snapshots.Drift]) -> list[str]:
    names = list(drifts)
    lines = [f"{name}: {_drift(drifts[name])}" for name in names[:_FIGURES_IN_DETAIL]]
    if names[_FIGURES_IN_DETAIL:]:
        lines.append(f"and {listing(names[_FIGURES_IN_DETAIL:])}")
    return lines


def _drift(drift: snapshots.Drift) -> str:
    recorded, present, column = drift
    if not column:
        return f"its snapshot has the columns {recorded}, but it has {present}"
    digits = "" if isinstance(recorded, list) else ".8g"
    return f"column {column}: recorded {recorded:{digits}}, now {present:{digits}}"


def _on_the_search(rejudged: int, unmet: int) -> list[str]:
    """The search weighs each cause against all of a paper's numbers, so one that moves can change others' verdicts."""
    clauses = []
    if rejudged:
        clauses.append(f"gives another verdict to {counted(rejudged, 'value')} that did not move")
    if unmet:
        clauses.append(f"no longer gets {counted(unmet, 'printed value')} from a named cause")
    return ["", f"The search for causes also {listing(clauses)}."] if clauses else []


def _where_to_look(project: Project, results: Path | None) -> list[str]:
    edited, known_state = edited_files(project, results)
    return _section(f"These config files differ from {known_state}:", list(map(str, edited)))


def _if_meant(has_claims: bool, has_figures: bool) -> list[str]:
    steps = []
    if has_claims:
        steps.append("record each new value and verdict in its claim, under `ours` and `expect`")
    if has_figures:
        steps.append(f"renew the snapshots with {RENEW}")
    return ["", f"If you did not mean this change, undo it. Only if you did, {', and '.join(steps)}."] if steps else []


def _known_mismatches(rows: Sequence[Row]) -> list[str]:
    lines = []
    for row in rows:
        awaits_search = row.awaits_search and row.spec.expect == "explained"
        if row.verdict == "not_reproduced" and not row.is_surprise and not awaits_search:
            lines.append(f"{row.id}: not_reproduced (printed {row.published}, computed {row.computed})")
    return lines
