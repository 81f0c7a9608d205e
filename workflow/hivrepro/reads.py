"""What a job reads, noted as it reads it, so that the build knows exactly what the job depends on.

A file is noted by its path. The project's config is noted by question and answer instead, such as "which papers
are there?", because a job also depends on files that it looked for and did not find.
"""

import hashlib
import importlib.util
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hivrepro.paths import PACKAGE, ROOT

TRACE = "HIVREPRO_TRACE"
"""In a job's environment: the file that notes go to. The job's kernel adds to the same one."""

_LIBRARIES = tuple(f"{Path(prefix).resolve()}{os.sep}lib" for prefix in (sys.prefix, sys.base_prefix))
_noted: set[str] = set()
_trace: Any = None
_config: Path | None = None
_unnoted = 0


def digest(content: bytes | str) -> str:
    return hashlib.sha1(content.encode() if isinstance(content, str) else content, usedforsecurity=False).hexdigest()


def watch() -> None:
    """From now on, note every file of the package or the project that this process opens for reading."""
    global _trace, _config
    trace, config = json.loads(os.environ[TRACE])
    _trace, _config = Path(trace).open("a", encoding="utf-8", buffering=1), Path(config).resolve()  # noqa: SIM115
    ours, theirs = (f"{PACKAGE}{os.sep}", f"{ROOT}{os.sep}"), (f"{Path.cwd()}{os.sep}", f"{_config}{os.sep}")

    def note(path: str) -> None:
        path = os.path.abspath(path)  # noqa: PTH100 (called for every file that is opened)
        if path.startswith(ours[0]) or (path.startswith((*ours, *theirs)) and not path.startswith(_LIBRARIES)):
            if "__pycache__" in path and path.endswith(".pyc"):
                path = importlib.util.source_from_cache(path)
            _write("file", path, "")

    def opened(event: str, args: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(args[0], int) and not args[2] & (os.O_WRONLY | os.O_RDWR):
            path = os.fsdecode(args[0])
            if not _unnoted or path.endswith((".py", ".pyc")):
                note(path)

    for name, module in list(sys.modules.items()):
        if name.startswith(("hivrepro", "__main__")) and (file := getattr(module, "__file__", None)):
            note(file)
    sys.addaudithook(opened)


def sought(path: Path) -> bool:
    """Whether a file is there. A job that asks depends on it either way."""
    if _trace:
        _write("file", str(path.absolute()), "")
    return path.is_file()


@contextmanager
def answering(config: Path) -> Iterator[None]:
    """While the build's own config folder is read, its files are not noted: the answers are."""
    global _unnoted
    _unnoted += (own := _is_watched(config))
    try:
        yield
    finally:
        _unnoted -= own


def answered(config: Path, question: str, answer: str) -> None:
    if _is_watched(config):
        _write("config", question, answer)


def _is_watched(config: Path) -> bool:
    return _config is not None and config.resolve() == _config


def _write(*note: str) -> None:
    if (line := json.dumps(note)) not in _noted:
        _noted.add(line)
        _trace.write(line + "\n")
