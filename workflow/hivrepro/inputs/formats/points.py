"""Data points to draw beside a curve: a CSV file with the horizontal value first, and a column for each series."""

import re
from collections.abc import Callable
from pathlib import Path

from hivrepro.errors import InputError, shorten
from hivrepro.inputs.formats.cells import (
    CellError,
    is_empty,
    is_like_a_value,
    number_in,
    plain,
    thousands_mark,
    thousands_mark_of_file,
    with_decimal_point,
)
from hivrepro.inputs.formats.grid import Grid, read_grid
from hivrepro.inputs.formats.numbers import has_two_readings, to_number
from hivrepro.inputs.formats.text_file import read_text

Points = dict[str, list[tuple[float, float]]]


def read_points(path: Path, tell: Callable[[str], object] = str) -> Points:
    """The points of each column after the first, by its heading. `tell` gets what the user should know of it."""
    try:
        grid = _grid_of(read_text(path))
        _require_headings(grid)
        across = _column(grid, 0, lambda text: tell(f"{path}: {text}"))
        series = range(1, len(grid.header.cells))
        remarks = [] if all(map(grid.has_only_words, series)) else list(filter(grid.has_only_words, series))
        columns = {
            grid.header.cells[position]: _column(grid, position, lambda text: tell(f"{path}: {text}"))
            for position in series
            if position not in remarks
        }
    except CellError as error:
        raise InputError(path, f"line {error.line}", str(error)) from None
    for line in [*grid.left_out, *(f"the column '{shorten(grid.header.cells[position])}'" for position in remarks)]:
        tell(f"{path}: left out {line}")

    points: Points = {}
    for heading, column in columns.items():
        points[heading] = []
        for row, x, y in zip(grid.rows, across, column, strict=True):
            if y is None:
                continue
            if x is None:
                raise InputError(path, f"line {row.number}", "has no value in its first column")
            points[heading].append((x, y))
    return points


def _grid_of(text: str) -> Grid:
    """Where every line has as many words, spaces part them: 1 100 is two numbers. A heading may start with a digit."""
    lines = [line.split() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    if not re.search(r"[\t;|&]|,\D|\D,", text) and len({len(words) for words in lines}) == 1 and len(lines[0]) > 1:
        text = "\n".join(
            line if line.lstrip().startswith("#") else "\t".join(line.split()) for line in text.splitlines()
        )
    starts_with_a_word = bool(lines) and not is_like_a_value(lines[0][0])
    return read_grid(text, numbers_can_head=starts_with_a_word)


def _require_headings(grid: Grid) -> None:
    _across, *headings = grid.header.cells
    if not grid.header.number or not headings or not grid.header.cells[0]:
        cause = "needs a line of headings such as 'day,cases', and below it rows of as many numbers"
        raise CellError(grid.header.number or grid.rows[0].number, cause)
    if len(set(headings)) < len(headings) or any(map(is_empty, headings)):
        raise CellError(grid.header.number, "each column needs a heading of its own")


def _column(grid: Grid, position: int, tell: Callable[[str], object]) -> list[float | None]:
    heading = shorten(grid.header.cells[position])
    texts = [number_in(row.cells[position]) or plain(row.cells[position]) for row in grid.rows]
    thousands = thousands_mark(cell for row in grid.rows for cell in row.cells)
    doubtful = next((text for text in texts if has_two_readings(text)), "")
    if doubtful and not thousands:
        thousands = thousands_mark_of_file(texts, grid.dialect, are_counts=any(text.isdigit() for text in texts))
        if thousands == "." and "." in doubtful:
            tell(
                f"under '{heading}', {doubtful} stands among whole numbers, and is read as {doubtful.replace('.', '')}"
            )

    values: list[float | None] = []
    for row, text in zip(grid.rows, texts, strict=True):
        if position == 0 and "/" in text:
            raise CellError(row.number, f"'{shorten(text)}' may be a date or a period; give one number, such as 1990.5")
        if thousands and has_two_readings(text):
            text = with_decimal_point(text, thousands).replace(",", "")
        try:
            values.append(None if is_empty(text) else to_number(text))
        except ValueError as error:
            raise CellError(row.number, f"under '{heading}', {error}") from None
    return values
