"""The notebooks that teach by example. Each says in its metadata, under `builds_on`, which paper it needs."""

import json
from pathlib import Path
from typing import NamedTuple

from hivrepro.inputs.project import Project
from hivrepro.paths import NOTEBOOKS

_NAMES = ("building_on_the_papers",)


class Guide(NamedTuple):
    title: str
    files: set[Path]
    """Its paper's, as shipped. It never reads a user's copy of them, which its words might not fit."""


def of(project: Project) -> dict[str, Guide]:
    """By name, those whose paper is in this build."""
    guides = {}
    for name in _NAMES:
        metadata = json.loads((NOTEBOOKS / f"{name}.ipynb").read_bytes())["metadata"]
        paper = metadata["builds_on"]
        if paper in project.papers and name not in project.papers:
            shipped = project if project.files.is_shipped else Project()
            guides[name] = Guide(metadata["title"], shipped.paper(paper).files)
    return guides
