"""Text from a PDF, whose columns are told by wide gaps and by their positions."""

import re
import sys
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import NamedTuple

from hivrepro.inputs.formats.cells import CellError, is_empty, is_like_a_value, number_in

_CHUNK = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(
    r"(?:[<>≤≥≈] )?\S+"
    r"(?:(?<=\d) [×x] ?10\S*|(?<=\d[×x]) 10\S*| %\S*| ± ?\S+|(?<=±) \S+"
    r"|(?<=[\d%*]) [(\[][^()\[\]]{0,60}\d[^()\[\]]{0,9}[)\]]\S*)*"
)
"""What has no space in it, or has spaces that cannot part two cells."""


class Placed(NamedTuple):
    text: str
    start: int
    end: int


def spaced_cells(line: str, joined: bool) -> list[Placed]:
    """Words stay together up to a wide gap or a value. If `joined`, so do the parts of − 0.9 and of 1 341."""
    cells: list[Placed] = []
    for chunk in _CHUNK.finditer(line):
        first_of_chunk = len(cells)
        for word in words_of(line, *chunk.span()):
            if len(cells) > first_of_chunk and _belong_together(cells[-1].text, word.text, joined):
                start = cells.pop().start
                word = Placed(line[start : word.end], start, word.end)
            cells.append(word)
    return cells


def words_of(line: str, start: int = 0, end: int = sys.maxsize) -> list[Placed]:
    return [Placed(word[0], *word.span()) for word in _WORD.finditer(line, start, end)]


def has_wide_gap(line: str) -> bool:
    return "  " in line.strip()


def in_columns(header: str | None, rows: Mapping[int, str]) -> tuple[list[str], list[list[str]]]:
    """The headings, and the cells of each row, which are given by their line. An empty place is an empty cell."""
    joined = {number: spaced_cells(line, joined=True) for number, line in rows.items()}
    apart = {number: spaced_cells(line, joined=False) for number, line in rows.items()}
    headings = _headings(header, joined.values(), apart.values(), min(rows)) if header else []
    width = len(headings) or max(map(len, joined.values()))

    full = [cells for cells in (headings, *joined.values()) if len(cells) == width]
    columns = [_Column([cells[position] for cells in full if cells[position].text]) for position in range(width)]
    needs_joining = any(len(joined[number]) == width < len(apart[number]) for number in rows)
    table = []
    for number, line in rows.items():
        cells = _by_count(joined[number], width)
        if not cells and (has_wide_gap(line) or len(joined[number]) == 1):
            cells = _by_position(joined[number], columns)
        if not cells and has_wide_gap(line):
            cells = _by_position(apart[number], columns)
        elif not cells and not needs_joining and "− " not in line:
            cells = _by_count(apart[number], width)
        if not cells:
            raise CellError(
                number,
                f"has {len(joined[number])} cells where the table has {width}, and their places do not say under which "
                "heading each stands; put a dash in each empty cell, and two spaces or a comma between cells",
            )
        table.append(cells)
    return [heading.text for heading in headings], table


def _belong_together(before: str, word: str, joined: bool) -> bool:
    if len(before) > 200:
        return True
    if joined and number_in(f"{before} {word}"):
        return True
    is_a_setting = before.endswith("=") or word.startswith("=")
    return is_a_setting or not any(is_like_a_value(text) or is_empty(text) for text in (before, word))


def _headings(
    header: str, joined: Collection[list[Placed]], apart: Collection[list[Placed]], first_row: int
) -> list[Placed]:
    """A heading may have several words, and the one above the labels may be missing."""
    chunks = [Placed(chunk[0], *chunk.span()) for chunk in _CHUNK.finditer(header)]
    words = words_of(header)
    width = max(map(len, joined))
    corner = [Placed("", 0, 0)]
    is_one_space_in = words[0].start == 1 and all(cells[0].start == 0 for cells in joined)
    if len(chunks) == 1 and is_one_space_in:
        return corner + words
    if len(chunks) == 1 and all(len(cells) == len(words) for cells in apart):
        return words
    if len(chunks) >= width:
        is_indented = all(cells[0].end <= chunks[0].start for cells in joined)
        return corner + chunks if is_indented else chunks
    if len(words) == width:
        return words
    if len(chunks) == width - 1 and (len(chunks) > 1 or len(words) == 1 or header.startswith(" ")):
        return corner + chunks
    if len(words) == width - 1:
        return corner + words
    if len(words) > width == 2:
        return [words[0], Placed(header[words[1].start :].strip(), words[1].start, words[-1].end)]
    cause = f"has {width} cells, but the line of headings has {len(words)} words; put two spaces between headings"
    raise CellError(first_row, cause)


def _by_count(cells: list[Placed], width: int) -> list[str]:
    return [cell.text for cell in cells] if len(cells) == width else []


class _Column:
    """Where the cells of one column lie, in the lines that have all their cells."""

    def __init__(self, cells: list[Placed]) -> None:
        self.start = min((cell.start for cell in cells), default=0)
        self.end = max((cell.end for cell in cells), default=0)
        self._starts = {cell.start for cell in cells}
        self._ends = {cell.end for cell in cells}

    def touches(self, cell: Placed) -> bool:
        return cell.start < self.end and self.start < cell.end

    def is_in_line_with(self, cell: Placed) -> bool:
        is_inside = self.start <= cell.start and cell.end <= self.end
        is_centred = abs(cell.start + cell.end - self.start - self.end) <= 1
        return is_inside or is_centred or cell.start in self._starts or cell.end in self._ends


def _by_position(cells: list[Placed], columns: list[_Column]) -> list[str]:
    """Empty unless the columns stand apart, and each cell is in line with one of them alone."""
    if len(cells) == 1 and not is_like_a_value(cells[0].text):
        return [cells[0].text]
    if any(left.end >= right.start for left, right in pairwise(columns)):
        return []
    placed = [""] * len(columns)
    for cell in cells:
        touched = [position for position, column in enumerate(columns) if column.touches(cell)]
        if len(touched) != 1 or placed[touched[0]] or not columns[touched[0]].is_in_line_with(cell):
            return []
        placed[touched[0]] = cell.text
    return placed
