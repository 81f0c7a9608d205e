"""The engine's one way to a paper's own code: by the paper's name, at run time."""

from importlib import import_module
from typing import Any

from hivrepro.paths import PACKAGE


def offered(paper: str, module: str, name: str, default: Any = None) -> Any:
    """What papers/<paper>/<module>.py defines as `name`, or `default`."""
    file = PACKAGE / "papers" / paper / f"{module}.py"
    if not paper.isidentifier() or not file.is_file():
        return default
    imported = import_module(f"hivrepro.papers.{paper}.{module}")
    return getattr(imported, name, default)
