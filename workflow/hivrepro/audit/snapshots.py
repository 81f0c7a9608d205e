"""Small fingerprints of each figure's plotted numbers. They are ours: they catch drift and prove nothing."""

import csv
import json
import math
from pathlib import Path
from typing import Any

from hivrepro import files
from hivrepro.errors import InputError
from hivrepro.inputs.project import Project
from hivrepro.inputs.text import read_text

_SAMPLES = 6
_TOLERANCE = 1e-6
"""As a share of the largest number kept of the column."""
_RENEW = "if the change is meant, renew with `snakemake --cores 8 renew_snapshots`"


def fingerprint(path: Path) -> dict[str, Any]:
    """For each column, evenly spaced rows and then the mean of all; for text, the distinct values."""
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    picks = sorted({round(i * (len(rows) - 1) / (_SAMPLES - 1)) for i in range(_SAMPLES)}) if rows else []
    kept: dict[str, Any] = {"(rows)": [str(len(rows))]}
    for i, name in enumerate(header):
        cells = [row[i] for row in rows]
        try:
            numbers = [float(cell) for cell in cells]
            summary = [*(numbers[pick] for pick in picks), math.fsum(numbers) / max(len(rows), 1)]
            kept[name] = [float(f"{number:.8g}") for number in summary]
        except ValueError:
            kept[name] = list(dict.fromkeys(cells))
    return kept


def renew(project: Project, results: Path) -> None:
    for paper in project.paper_files:
        figures = [
            f' "{name}": {{\n'
            + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in columns.items())
            + "\n }"
            for name, columns in _fingerprints(project, paper, results).items()
        ]
        files.write(project.snapshot_file(paper), "{\n" + ",\n".join(figures) + "\n}\n")


def drifts(project: Project, results: Path) -> list[str]:
    """One line for each figure that has left its snapshot."""
    lines = []
    for paper in project.paper_files:
        path = project.snapshot_file(paper)
        try:
            stored = json.loads(read_text(path)) if path.exists() else {}
        except ValueError as error:
            raise InputError(path, "", f"broken JSON: {error}") from None
        for name, columns in _fingerprints(project, paper, results).items():
            if difference := _difference(stored.get(name, {}), columns):
                lines.append(f"{paper}/{name}: {difference}")
    return [*lines, f"Figures have left their snapshots; {_RENEW}."] if lines else []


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
        tolerance = _TOLERANCE * max(map(abs, then))
        for expected, computed in zip(then, now, strict=True):
            if not abs(expected - computed) <= tolerance:
                return f"column {column}: expected {expected:.8g}, computed {computed:.8g}"
    return ""
