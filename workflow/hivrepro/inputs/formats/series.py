"""The CSV files behind the data figures: year, group, value and source."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.formats.cells import CellError, is_empty, number_in, thousands_mark_of_file
from hivrepro.inputs.formats.dialects import Line
from hivrepro.inputs.formats.grid import best_reading
from hivrepro.inputs.formats.numbers import has_two_readings, to_number
from hivrepro.inputs.formats.text_file import read_text

_NEEDED = ("year", "group", "value")
_PART_OF_A_NUMBER = re.compile(r"\d{1,3}(\.\d+)?%?")
_OF_NUMBERS = re.compile(r"\b(n|se|sd|ci|low(er)?|high|upper|min|max|size|sample|count|total|tested|page|weight)\b")
_OF_TEXT = re.compile(r"note|comment|remark")
_Row = tuple[int, dict[str, str]]


class Point(NamedTuple):
    year: float
    group: str
    value: float
    source: str


def read_series(
    path: Path, percent: bool, groups: Sequence[str] = (), tell: Callable[[str], object] = str
) -> list[Point]:
    """The points in order of group and year. With no `groups`, the file may name its own."""
    text = read_text(path)
    if not text.strip():
        return []
    delimiter, rows = _table(path, text, tell)
    rows = [(line, row) for line, row in rows if not is_empty(row["value"])]
    for _, row in rows:
        row["value"] = number_in(row["value"]) or row["value"]
    thousands = thousands_mark_of_file([row["value"] for _, row in rows], delimiter, are_counts=True)
    spelling = {group.lower(): group for group in groups}
    points: dict[tuple[str, float], Point] = {}
    for line, row in rows:
        column = "year"  # The one that is being read, for the error.
        try:
            year = _year(row["year"])
            column = "group"
            typed = row["group"]
            if not typed:
                raise ValueError("is empty")
            if groups and typed.lower() not in spelling:
                raise ValueError(f"unknown group '{shorten(typed)}'; {suggest(typed, groups)}")
            group = spelling.setdefault(typed.lower(), typed)
            if (group, year) in points:
                raise ValueError(f"a second value for {shorten(group)} in {year:g}; keep one")
            column = "value"
            value = _percent(row["value"]) if percent else _persons(row["value"], thousands)
        except ValueError as error:
            raise InputError(path, f"line {line}, {column}", str(error)) from None
        points[group, year] = Point(year, group, value, row.get("source", ""))
    return [points[key] for key in sorted(points)]


def _table(path: Path, text: str, tell: Callable[[str], object]) -> tuple[str, list[_Row]]:
    """The dialect under which some line is the header, and the rows below that line."""

    def names_the_columns(line: Line) -> bool:
        return set(_NEEDED).issubset(cell.lower().lstrip("# ") for cell in line.cells)

    try:
        dialect, lines = best_reading(text, merit=lambda lines: any(map(names_the_columns, lines)))
    except CellError as error:
        raise InputError(path, f"line {error.line}", str(error)) from None
    for position, line in enumerate(lines):
        if names_the_columns(line):
            header = [cell.lower().lstrip("# ") for cell in line.cells]
            _refuse_repeated_columns(path, line.number, header)
            for caption in lines[:position]:
                if not caption.text.startswith("#"):
                    tell(f"{path}: left out line {caption.number}, a caption: {shorten(caption.text)}")
            return dialect, _rows(path, header, lines[position + 1 :])
    absent = [name for name in _NEEDED if not re.search(rf"\b{name}\b", text, re.IGNORECASE)]
    raise InputError(path, ", ".join(absent) or "header", "no header row with the columns year, group and value")


def _refuse_repeated_columns(path: Path, line: int, header: list[str]) -> None:
    for name in (*_NEEDED, "source"):
        if header.count(name) > 1:
            raise InputError(path, f"line {line}, {name}", "repeated column; keep one")


def _rows(path: Path, header: list[str], lines: list[Line]) -> list[_Row]:
    """Each line of data with its number, and its cells by their heading."""
    lines = [line for line in lines if _is_data(line.cells, header)]
    text_columns = ["source", *_text_column_after_value(header, lines)]

    rows = []
    for number, cells, *_ in lines:
        padded = cells + [""] * len(header)
        row = dict(zip(header, padded, strict=False))
        # 25,846 without quotes would otherwise read as 25, with 846 as its source or its note.
        has_split_number = any(_PART_OF_A_NUMBER.fullmatch(row.get(name, "")) for name in text_columns)
        if has_split_number or _has_cell_without_heading(cells, header):
            cause = "more cells than the header has; put a number or text that holds the delimiter in quotes"
            raise InputError(path, f"line {number}", cause)
        if not row["value"] and not row["group"]:
            raise InputError(path, f"line {number}", "has no group and no value; start a note with #")
        rows.append((number, row))
    return rows


def _has_cell_without_heading(cells: list[str], header: list[str]) -> bool:
    """The first column may lack one, as the row numbers that R and pandas write do."""
    pairs = zip_longest(header[1:], cells[1:], fillvalue="")
    return any(cell and not heading for heading, cell in pairs)


def _is_data(cells: list[str], header: list[str]) -> bool:
    if not any(cells) or cells[0].startswith("#"):
        return False
    repeats_header = [cell.lower() for cell in cells] == header
    return not repeats_header


def _text_column_after_value(header: list[str], lines: list[Line]) -> list[str]:
    """Its name, unless there is none or it holds numbers of its own, such as the size of a sample."""
    position = header.index("value") + 1
    if position == len(header):
        return []
    heading = header[position]
    if heading in _NEEDED or _OF_NUMBERS.search(heading):
        return []
    if _OF_TEXT.search(heading):
        return [heading]

    cells = [line.cells[position] if position < len(line.cells) else "" for line in lines]
    holds_numbers = len(cells) > 1 and all(re.fullmatch(r"[\d.,% ]+", cell) for cell in cells)
    return [] if holds_numbers else [heading]


def _year(text: str) -> float:
    year = to_number(text)
    if "/" in text or not 1900 <= year <= 2200:
        raise ValueError(f"{text} is not a year from 1900 to 2200 (Gregorian calendar)")
    return year


def _percent(text: str) -> float:
    digits = text.removesuffix("%").strip()
    if has_two_readings(digits):  # Read as thousands, 12,345 would be above 100, so its comma is a decimal mark.
        digits = digits.replace(",", ".")
    value = to_number(digits)
    if not 0 <= value <= 100:
        raise ValueError(f"{text} is not a percentage from 0 to 100")
    return value


def _persons(text: str, thousands: str) -> float:
    if has_two_readings(text):
        mark = text[-4]
        if mark != thousands:
            raise ValueError(f"'{text}' is ambiguous: write {text.replace(mark, '')}, without a separator")
        text = text.replace(mark, "")
    if "%" in text or to_number(text) < 0:
        raise ValueError(f"{text} is not a number of persons")
    return to_number(text)
