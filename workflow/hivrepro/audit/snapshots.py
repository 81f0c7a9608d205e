"""Small fingerprints of each figure's plotted numbers. They are ours: they catch drift and prove nothing."""

import csv
import json
import math
from pathlib import Path
from typing import Any, NamedTuple

from hivrepro import files, outputs
from hivrepro.inputs.paper_code import NO_CODE
from hivrepro.inputs.paper_files.output_kinds import DataFigure
from hivrepro.inputs.project import Project
from hivrepro.paths import SHIPPED_CONFIG

OBSERVED = "observed "
"""What starts the name of a column of data points. Users may add to those, so no snapshot holds them."""
_SAMPLES = 6
_TOLERANCE = 1e-6
"""As a share of the largest number kept of the column."""


class Drift(NamedTuple):
    """The first way in which a figure differs from its snapshot. Without a `column` it is in which columns it has."""

    recorded: float | list[Any]
    present: float | list[Any]
    column: str = ""


def fingerprint(path: Path) -> dict[str, Any]:
    """What is kept of a figure's CSV file: its count of rows, and a few values of each column."""
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    computed = [position for position, name in enumerate(header) if not name.startswith(OBSERVED)]
    if len(computed) < len(header):
        rows = [row for row in rows if any(row[position] for position in computed)]
    kept: dict[str, Any] = {"(rows)": [str(len(rows))]}
    for position in computed:
        kept[header[position]] = _kept_of_column([row[position] for row in rows])
    return kept


def _kept_of_column(cells: list[str]) -> list[Any]:
    """Of numbers, evenly spaced ones and then the mean of all. Of text, the distinct values."""
    try:
        numbers = [float(cell or "nan") for cell in cells]
    except ValueError:
        return list(dict.fromkeys(cells))
    if not numbers:
        return [0.0]

    last = len(numbers) - 1
    rows = sorted({round(sample * last / (_SAMPLES - 1)) for sample in range(_SAMPLES)})
    kept = [numbers[row] for row in rows]
    kept.append(math.fsum(numbers) / len(numbers))
    return [float(f"{number:.8g}") for number in kept]


def renew(project: Project, results: Path) -> None:
    """A snapshot that still holds is left alone, so that a user's copy of ours goes on yielding to later releases."""
    for paper in project.papers:
        current = _fingerprints(project, paper, results)
        if not _still_holds(project.paper(paper).snapshot(), current):
            files.write(project.folder / "snapshots" / f"{paper}.json", _as_json(current))


def _still_holds(stored: dict[str, Any] | None, current: dict[str, Any]) -> bool:
    if stored is None or stored.keys() != current.keys():
        return False
    has_new_columns = any(list(stored[figure]) != list(current[figure]) for figure in stored)
    return not has_new_columns and not any(_difference(stored[figure], current[figure]) for figure in stored)


def _as_json(snapshot: dict[str, Any]) -> str:
    """With one column to a line, so that a diff shows which one moved."""
    figures = []
    for name, columns in snapshot.items():
        lines = []
        for column, values in columns.items():
            lines.append(f"  {json.dumps(column)}: {json.dumps(values, ensure_ascii=False)}")
        figures.append(f' "{name}": {{\n' + ",\n".join(lines) + "\n }")
    return "{\n" + ",\n".join(figures) + "\n}\n"


def is_ours(project: Project, paper: str) -> bool:
    return paper not in project.files.outside and project.paper(paper).code is not NO_CODE


def is_new(project: Project, paper: str) -> bool:
    """Whether this is a user's paper with no snapshot yet. Ours always need one."""
    if paper in project.files.outside:
        return True
    return not is_ours(project, paper) and project.paper(paper).snapshot() is None


def drifts(project: Project, results: Path) -> dict[str, Drift]:
    """For each figure that has left its snapshot, the first way in which it differs."""
    found = {}
    for paper in project.papers:
        if is_new(project, paper):
            continue
        stored = project.paper(paper).snapshot() or {}
        not_held = redrawn(project, paper, results)
        for name, columns in _fingerprints(project, paper, results).items():
            difference = _difference(stored.get(name, {}), columns)
            if difference and name not in not_held:
                found[f"{paper}/{name}"] = difference
    return found


def redrawn(project: Project, paper: str, results: Path) -> list[str]:
    """Our figures that a user's folder draws as one release does, and has a snapshot of as another does.

    That happens where they edited their copy of the paper's file or of its snapshot, and ours has changed since.
    """
    stored = project.paper(paper).snapshot() or {}
    kept = project.files.copies.kept
    is_mixed = f"papers/{paper}.yaml" in kept or f"snapshots/{paper}.json" in kept
    names = []
    for name, columns in _fingerprints(project, paper, results).items():
        if not stored or name not in _shipped_figures(paper):
            continue
        if name not in stored or (is_mixed and _has_another_layout(stored[name], columns)):
            names.append(name)
    return names


def _has_another_layout(stored: dict[str, Any], current: dict[str, Any]) -> bool:
    has_other_rows = any(stored.get(column) != current.get(column) for column in ("(rows)", "run", "year"))
    return has_other_rows or not stored.keys() <= current.keys()


def _shipped_figures(paper: str) -> list[str]:
    path = SHIPPED_CONFIG / "snapshots" / f"{paper}.json"
    return list(files.read_json(path)) if path.exists() else []


def _fingerprints(project: Project, paper: str, results: Path) -> dict[str, Any]:
    # A data figure plots its input file as it is, and users may add to that file.
    computed = [name for name, spec in project.paper(paper).spec.figures.items() if not isinstance(spec, DataFigure)]
    return {name: fingerprint(results / paper / outputs.PLOTTED.format(name=name)) for name in computed}


def _difference(stored: dict[str, Any], current: dict[str, Any]) -> Drift | None:
    """A later release may save more of what it draws, so a column that the snapshot lacks is no difference."""
    if not stored or not stored.keys() <= current.keys():
        return Drift(list(stored), list(current))
    drifts = (_difference_in_column(column, stored[column], current[column]) for column in stored)
    return next(filter(None, drifts), None)


def _difference_in_column(column: str, stored: list[Any], current: list[Any]) -> Drift | None:
    has_text = any(isinstance(value, str) for value in stored + current)
    if has_text or len(stored) != len(current):
        return None if stored == current else Drift(stored, current, column)

    largest = max((abs(value) for value in stored if not math.isnan(value)), default=0.0)
    for expected, computed in zip(stored, current, strict=True):
        is_close = abs(expected - computed) <= _TOLERANCE * largest
        both_missing = math.isnan(expected) and math.isnan(computed)
        if not is_close and not both_missing:
            return Drift(expected, computed, column)
    return None
