"""One real build of a copy of the checkout, in awkward surroundings, shared by the workflow tests."""

import csv
import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from filelock import FileLock
from playwright.sync_api import sync_playwright

from hivrepro.paths import ROOT

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NO_NETWORK = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
AXE_OPTIONS = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
    "resultTypes": ["violations"],
    "rules": {"empty-table-header": {"enabled": True}},
}
AWKWARD_FOLDER = "Thèse d'été/mon projet"
CHECKOUT_FILES = ["Snakefile", "pyproject.toml", "README.md", "LICENSE"]
CHECKOUT_FOLDERS = ["config", "envs", "notebooks", "profiles", "workflow"]
SHIPPED_SCENARIOS = ["example", "treatment"]


def run_program(*command, succeeds=True, **options):
    """What a program printed, on both streams. The test fails unless it ends as `succeeds` says."""
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    has_succeeded = done.returncode == 0
    assert has_succeeded == succeeds, done.stdout[-4000:]
    return done.stdout


@dataclass
class Checkout:
    root: Path
    environment: dict
    first_run: str = ""
    """What the first build printed."""
    reads: Path | None = None
    """Where watcher/sitecustomize.py listed the files that the first build read."""

    @property
    def results(self):
        return self.root / "results"

    def result_text(self, name):
        return (self.results / name).read_text("utf-8")

    def has_verdict(self):
        return (self.results / "check.txt").exists()

    def command(self, *arguments):
        return [sys.executable, "-m", "snakemake", "--cores", "8", *arguments]

    def snakemake(self, *arguments, succeeds=True):
        """What the run printed."""
        command = self.command(*arguments)
        return run_program(*command, succeeds=succeeds, cwd=self.root, env=self.environment)

    def pretend_installed(self, folder, library):
        """Put another release of a library on the PYTHONPATH, as far as its metadata goes."""
        releases = folder / "releases"
        metadata = releases / f"{library}-99.0.dist-info" / "METADATA"
        metadata.parent.mkdir(parents=True)
        metadata.write_text(f"Metadata-Version: 2.1\nName: {library}\nVersion: 99.0\n")
        self.environment = self.environment | {"PYTHONPATH": str(releases)}

    def planned(self, *arguments):
        """The rules that a run would execute, each with its number of jobs."""
        printed = self.snakemake(*arguments, "--dry-run", "--quiet", "rules")
        jobs = {}
        for line in printed.splitlines():
            match line.split():
                case [rule, count] if count.isdigit() and rule not in ("total", "all"):
                    jobs[rule] = int(count)
        return jobs


@pytest.fixture(scope="session", autouse=True)
def keep_bytecode():
    """Where this variable is set, every job in a new copy or environment would compile its imports again."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield


@pytest.fixture(scope="session")
def run():
    return run_program


@pytest.fixture(scope="session")
def hivrepro_run():
    """A function that calls `hivrepro run` on a folder, and gives what it printed."""

    def build(folder, *arguments, succeeds=True):
        return run_program(sys.executable, "-m", "hivrepro", "run", folder, *arguments, succeeds=succeeds)

    return build


@pytest.fixture(scope="session")
def copy_checkout():
    def copy(folder):
        folder.mkdir(parents=True)
        for name in CHECKOUT_FILES:
            shutil.copy(ROOT / name, folder)
        hidden = shutil.ignore_patterns("__pycache__", ".*")
        for name in CHECKOUT_FOLDERS:
            shutil.copytree(ROOT / name, folder / name, ignore=hidden)

        # Whatever scenarios this checkout's user has added are not under test.
        for path in (folder / "config/scenarios").iterdir():
            if path.stem not in SHIPPED_SCENARIOS:
                path.unlink()
        return folder

    return copy


def awkward_environment(scratch):
    """The environment of a user with a broken kernelspec, a stale MPLBACKEND and a broken cbc."""
    jupyter = scratch / "jupyter"
    kernelspec = jupyter / "kernels/python3/kernel.json"
    kernelspec.parent.mkdir(parents=True)
    kernelspec.write_text(json.dumps({"argv": ["false"], "display_name": "Other", "language": "python"}))

    cbc = scratch / "cbc"
    cbc.write_text("#!/bin/sh\nkill -ILL $$\n")
    cbc.chmod(0o755)

    return os.environ | {
        "JUPYTER_PATH": str(jupyter),
        "JUPYTER_DATA_DIR": str(jupyter),
        "MPLBACKEND": "Qt4Agg",
        "PATH": f"{scratch}:{os.environ['PATH']}",
    }


@pytest.fixture(scope="session")
def built(tmp_path_factory, copy_checkout):
    """Only to be read: it is built once for all the processes that run tests."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent
    root = shared / AWKWARD_FOLDER
    reads = shared / "reads"
    printed = shared / "printed"

    environment = awkward_environment(tmp_path_factory.mktemp("user"))
    watcher = Path(__file__).with_name("watcher")
    watched_environment = environment | {"PYTHONPATH": str(watcher), "WATCHED_READS": str(reads)}
    with FileLock(shared / "built.lock"):
        if not printed.exists():
            copy_checkout(root)
            first_run = Checkout(root, watched_environment).snakemake()
            printed.write_text(first_run, "utf-8")
    return Checkout(root, environment, printed.read_text("utf-8"), reads)


@pytest.fixture
def checkout(built, tmp_path):
    """A copy of the finished build, free to be changed."""
    root = shutil.copytree(built.root, tmp_path / AWKWARD_FOLDER, symlinks=True)
    yield Checkout(root, built.environment)
    shutil.rmtree(root)


@pytest.fixture(scope="session")
def contents():
    """A function that gives the bytes of every file below a folder, by name."""

    def read(folder):
        files = sorted(path for path in folder.rglob("*") if path.is_file())
        return {str(path.relative_to(folder)): path.read_bytes() for path in files}

    return read


@pytest.fixture(scope="session")
def rows_of():
    """A function that gives the rows of a CSV file, as dictionaries."""

    def read(path):
        with path.open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed (Debian: apt-get install chromium)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=NO_NETWORK)


@pytest.fixture
def assert_accessible(browser):
    """By axe's rules for WCAG 2.1 AA, with everything unfolded, on a laptop and on a phone."""

    def check(path):
        for width in (1366, 375):
            page = browser.new_page(viewport={"width": width, "height": 768}, offline=True)
            page.goto(path.as_uri())
            page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
            report = Axe().run(page, options=AXE_OPTIONS)
            page.close()

            first_offenders = {}
            for violation in report.response["violations"]:
                first_offenders[violation["id"]] = violation["nodes"][0]["html"][:200]
            assert first_offenders == {}, f"{path.name} at {width} pixels"

    return check


@pytest.fixture
def phone(browser):
    page = browser.new_page(viewport={"width": 375, "height": 700}, offline=True)
    yield page
    page.close()
