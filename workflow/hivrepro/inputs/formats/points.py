"""Data points to draw beside a curve: a CSV file with the horizontal value first, and a column for each series."""

import csv
import re
from pathlib import Path

from hivrepro.errors import InputError, shorten
from hivrepro.inputs.formats.cells import EMPTY, Line, split
from hivrepro.inputs.formats.numbers import is_decimal_mark, to_number
from hivrepro.inputs.formats.text_file import read_text

_GROUPED_BY_A_POINT = re.compile(r"[+−-]?[1-9]\d{0,2}\.\d{3}")


def read_points(path: Path) -> dict[str, list[tuple[float, float]]]:
    """The points of each column after the first, by its heading."""
    header, rows = _table(path)
    across, *headings = header.cells
    has_repeats = len(set(headings)) < len(headings)
    if has_repeats or any(heading.lower() in EMPTY for heading in headings):
        cause = "each column needs a heading of its own, in the line just above the numbers; remove a line of units"
        raise InputError(path, f"line {header.number}", cause)
    _refuse_mixed_marks(path, rows)

    points: dict[str, list[tuple[float, float]]] = {heading: [] for heading in headings}
    for row in rows:
        first, *cells = row.cells
        if len(cells) > len(headings):
            raise InputError(path, f"line {row.number}", "more cells than the header has; write 4000 without a comma")
        for heading, cell in zip(headings, cells, strict=False):
            if cell.lower() not in EMPTY:
                x = _number(path, row.number, across, first)
                y = _number(path, row.number, heading, cell)
                points[heading].append((x, y))
    return points


def _table(path: Path) -> tuple[Line, list[Line]]:
    try:
        header, *rows = split(read_text(path)) or [Line(1, [])]
    except csv.Error as error:
        raise InputError(path, "", f"broken CSV: {error}") from None
    if not rows or len(header.cells) < 2 or not header.cells[0]:
        raise InputError(path, "", "needs a line of headings such as 'day,cases', and below it rows of as many numbers")
    return header, rows


def _refuse_mixed_marks(path: Path, rows: list[Line]) -> None:
    """Beside decimal commas, the point of 1.500 may group thousands."""
    cells = [(row.number, cell) for row in rows for cell in row.cells]
    if not any(is_decimal_mark(",", cell) for _, cell in cells):
        return
    for line, cell in cells:
        if _GROUPED_BY_A_POINT.fullmatch(cell):
            cause = f"'{cell}' is ambiguous in a file with decimal commas: use no mark between thousands"
            raise InputError(path, f"line {line}", cause)


def _number(path: Path, line: int, heading: str, cell: str) -> float:
    try:
        return to_number(cell)
    except ValueError as error:
        raise InputError(path, f"line {line}, {shorten(heading)}", str(error)) from None
