"""A paper's table with each printed cell beside ours."""

from collections.abc import Mapping
from typing import NamedTuple

from hivrepro.audit.computed import Computed
from hivrepro.inputs.paper_files.claim_kinds import Claim, Kind

NOT_PRINTED = "–"


class Cell(NamedTuple):
    """`mismatch` is the claim's kind and key, where the two differ. `of` names the state that a change is of."""

    printed: str = NOT_PRINTED
    ours: str = NOT_PRINTED
    mismatch: str = ""
    gap: float | None = None
    of: str = ""


class Table(NamedTuple):
    corner: str
    labels: list[str]
    columns: dict[str, list[Cell]]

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

    runs = computed.spec.tables[name].runs
    cells = {}
    for heading, measure in columns.items():
        cells[heading] = [cell(run, measure) for run in runs]
    return Table("Scenario", labels, cells)


def _claims_at(computed: Computed, table: str) -> dict[tuple[Kind, str], Claim]:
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
    ours = computed.number(key).value
    if ours is None:
        return Cell(str(printed), NOT_PRINTED, mismatch=f"number/{key}")
    if printed.matches(ours):
        return Cell(str(printed), printed.like(ours), gap=printed.gap(ours))
    return Cell(str(printed), printed.like(ours), f"number/{key}", printed.gap(ours))


def _outcome_cell(computed: Computed, key: str) -> Cell:
    printed = computed.published.outcomes[key].printed
    ours = computed.outcome(key).value
    mismatch = "" if ours == printed else f"outcome/{key}"
    return Cell(printed, ours or NOT_PRINTED, mismatch)


def _column_of(claim: Claim) -> str:
    return claim.written
