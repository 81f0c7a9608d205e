"""Small fingerprints of each figure's plotted numbers. They are ours: they catch drift and prove nothing."""

import csv
import json
import math
from pathlib import Path
from typing import Any

from hivrepro import files
from hivrepro.inputs.project import Project
from hivrepro.paths import SHIPPED_CONFIG

_SAMPLES = 6
_TOLERANCE = 1e-6
"""As a share of the largest number kept of the column."""
RENEW = (
    "the target `renew_snapshots`, as in `snakemake --cores 8 renew_snapshots` or `hivrepro run DIR renew_snapshots`"
)


def fingerprint(path: Path) -> dict[str, Any]:
    """For each column, evenly spaced rows and then the mean of all; for text, the distinct values."""
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    picks = sorted({round(i * (len(rows) - 1) / (_SAMPLES - 1)) for i in range(_SAMPLES)}) if rows else []
    kept: dict[str, Any] = {"(rows)": [str(len(rows))]}
    for i, name in enumerate(header):
        cells = [row[i] for row in rows]
        try:
            numbers = [float(cell or "nan") for cell in cells]
            summary = [*(numbers[pick] for pick in picks), math.fsum(numbers) / max(len(rows), 1)]
            kept[name] = [float(f"{number:.8g}") for number in summary]
        except ValueError:
            kept[name] = list(dict.fromkeys(cells))
    return kept


def renew(project: Project, results: Path) -> None:
    """A snapshot that still holds is left alone, so that a user's copy of ours goes on yielding to later releases."""
    for paper in project.papers:
        current, stored = _fingerprints(project, paper, results), project.snapshot(paper)
        if (
            stored is not None
            and stored.keys() == current.keys()
            and not any(_difference(stored[n], current[n]) for n in stored)
        ):
            continue
        figures = [
            f' "{name}": {{\n'
            + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in columns.items())
            + "\n }"
            for name, columns in current.items()
        ]
        files.write(project.folder / "snapshots" / f"{paper}.json", "{\n" + ",\n".join(figures) + "\n}\n")


def is_new(project: Project, paper: str) -> bool:
    """Whether this is a user's paper with no snapshot yet. Ours always need one."""
    if paper in project.files.outside:
        return True
    return project.snapshot(paper) is None and not (SHIPPED_CONFIG / "papers" / f"{paper}.yaml").exists()


def drifts(project: Project, results: Path) -> list[str]:
    """One line for each figure that has left its snapshot."""
    lines = []
    for paper in (paper for paper in project.papers if not is_new(project, paper)):
        stored = project.snapshot(paper) or {}
        for name, columns in _fingerprints(project, paper, results).items():
            if name not in stored and name in _shipped_figures(paper) and project.snapshot(paper):
                continue  # The user renewed this snapshot under a release that did not have the figure.
            if difference := _difference(stored.get(name, {}), columns):
                lines.append(f"{paper}/{name}: {difference}")
    return (
        [*lines, f"Figures have left their snapshots; if the change is meant, renew them with {RENEW}."]
        if lines
        else []
    )


def _shipped_figures(paper: str) -> list[str]:
    path = SHIPPED_CONFIG / "snapshots" / f"{paper}.json"
    return list(files.read_json(path)) if path.exists() else []


def _fingerprints(project: Project, paper: str, results: Path) -> dict[str, Any]:
    # A data figure plots its input file as it is, and users may add to that file.
    computed = [name for name, spec in project.paper(paper).figures.items() if not spec.data]
    return {name: fingerprint(results / paper / "data" / f"{name}.csv") for name in computed}


def _difference(stored: dict[str, Any], current: dict[str, Any]) -> str:
    if list(stored) != list(current):
        return f"its snapshot has the columns {list(stored)}, but it has {list(current)}"
    for column, now in current.items():
        then = stored[column]
        if len(then) != len(now) or any(isinstance(value, str) for value in then + now):
            if then != now:
                return f"column {column}: expected {then}, computed {now}"
            continue
        tolerance = _TOLERANCE * max((abs(value) for value in then if value == value), default=0.0)
        for expected, computed in zip(then, now, strict=True):
            if not abs(expected - computed) <= tolerance and not (math.isnan(expected) and math.isnan(computed)):
                return f"column {column}: expected {expected:.8g}, computed {computed:.8g}"
    return ""
