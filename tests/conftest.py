"""Fixtures that the tests of the library and of the workflow share."""

import gc
import shutil
import subprocess

import numpy as np
import pytest

from hivrepro.exchange.crosscheck import available
from hivrepro.inputs.project import Project
from hivrepro.paths import SHIPPED_CONFIG

gc.set_threshold(100_000)  # As in the build's jobs.


def has_latex():
    if not shutil.which("pdflatex") or not shutil.which("kpsewhich"):
        return False
    return subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True).returncode == 0


# What a test may name in the marker `needs`, and whether this machine has it.
INSTALLED = available.installed() | {
    "Chromium": bool(shutil.which("chromium") or shutil.which("chromium-browser")),
    "git": bool(shutil.which("git")),
    "pdflatex with booktabs": has_latex(),
    "pdftotext": bool(shutil.which("pdftotext")),
}


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    needed = [name for marker in item.iter_markers("needs") for name in marker.args]
    missing = [name for name in needed if not INSTALLED[name]]
    if missing:
        pytest.skip(f"needs {' and '.join(missing)}")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and not hasattr(report, "wasxfail") and item.config.getoption("--no-skips"):
        _file, _line, reason = report.longrepr
        report.outcome = "failed"
        report.longrepr = f"{reason}, and --no-skips is given"
    return report


@pytest.fixture(scope="session")
def project():
    return Project()


@pytest.fixture(params=[pytest.param(name, marks=pytest.mark.needs(name)) for name in ("libRoadRunner", "XPPAUT")])
def simulator(request):
    """The name of each simulator that runs a scenario's export."""
    return request.param


@pytest.fixture
def rng():
    return np.random.default_rng(2014)


@pytest.fixture
def config(tmp_path):
    """A copy of the shipped config, to edit."""
    return shutil.copytree(SHIPPED_CONFIG, tmp_path / "config")


@pytest.fixture
def edit():
    """A function that replaces one piece of a file's text, and fails if the file lacks it."""

    def replace(path, old, new):
        text = path.read_text("utf-8")
        assert old in text, f"{path} does not hold {old!r}"
        path.write_text(text.replace(old, new, 1), "utf-8")

    return replace
