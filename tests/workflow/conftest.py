"""One real build of a copy of the checkout, in awkward surroundings, shared by the workflow tests."""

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
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
FOLDER = "Thèse d'été/mon projet"
CHECKOUT = [
    "Snakefile",
    "pyproject.toml",
    "README.md",
    "LICENSE",
    "config",
    "envs",
    "notebooks",
    "profiles",
    "workflow",
]


@dataclass
class Checkout:
    root: Path
    environment: dict
    first_run: str = ""
    reads: Path | None = None

    @property
    def results(self):
        return self.root / "results"

    def command(self, *arguments):
        return [sys.executable, "-m", "snakemake", "--cores", "8", *arguments]

    def snakemake(self, *arguments, succeeds=True):
        """What the run printed."""
        done = subprocess.run(
            self.command(*arguments),
            cwd=self.root,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert (done.returncode == 0) == succeeds, done.stdout[-4000:]
        return done.stdout

    def pretend_installed(self, folder, library):
        """Put another release of a library on the PYTHONPATH, as far as its metadata goes."""
        metadata = folder / "releases" / f"{library}-99.0.dist-info" / "METADATA"
        metadata.parent.mkdir(parents=True)
        metadata.write_text(f"Metadata-Version: 2.1\nName: {library}\nVersion: 99.0\n")
        self.environment = self.environment | {"PYTHONPATH": str(folder / "releases")}

    def planned(self, *arguments):
        """The rules that a run would execute, each with its number of jobs."""
        lines = self.snakemake(*arguments, "--dry-run", "--quiet", "rules").splitlines()
        jobs = {words[0]: int(words[1]) for line in lines if len(words := line.split()) == 2 and words[1].isdigit()}
        return {rule: count for rule, count in jobs.items() if rule not in ("total", "all")}


@pytest.fixture(scope="session", autouse=True)
def keep_bytecode():
    """Where this variable is set, every job in a new copy or environment would compile its imports again."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield


@pytest.fixture(scope="session")
def copy_checkout():
    def copy(folder):
        folder.mkdir(parents=True)
        for name in CHECKOUT:
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
            else:
                shutil.copy(ROOT / name, folder)
        # Whatever scenarios this checkout's user has added are not under test.
        for path in (folder / "config" / "scenarios").iterdir():
            if path.stem not in ("example", "treatment"):
                path.unlink()
        return folder

    return copy


def awkward(scratch):
    """The environment of a user with a broken kernelspec, a stale MPLBACKEND and a broken cbc."""
    kernel = scratch / "jupyter" / "kernels" / "python3"
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "Other", "language": "python"}))
    environment = os.environ | {"JUPYTER_PATH": str(scratch / "jupyter"), "JUPYTER_DATA_DIR": str(scratch / "jupyter")}
    (scratch / "cbc").write_text("#!/bin/sh\nkill -ILL $$\n")
    (scratch / "cbc").chmod(0o755)
    return environment | {"MPLBACKEND": "Qt4Agg", "PATH": f"{scratch}:{os.environ['PATH']}"}


@pytest.fixture(scope="session")
def built(tmp_path_factory, copy_checkout):
    """Only to be read: it is built once for all the processes that run tests."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    environment = awkward(tmp_path_factory.mktemp("user"))
    checkout = Checkout(shared / FOLDER, environment, reads=shared / "reads")
    watching = {"PYTHONPATH": str(Path(__file__).with_name("watcher")), "WATCHED_READS": str(checkout.reads)}
    printed = shared / "printed"
    with FileLock(shared / "built.lock"):
        if not printed.exists():
            copy_checkout(checkout.root)
            printed.write_text(Checkout(checkout.root, environment | watching).snakemake(), "utf-8")
    checkout.first_run = printed.read_text("utf-8")
    return checkout


@pytest.fixture
def checkout(built, tmp_path):
    """A copy of the finished build, free to be changed."""
    yield Checkout(shutil.copytree(built.root, tmp_path / FOLDER, symlinks=True), built.environment)
    shutil.rmtree(tmp_path / FOLDER)


@pytest.fixture(scope="session")
def contents():
    def read(folder):
        return {
            str(path.relative_to(folder)): path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()
        }

    return read


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed (Debian: apt-get install chromium)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def assert_accessible(browser):
    """By axe's rules for WCAG 2.1 AA, with everything unfolded."""

    def check(path, widths=(1366, 375)):
        for width in widths:
            page = browser.new_page(viewport={"width": width, "height": 768}, offline=True)
            page.goto(path.as_uri())
            page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
            rules = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
            rules["rules"] = {"empty-table-header": {"enabled": True}}
            found = Axe().run(page, options=rules).response["violations"]
            page.close()
            assert [(each["id"], each["nodes"][0]["html"][:200]) for each in found] == [], (path.name, width)

    return check


@pytest.fixture
def phone(browser):
    page = browser.new_page(viewport={"width": 375, "height": 700}, offline=True)
    yield page
    page.close()


@pytest.fixture(scope="session")
def hivrepro_run():
    def run(folder, *arguments, succeeds=True):
        """What `hivrepro run` printed."""
        command = [sys.executable, "-m", "hivrepro", "run", folder, *arguments]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        assert (done.returncode == 0) == succeeds, done.stdout[-4000:]
        return done.stdout

    return run
