"""A printed table, as pasted from a spreadsheet or a PDF. Each cell with a number becomes a claim."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs import limits
from hivrepro.inputs.formats.cells import EMPTY, Line, split
from hivrepro.inputs.formats.numbers import is_decimal_mark
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.schema import ClaimSpec, OutputSpec
from hivrepro.text import unused

_LONGEST_KEY = 56
_MARKS_EXCHANGED = str.maketrans(",.", ".,")
_GREEK_LETTER = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


class PastedTable(NamedTuple):
    """`keys` has the key of each claim, by the labels of its row and its column."""

    corner: str
    rows: list[str]
    columns: list[str]
    keys: dict[tuple[str, str], str]
    claims: dict[str, ClaimSpec]


class _Cell(NamedTuple):
    line: int
    label: str
    heading: str
    text: str


def read_table(
    name: str, spec: OutputSpec, text: str, scenarios: Collection[str], symbols: Collection[str], file: object
) -> PastedTable:
    """`symbols` are the names that a label may stand for. `file` is where the text is from."""
    try:
        header, *rows = split(text) or [Line(1, [])]
    except csv.Error as error:
        raise InputError(file, f"tables.{name}", f"broken CSV: {error}") from None
    if not rows or len(header.cells) < 2:
        raise InputError(file, f"tables.{name}", "needs a line of headings, and below it rows that start with a label")
    if len(rows) * len(header.cells) > limits.TABLE_CELLS:
        raise InputError(file, f"tables.{name}", f"has more than the limit of {limits.TABLE_CELLS:,} cells")
    reader = _Reader(name, spec, scenarios, symbols, file)
    without_repeated_headers = [row for row in rows if row.cells != header.cells]
    return reader.read(header, without_repeated_headers)


class _Reader:
    def __init__(
        self, name: str, spec: OutputSpec, scenarios: Collection[str], symbols: Collection[str], file: object
    ) -> None:
        self.name = name
        self.spec = spec
        self.scenarios = scenarios
        self.symbols = symbols
        self.file = file

    def read(self, header: Line, rows: list[Line]) -> PastedTable:
        """If the table's entry lists `columns`, the others are left out."""
        corner, *headings = header.cells
        labels = [row.cells[0] for row in rows]
        columns = headings
        if self.spec.columns:
            columns = [heading for heading in headings if heading in self.spec.columns]
        self._require_labels("columns", self.spec.columns, headings)
        self._refuse_repeats("columns", columns)
        self._require_labels("rows", self.spec.rows, labels)
        self._refuse_repeats("rows", labels)

        cells = self._filled_cells(rows, headings, columns)
        decimal_commas = _has_decimal_commas(cells)
        table = PastedTable(corner, labels, columns, keys={}, claims={})
        for cell in cells:
            printed = self._printed(cell, decimal_commas)
            key, claim = self._claim(cell, printed)
            key = unused(key, table.claims)
            table.keys[cell.label, cell.heading] = key
            table.claims[key] = claim
        return table

    def _filled_cells(self, rows: list[Line], headings: list[str], columns: list[str]) -> list[_Cell]:
        cells = []
        for row in rows:
            label, *texts = row.cells
            if any(texts[len(headings) :]):
                raise self._error(row.number, "more cells than the header has; put a number with a comma in quotes")
            for heading, text in zip(headings, texts, strict=False):
                if heading in columns and text.lower() not in EMPTY:
                    cells.append(_Cell(row.number, label, heading, text))
        return cells

    def _require_labels(self, part: str, wanted: Collection[str], labels: list[str]) -> None:
        for label in wanted:
            if label not in labels:
                cause = f"the table has no '{shorten(label)}'; {suggest(label, labels)}"
                raise InputError(self.file, f"tables.{self.name}.{part}", cause)

    def _refuse_repeats(self, part: str, labels: list[str]) -> None:
        for label, times in Counter(labels).items():
            if times > 1:
                cause = f"two have the label '{shorten(label)}'; rename one"
                raise InputError(self.file, f"tables.{self.name}.{part}", cause)

    def _printed(self, cell: _Cell, decimal_commas: bool) -> str:
        """The cell's number. In a table with decimal commas, a point groups thousands."""
        printed = cell.text
        if decimal_commas:
            printed = printed.translate(_MARKS_EXCHANGED)
        if not Printed.is_valid(printed):
            cause = f"'{shorten(cell.text)}', under '{shorten(cell.heading)}', is not a number as papers print one"
            raise self._error(cell.line, cause)
        return printed

    def _claim(self, cell: _Cell, printed: str) -> tuple[str, ClaimSpec]:
        """A cell's key and claim. Its row and its column each go into the formula, or else may name the scenario."""
        line, label, heading, _ = cell
        formula = self.spec.formula
        scenario = self.spec.of
        meanings = {"{row}": self.spec.rows.get(label, label), "{column}": self.spec.columns.get(heading, heading)}
        words_of_key = [self.name]
        for placeholder, meaning in meanings.items():
            if placeholder in formula:
                meaning = _matching(meaning, self.symbols)
                operand = meaning if meaning.isidentifier() else f"({meaning})"
                formula = formula.replace(placeholder, operand)
            elif not self.spec.of:
                named = _matching(meaning, self.scenarios)
                if named in self.scenarios:
                    scenario = named
                    meaning = named
            words_of_key.append(meaning)

        if not scenario and len(self.scenarios) > 1:
            cause = f"neither '{shorten(label)}' nor '{shorten(heading)}' is a scenario; give 'of', 'columns' or 'rows'"
            raise self._error(line, cause)
        key = re.sub(r"\W+", "_", " ".join(words_of_key), flags=re.ASCII).strip("_")
        claim = ClaimSpec.model_construct(
            formula=formula, of=scenario, printed=printed, at=[self.name], approximate=self.spec.approximate
        )
        return key[:_LONGEST_KEY], claim

    def _error(self, line: int, cause: str) -> InputError:
        return InputError(self.file, f"tables.{self.name}, line {line}", cause)


def _has_decimal_commas(cells: list[_Cell]) -> bool:
    """Whether some cell has a decimal comma beyond doubt, and none a decimal point."""
    has_comma = any(is_decimal_mark(",", cell.text) for cell in cells)
    has_point = any(is_decimal_mark(".", cell.text) for cell in cells)
    return has_comma and not has_point


def _matching(label: str, names: Collection[str]) -> str:
    """The one name that a label spells in another way, as σv spells sigma_v. Or else the label."""
    if label in names:
        return label
    wanted = _spelled(label)
    spellings = {name: _spelled(name) for name in names}
    same_case = [name for name, spelling in spellings.items() if spelling == wanted]
    any_case = [name for name, spelling in spellings.items() if spelling.lower() == wanted.lower()]
    for matches in (same_case, any_case):
        if len(matches) == 1:
            return matches[0]
    return label


def _spelled(label: str) -> str:
    """With Greek letters spelled out, and without spaces, underscores or the marks of TeX."""
    plain = unicodedata.normalize("NFKC", label)
    spelled = "".join(map(_name_if_greek, plain))
    return re.sub(r"[\s_{}$\\]", "", spelled)


def _name_if_greek(letter: str) -> str:
    greek = _GREEK_LETTER.fullmatch(unicodedata.name(letter, ""))
    if not greek:
        return letter
    case, name = greek.groups()
    name = name.lower().replace("lamda", "lambda")  # Unicode's spelling.
    return name.capitalize() if case == "CAPITAL" else name
