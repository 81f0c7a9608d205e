"""Every value that the article may quote, as text with the digits to show."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hivrepro import __version__, files, outputs
from hivrepro.inputs.article_plan import written_for
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.present.ledger import account, ledger
from hivrepro.present.ledger.rows import Row
from hivrepro.present.ledger.saved import read_records
from hivrepro.text import with_minus


def article_values(project: Project, results: Path, ranges: dict[str, Any]) -> dict[str, Any]:
    papers = {}
    rows: list[Row] = []
    for paper in written_for()["papers"]:
        records = read_records(results, paper)
        its_rows = ledger.rows_of(project.paper(paper), records, is_new=False)
        rows += its_rows
        papers[paper] = {
            "label": project.paper(paper).spec.label,
            "counts": _counts(its_rows),
            "numbers": {row.key: _number(row) for row in its_rows if row.kind == "number"},
            "quoted": ledger.quoted_values(project.paper(paper), records),
            "parameters": _parameters(project, paper),
            "tables": {
                name: _table(results / paper / outputs.TABLE.format(name=name, format="csv"))
                for name in project.paper(paper).spec.tables
            },
        }
    return {
        "version": __version__,
        "papers": papers,
        "counts": _counts(rows),
        "robustness": _robustness(results, ranges),
    }


def _counts(rows: Sequence[Row]) -> dict[str, int]:
    counts = account.cumulative_sizes(rows)
    for kind in ledger.KINDS:
        by_verdict = ledger.count(rows, kind)
        counts[f"{kind}s"] = sum(by_verdict.values())
        counts |= {f"{kind}s.{verdict}": count for verdict, count in by_verdict.items()}
    return counts


def _number(row: Row) -> dict[str, str]:
    return {
        "quantity": row.quantity,
        "place": row.location,
        "printed": with_minus(row.shown("printed")),
        "ours": with_minus(row.shown("ours")),
        "gap": row.shown_gap,
        "size": row.size_class,
        "verdict": row.verdict,
        "finding": row.spec.finding or "",
    }


def _parameters(project: Project, paper: str) -> dict[str, dict[str, str]]:
    """By scenario, those in force at its end."""
    values = {}
    for name, scenario in project.paper(paper).scenarios.items():
        values[name] = {key: f"{value:,.6g}" for key, value in scenario.final_parameters.items()}
    return values


def _table(path: Path) -> list[dict[str, str]]:
    """Its rows by heading, with numbers as print has them."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        for heading, cell in row.items():
            if Printed.is_valid(cell):
                row[heading] = with_minus(str(Printed(cell)))
    return [{heading: cell for heading, cell in row.items() if not heading.endswith(" gap")} for row in rows]


def _robustness(results: Path, ranges: dict[str, Any]) -> dict[str, Any]:
    """Its values rounded, so that the last bits of a sum do not make another article."""
    saved = files.read_json(results / "robustness" / outputs.VALUES)["values"]
    values = {name: round(value, 4) for name, value in saved.items()}
    for sweep, varied in ranges["models"].items():
        values[f"{sweep}.varied"] = len(varied["within_factor"]) + len(varied["between"])
        values[f"{sweep}.widest"] = max(varied["within_factor"].values(), default=1)
    return values
