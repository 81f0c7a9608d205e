"""Text cut into a header and rows, whether it was saved from a spreadsheet or copied from a PDF or a web page."""

import csv
import io
import re
from typing import NamedTuple

from hivrepro.inputs.formats.printed import Printed

EMPTY = ("", "-", "–", "—", "−", "na", "n/a", "#n/a", "…", "...")


class Line(NamedTuple):
    number: int
    cells: list[str]


def split(text: str) -> list[Line]:
    """The header and the rows, under the delimiter that fits best. A title above the header is passed over."""
    readings = [_from_header(_lines(text, delimiter)) for delimiter in "\t;|, "]
    return max(readings, key=_merit)


def _lines(text: str, delimiter: str) -> list[Line]:
    if delimiter == " ":
        # A PDF parts its cells by spaces, and may also put them inside a number such as 5.5 × 10−5.
        text = re.sub(r"(?<=\d) *([×x]) *(?=10)", r"\1", text.replace("\u00a0", " ")).replace(" %", "%")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    for cells in reader:
        cells = [" ".join(cell.split()) for cell in cells]
        if delimiter == "|" and len(cells) > 2 and not cells[0] and not cells[-1]:
            cells = cells[1:-1]
        is_rule = all(re.fullmatch(r":?-{3,}:?|", cell) for cell in cells)
        if not is_rule and not cells[0].startswith(("#", "sep=")):
            while not cells[-1]:
                cells.pop()
            lines.append(Line(reader.line_num, cells))
    return lines


def _from_header(lines: list[Line]) -> list[Line]:
    """The header is the line before the first row of numbers. One that lacks its corner gets an empty one."""
    first_row = next((i for i in range(1, len(lines)) if _numbers(lines[i]) and _could_head(*lines[i - 1 : i + 1])), 1)
    if len(lines) <= first_row:
        return lines
    header, *rows = lines[first_row - 1 :]
    if all(len(row.cells) == len(header.cells) + 1 for row in rows) and all(map(Printed.is_valid, rows[0].cells[1:])):
        is_split_number = any(re.fullmatch(r"[+−-]?\d+", cell) for cell in rows[0].cells[1:-1])
        if not is_split_number:
            header = Line(header.number, ["", *header.cells])
    return [header, *rows]


def _could_head(line: Line, row: Line) -> bool:
    """A single cell is a title, unless it is one word above a single column."""
    return len(line.cells) > 1 or (len(row.cells) == 2 and " " not in line.cells[0])


def _numbers(line: Line) -> int:
    return sum(Printed.is_valid(cell) for cell in line.cells[1:])


def _merit(lines: list[Line]) -> tuple[bool, int]:
    """Whether every row fits under the header, and how many numbers they hold."""
    header, *rows = lines or [Line(1, [])]
    fits = len(header.cells) > 1 and all(len(row.cells) <= len(header.cells) for row in rows)
    numbers = sum(map(_numbers, rows))
    return fits and numbers > 0, numbers
