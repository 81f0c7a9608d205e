"""The files of the package itself, on which every job depends."""

import os
import py_compile
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path

from hivrepro.paths import PACKAGE

_CODE = (".py", ".js", ".css", ".html", ".md", ".svg", ".json", ".yaml")


@cache
def files_of_package(part: str) -> list[Path]:
    """Those in a folder of the package, or those that match a pattern such as *.py. Hidden ones are passed over."""
    is_folder = "." not in part
    if not is_folder:
        return sorted(path for path in PACKAGE.glob(part) if not path.name.startswith("."))
    found = []
    for folder, below, names in os.walk(PACKAGE / part):
        below[:] = [name for name in below if not name.startswith((".", "__pycache__"))]
        found += [Path(folder, name) for name in names if name.endswith(_CODE) and not name.startswith(".")]
    return sorted(found)


def compile_by_content() -> None:
    """Python trusts its compiled copy of a file whose date and size are as before. Have it check content instead."""
    by_content = py_compile.PycInvalidationMode.CHECKED_HASH
    for source in PACKAGE.rglob("*.py"):
        compiled = Path(cache_from_source(str(source)))
        with suppress(OSError):  # It is not compiled yet, or the package cannot be written to.
            if _is_checked_by_date(compiled):
                compiled.unlink()
                py_compile.compile(str(source), invalidation_mode=by_content, quiet=2)


def _is_checked_by_date(compiled: Path) -> bool:
    """A .pyc file starts with four bytes of magic and then its flags, which are zero for a date (PEP 552)."""
    with compiled.open("rb") as file:
        header = file.read(5)
    return header.endswith(b"\0")
