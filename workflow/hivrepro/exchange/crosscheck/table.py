"""The table of differences from the outside simulators, and whether it passes."""

import csv
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hivrepro import files
from hivrepro.errors import Problem
from hivrepro.text import csv_table

FILE = "crosscheck.csv"
LIMIT = 1e-6
"""For a trajectory, as a share of each state's peak; for R0, relative. XPPAUT's single precision allows it too."""


class Comparison(NamedTuple):
    """`status` is agrees, differs or not run."""

    scenario: str
    simulator: str
    quantity: str
    difference: float | None
    status: str
    note: str = ""


def write(results: Path, rows: Sequence[Comparison]) -> None:
    files.write(results / FILE, csv_table(Comparison._fields, rows))


def read(results: Path) -> list[Comparison]:
    with (results / FILE).open(encoding="utf-8", newline="") as file:
        _header, *rows = csv.reader(file)
    comparisons = []
    for scenario, simulator, quantity, written, status, note in rows:
        difference = float(written) if written else None
        comparisons.append(Comparison(scenario, simulator, quantity, difference, status, note))
    return comparisons


def overview(rows: Sequence[Comparison]) -> list[str]:
    """One line for each simulator and quantity."""
    groups = defaultdict(list)
    for row in rows:
        groups[f"{row.simulator}, {row.quantity}"].append(row)
    return [f"{heading}: {_tally(group)}" for heading, group in groups.items()]


def _tally(rows: Sequence[Comparison]) -> str:
    if all(row.status == "not run" for row in rows):
        return f"not run ({rows[0].note})"
    agreeing = sum(row.status == "agrees" for row in rows)
    text = f"{agreeing} of {len(rows)} agree"
    measured = [row.difference for row in rows if row.difference is not None]
    if measured:
        text += f", largest difference {max(measured):.1e}"
    return text


def judge(rows: Sequence[Comparison], required: bool) -> str:
    """The overview, or a Problem if a simulator differs, or is missing though `required`."""
    faults = []
    for row in rows:
        if row.status == "differs":
            how = row.note or f"{row.difference:g} > {LIMIT:g}"
            faults.append(f"{row.scenario}: {row.simulator} differs in {row.quantity}: {how}")
    if required:
        missing = dict.fromkeys(row.simulator for row in rows if row.status == "not run")
        faults += [f"{simulator} is required, but not installed" for simulator in missing]

    if faults:
        raise Problem("\n  ".join(["The cross-check failed:", *faults]))
    return "\n".join(overview(rows))
