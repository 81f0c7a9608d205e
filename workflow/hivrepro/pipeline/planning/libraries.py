"""The versions of what a job runs on. Rules have them as params, so that an upgrade reruns them."""

import platform
import re
import shutil
import sys
from functools import cache
from pathlib import Path

from hivrepro import __version__, files
from hivrepro.errors import shorten
from hivrepro.text import listing

LIBRARIES = """
    charset-normalizer click fonttools ipykernel ipython jinja2 latex2mathml markupsafe matplotlib mistune mpmath
    nbclient nbformat numpy pandas papermill pillow pydantic pygments python-libsbml python-libsedml pyyaml salib scipy
    sympy tqdm typst uplot-python
"""
_OF_THE_SNAKEFILE = "charset-normalizer filelock psutil pydantic pyyaml"


@cache
def library_versions() -> str:
    versions = [f"hivrepro={__version__}", f"python={platform.python_version()}"]
    versions += [_version_of(name) for name in LIBRARIES.split()]
    return " ".join(versions)


def missing_libraries(jobs_have_their_own: bool) -> str:
    """In words; empty if all are installed. Under conda, only those that the Snakefile itself uses are needed."""
    needed = _OF_THE_SNAKEFILE if jobs_have_their_own else f"{_OF_THE_SNAKEFILE} {LIBRARIES}"
    missing = [name for name in dict.fromkeys(needed.split()) if _version_of(name) == f"{name}=none"]
    return shorten(listing(missing)) if missing else ""


def simulator_versions() -> str:
    """XPPAUT is no Python package, so it is known by its program's checksum."""
    program = shutil.which("xppaut")
    xppaut = files.checksum(Path(program).read_bytes()) if program else "none"
    return f"{_version_of('libroadrunner')} {_version_of('tellurium')} xppaut={xppaut}"


def _version_of(name: str) -> str:
    return f"{name}={_installed().get(name, 'none')}"


@cache
def _installed() -> dict[str, str]:
    """By the names of the packages' metadata folders. Opening each, as importlib.metadata does, takes far longer."""
    versions: dict[str, str] = {}
    for folder in sys.path:
        for path in Path(folder).glob("*.*-info"):
            name, _, rest = path.stem.partition("-")
            versions.setdefault(re.sub(r"[_.]", "-", name.lower()), rest.partition("-")[0])
    return versions
