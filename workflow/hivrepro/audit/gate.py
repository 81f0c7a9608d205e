"""The check that passes or fails a build."""

from collections.abc import Sequence
from pathlib import Path

from hivrepro.audit import account, ledger, snapshots
from hivrepro.audit.rows import Row
from hivrepro.errors import Problem
from hivrepro.inputs.project import Project
from hivrepro.text import listing


def faults_of_rows(rows: Sequence[Row], strict: bool) -> list[str]:
    """The rows that are not as config expects; and with `strict`, all that are not reproduced."""
    lines = [row.surprise for row in rows if row.surprise]
    if not strict:
        return lines
    for row in rows:
        awaits_search = not row.searched and row.claim.expect == "explained"
        if row.verdict == "not_reproduced" and not row.surprise and not awaits_search:
            values = f"printed {row.published}, computed {row.computed}"
            lines.append(f"{row.id}: not_reproduced ({values}), and strict=true")
    return lines


def faults(project: Project, results: Path, rows: Sequence[Row], strict: bool = False) -> list[str]:
    """All that differs from what config expects."""
    lines = faults_of_rows(rows, strict)
    for paper in project.papers:
        evidence = ledger.read_evidence(results, paper)
        lines += [f"{paper}: {line}" for line in evidence.causes["unmet"]]
    return lines + snapshots.drifts(project, results)


def failure(lines: Sequence[str]) -> Problem:
    return Problem("\n  ".join(["The check failed:", *lines]))


def check(project: Project, results: Path, strict: bool) -> str:
    """The text of check.txt, with the count of each verdict; or a Problem that lists the faults."""
    rows = ledger.compile_ledger(project, results)
    found = faults(project, results, rows, strict)
    if found:
        raise failure(found)

    unrecorded = [row for row in rows if row.to_record]
    lines = account.summary(rows, project.labels)
    lines += [f"  {line}" for line in account.tallies(rows)]
    if unrecorded:
        lines.append("Some mismatches are not recorded yet.")
    else:
        lines.append("Every verdict and figure is as config expects.")

    for paper in dict.fromkeys(row.paper for row in unrecorded):
        lines.append(f"To hold later builds to them, record them in {project.file('published', paper)}:")
        lines += [f"  {row.to_record}" for row in unrecorded if row.paper == paper]

    new_papers = [paper for paper in project.papers if snapshots.is_new(project, paper)]
    if new_papers:
        lines.append(
            f"No snapshot yet for {listing(new_papers)}. "
            f"To hold later builds to its figures and verdicts, run {snapshots.RENEW}."
        )
    return "\n".join(lines) + "\n"
