"""The versions of what a job runs on. Rules have them as params, so that an upgrade reruns them."""

import platform
import shutil
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from hivrepro import __version__, files

LIBRARIES = """
    charset-normalizer click fonttools ipykernel ipython jinja2 latex2mathml markupsafe matplotlib mistune mpmath
    nbclient nbformat numpy pandas papermill pillow pydantic pygments python-libsbml python-libsedml pyyaml salib scipy
    sympy tqdm uplot-python
"""


def library_versions() -> str:
    versions = [f"hivrepro={__version__}", f"python={platform.python_version()}"]
    versions += [_version_of(name) for name in LIBRARIES.split()]
    return " ".join(versions)


def simulator_versions() -> str:
    """XPPAUT is no Python package, so it is known by its program's checksum."""
    program = shutil.which("xppaut")
    xppaut = files.checksum(Path(program).read_bytes()) if program else "none"
    return f"{_version_of('libroadrunner')} {_version_of('tellurium')} xppaut={xppaut}"


def _version_of(name: str) -> str:
    try:
        return f"{name}={version(name)}"
    except PackageNotFoundError:
        return f"{name}=none"
