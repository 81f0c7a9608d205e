"""What the command line and the Python functions take for a scenario: a file, or a paper's name for one."""

import logging
import os
from pathlib import Path

from hivrepro.errors import InputError
from hivrepro.inputs.folders.folder import SUFFIXES
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario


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
