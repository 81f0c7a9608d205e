"""Whether a build has an article. The Snakefile reads this, so it loads no numerical library.

The article's values are computed, but its prose was written for certain models, runs and claims.
"""

import json
from functools import cache
from typing import Any

from hivrepro import files
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Robustness
from hivrepro.paths import ARTICLE
from hivrepro.text import listing

_PROSE = {
    *("label", "title", "citation", "doi", "caption", "alt", "choices", "meaning", "cause", "format"),
    *("quantity", "section", "verdict", "observations", "summary", "featured", "text", "headline", "description"),
}
"""Keys whose edit leaves the article true."""


@cache
def written_for() -> dict[str, Any]:
    """Under `papers`, each one's checksum; under `sweeps`, each one's base; and under `figures`, those to show."""
    return read_yaml(ARTICLE / "article.yaml")


def why_not(project: Project, robustness: Robustness) -> str:
    """The end of a sentence; empty if there is an article."""
    papers = written_for()["papers"]
    absent = [paper for paper in papers if paper not in project.papers]
    if absent:
        return f"the build lacks {listing(absent)}"
    edited = [paper for paper in papers if checksum_of(project, paper) != papers[paper]]
    if edited:
        return f"its prose may not fit the edited model, runs or claims of {listing(edited)}"
    for sweep, base in written_for()["sweeps"].items():
        if sweep not in robustness.models or robustness.models[sweep].base != base:
            return f"it needs the sweep {sweep} around {base}, under `robustness` in config.yaml"
    return ""


def checksum_of(project: Project, paper: str) -> str:
    """Of all in a paper's files that is computed with. Comments, layout and wording play no part."""
    paths = [path for path in project.paper(paper).files if path.suffix.lower() in (".yaml", ".yml")]
    contents = [json.dumps(_without_prose(read_yaml(path))) for path in paths]
    return files.checksum("\n".join(sorted(contents)))[:12]


def _without_prose(written: Any) -> Any:
    if isinstance(written, dict):
        return {key: _without_prose(value) for key, value in written.items() if key not in _PROSE}
    return written
