"""The check that passes or fails a build."""

from collections.abc import Sequence
from pathlib import Path

from hivrepro.audit import ledger, snapshots
from hivrepro.audit.rows import Row
from hivrepro.errors import Problem
from hivrepro.inputs.project import Project
from hivrepro.text import listing


def faults_of_rows(rows: Sequence[Row], strict: bool) -> list[str]:
    lines = [row.surprise for row in rows if row.surprise]
    for row in rows if strict else ():
        awaits_search = not row.searched and row.claim.expect == "explained"
        if row.verdict == "not_reproduced" and not row.surprise and not awaits_search:
            lines.append(
                f"{row.id}: not_reproduced (printed {row.published}, computed {row.computed}), and strict=true"
            )
    return lines


def faults(project: Project, results: Path, rows: Sequence[Row], strict: bool = False) -> list[str]:
    """All that differs from what config expects."""
    unmet = [
        f"{paper}: {line}" for paper in project.papers for line in ledger.read_evidence(results, paper).causes["unmet"]
    ]
    return faults_of_rows(rows, strict) + unmet + snapshots.drifts(project, results)


def failure(lines: Sequence[str]) -> Problem:
    return Problem("The check failed:\n" + "\n".join(f"  {line}" for line in lines))


def tallies(rows: Sequence[Row]) -> list[str]:
    """A line for each kind of claim, and one for the mismatches that are counted apart."""
    lines = []
    for kind, label in ledger.KINDS.items():
        counts = ledger.count(rows, kind)
        if total := sum(counts.values()):
            lines.append(
                f"{total} {label}: " + ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)
            )
    if innocent := sum(bool(row.innocent) for row in rows):
        lines.append(
            f"{innocent} of the mismatches may come from rounding in print alone, and so be no fault of the authors"
        )
    return lines


def check(project: Project, results: Path, strict: bool) -> str:
    """The count of each verdict, or a Problem that lists the faults."""
    rows = ledger.compile_ledger(project, results)
    if lines := faults(project, results, rows, strict):
        raise failure(lines)
    unrecorded = [row for row in rows if row.to_record]
    summary = [
        "Some mismatches are not recorded yet." if unrecorded else "Every verdict and figure is as config expects."
    ]
    summary += [f"  {line}" for line in tallies(rows)]
    for paper in dict.fromkeys(row.paper for row in unrecorded):
        summary.append(f"To hold later builds to them, record them in {project.file('published', paper)}:")
        summary += [f"  {row.to_record}" for row in unrecorded if row.paper == paper]
    if new := [paper for paper in project.papers if snapshots.is_new(project, paper)]:
        summary.append(
            f"No snapshot yet for {listing(new)}. "
            f"To hold later builds to its figures and verdicts, run {snapshots.RENEW}."
        )
    return "\n".join(summary) + "\n"
