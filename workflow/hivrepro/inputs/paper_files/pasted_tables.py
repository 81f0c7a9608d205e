"""A printed table, as pasted from a spreadsheet or a PDF. Each cell with a number becomes a claim."""

import csv
import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import NamedTuple

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs import limits
from hivrepro.inputs.formats.cells import EMPTY, Line, split
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.schema import ClaimSpec, OutputSpec
from hivrepro.text import unused


class PastedTable(NamedTuple):
    """`keys` has the key of each claim, by the labels of its row and its column."""

    corner: str
    rows: list[str]
    columns: list[str]
    keys: dict[tuple[str, str], str]
    claims: dict[str, ClaimSpec]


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
    return reader.read(header, [row for row in rows if row.cells != header.cells])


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
        corner, *headings = header.cells
        self._check_labels("columns", headings, self.spec.columns)
        self._check_labels("rows", [row.cells[0] for row in rows], self.spec.rows)
        columns = [heading for heading in headings if heading in self.spec.columns or not self.spec.columns]
        table = PastedTable(corner, [row.cells[0] for row in rows], columns, {}, {})
        for line, (label, *cells) in rows:
            if any(cells[len(headings) :]):
                raise self._error(line, "more cells than the header has; put a number with a comma in quotes")
            for heading, cell in zip(headings, cells, strict=False):
                if heading in columns and cell.lower() not in EMPTY:
                    key, claim = self._claim(line, label, heading, cell)
                    key = unused(key, table.claims)
                    table.keys[label, heading] = key
                    table.claims[key] = claim
        return table

    def _check_labels(self, part: str, labels: list[str], renamed: Mapping[str, str]) -> None:
        key = f"tables.{self.name}.{part}"
        for label in renamed:
            if label not in labels:
                raise InputError(self.file, key, f"the table has no '{shorten(label)}'; {suggest(label, labels)}")
        used = [label for label in labels if part == "rows" or label in renamed or not renamed]
        if len(set(used)) < len(used):
            twice = next(label for label in used if used.count(label) > 1)
            raise InputError(self.file, key, f"two have the label '{shorten(twice)}'; rename one")

    def _claim(self, line: int, label: str, heading: str, cell: str) -> tuple[str, ClaimSpec]:
        if not Printed.is_valid(cell):
            raise self._error(
                line, f"'{shorten(cell)}', under '{shorten(heading)}', is not a number as papers print one"
            )
        meanings = {"row": self.spec.rows.get(label, label), "column": self.spec.columns.get(heading, heading)}
        formula, scenario = self.spec.formula, self.spec.of
        for place, meaning in meanings.items():
            if f"{{{place}}}" in formula:
                meaning = meanings[place] = _matching(meaning, self.symbols)
                formula = formula.replace(f"{{{place}}}", meaning if meaning.isidentifier() else f"({meaning})")
            elif not self.spec.of and _matching(meaning, self.scenarios) in self.scenarios:
                scenario = meanings[place] = _matching(meaning, self.scenarios)
        if not scenario and len(self.scenarios) > 1:
            cause = f"neither '{shorten(label)}' nor '{shorten(heading)}' is a scenario; give 'of', 'columns' or 'rows'"
            raise self._error(line, cause)
        key = re.sub(r"\W+", "_", f"{self.name} {meanings['row']} {meanings['column']}", flags=re.ASCII).strip("_")
        claim = ClaimSpec.model_construct(
            formula=formula, of=scenario, printed=cell, at=[self.name], approximate=self.spec.approximate
        )
        return key[:56], claim

    def _error(self, line: int, cause: str) -> InputError:
        return InputError(self.file, f"tables.{self.name}, line {line}", cause)


def _matching(label: str, names: Collection[str]) -> str:
    """The one name that a label spells in another way, as σv spells sigma_v. Or else the label."""
    if label in names:
        return label
    for spelling in (_spelled, lambda text: _spelled(text).lower()):
        matches = [own for own in names if spelling(own) == spelling(label)]
        if len(matches) == 1:
            return matches[0]
    return label


def _spelled(label: str) -> str:
    letters = []
    for letter in unicodedata.normalize("NFKC", label):
        if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, "")):
            word = greek[2].lower().replace("lamda", "lambda")
            letter = word.capitalize() if greek[1] == "CAPITAL" else word
        letters.append(letter)
    return re.sub(r"[\s_{}$\\]", "", "".join(letters))
