"""A paper's rows of the ledger as text, for `hivrepro check`."""

import textwrap
from collections.abc import Sequence

from hivrepro.audit import account
from hivrepro.audit.rows import Row
from hivrepro.errors import shorten
from hivrepro.text import printable

_HEADER = ("Claim", "Scenario", "Printed", "Ours", "Verdict")
_WIDTH = 110


def check_report(label: str, rows: Sequence[Row]) -> str:
    """A line for each claim. Below it stands its note, unless that only repeats the one before."""
    table = [_cells(row) for row in rows]
    columns = zip(_HEADER, *table, strict=True)
    widths = [max(map(len, column)) for column in columns]

    lines = [printable(label), "", _line(_HEADER, widths)]
    last_note = ""
    for row, cells in zip(rows, table, strict=True):
        lines.append(_line(cells, widths))
        note = printable(row.note)
        if note:
            text = "As above." if note == last_note else note
            lines += textwrap.wrap(text, _WIDTH, initial_indent="    ", subsequent_indent="    ")
            last_note = note
    return "\n".join([*lines, "", *map(printable, account.summary(rows, {"": label})), *account.tallies(rows)])


def _cells(row: Row) -> list[str]:
    printed = shorten(row.shown("printed"), 24)
    ours = row.shown("ours", 2) or "–"
    verdict: str = row.verdict
    if row.innocent:
        verdict += f" ({row.innocent}?)"
    return [printable(cell) for cell in (row.key, row.scenario, printed, ours, verdict)]


def _line(cells: Sequence[str], widths: Sequence[int]) -> str:
    padded = []
    for heading, cell, width in zip(_HEADER, cells, widths, strict=True):
        is_number = heading in ("Printed", "Ours")
        padded.append(cell.rjust(width) if is_number else cell.ljust(width))
    return "  ".join(padded).rstrip()
