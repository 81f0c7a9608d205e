"""The package in new environments outside the checkout, from a wheel and from a git URL."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import psutil
import pytest

from hivrepro import __version__
from hivrepro.paths import ROOT

pytestmark = pytest.mark.slow

UV = [sys.executable, "-m", "uv", "--quiet"]
HALVED = """
base: hsieh2006/fig02
changes:
  - {at: 10, scale: {beta_m22: 0.5}}
"""


@pytest.fixture
def install(run):
    """A function that installs a package and its own requirements, at the locked versions, and gives its command."""

    def into(environment, package):
        run(*UV, "venv", "--python", sys.executable, environment)
        run(*UV, "pip", "install", "--python", environment, "--constraint", ROOT / "envs/default.txt", package)
        lend_bytecode(environment)
        return environment / "bin/hivrepro"

    return into


def lend_bytecode(environment):
    """Compiling the libraries anew is slow. Python ignores what does not fit."""
    ours = Path(sysconfig.get_path("purelib"))
    (theirs,) = environment.glob("lib/*/site-packages")
    for cache in ours.rglob("__pycache__"):
        target = theirs / cache.relative_to(ours)
        if target.parent.is_dir():
            shutil.copytree(cache, target, dirs_exist_ok=True)


def without_a_home(scratch):
    """An environment whose HOME cannot be made. Root may write to a read-only folder, but not inside a file."""
    file = scratch / "file"
    file.touch()
    environment = {name: value for name, value in os.environ.items() if name.startswith("OPENBLAS")}
    environment["PATH"] = os.environ["PATH"]
    environment["HOME"] = str(file / "home")
    return environment


def kill_with_descendants(pid):
    parent = psutil.Process(pid)
    for process in [parent, *parent.children(recursive=True)]:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.fixture
def source(tmp_path, copy_checkout):
    return copy_checkout(tmp_path / "source")


def test_a_wheel_builds_the_same_bytes_though_killed_part_way_and_without_a_home(
    source, install, run, built, contents, tmp_path
):
    run(*UV, "build", "--wheel", "--no-build-isolation", "--python", sys.executable, "--out-dir", tmp_path, source)
    (wheel,) = tmp_path.glob("*.whl")
    hivrepro = install(tmp_path / "environment", wheel)
    source.rename(tmp_path / "gone")

    project = tmp_path / "my project"
    command = [hivrepro, "run", project]
    environment = without_a_home(tmp_path)
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL) as build:
        while len(list(project.glob("results/*/figures/*.pdf"))) < 2:
            assert build.poll() is None
            time.sleep(0.1)
        kill_with_descendants(build.pid)
    assert not (project / "results/index.html").exists()

    assert "35 reproduced" in run(*command, cwd=tmp_path, env=environment)
    from_checkout = contents(built.results)
    from_wheel = contents(project / "results")
    assert from_checkout.keys() == from_wheel.keys()
    different = [name for name in from_checkout if from_checkout[name] != from_wheel[name]]
    assert different == []


def test_an_upgrade_behind_a_symbolic_link_is_installed_and_its_wrong_r0_fails(source, install, run, edit, tmp_path):
    real = tmp_path / "real"
    real.mkdir()
    link = tmp_path / "home"
    link.symlink_to(real)
    hivrepro = install(link / "environment", source)
    command = [hivrepro, "run", link / "study", "check", "--config", "papers=[kaur2014]"]
    run(*command)

    edit(source / "workflow/hivrepro/__init__.py", __version__, "9.0.0")
    (linear,) = source.glob("workflow/hivrepro/analysis/**/linear.py")
    edit(linear, "radius = np.abs(", "radius = 1.01 * np.abs(")
    run(*UV, "pip", "install", "--python", link / "environment", "--upgrade-package", "hivrepro", source)

    printed = run(*command, succeeds=False)
    assert "for fig03_R0, not 3.121609" in printed  # The notebook's own computation is the first to object.
    assert not (real / "study/results/check.txt").exists()


@pytest.mark.needs("git")
def test_a_git_url_installs_and_the_users_config_is_never_overwritten(source, install, run, built, contents, tmp_path):
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", ".", cwd=source)
    hivrepro = install(tmp_path / "environment", f"git+{source.as_uri()}")
    assert run(hivrepro, "--version").strip() == f"hivrepro {__version__}"

    assert "write_index" in run(hivrepro, "run", "study", "--dry-run", cwd=tmp_path)
    config = tmp_path / "study/config"
    (config / "scenarios/example.yaml").unlink()
    with (config / "config.yaml").open("a") as file:
        file.write("# mine\n")
    edited = contents(config)

    # The test above runs the whole build from an installed package; one paper shows that this one runs too.
    run(hivrepro, "run", "study", "--cores", "2", "rebuild_kaur2014", cwd=tmp_path)
    assert contents(config) == edited
    assert contents(tmp_path / "study/results/kaur2014/figures") == contents(built.results / "kaur2014/figures")

    (tmp_path / "halved.yaml").write_text(HALVED)
    printed = run(hivrepro, "solve", "halved.yaml", "--json", cwd=tmp_path)
    assert json.loads(printed)["R0"] == pytest.approx(3.9861, rel=1e-4)
