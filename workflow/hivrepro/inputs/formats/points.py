"""Data points to draw beside a curve: a CSV file with the horizontal value first, and a column for each series."""

import csv
import re
from pathlib import Path

from hivrepro.errors import InputError, shorten
from hivrepro.inputs.formats.cells import EMPTY, Line, split
from hivrepro.inputs.formats.numbers import to_number
from hivrepro.inputs.formats.text import read_text

_DECIMAL_COMMA = re.compile(r"[+−-]?\d+,(\d{1,2}|\d{4,})")
_GROUPED_BY_A_POINT = re.compile(r"[+−-]?[1-9]\d{0,2}\.\d{3}")


def read_points(path: Path) -> dict[str, list[tuple[float, float]]]:
    """By the heading of each column after the first."""
    try:
        lines = split(read_text(path))
    except csv.Error as error:
        raise InputError(path, "", f"broken CSV: {error}") from None
    if len(lines) < 2 or len(lines[0].cells) < 2 or not lines[0].cells[0]:
        raise InputError(path, "", "needs a line of headings such as 'day,cases', and below it rows of as many numbers")
    across, *headings = lines[0].cells
    if len(set(headings)) < len(headings) or any(heading.lower() in EMPTY for heading in headings):
        cause = "each column needs a heading of its own, in the line just above the numbers; remove a line of units"
        raise InputError(path, f"line {lines[0].number}", cause)
    _refuse_mixed_marks(path, lines[1:])
    points: dict[str, list[tuple[float, float]]] = {heading: [] for heading in headings}
    for line, (first, *cells) in lines[1:]:
        if len(cells) > len(headings):
            raise InputError(path, f"line {line}", "more cells than the header has; write 4000 without a comma")
        for heading, cell in zip(headings, cells, strict=False):
            if cell.lower() not in EMPTY:
                points[heading].append((_number(path, line, across, first), _number(path, line, heading, cell)))
    return points


def _refuse_mixed_marks(path: Path, rows: list[Line]) -> None:
    """Beside decimal commas, the point of 1.500 may group thousands."""
    cells = [(row.number, cell) for row in rows for cell in row.cells]
    if not any(_DECIMAL_COMMA.fullmatch(cell) for _, cell in cells):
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
