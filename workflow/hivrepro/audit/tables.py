"""A paper's table with each printed cell beside ours."""

from collections.abc import Callable, Mapping

from hivrepro.inputs.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.text import label_of

Table = tuple[list[str], list[list[str]]]
_NOT_PRINTED = "–"


def side_by_side(
    project: Project, paper: str, name: str, columns: Mapping[str, str], computed: Callable[[str], float | str]
) -> Table:
    """`columns` maps headings to measures; 'change' stands for change.f1, or whichever the row prints."""
    spec, published = project.paper(paper), project.published(paper)
    claims = [claim for claim in (*published.numbers.values(), *published.outcomes.values()) if name in claim.at]
    rows = []
    for run in spec.tables[name].runs:
        row = [project.scenario(f"{paper}/{run}").title + f" ({label_of(run)})" * (run in spec.figures)]
        for measure in columns.values():
            claim = next((c for c in claims if f"{c.of}.".startswith(f"{run}.{measure}.")), None)
            if claim is None:
                row += [_NOT_PRINTED, _NOT_PRINTED]
            elif isinstance(ours := computed(claim.of), str):
                row += [claim.printed, ours]
            else:
                row += [str(Printed(claim.printed)), Printed(claim.printed).like(ours)]
        rows.append(row)
    return ["Scenario", *(f"{heading} {whose}" for heading in columns for whose in ("printed", "ours"))], rows
