"""Text cut into a header and rows, whether it was saved from a spreadsheet or copied from a PDF or a web page."""

import csv
import io
import re
from itertools import pairwise
from typing import NamedTuple

from hivrepro.inputs.formats.printed import Printed

EMPTY = ("", "-", "–", "—", "−", "na", "n/a", "#n/a", "…", "...")
_DELIMITERS = "\t;|, "
_PART_OF_A_RULE = re.compile(r":?-{3,}:?|")
_WHOLE_NUMBER = re.compile(r"[+−-]?\d+")


class Line(NamedTuple):
    number: int
    cells: list[str]


def split(text: str) -> list[Line]:
    """The header and the rows, under the delimiter that fits best. A title above the header is passed over."""
    readings = []
    for delimiter in _DELIMITERS:
        lines = _lines(text, delimiter)
        readings.append(_from_header(lines))
    best = max(readings, key=_merit)
    return _without_empty_columns(best)


def _lines(text: str, delimiter: str) -> list[Line]:
    """The lines that have content, without empty cells at their ends."""
    if delimiter == " ":
        text = _without_spaces_in_numbers(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    for raw in reader:
        cells = [" ".join(cell.split()) for cell in raw]
        has_bars_around = delimiter == "|" and len(cells) > 2 and not cells[0] and not cells[-1]
        if has_bars_around:
            cells = cells[1:-1]

        is_rule_or_empty = all(_PART_OF_A_RULE.fullmatch(cell) for cell in cells)
        if is_rule_or_empty or cells[0].startswith(("#", "sep=")):  # Excel may start a file with sep=;
            continue
        while not cells[-1]:
            cells.pop()
        lines.append(Line(reader.line_num, cells))
    return lines


def _without_spaces_in_numbers(text: str) -> str:
    """A PDF parts its cells by spaces, and may also put them inside a number such as 5.5 × 10−5 or 12 %."""
    text = text.replace("\u00a0", " ")
    text = re.sub(r"(?<=\d) *([×x]) *(?=10)", r"\1", text)
    return text.replace(" %", "%")


def _from_header(lines: list[Line]) -> list[Line]:
    """The lines from the header on. A header that lacks its corner gets an empty one."""
    if len(lines) < 2:
        return lines
    header, *rows = lines[_position_of_header(lines) :]
    if _lacks_corner(header, rows):
        header = Line(header.number, ["", *header.cells])
    return [header, *rows]


def _position_of_header(lines: list[Line]) -> int:
    """The header is the line before the first row of numbers."""
    for position, (line, below) in enumerate(pairwise(lines)):
        if _count_of_numbers(below) and _could_head(line, below):
            return position
    return 0


def _lacks_corner(header: Line, rows: list[Line]) -> bool:
    """Whether every row is one cell longer. A whole number may instead be the first half of 4,000 or of 0,5."""
    if any(len(row.cells) != len(header.cells) + 1 for row in rows):
        return False
    _label, *values = rows[0].cells
    are_numbers = all(Printed.is_valid(value) for value in values)
    may_be_split = any(_WHOLE_NUMBER.fullmatch(value) for value in values[:-1])
    return are_numbers and not may_be_split


def _could_head(line: Line, row: Line) -> bool:
    """A single cell is a title, unless it is one word above a single column."""
    if len(line.cells) > 1:
        return True
    return len(row.cells) == 2 and " " not in line.cells[0]


def _without_empty_columns(lines: list[Line]) -> list[Line]:
    """In a spreadsheet, a table may start in column B, or have a gap between two columns."""
    filled: set[int] = set()
    for line in lines:
        filled.update(column for column, cell in enumerate(line.cells) if cell)

    narrowed = []
    for line in lines:
        cells = [cell for column, cell in enumerate(line.cells) if column in filled]
        narrowed.append(Line(line.number, cells))
    return narrowed


def _count_of_numbers(line: Line) -> int:
    _label, *values = line.cells
    return sum(Printed.is_valid(value) for value in values)


def _merit(lines: list[Line]) -> tuple[bool, int]:
    """Whether the rows hold numbers and all fit under the header; and how many numbers they hold."""
    if not lines:
        return False, 0
    header, *rows = lines
    width = len(header.cells)
    fits = width > 1 and all(len(row.cells) <= width for row in rows)
    numbers = sum(map(_count_of_numbers, rows))
    return fits and numbers > 0, numbers
