"""The CSV files behind the data figures: year, group, value and source."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.formats.numbers import has_two_readings, to_number
from hivrepro.inputs.formats.text import read_text

_NEEDED = ("year", "group", "value")
_MISSING = ("", "na", "n/a", "#n/a", "-", "–")
_PART_OF_A_NUMBER = re.compile(r"\d{1,3}(\.\d+)?%?")
_OF_NUMBERS = re.compile(r"\b(n|se|sd|ci|low(er)?|high|upper|min|max|size|sample|count|total|tested|page|weight)\b")
_OF_TEXT = re.compile(r"note|comment|remark")
_Row = tuple[int, dict[str, str]]


class Point(NamedTuple):
    year: float
    group: str
    value: float
    source: str


def read_series(path: Path, percent: bool, groups: Sequence[str] = ()) -> list[Point]:
    """The points in order of group and year. With no `groups`, the file may name its own."""
    text = read_text(path)
    if not text.strip():
        return []
    delimiter, rows = _table(path, text)
    rows = [(line, row) for line, row in rows if row["value"].lower() not in _MISSING]
    thousands = _thousands_mark([row["value"] for _, row in rows], delimiter)
    spelling = {group.lower(): group for group in groups}
    points: dict[tuple[str, float], Point] = {}
    for line, row in rows:
        column = "year"
        try:
            year = _year(row["year"])
            column, typed = "group", row["group"]
            if not typed or (groups and typed.lower() not in spelling):
                raise ValueError(f"unknown group '{shorten(typed)}'; {suggest(typed, groups)}" if typed else "is empty")
            group = spelling.setdefault(typed.lower(), typed)
            if (group, year) in points:
                raise ValueError(f"a second value for {shorten(group)} in {year:g}; keep one")
            column = "value"
            value = _percent(row["value"]) if percent else _persons(row["value"], thousands)
        except ValueError as error:
            raise InputError(path, f"line {line}, {column}", str(error)) from None
        points[group, year] = Point(year, group, value, row.get("source", ""))
    return [points[key] for key in sorted(points)]


def _table(path: Path, text: str) -> tuple[str, list[_Row]]:
    """The delimiter under which some line is the header, and the rows below that line."""
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            lines = [(reader.line_num, [" ".join(cell.split()) for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise InputError(path, f"line {reader.line_num}", f"broken CSV: {error}") from None
        for position, (line, cells) in enumerate(lines):
            header = [cell.lower() for cell in cells]
            if set(_NEEDED) <= set(header):
                for name in (*_NEEDED, "source"):
                    if header.count(name) > 1:
                        raise InputError(path, f"line {line}, {name}", "repeated column; keep one")
                if text.count('"') % 2 and len(lines) < text.rstrip("\n").count("\n") + 1:
                    raise InputError(path, "", 'broken CSV: a quote (") is opened and never closed')
                return delimiter, _rows(path, header, lines[position + 1 :])
    absent = [name for name in _NEEDED if not re.search(rf"\b{name}\b", text, re.IGNORECASE)]
    raise InputError(path, ", ".join(absent) or "header", "no header row with the columns year, group and value")


def _rows(path: Path, header: list[str], lines: list[tuple[int, list[str]]]) -> list[_Row]:
    rows = []
    lines = [(line, cells) for line, cells in lines if _is_data(cells, header)]
    after_value = _text_column_after_value(header, [cells for _, cells in lines])
    for line, cells in lines:
        named = dict(zip(header, cells + [""] * len(header), strict=False))
        spilled = any(cells[len(header) :]) or any(
            cell for name, cell in zip(header[1:], cells[1:], strict=False) if not name
        )
        # 25,846 without quotes would otherwise read as 25, with 846 as its source or its note.
        if spilled or any(_PART_OF_A_NUMBER.fullmatch(named.get(name, "")) for name in ("source", *after_value)):
            cause = "more cells than the header has; put a number or text that holds the delimiter in quotes"
            raise InputError(path, f"line {line}", cause)
        if not named["value"] and not named["group"]:
            raise InputError(path, f"line {line}", "has no group and no value; start a note with #")
        rows.append((line, named))
    return rows


def _is_data(cells: list[str], header: list[str]) -> bool:
    return any(cells) and not cells[0].startswith("#") and [cell.lower() for cell in cells] != header


def _text_column_after_value(header: list[str], rows: list[list[str]]) -> list[str]:
    """Its name, unless there is none or it holds numbers of its own, such as the size of a sample."""
    position = header.index("value") + 1
    if position == len(header) or header[position] in _NEEDED or _OF_NUMBERS.search(header[position]):
        return []
    cells = ["".join(row[position : position + 1]) for row in rows]
    has_numbers = len(cells) > 1 and all(re.fullmatch(r"[\d.,% ]+", cell) for cell in cells)
    return [] if has_numbers and not _OF_TEXT.search(header[position]) else [header[position]]


def _thousands_mark(values: list[str], delimiter: str) -> str:
    """The mark that groups thousands, from the values that can be read only one way, else the delimiter."""
    marks = set()
    for value in values:
        found = re.findall(r"[.,]", value)
        if found and not has_two_readings(value):
            marks.add(found[0] if len(found) > 1 else {".": ",", ",": "."}[found[0]])
    if marks:
        return marks.pop() if len(marks) == 1 else ""
    return {",": ",", ";": "."}.get(delimiter, "")


def _year(text: str) -> float:
    year = to_number(text)
    if not 1900 <= year <= 2200:
        raise ValueError(f"{text} is not a year from 1900 to 2200 (Gregorian calendar)")
    return year


def _percent(text: str) -> float:
    digits = text.removesuffix("%").strip()
    # Read as thousands, 12,345 would be above 100, so its comma is a decimal mark.
    value = to_number(digits.replace(",", ".") if has_two_readings(digits) else digits)
    if not 0 <= value <= 100:
        raise ValueError(f"{text} is not a percentage from 0 to 100")
    return value


def _persons(text: str, thousands: str) -> float:
    if has_two_readings(text):
        if text[-4] != thousands:
            raise ValueError(f"'{text}' is ambiguous: write {text[:-4]}{text[-3:]}, without a separator")
        text = text.replace(thousands, "")
    if "%" in text or (value := to_number(text)) < 0:
        raise ValueError(f"{text} is not a number of persons")
    return value
