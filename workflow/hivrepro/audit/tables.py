"""A paper's table with each printed cell beside ours."""

from collections.abc import Mapping
from typing import NamedTuple

from hivrepro.audit.computed import Computed
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec

NOT_PRINTED = "–"


class Cell(NamedTuple):
    """`mismatch` is the claim's kind and key, where the two differ."""

    printed: str = NOT_PRINTED
    ours: str = NOT_PRINTED
    mismatch: str = ""


class Table(NamedTuple):
    corner: str
    labels: list[str]
    columns: dict[str, list[Cell]]

    @property
    def rows(self) -> list[tuple[str, list[Cell]]]:
        return [(label, [cells[row] for cells in self.columns.values()]) for row, label in enumerate(self.labels)]


def pasted_table(project: Project, computed: Computed, name: str) -> Table:
    pasted = project.pasted_tables(computed.paper)[name]

    def cell(row: str, column: str) -> Cell:
        key = pasted.keys.get((row, column))
        return number_cell(computed, key) if key else Cell()

    columns = {column: [cell(row, column) for row in pasted.rows] for column in pasted.columns}
    return Table(pasted.corner, pasted.rows, columns)


def table_of_runs(computed: Computed, name: str, labels: list[str], columns: Mapping[str, str] | None) -> Table:
    """A row for each run. `columns` maps headings to measures; 'change' stands for whichever change a row prints."""
    published = computed.published
    claims = [
        (kind, key, claim) for kind in ("number", "outcome") for key, claim in getattr(published, f"{kind}s").items()
    ]
    claims = [(kind, key, claim) for kind, key, claim in claims if name in claim.at and claim.of]

    def cell(run: str, measure: str) -> Cell:
        for kind, key, claim in claims:
            if claim.scenario == run and f"{_column_of(claim)}.".startswith(f"{measure}."):
                return number_cell(computed, key) if kind == "number" else _outcome_cell(computed, key)
        return Cell()

    columns = columns or {_column_of(claim): _column_of(claim) for _, _, claim in claims}
    runs = computed.spec.tables[name].runs
    return Table(
        "Scenario", labels, {heading: [cell(run, measure) for run in runs] for heading, measure in columns.items()}
    )


def number_cell(computed: Computed, key: str) -> Cell:
    printed, ours = computed.published.numbers[key].as_printed(), computed.number(key).value
    if ours is None:
        return Cell(str(printed), NOT_PRINTED, f"number/{key}")
    return Cell(str(printed), printed.like(ours), "" if printed.matches(ours) else f"number/{key}")


def _outcome_cell(computed: Computed, key: str) -> Cell:
    printed, ours = computed.published.outcomes[key].printed, computed.outcome(key).value
    return Cell(printed, ours or NOT_PRINTED, "" if ours == printed else f"outcome/{key}")


def _column_of(claim: ClaimSpec) -> str:
    return claim.measure or claim.formula
