"""A receipt for each job: what it was told, what it read and what it wrote, by content.

A job is current while its receipt still describes things as they are. Dates play no part in that.
"""

import json
import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

from hivrepro import files
from hivrepro.paths import PACKAGE, ROOT
from hivrepro.reads import digest

_LARGEST_HASHED = 100_000_000
"""Bytes. Only a very large sweep is larger, and that is known by its size."""
_LIBRARIES = (
    *("numpy", "scipy", "sympy", "mpmath", "pandas", "matplotlib", "salib", "fonttools", "pillow", "papermill"),
    *("python_libsbml", "python_libsedml", "jinja2", "mistune", "latex2mathml", "pygments", "uplot_python"),
)
_PLACES = {"<package>": PACKAGE, "<workflow>": ROOT}


@cache
def environment() -> str:
    """The versions of Python and of the libraries that results depend on."""
    names = (name.lower() for folder in sys.path if os.path.isdir(folder) for name in os.listdir(folder))  # noqa: PTH112, PTH208
    found = {name for name in names if name.endswith(".dist-info") and name.partition("-")[0] in _LIBRARIES}
    return digest(repr([sys.version_info[:3], sorted(found)]))


def content_of(path: Path) -> str | None:
    """None for a file that is not there."""
    try:
        size = path.stat().st_size
        return digest(path.read_bytes()) if size <= _LARGEST_HASHED else str(size)
    except OSError:
        return None


def receipt_file(records: Path, step: str) -> Path:
    return records / f"{digest(os.fsencode(step))[:16]}.json"


def write(order: Mapping[str, Any], trace: Path, outputs: Iterable[str], started_ns: int) -> None:
    """Also removes what this job wrote last time and no longer does, lest it pass for current."""
    path, written = (
        receipt_file(Path(order["records"]), order["step"]),
        {name: content_of(Path(name)) for name in outputs},
    )
    read, answers, made = {}, {}, {Path(name).absolute() for name in written}
    for kind, name, answer in map(json.loads, trace.read_text("utf-8").splitlines()):
        if kind == "config":
            answers[name] = answer
        elif (file := Path(name)) not in made and not file.is_dir() and not file.is_relative_to(trace.parent):
            # What the job saw of a file that changed under it is unknown.
            changed = file.exists() and file.stat().st_ctime_ns > started_ns
            read[_portable(file)] = "changed during the job" if changed else content_of(file)
    for name in read_receipt(path).get("outputs", {}).keys() - written.keys():
        Path(name).unlink(missing_ok=True)
    files.write(
        path,
        json.dumps(
            {"order": order, "environment": environment(), "answers": answers, "read": read, "outputs": written}
        ),
    )


def read_receipt(path: Path) -> dict[str, Any]:
    try:
        return files.read_json(path)
    except (OSError, ValueError):
        return {}


class Inspector:
    """Compares receipts with the files and the config's `answers` as they are now. It reads each file once."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self.answers, self._content = answers, cache(lambda name: content_of(_actual(name)))

    def holds(self, receipt: Mapping[str, Any], order: Mapping[str, Any]) -> bool:
        """A missing output or result is Snakemake's business: it may have been a temporary one."""
        if not receipt or receipt["environment"] != environment() or receipt["order"] | {"token": ""} != order:
            return False
        results = f"{order['results']}/"
        changed = [
            name
            for name, content in (receipt["read"] | receipt["outputs"]).items()
            if (now := self._content(name)) != content and not (now is None and name.startswith(results))
        ]
        for name in (name for name in changed if name.endswith(".py")):
            # Python trusts its compiled copy of a file whose date and size are as before.
            with suppress(OSError):
                Path(cache_from_source(str(_actual(name)))).unlink()
        return not changed and all(
            self.answers.get(question) == answer for question, answer in receipt["answers"].items()
        )


def _portable(path: Path) -> str:
    """So that a folder can be moved, and the package installed elsewhere, without a rebuild."""
    for prefix, place in (("<package>/", PACKAGE), ("", Path.cwd()), ("<workflow>/", ROOT)):
        if path.is_relative_to(place):
            return prefix + path.relative_to(place).as_posix()
    return str(path)


def _actual(name: str) -> Path:
    place, _, rest = name.partition("/")
    return _PLACES[place] / rest if place in _PLACES else Path(name)
