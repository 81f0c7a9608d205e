"""Data points to draw beside a curve: a CSV file with the horizontal value first, and a column for each series."""

import csv
from pathlib import Path

from hivrepro.errors import InputError, shorten
from hivrepro.inputs.formats.cells import EMPTY, split
from hivrepro.inputs.formats.numbers import to_number
from hivrepro.inputs.formats.text import read_text


def read_points(path: Path) -> dict[str, list[tuple[float, float]]]:
    """By the heading of each column after the first."""
    try:
        lines = split(read_text(path))
    except csv.Error as error:
        raise InputError(path, "", f"broken CSV: {error}") from None
    if len(lines) < 2 or len(lines[0].cells) < 2 or not lines[0].cells[0]:
        raise InputError(path, "", "needs a line of headings such as 'day,cases', and below it rows of as many numbers")
    across, *headings = lines[0].cells
    points: dict[str, list[tuple[float, float]]] = {heading: [] for heading in headings}
    for line, (first, *cells) in lines[1:]:
        if len(cells) > len(headings):
            raise InputError(path, f"line {line}", "more cells than the header has; write 4000 without a comma")
        for heading, cell in zip(headings, cells, strict=False):
            if cell.lower() not in EMPTY:
                points[heading].append((_number(path, line, across, first), _number(path, line, heading, cell)))
    return points


def _number(path: Path, line: int, heading: str, cell: str) -> float:
    try:
        return to_number(cell)
    except ValueError as error:
        raise InputError(path, f"line {line}, {shorten(heading)}", str(error)) from None
