"""A paper's table with each printed cell beside ours."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from hivrepro.audit.computed import Computed
from hivrepro.errors import warn
from hivrepro.inputs.paper_files.claim_kinds import ClaimSpec, Kind
from hivrepro.inputs.paper_files.output_kinds import RunsTable
from hivrepro.present.words.reasons import in_words
from hivrepro.text import unused

NOT_PRINTED = "–"
_DIGITS = 5
"""Of the largest value in a column of formulas."""


class Cell(NamedTuple):
    """`mismatch` is the claim's kind and key, where the two differ. `of` names the state that a change is of."""

    printed: str = NOT_PRINTED
    ours: str = NOT_PRINTED
    mismatch: str = ""
    gap: float | None = None
    of: str = ""
    value: float | None = None
    """Ours in full, where it comes from a formula of the table's own and the paper prints nothing."""


class Table(NamedTuple):
    corner: str
    labels: list[str]
    columns: dict[str, list[Cell]]
    ours_alone: tuple[str, ...] = ()
    """The headings of the columns that have nothing printed beside them."""

    def without_printed(self) -> "Table":
        """For a what-if, which has nothing to compare with."""
        columns = {}
        for heading, cells in self.columns.items():
            named = [f"{cell.of}: {cell.ours}" if cell.of else cell.ours for cell in cells]
            columns[heading] = [Cell(ours=ours, value=cell.value) for ours, cell in zip(named, cells, strict=True)]
        return self._replace(columns=columns, ours_alone=tuple(columns))

    @property
    def rows(self) -> list[tuple[str, list[Cell]]]:
        """Each row's label and cells."""
        rows = []
        for position, label in enumerate(self.labels):
            rows.append((label, [cells[position] for cells in self.columns.values()]))
        return rows


def pasted_table(computed: Computed, name: str) -> Table:
    pasted = computed.paper.tables[name]

    def cell(row: str, column: str) -> Cell:
        key = pasted.keys.get((row, column))
        return number_cell(computed, key) if key else Cell()

    columns = {column: [cell(row, column) for row in pasted.rows] for column in pasted.columns}
    return Table(pasted.corner, pasted.rows, columns)


def table_of_runs(computed: Computed, name: str, labels: list[str], columns: Mapping[str, str] | None) -> Table:
    """A row for each run. `columns` maps headings to measures; 'change' stands for whichever change a row prints."""
    claims = _claims_at(computed, name)
    if not columns:
        columns = {_column_of(claim): _column_of(claim) for claim in claims.values()}

    def cell(run: str, measure: str) -> Cell:
        for (kind, key), claim in claims.items():
            column = _column_of(claim)
            is_in_column = column == measure or column.startswith(f"{measure}.")
            if claim.scenario != run or not is_in_column:
                continue
            if kind == "outcome":
                return _outcome_cell(computed, key)
            return number_cell(computed, key)._replace(of=column.removeprefix(measure).removeprefix("."))
        return Cell()

    spec = computed.spec.tables[name]
    assert isinstance(spec, RunsTable)
    cells = {}
    for heading, measure in columns.items():
        cells[heading] = [cell(run, measure) for run in spec.runs]
    of_formulas = {unused(heading, cells): _of_formula(computed, name, spec, heading) for heading in spec.columns}
    if not cells and not of_formulas:
        advice = f"give it formulas, as in columns: {{Threshold: R0}}, or name it in a claim with at: {name}"
        warn(f"{computed.paper.file}: tables.{name}: has no numbers; {advice}")
    return Table("Scenario", labels, cells | of_formulas, ours_alone=tuple(of_formulas))


def _of_formula(computed: Computed, table: str, spec: RunsTable, heading: str) -> list[Cell]:
    """A column whose values all have the same decimals, so that their digits line up."""
    values = []
    for run in spec.runs:
        formula = computed.paper.vocabularies[run].quantity(spec.columns[heading])
        values.append(computed.scenario(run).number(formula))
        if not math.isfinite(values[-1]):
            reason = in_words(computed.scenario(run).why_missing(formula))
            warn(f"{computed.paper.file}: tables.{table}.columns.{heading}: has no value for {run}: {reason}")

    largest = max((abs(value) for value in values if math.isfinite(value) and value), default=1.0)
    decimals = max(_DIGITS - 1 - math.floor(math.log10(largest)), 0)
    form = f"z,.{decimals}f" if 1e-4 <= largest < 1e15 else f".{_DIGITS - 1}e"
    return [Cell(ours=f"{value:{form}}", value=value) if math.isfinite(value) else Cell() for value in values]


def _claims_at(computed: Computed, table: str) -> dict[tuple[Kind, str], ClaimSpec]:
    """The numbers and outcomes that the paper prints in this table, by kind and key."""
    kinds: tuple[Kind, ...] = ("number", "outcome")
    claims = {}
    for kind in kinds:
        for key, claim in computed.published.claims_of(kind).items():
            if table in claim.at and claim.of:
                claims[kind, key] = claim
    return claims


def number_cell(computed: Computed, key: str) -> Cell:
    printed = computed.published.numbers[key].as_printed()
    ours = computed.value(computed.paper.claims[f"number/{key}"]).value
    if ours is None:
        return Cell(str(printed), NOT_PRINTED, mismatch=f"number/{key}")
    if printed.matches(ours):  # The table shows the same digits twice, so there is no gap to give.
        return Cell(str(printed), printed.like(ours), gap=0.0)
    return Cell(str(printed), printed.like(ours), f"number/{key}", printed.gap(ours))


def _outcome_cell(computed: Computed, key: str) -> Cell:
    printed = computed.published.outcomes[key].printed
    ours = computed.value(computed.paper.claims[f"outcome/{key}"]).value
    mismatch = "" if ours == printed else f"outcome/{key}"
    return Cell(printed, ours or NOT_PRINTED, mismatch)


def _column_of(claim: ClaimSpec) -> str:
    return claim.written
