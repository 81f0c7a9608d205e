"""Two builds that the workflow tests share, in awkward surroundings: the real one, and one of a tiny project."""

import csv
import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import forked
import pytest
from axe_playwright_python.sync_playwright import Axe
from filelock import FileLock
from playwright.sync_api import sync_playwright

from hivrepro.paths import ROOT
from hivrepro.pipeline import launch
from hivrepro.pipeline.planning.processes import Processes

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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for test in items:
        if "browser" in test.fixturenames:
            test.add_marker(pytest.mark.slow)
            test.add_marker(pytest.mark.needs("Chromium"))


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
        """What the run printed. With `succeeds=None` it may end either way."""
        status, printed = forked.snakemake(["--cores", "8", *arguments], self.root, self.environment)
        assert succeeds in (None, status == 0), printed[-4000:]
        return printed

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
    """The environment of a user with a broken kernelspec, a stale MPLBACKEND, a start-up file and a broken cbc."""
    jupyter = scratch / "jupyter"
    kernelspec = jupyter / "kernels/python3/kernel.json"
    kernelspec.parent.mkdir(parents=True)
    kernelspec.write_text(json.dumps({"argv": ["false"], "display_name": "Other", "language": "python"}))

    cbc = scratch / "cbc"
    cbc.write_text("#!/bin/sh\nkill -ILL $$\n")
    cbc.chmod(0o755)

    start_up = scratch / "start_up.py"
    start_up.write_text("import builtins\nbuiltins.ran_start_up = True")

    return os.environ | {
        "PYTHONSTARTUP": str(start_up),
        "JUPYTER_PATH": str(jupyter),
        "JUPYTER_DATA_DIR": str(jupyter),
        "MPLBACKEND": "Qt4Agg",
        "PATH": f"{scratch}:{os.environ['PATH']}",
    }


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """A function that fills a folder once for all the processes that run tests. It gives the folder and a text."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent

    def fill(name, build):
        folder = shared / name
        printed = shared / f"{name}.txt"
        with FileLock(shared / f"{name}.lock"):
            if not printed.exists():
                printed.write_text(build(folder), "utf-8")
        return folder, printed.read_text("utf-8")

    return fill


@pytest.fixture(scope="session")
def environment(tmp_path_factory):
    """That of an awkward user. Jobs that preload nothing themselves find the libraries loaded in one shared process."""
    processes = Processes()
    awkward = awkward_environment(tmp_path_factory.mktemp("user"))
    processes.start_preloading()
    yield awkward | {launch.PRELOADED: os.environ.pop(launch.PRELOADED, "")}
    processes.stop_preloading()


@pytest.fixture(scope="session")
def built(once, copy_checkout, environment):
    """The three papers, by the very command of the README. Only to be read."""
    watcher = Path(__file__).with_name("watcher")

    def build(folder):
        root = copy_checkout(folder / AWKWARD_FOLDER)
        watched = environment | {"PYTHONPATH": str(watcher), "WATCHED_READS": str(folder / "reads")}
        return run_program(sys.executable, "-m", "snakemake", "--cores", "8", cwd=root, env=watched)

    folder, printed = once("built", build)
    return Checkout(folder / AWKWARD_FOLDER, environment, printed, folder / "reads")


@pytest.fixture(scope="session")
def built_tiny(once, copy_checkout, environment):
    """A checkout whose only paper is tiny/papers/tiny.yaml, with its snapshot. Only to be read."""

    def build(folder):
        root = copy_checkout(folder / AWKWARD_FOLDER)
        for part in ("papers", "published", "snapshots", "scenarios"):
            shutil.rmtree(root / "config" / part)
        shutil.copytree(Path(__file__).with_name("tiny"), root / "config", dirs_exist_ok=True)
        tiny = Checkout(root, environment)
        tiny.snakemake("renew_snapshots")
        return tiny.snakemake()

    folder, printed = once("tiny", build)
    return Checkout(folder / AWKWARD_FOLDER, environment, printed)


def copy_of(build, tmp_path):
    root = shutil.copytree(build.root, tmp_path / AWKWARD_FOLDER, symlinks=True)
    yield Checkout(root, build.environment)
    shutil.rmtree(root)


@pytest.fixture
def checkout(built, tmp_path):
    """A copy of the real build, free to be changed."""
    yield from copy_of(built, tmp_path)


@pytest.fixture
def tiny(built_tiny, tmp_path):
    """A copy of the tiny build, free to be changed."""
    yield from copy_of(built_tiny, tmp_path)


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
