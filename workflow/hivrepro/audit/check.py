"""The check that passes or fails a build."""

from collections.abc import Sequence
from pathlib import Path

from hivrepro.audit import ledger, snapshots
from hivrepro.errors import Problem
from hivrepro.inputs.project import Project


def faults(rows: Sequence[ledger.Row], strict: bool) -> list[str]:
    lines = [row.surprise for row in rows if row.surprise]
    if strict:
        lines += [
            f"{row.id}: not_reproduced (printed {row.published}, computed {row.computed}), and strict=true"
            for row in rows
            if row.verdict == "not_reproduced" and not row.surprise
        ]
    return lines


def check(project: Project, results: Path, strict: bool) -> str:
    """The count of each verdict, or a Problem that lists all that differs from what config expects."""
    rows = ledger.compile_ledger(project, results)
    if lines := faults(rows, strict) + snapshots.drifts(project, results):
        raise Problem("The check failed:\n" + "\n".join(f"  {line}" for line in lines))
    summary = ["Every verdict and figure is as config expects."]
    for kind, label in ledger.KINDS.items():
        counts = ledger.count(rows, kind)
        summary.append(f"  {sum(counts.values())} {label}: " + ", ".join(f"{n} {v}" for v, n in counts.items() if n))
    return "\n".join(summary) + "\n"
