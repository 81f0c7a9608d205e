"""A printed table, as it was pasted. Each cell with a number becomes a claim."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

from hivrepro.errors import InputError, require_known, shorten, suggest
from hivrepro.inputs import limits
from hivrepro.inputs.formats.cells import (
    CellError,
    is_empty,
    is_like_a_value,
    number_in,
    plain,
    thousands_mark,
    with_decimal_point,
    without_footnote,
)
from hivrepro.inputs.formats.dialects import SPACES, Line
from hivrepro.inputs.formats.grid import Grid, read_grid
from hivrepro.inputs.formats.numbers import to_number
from hivrepro.inputs.paper_files.claim_kinds import NumberSpec
from hivrepro.inputs.paper_files.labels import Spellings, mark_of, scale_of
from hivrepro.inputs.paper_files.output_kinds import PastedTableSpec
from hivrepro.model.letters import plain_name
from hivrepro.model.scenario import Scenario
from hivrepro.text import counted, listing, unused

_LONGEST_KEY = 56
_OUR_WORDS = ("R0", "R0_start")


class PastedTable(NamedTuple):
    """`keys` has the key of each claim, by the labels of its row and its column."""

    corner: str
    rows: list[str]
    columns: list[str]
    keys: dict[tuple[str, str], str]
    claims: dict[str, NumberSpec]
    left_out: list[str]
    notes: list[str]
    """What was assumed in reading it."""
    scales: dict[str, float]
    """By key, what a heading says that the printed number is to be multiplied by."""
    in_doubt: set[str]
    """The keys of the cells whose labels may mean something else. They can agree, but not count against the paper."""

    @property
    def account(self) -> str:
        """Its extent, and what was assumed."""
        return "; ".join([self.extent, *self.notes])

    @property
    def extent(self) -> str:
        """What was read of it, and what was not."""
        read = f"read {counted(len(self.rows), 'row')} and {counted(len(self.columns), 'column')}"
        return "; left out ".join([f"{read}, with {counted(len(self.claims), 'number')}", *self.left_out])


class _Meaning(NamedTuple):
    """What a row's or a column's label gives to its cells. `word` is its part of their keys."""

    word: str
    operand: str = ""
    scenario: str = ""
    values: tuple[tuple[str, float], ...] = ()
    scale: float = 1.0
    is_in_doubt: bool = False

    @property
    def is_used(self) -> bool:
        return bool(self.operand or self.scenario or self.values)


def read_table(
    name: str,
    spec: PastedTableSpec,
    text: str,
    scenarios: Mapping[str, Scenario],
    definitions: Collection[str],
    file: object,
) -> PastedTable:
    """`definitions` are the paper's own symbols. `file` is where the text is from."""
    if len(re.findall(r"\d\S*(?:\s|$)|\d[;|]|\n(?!\n)", text)) > 10 * limits.TABLE_CELLS:
        raise _too_large(file, name)
    uses_columns = bool(spec.columns) or "{column}" in " ".join([spec.formula, *spec.set.values()])
    try:
        grid = read_grid(text, numbers_can_head=uses_columns)
        if len(grid.rows) * len(grid.header.cells) > limits.TABLE_CELLS:
            raise _too_large(file, name)
        return _Reader(name, spec, scenarios, definitions, file, grid).read()
    except CellError as error:
        raise InputError(file, f"tables.{name}, line {error.line}", str(error)) from None


def _too_large(file: object, name: str) -> InputError:
    return InputError(file, f"tables.{name}", f"has more than the limit of {limits.TABLE_CELLS:,} cells")


class _Reader:
    def __init__(
        self,
        name: str,
        spec: PastedTableSpec,
        scenarios: Mapping[str, Scenario],
        definitions: Collection[str],
        file: object,
        grid: Grid,
    ) -> None:
        self.name = name
        self.spec = spec
        self.file = file
        self.grid = grid
        self.headings = grid.header.cells
        self.left_out = list(grid.left_out)
        models = [scenario.model for scenario in scenarios.values()]
        self.scenarios = Spellings(scenarios)
        self.symbols = Spellings([*(name for model in models for name in model.symbols), *definitions, *_OUR_WORDS])
        self.notes: list[str] = []
        self.parameters = Spellings(name for model in models for name in model.parameter)

        require_known(file, f"tables.{name}.of", "scenario", [spec.of or None], scenarios)
        require_known(file, f"tables.{name}.set", "parameter", spec.set, self.parameters.names)
        self.of_labels = self._position(spec.labels, self.headings, "labels") if spec.labels else 0

    def read(self) -> PastedTable:
        rows = self.grid.rows
        labels = [row.cells[self.of_labels] for row in rows]
        corner = self.headings[self.of_labels]
        columns = self._columns()
        self._refuse_repeats("columns", [self.headings[position] for position in columns])
        self._refuse_repeats("rows", labels)

        renamed = {self._position(label, labels, "rows"): meaning for label, meaning in self.spec.rows.items()}
        filled = {
            (line, position): self._number(row, position)
            for line, row in enumerate(rows)
            for position in columns
            if not is_empty(row.cells[position])
        }
        of_rows = {
            line: self._meaning("{row}", labels[line], renamed.get(line), rows[line].number, corner)
            for line in dict.fromkeys(line for line, _ in filled)
        }
        of_columns = {position: self._of_column(position, columns[position]) for _, position in filled}
        self._doubt_unused_labels(of_rows, of_columns, filled)

        thousands = thousands_mark(filled.values())
        shown_rows = [plain(label) for label in labels]
        shown_columns = {position: plain(self.headings[position]) for position in columns}
        table = PastedTable(
            plain(corner), shown_rows, list(shown_columns.values()), {}, {}, self.left_out, self.notes, {}, set()
        )
        for (line, position), printed in filled.items():
            meanings = {"{row}": of_rows[line], "{column}": of_columns[position]}
            key = re.sub(r"\W+", "_", " ".join([self.name, *(each.word for each in meanings.values())]), flags=re.ASCII)
            key = unused(key.strip("_")[:_LONGEST_KEY], table.claims)
            table.keys[shown_rows[line], shown_columns[position]] = key
            table.claims[key] = self._claim(rows[line], position, with_decimal_point(printed, thousands), meanings)
            if any(meaning.is_in_doubt for meaning in meanings.values()):
                table.in_doubt.add(key)
            scale = of_rows[line].scale * of_columns[position].scale
            if scale != 1 and not printed.endswith("%") and not self._has_in_formula(scale):
                table.scales[key] = scale
        self.notes += [
            f"took the numbers under a scale as multiples of {scale:g}" for scale in set(table.scales.values())
        ]
        return table

    def _has_in_formula(self, scale: float) -> bool:
        """Whether the entry's own formula applies this scale."""
        numbers = re.findall(r"(?<![\w.])(?:10\^-?\d\d?|\d+\.?\d*(?:e[-+]?\d\d?)?)", self.spec.formula)
        factors = [float(number.replace("10^", "1e")) for number in numbers]
        return any(math.isclose(factor, scale) or math.isclose(factor * scale, 1) for factor in factors)

    def _columns(self) -> dict[int, str | None]:
        """The positions of those to read, each with what the entry's `columns` makes it stand for."""
        others = [position for position in range(len(self.headings)) if position != self.of_labels]
        if not self.grid.header.number and len(others) > 1:
            raise CellError(self.grid.rows[0].number, "is a row of numbers; put a line of headings above it")
        columns: dict[int, str | None] = {position: None for position in others if not self._numbers_the_rows(position)}
        has_values = not all(map(self.grid.has_only_words, columns))
        if has_values and not any(number_in(row.cells[self.of_labels]) for row in self.grid.rows):
            columns = {position: None for position in columns if not self.grid.has_only_words(position)}
        if self.spec.columns:
            listed = {self._position(key, self.headings, "columns"): word for key, word in self.spec.columns.items()}
            columns = {position: listed[position] for position in others if position in listed}
        self.left_out += [f"the column '{shorten(self.headings[other])}'" for other in others if other not in columns]
        return columns

    def _numbers_the_rows(self, position: int) -> bool:
        cells = [row.cells[position].removesuffix(".") for row in self.grid.rows]
        return position < self.of_labels and cells == [str(count) for count in range(1, len(cells) + 1)]

    def _position(self, wanted: str, labels: list[str], key: str) -> int:
        """Of a label that the entry names: as it stands, without its markup, or by its first word."""
        for spelling in (str, plain, lambda label: label.partition(" ")[0]):
            spelled = list(map(spelling, labels))
            if spelled.count(wanted) == 1 or (wanted in spelled and spelling is str):
                return spelled.index(wanted)
        cause = f"the table has no '{shorten(wanted)}'; {suggest(wanted, labels)}"
        raise InputError(self.file, f"tables.{self.name}.{key}", cause)

    def _refuse_repeats(self, part: str, labels: list[str]) -> None:
        for label, times in Counter(map(plain, labels)).items():
            if times > 1:
                cause = f"two have the label '{shorten(label)}'; rename one"
                raise InputError(self.file, f"tables.{self.name}.{part}", cause)

    def _number(self, row: Line, position: int) -> str:
        cell = row.cells[position]
        printed = number_in(cell)
        if not printed:
            raise CellError(
                row.number,
                f"'{shorten(cell)}', under '{shorten(self.headings[position])}', is not a number as papers print one. "
                "Write a dash for no value; for a column of text, give 'labels', or list the others under 'columns'",
            )
        return printed

    def _of_column(self, position: int, renamed: str | None) -> _Meaning:
        header = self.grid.header
        meaning = self._meaning("{column}", self.headings[position], renamed, header.number)
        words = header.text.split()
        if self.grid.dialect == SPACES and len(words) > len(self.headings) and not renamed and not meaning.is_used:
            return meaning._replace(word=words[position])  # Released keys count each word as a heading.
        return meaning

    def _meaning(self, placeholder: str, label: str, renamed: str | None, line: int, heading: str = "") -> _Meaning:
        """A label goes into the formula, or sets a parameter, or names the scenario."""
        bare, scale = scale_of(label)
        meaning = self._unscaled_meaning(placeholder, renamed or bare, bool(renamed), line, heading)
        word = meaning.word if meaning.is_used or renamed else label  # Released keys have the whole label.
        return meaning._replace(word=word, scale=scale)

    def _unscaled_meaning(self, placeholder: str, text: str, is_chosen: bool, line: int, heading: str) -> _Meaning:
        heading, scale_of_labels = scale_of(heading)
        to_set = [name for name, value in self.spec.set.items() if value == placeholder]
        values = tuple((name, scale_of_labels * _value_in(text, line)) for name in to_set)
        if placeholder in self.spec.formula:
            operand, doubt = self._operand(text, line, is_chosen)
            self.notes += [doubt] if doubt else []
            in_formula = operand if operand.isidentifier() else f"({operand})"
            return _Meaning(operand, in_formula, values=values, is_in_doubt=bool(doubt))
        if values:
            return _Meaning(text, values=values)

        scenario = self.scenarios.named_by(text)
        if scenario and not self.spec.of:
            return _Meaning(scenario, scenario=scenario)
        named, is_a_setting, value = plain(text).rpartition("=")
        parameter = self.parameters.named_by(named if is_a_setting else re.sub(r" ?\(.*\)$", "", heading))
        if parameter and is_like_a_value(value.strip()):
            return _Meaning(text, values=((parameter, scale_of_labels * _value_in(value, line)),))
        return _Meaning(text)

    def _operand(self, label: str, line: int, is_chosen: bool) -> tuple[str, str]:
        """What a label puts into the formula, and a note if it may mean something else."""
        if not label:
            raise CellError(line, "has no label, which the formula needs")
        named = self.symbols.spelled_by(label)
        if named:
            return named, ""

        operand = self.symbols.named_by(label) or without_footnote(plain(label))
        raised = re.fullmatch(r"(.+?)[¹²³⁴⁵⁶⁷⁸⁹]", plain(label))
        if raised and self.symbols.named_by(raised[1]) and not is_chosen:
            return operand, f"read '{shorten(label)}' as a power; if that is a footnote's mark, remove it"
        mark = mark_of(label)
        has_its_note = any(re.search(rf", a note: \W*?{re.escape(mark)}", plain_name(note)) for note in self.left_out)
        if mark and not has_its_note:
            advice = "if the mark is part of its name, say under 'rows' or 'columns' what it stands for"
            return operand, f"read '{shorten(label)}' as {shorten(operand)}; {advice}"
        return operand, ""

    def _doubt_unused_labels(
        self, of_rows: dict[int, _Meaning], of_columns: dict[int, _Meaning], filled: dict[tuple[int, int], str]
    ) -> None:
        """Cells whose labels nothing uses are all compared with one value, which the paper may not mean."""
        unused_rows = [line for line, meaning in of_rows.items() if not meaning.is_used]
        if len(unused_rows) > 1 and not self.spec.rows:
            label = shorten(self.grid.rows[unused_rows[0]].cells[self.of_labels])
            self.notes.append(
                f"nothing uses the label '{label}', so these rows are all the same claim. Put {{row}} in the formula, "
                "name a scenario under 'rows', or give set: {PARAMETER: \"{row}\"}"
            )
            of_rows |= {line: of_rows[line]._replace(is_in_doubt=True) for line in unused_rows}

        unused = [position for position, meaning in of_columns.items() if not meaning.is_used]
        differ = any(
            len({filled[line, position] for position in unused if (line, position) in filled}) > 1 for line in of_rows
        )
        if differ and not self.spec.columns:
            headings = listing(f"'{shorten(self.headings[position])}'" for position in unused[:4])
            self.notes.append(
                f"nothing uses the headings {headings}, so these columns are the same claims. Put {{column}} "
                "in the formula, or list under 'columns' those to check, each with its scenario"
            )
            of_columns |= {position: of_columns[position]._replace(is_in_doubt=True) for position in unused}

    def _claim(self, row: Line, position: int, printed: str, meanings: dict[str, _Meaning]) -> NumberSpec:
        formula = self.spec.formula
        scenario = self.spec.of
        fixed = {name: text for name, text in self.spec.set.items() if text not in meanings}
        values = {name: _value_in(text, row.number) for name, text in fixed.items()}
        for placeholder, meaning in meanings.items():
            formula = formula.replace(placeholder, meaning.operand)
            scenario = meaning.scenario or scenario
            values.update(meaning.values)

        label = shorten(row.cells[self.of_labels])
        if not scenario and len(self.scenarios.names) > 1:
            heading = shorten(self.headings[position])
            raise CellError(
                row.number, f"neither '{label}' nor '{heading}' is a scenario; give 'of', 'columns' or 'rows'"
            )
        if not re.search(r"(?<![\w.])[^\W\d]\w*\b(?!\s*\((?!\)))", formula):
            cause = "which says nothing of the model; name the column that holds the labels, as in labels: State"
            raise CellError(row.number, f"the label '{label}' gives {shorten(formula)}, {cause}")
        is_approximate = self.spec.approximate or plain(row.cells[position]).startswith(("≈", "~"))
        return NumberSpec.model_construct(
            formula=formula, of=scenario, set=values, printed=printed, at=[self.name], approximate=is_approximate
        )


def _value_in(label: str, line: int) -> float:
    """The value of a parameter, from a label such as 0.15 or β = 0.15."""
    _, _, text = plain(label).rpartition("=")
    try:
        return to_number(number_in(text.strip()) or text)
    except ValueError as error:
        raise CellError(line, f"a label sets a parameter, but {error}") from None
