"""What the command line and the Python functions take for a scenario or a paper: a file, or a name."""

import logging
import os
from pathlib import Path

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.folders.folder import SUFFIXES
from hivrepro.inputs.formats.text import is_file, names_beside
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario
from hivrepro.paths import CONFIG


def find_scenario(source: str | os.PathLike[str], asker: str) -> Scenario:
    if not isinstance(source, str | os.PathLike):
        raise InputError(asker, "", f"needs a scenario, its name or its file, not {type(source).__name__}")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path's own raises on an unknown user)
    is_name = isinstance(source, str) and path.suffix.lower() not in SUFFIXES and not os.path.exists(path)  # noqa: PTH110
    project = Project.around(None if is_name else path)
    scenario = project.any_scenario(str(source), asker) if is_name else project.read_scenario(path)
    if notice := project.files.copies.notice():
        logging.getLogger(__name__).warning(notice)
    return scenario


def find_paper(source: str) -> tuple[Project, str]:
    """A project that builds only this paper, and the paper's name."""
    path = Path(os.path.expanduser(source))  # noqa: PTH111
    if path.suffix.lower() not in SUFFIXES and not is_file(path):
        is_in_a_project = (CONFIG / "papers").is_dir()
        project = Project(CONFIG) if is_in_a_project else Project.around()
        known = project.files.names("papers")
        if source not in known:
            beside = [name for name in names_beside(path, "*.y*ml") if Path(name).stem == path.name]
            raise InputError(shorten(source, 200), "", f"unknown paper; {suggest(source, beside or known)}")
        paper = source
    elif (home := path.absolute().parent).name == "papers" and is_file(path):
        project, paper = Project(home.parent), path.stem
    else:
        project, paper = Project.around(path), path.stem
        project.files.outside[paper] = path
    project.selected = [paper]
    return project, paper
