"""What the command line and the Python functions take for a scenario or a paper: a file, or a name."""

import logging
import os
from pathlib import Path

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.folders.folder import SUFFIXES
from hivrepro.inputs.formats.text_file import is_file, names_beside
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario
from hivrepro.paths import CONFIG


def find_scenario(source: str | os.PathLike[str], asker: str) -> Scenario:
    """The scenario of a file, or of a name. `asker` stands for the file in errors about a name."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(asker, "", f"needs a scenario, its name or its file, not {type(source).__name__}")
    path = _with_home(source)
    looks_like_a_file = path.suffix.lower() in SUFFIXES or os.path.exists(path)  # noqa: PTH110 (it never raises)
    if isinstance(source, str) and not looks_like_a_file:
        project = Project.around()
        scenario = project.scenario(source, asker)
    else:
        project = Project.around(path)
        scenario = project.loader.of_file(path)

    notice = project.files.copies.notice()
    if notice:
        logging.getLogger(__name__).warning(notice)
    return scenario


def find_paper(source: str | os.PathLike[str]) -> tuple[Project, str]:
    """A project that builds only this paper, and the paper's name."""
    if not isinstance(source, str | os.PathLike):
        raise InputError("check", "", f"needs a paper's name or its file, not {type(source).__name__}")
    source = os.fspath(source)
    path = _with_home(source)
    if path.suffix.lower() in SUFFIXES or is_file(path):
        paper = path.stem
        project = _project_of_file(path)
    else:
        paper = source
        project = _project_of_name(source, path)
    project.selected = [paper]
    return project, paper


def _project_of_file(path: Path) -> Project:
    folder = path.absolute().parent
    if folder.name == "papers" and is_file(path):
        return Project(folder.parent)
    project = Project.around(path)
    project.files.outside[path.stem] = path
    return project


def _project_of_name(name: str, path: Path) -> Project:
    is_in_a_project = (CONFIG / "papers").is_dir()
    project = Project(CONFIG) if is_in_a_project else Project.around()
    known = project.files.names("papers")
    if name not in known:
        with_suffix = [file for file in names_beside(path, "*.y*ml") if Path(file).stem == path.name]
        raise InputError(shorten(name, 200), "", f"unknown paper; {suggest(name, with_suffix or known)}")
    return project


def _with_home(source: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(source))  # noqa: PTH111 (Path's own raises on an unknown user)
