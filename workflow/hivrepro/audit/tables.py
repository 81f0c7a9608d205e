"""A paper's table with each printed cell beside ours."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec

_NOT_PRINTED = "–"


class Cell(NamedTuple):
    """`mismatch` is the claim's kind and key, where the two differ."""

    printed: str = _NOT_PRINTED
    ours: str = _NOT_PRINTED
    mismatch: str = ""


def cells(
    project: Project, paper: str, name: str, columns: Mapping[str, str] | None, computed: Callable[[str], float | str]
) -> dict[str, list[Cell]]:
    """By heading, a cell for each run. A measure such as 'change' stands for whichever the row prints."""
    published, runs = project.published(paper), project.paper(paper).tables[name].runs
    claims = {f"number/{key}": claim for key, claim in published.numbers.items()}
    claims |= {f"outcome/{key}": claim for key, claim in published.outcomes.items()}
    claims = {key: claim for key, claim in claims.items() if name in claim.at and claim.of}

    def cell(run: str, measure: str) -> Cell:
        found = (
            _cell(key, c, computed(c.of)) for key, c in claims.items() if f"{c.of}.".startswith(f"{run}.{measure}.")
        )
        return next(found, Cell())

    columns = columns or {(measure := claim.of.partition(".")[2]): measure for claim in claims.values()}
    return {heading: [cell(run, measure) for run in runs] for heading, measure in columns.items()}


def _cell(key: str, claim: ClaimSpec, ours: float | str) -> Cell:
    if isinstance(ours, str) or key.startswith("outcome"):
        return Cell(claim.printed, ours if isinstance(ours, str) else _NOT_PRINTED, key * (ours != claim.printed))
    printed = Printed(claim.printed)
    return Cell(
        str(printed), printed.like(ours) if ours == ours else _NOT_PRINTED, "" if printed.matches(ours) else key
    )
