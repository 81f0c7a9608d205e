"""A table in any dialect, as headings and rows. Each line is read, or named as left out, or the table is refused."""

import re
from collections.abc import Callable, Iterator
from itertools import accumulate, takewhile
from typing import Any, NamedTuple

from hivrepro.errors import shorten
from hivrepro.inputs import limits
from hivrepro.inputs.formats import spaced
from hivrepro.inputs.formats.cells import CellError, is_empty, is_like_a_value, number_in, plain
from hivrepro.inputs.formats.dialects import DELIMITERS, LATEX, SPACES, Line, is_latex, lines_of

_CAPTION = re.compile(r"\W*(?:caption\W+|(?:Page|Table|Tab\.|Tableau|Tabla|Tabelle) ?[A-Z]?[\dIVX]+\b)", re.IGNORECASE)
_NOTE = re.compile(r"\W*(?:Notes?|Sources?|Abbreviations?)\W*[:.]|\s*(?:[*†‡§ᵃᵇᶜ]+|\^?[a-h][ .)]) ?[A-Za-z]+ [A-Za-z]")
_PAGE_NUMBER = re.compile(r"[-–—]? ?[0-9]{1,4} ?[-–—]?")
_LINES_THAT_TELL = 200
_IN_BRACKETS = re.compile(r"[(\[].*[)\]]")
_SCALING = re.compile(r"\d|thousand|million|%|percent", re.IGNORECASE)


class Grid(NamedTuple):
    """Each row has a cell for each heading. `left_out` names the other lines, for the user."""

    dialect: str
    header: Line
    rows: list[Line]
    left_out: list[str]

    def has_only_words(self, column: int) -> bool:
        """As a column of remarks has."""
        cells = [row.cells[column] for row in self.rows if not is_empty(row.cells[column])]
        return bool(cells) and not any(re.search(r"\d", cell) for cell in cells)


def read_grid(text: str, numbers_can_head: bool = False) -> Grid:
    """Raises CellError. A table without a line of headings gets empty ones, under the line number 0."""
    dialect, lines = best_reading(text, _merit)
    comments = [line for line in lines if line.text.lstrip().startswith("#")]
    lines = [line for line in lines if not line.text.lstrip().startswith("#")]
    with_values = _with_values(lines)
    lone_numbers = [line for line in lines if len(line.cells) == 1 and number_in(line.cells[0])]
    if len(lone_numbers) > max(len(with_values), 2):
        cause = "each cell stands on a line of its own; from a PDF, make the text with pdftotext -layout"
        raise CellError(lone_numbers[0].number, cause)
    if not with_values:
        raise CellError(lines[-1].number if lines else 1, "needs a line of headings, and below it rows of numbers")

    first = with_values[0]
    width = max(len(line.cells) for line in with_values)
    above = [line for line in lines if line.place < first.place]
    header = _header(above, width, dialect)
    if not header and numbers_can_head and len(with_values) > 1:
        header = first
    header = header or _header_in_a_comment(comments, first, dialect)

    rows = []
    places = dict.fromkeys(line.place for line in with_values)
    left_out = {line.place: (line, "a comment") for line in comments if not header or line.place != header.place}
    for line in lines:
        if header and line.place == header.place:
            continue
        what = _why_no_row(line, header, places, width)
        if what:
            left_out[line.place] = (line, what)
        else:
            rows.append(line)
    notes = [
        f"line {line.number}, {what}: {shorten(line.text.strip())}" for _, (line, what) in sorted(left_out.items())
    ]
    return Grid(dialect, *_squared(header, rows, dialect), notes)


def best_reading(text: str, merit: Callable[[list[Line]], Any]) -> tuple[str, list[Line]]:
    """The dialect under which the lines have the most merit."""
    if is_latex(text):
        return LATEX, lines_of(text, LATEX)
    readings = [(dialect, lines_of(text, dialect)) for dialect in (*DELIMITERS, SPACES) if dialect in text]
    return max(readings or [(",", lines_of(text, ","))], key=lambda reading: merit(reading[1]))


def _merit(lines: list[Line]) -> tuple[bool, int, int]:
    """Whether a tab, a semicolon or a bar parts its numbers; its lines of a label and numbers; its numbers."""
    whole = 0
    numbers = 0
    is_sure = False
    for line in lines[:_LINES_THAT_TELL]:
        label, *values = [cell for cell in line.cells if cell]
        read = sum(bool(number_in(cell)) for cell in values)
        is_badly_cut = re.search(r"\s[-+−]?\d+$|[\t;|]|,[^A-Za-z ]*$", label) and not number_in(label)
        if read and not is_badly_cut and read + sum(map(is_empty, values)) == len(values):
            whole += 1
            is_sure = is_sure or any(mark in line.text and mark not in "".join(line.cells) for mark in "\t;|")
        numbers += read
    return is_sure, whole, numbers


def _with_values(lines: list[Line]) -> list[Line]:
    """The rows. A line below the headings that ends in as many numbers as a row is one too, however it starts."""
    plain_rows = {line.place: line for line in lines if _has_values(line)}
    shapes = {_shape(line) for line in plain_rows.values()}
    headings = next((line.place for line in lines if len(line.cells) > 1 and not _CAPTION.match(line.text)), 0)

    def is_like_a_row(line: Line) -> bool:
        cells, numbers = _shape(line)
        caption = _CAPTION.match(line.text)
        has_own_numbers = not caption or len(re.findall(r"\d+", line.text[caption.end() :])) >= numbers
        return line.place > headings and numbers > 0 and has_own_numbers and ((cells, numbers) in shapes or not shapes)

    return [line for line in lines if line.place in plain_rows or is_like_a_row(line)]


def _shape(line: Line) -> tuple[int, int]:
    """How many cells it has, and how many numbers end it."""
    _label, *others = line.cells
    return len(line.cells), len(list(takewhile(number_in, reversed(others))))


def _has_values(line: Line) -> bool:
    _label, *others = [cell for cell in line.cells if cell]
    values = [cell for cell in others if is_like_a_value(cell) and not _IN_BRACKETS.fullmatch(cell)]
    is_all_numbers = all(number_in(cell) or is_empty(cell) for cell in others)
    is_text = _CAPTION.match(line.text) or (_NOTE.match(line.text) and not is_all_numbers)
    return bool(values) and not is_text


def _header(above: list[Line], width: int, dialect: str) -> Line | None:
    """The last line above the values that is no row of dashes and no row of units."""
    candidates = [line for line in above if _could_head(line, width, dialect)]
    if len(candidates) > 1 and _is_under_spans(candidates[-2], candidates[-1], width, dialect):
        return _as_one_line(candidates[-2], candidates[-1], dialect)
    while len(candidates) > 1 and _is_units(candidates[-1], dialect):
        candidates.pop()
    if not candidates:  # One word may head a single column. It stands further right than a label without a value.
        words = [line for line in above if width == 2 and len(line.cells) == 1 and " " not in line.cells[0]]
        words = [line for line in reversed(words) if not is_like_a_value(line.cells[0])]
        return max(words, key=lambda line: len(line.text.rstrip()) * line.text.startswith(" "), default=None)

    *earlier, header = candidates
    for other in earlier[-1:]:
        is_a_title = _CAPTION.match(other.text) or (", " in other.text and ", " not in header.text)
        is_as_wide = sum(map(bool, other.cells)) >= width - (not other.cells[0])
        if is_as_wide and not is_a_title and other.number >= header.number - 2 and other.cells != header.cells:
            raise CellError(
                header.number,
                f"'{shorten(header.text.strip())}' is no row of numbers, and line {other.number} could hold the "
                "headings too; write a dash for a missing value, and remove a line of units or of further headings",
            )
    return header


def _is_under_spans(upper: Line, lower: Line, width: int, dialect: str) -> bool:
    """Whether the lower line heads each column of values, and the upper one only groups of them."""
    words = [cell for cell in lower.cells if cell]
    lacks_corner = not lower.cells[0] or (dialect == SPACES and lower.text.startswith(" "))
    is_in_brackets = all(_IN_BRACKETS.fullmatch(plain(word)) for word in words)
    return lacks_corner and len(words) == width - 1 and sum(map(bool, upper.cells)) < width and not is_in_brackets


def _as_one_line(upper: Line, lower: Line, dialect: str) -> Line:
    """The lower headings; each with that of its group, if they would not differ without."""
    if dialect == SPACES:
        return lower
    corner, *groups = [*upper.cells, *[""] * len(lower.cells)]
    headings = lower.cells[1:]
    if len(set(headings)) < len(headings):
        spread: Iterator[str] = accumulate(groups, lambda before, group: group or before)
        headings = [f"{group} {heading}" for group, heading in zip(spread, headings, strict=False)]
    return lower._replace(cells=[corner, *headings])


def _could_head(line: Line, width: int, dialect: str) -> bool:
    _label, *others = line.cells
    if dialect == SPACES:
        is_a_row_of_dashes = bool(others) and all(map(is_empty, others))
        is_text = _CAPTION.match(line.text) or line.text.rstrip().endswith(".")
        return (
            not is_a_row_of_dashes
            and not is_text
            and len(line.text.split()) >= max(width - 1, 2) - _is_units(line, dialect)
        )
    return not all(map(is_empty, others))


def _is_units(line: Line, dialect: str) -> bool:
    label, *others = line.cells
    if dialect == SPACES:
        return bool(_IN_BRACKETS.fullmatch(line.text.strip()))
    are_in_brackets = all(_IN_BRACKETS.fullmatch(plain(cell)) for cell in others if not is_empty(cell))
    return any(others) and (are_in_brackets or label.lower() in ("", "unit", "units"))


def _header_in_a_comment(comments: list[Line], first: Line, dialect: str) -> Line | None:
    """As in `# year,cases`. A # by itself is the heading of the rows' numbers."""
    for comment in reversed([line for line in comments if line.place < first.place]):
        if comment.cells[0] == "#" and len(comment.cells) == len(first.cells):
            return comment
        text = comment.text.replace("#", " ", 1)
        for line in lines_of(text, dialect):
            if len(text.split() if dialect == SPACES else line.cells) == len(first.cells) and not _has_values(line):
                return line._replace(number=comment.number, place=comment.place)
    return None


def _why_no_row(line: Line, header: Line | None, with_values: dict[int, None], width: int) -> str:
    """What a line is, if it is to be left out. `with_values` are the places of the lines that have any, in order."""
    first, last = next(iter(with_values)), next(reversed(with_values))
    if header and line.text.split() == header.text.split():
        return "the headings again"
    if line.place in with_values:
        return ""
    if line.place < (header.place if header else first):
        return "a caption" if len(line.cells) == 1 or _CAPTION.match(line.text) else "above the headings"
    if len(line.cells) == 1 and _PAGE_NUMBER.fullmatch(line.text.strip()):
        return "a page number"

    label, *others = [cell for cell in line.cells if cell]
    if (others and all(map(is_empty, others))) or is_like_a_value(label):
        return ""
    if line.place < first and (others or _IN_BRACKETS.fullmatch(label)):
        if _SCALING.search(line.text):
            cause = "has units that scale the values; put that factor into 'formula', and remove the line"
            raise CellError(line.number, f"'{shorten(line.text.strip())}' {cause}")
        return "a row of units"
    is_a_note = _NOTE.match(line.text) or _CAPTION.match(line.text)
    if not is_a_note and not others and re.search(r"[\s,;|][-+−]?[\d.]*\d$", label):
        raise CellError(line.number, f"'{shorten(label)}' is not parted as the other rows are; start a note with #")
    if is_a_note or not others or (line.place > last and len(line.cells) < width):
        return "a note" if line.place > last else "a line without values"
    return ""


def _squared(header: Line | None, rows: list[Line], dialect: str) -> tuple[Line, list[Line]]:
    """With as many cells in each line, and without the columns that are empty throughout."""
    headings = header.cells if header else []
    table = [row.cells for row in rows]
    if dialect == SPACES:
        headings, table = spaced.in_columns(header.text if header else None, {row.number: row.text for row in rows})
    elif header and _lacks_corner(headings, table):
        headings = ["", *headings]
    headings = headings or [""] * max(map(len, table))

    for row, cells in zip(rows, table, strict=True):
        if len(cells) > len(headings):
            raise CellError(row.number, "more cells than the header has; put a number with a comma in quotes")
    filled = sorted({column for cells in (headings, *table) for column, cell in enumerate(cells) if cell})
    if len(filled) * len(rows) > limits.GRID_CELLS:
        raise CellError(rows[0].number, f"has more than the limit of {limits.GRID_CELLS:,} cells")

    def narrowed(line: Line, cells: list[str]) -> Line:
        return line._replace(cells=[cells[column] if column < len(cells) else "" for column in filled])

    return narrowed(header or Line(0, [], ""), headings), list(map(narrowed, rows, table))


def _lacks_corner(headings: list[str], table: list[list[str]]) -> bool:
    """Whether every row is one cell longer. A whole number may instead be the first half of 4,000 or of 0,5."""
    if any(len(cells) != len(headings) + 1 for cells in table):
        return False
    _label, *values = table[0]
    may_be_split = any(re.fullmatch(r"[+−-]?\d+", value) for value in values[:-1])
    return all(map(number_in, values)) and not may_be_split
