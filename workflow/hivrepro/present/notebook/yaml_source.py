"""The lines of a paper's file that a figure is made from."""

from typing import Any

import yaml

from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.project import Project

_PROSE = ("caption", "alt", "choices")


class _AsTyped(yaml.SafeDumper):
    """Every value was read as text, and is written back without quotes or aliases."""

    yaml_implicit_resolvers = {}  # noqa: RUF012 (PyYAML's own attribute)

    def ignore_aliases(self, data: Any) -> bool:
        return True


def figure_as_yaml(project: Project, paper: str, name: str) -> str:
    """Its entry without the prose, and the entries of its runs."""
    written = read_yaml(project.files.find("papers", paper))
    figure = written["figures"][name] or {}
    entries: dict[str, Any] = {}
    runs = project.paper(paper).spec.figures[name].runs
    if runs:
        entries["scenarios"] = {run: written["scenarios"][run] or {} for run in runs}
    entries["figures"] = {name: {key: value for key, value in figure.items() if key not in _PROSE}}
    return yaml.dump(entries, Dumper=_AsTyped, allow_unicode=True, sort_keys=False, default_flow_style=None, width=100)
