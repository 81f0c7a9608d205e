"""The check that passes or fails a build."""

from collections.abc import Sequence
from pathlib import Path

from hivrepro.audit import ledger, snapshots
from hivrepro.errors import Problem
from hivrepro.inputs.project import Project
from hivrepro.text import listing


def faults(project: Project, results: Path, rows: Sequence[ledger.Row], strict: bool = False) -> list[str]:
    """All that differs from what config expects."""
    lines = [row.surprise for row in rows if row.surprise]
    if strict:
        lines += [
            f"{row.id}: not_reproduced (printed {row.published}, computed {row.computed}), and strict=true"
            for row in rows
            if row.verdict == "not_reproduced" and not row.surprise
        ]
    return lines + ledger.unmet_variants(project, results) + snapshots.drifts(project, results)


def check(project: Project, results: Path, strict: bool) -> str:
    """The count of each verdict, or a Problem that lists the faults."""
    rows = ledger.compile_ledger(project, results)
    if lines := faults(project, results, rows, strict):
        raise Problem("The check failed:\n" + "\n".join(f"  {line}" for line in lines))
    unrecorded = [row for row in rows if row.to_record]
    summary = [
        "Some mismatches are not recorded yet." if unrecorded else "Every verdict and figure is as config expects."
    ]
    for kind, label in ledger.KINDS.items():
        if total := sum((counts := ledger.count(rows, kind)).values()):
            summary.append(f"  {total} {label}: " + ", ".join(f"{n} {v}" for v, n in counts.items() if n))
    for paper in dict.fromkeys(row.paper for row in unrecorded):
        summary.append(f"To hold later builds to them, record them in {project.file('published', paper)}:")
        summary += [f"  {row.to_record}" for row in unrecorded if row.paper == paper]
    if new := [paper for paper in project.papers if snapshots.is_new(project, paper)]:
        summary.append(
            f"No snapshot yet for {listing(new)}. "
            f"To hold later builds to its figures and verdicts, run {snapshots.RENEW}."
        )
    return "\n".join(summary) + "\n"
