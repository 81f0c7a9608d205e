"""The check that passes or fails a build."""

from collections.abc import Sequence
from pathlib import Path

from hivrepro.audit import snapshots
from hivrepro.errors import Problem
from hivrepro.inputs.project import Project
from hivrepro.present.ledger import account, ledger
from hivrepro.present.ledger.regression import RENEW, regression
from hivrepro.present.ledger.rows import Row
from hivrepro.present.ledger.saved import read_records
from hivrepro.text import listing


def faults(project: Project, results: Path, rows: Sequence[Row], strict: bool = False) -> list[str]:
    """The account of all that differs from what config expects. It is empty if nothing does."""
    unmet = []
    for paper in project.papers:
        unmet += [f"{paper}: {line}" for line in read_records(results, paper).unmet]
    return regression(project, rows, unmet, strict, results)


def failure(lines: Sequence[str]) -> Problem:
    return Problem("\n".join(["The check failed.", *lines]))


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
        lines.append(f"To hold later builds to them, record them in {project.paper(paper).claims_file}:")
        lines += [f"  {row.to_record}" for row in unrecorded if row.paper == paper]

    new_papers = [
        paper for paper in project.papers if snapshots.is_new(project, paper) and paper not in project.studies
    ]
    if new_papers:
        lines.append(
            f"No snapshot yet for {listing(new_papers)}. To hold later builds to its figures and verdicts, run {RENEW}."
        )
    redrawn = [f"{paper}/{name}" for paper in project.papers for name in snapshots.redrawn(project, paper, results)]
    if redrawn:
        lines.append(
            f"Not held to a snapshot, since theirs is of another release's figure: {listing(redrawn)}. "
            f"To hold later builds to them, run {RENEW}."
        )
    return "\n".join(lines) + "\n"
