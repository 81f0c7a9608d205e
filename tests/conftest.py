"""Fixtures that the tests of the library and of the workflow share."""

import gc
import shutil

import numpy as np
import pytest

from hivrepro.inputs.project import Project
from hivrepro.paths import SHIPPED_CONFIG

gc.set_threshold(100_000)  # As in the build's jobs.


@pytest.fixture(scope="session")
def project():
    return Project()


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
