"""A paper's rows of the ledger as text, for `hivrepro check`."""

import textwrap
from collections.abc import Sequence

from hivrepro.audit.check import tallies
from hivrepro.audit.rows import Row
from hivrepro.errors import shorten
from hivrepro.text import printable

_HEADER = ("Claim", "Scenario", "Printed", "Ours", "Verdict")
_WIDTH = 110


def check_report(label: str, rows: Sequence[Row]) -> str:
    """A line for each claim. Below it stands its note, unless that only repeats the one before."""
    table = [_cells(row) for row in rows]
    widths = [max(map(len, column)) for column in zip(_HEADER, *table, strict=True)]
    lines = [printable(label), "", _line(_HEADER, widths)]
    last_note = ""
    for row, cells in zip(rows, table, strict=True):
        lines.append(_line(cells, widths))
        note = printable(row.note)
        if note:
            text = "As above." if note == last_note else note
            lines += textwrap.wrap(text, _WIDTH, initial_indent="    ", subsequent_indent="    ")
            last_note = note
    return "\n".join([*lines, "", *tallies(rows)])


def _cells(row: Row) -> list[str]:
    verdict = f"{row.verdict} ({row.innocent}?)" if row.innocent else row.verdict
    ours = row.shown("ours", 2) or "–"
    return [printable(cell) for cell in (row.key, row.scenario, shorten(row.shown("printed"), 24), ours, verdict)]


def _line(cells: Sequence[str], widths: Sequence[int]) -> str:
    padded = (f"{cell:{side}{width}}" for cell, side, width in zip(cells, "<<>><", widths, strict=True))
    return "  ".join(padded).rstrip()
