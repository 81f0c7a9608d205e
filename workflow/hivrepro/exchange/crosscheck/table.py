"""The table of differences from the outside simulators, and whether it passes."""

import csv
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
        _, *rows = csv.reader(file)
    return [Comparison(a, b, c, float(difference) if difference else None, d, e) for a, b, c, difference, d, e in rows]


def overview(rows: Sequence[Comparison]) -> list[str]:
    """One line for each simulator and quantity."""
    lines = []
    for simulator, quantity in dict.fromkeys((row.simulator, row.quantity) for row in rows):
        own = [row for row in rows if (row.simulator, row.quantity) == (simulator, quantity)]
        if all(row.status == "not run" for row in own):
            lines.append(f"{simulator}, {quantity}: not run ({own[0].note})")
        else:
            measured = [row.difference for row in own if row.difference is not None]
            largest = f", largest difference {max(measured):.1e}" if measured else ""
            lines.append(
                f"{simulator}, {quantity}: {sum(row.status == 'agrees' for row in own)} of {len(own)} agree{largest}"
            )
    return lines


def judge(rows: Sequence[Comparison], required: bool) -> str:
    """The overview, or a Problem if a simulator differs, or is missing though `required`."""
    faults = [
        f"{row.scenario}: {row.simulator} differs in {row.quantity}: {row.note or f'{row.difference:g} > {LIMIT:g}'}"
        for row in rows
        if row.status == "differs"
    ]
    if required:
        faults += dict.fromkeys(
            f"{row.simulator} is required, but not installed" for row in rows if row.status == "not run"
        )
    if faults:
        raise Problem("The cross-check failed:\n" + "\n".join(f"  {line}" for line in faults))
    return "\n".join(overview(rows))
