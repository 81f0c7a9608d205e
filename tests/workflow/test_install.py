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

UV = [sys.executable, "-m", "uv", "--quiet"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    return done.stdout + done.stderr


def install(what, folder):
    """Only the package's own requirements, at the locked versions. Returns the command."""
    run(*UV, "venv", "--python", sys.executable, folder)
    run(*UV, "pip", "install", "--python", folder, "--constraint", ROOT / "envs" / "default.txt", what)
    lend_bytecode(Path(sysconfig.get_path("purelib")), next(folder.glob("lib/*/site-packages")))
    return folder / "bin" / "hivrepro"


def lend_bytecode(ours, theirs):
    """Compiling the libraries anew is slow. Python ignores what does not fit."""
    for cache in ours.rglob("__pycache__"):
        if (target := theirs / cache.relative_to(ours)).parent.is_dir():
            shutil.copytree(cache, target, dirs_exist_ok=True)


@pytest.fixture
def source(tmp_path, copy_checkout):
    return copy_checkout(tmp_path / "source")


def test_a_wheel_builds_the_same_bytes_though_killed_part_way_and_without_a_home(source, built, contents, tmp_path):
    run(*UV, "build", "--wheel", "--no-build-isolation", "--python", sys.executable, "--out-dir", tmp_path, source)
    hivrepro = install(next(tmp_path.glob("*.whl")), tmp_path / "environment")
    source.rename(tmp_path / "gone")
    # Root may write to a read-only folder, but nobody can make a folder inside a file.
    (tmp_path / "file").touch()
    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path / "file" / "home")}
    environment |= {name: value for name, value in os.environ.items() if name.startswith("OPENBLAS")}
    project, options = tmp_path / "my project", {"cwd": tmp_path, "env": environment}

    with subprocess.Popen([hivrepro, "run", project], stderr=subprocess.DEVNULL, **options) as build:
        while len(list(project.glob("results/*/figures/*.pdf"))) < 2:
            assert build.poll() is None
            time.sleep(0.1)
        family = [psutil.Process(build.pid), *psutil.Process(build.pid).children(recursive=True)]
        for process in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
    assert not (project / "results" / "index.html").exists()

    assert "35 reproduced" in run(hivrepro, "run", project, **options)
    ours, theirs = contents(built.results), contents(project / "results")
    assert ours.keys() == theirs.keys()
    assert [name for name in ours if ours[name] != theirs[name]] == []


def test_an_upgrade_behind_a_symbolic_link_is_installed_and_its_wrong_r0_fails(source, edit, tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "home").symlink_to(tmp_path / "real")
    hivrepro = install(source, tmp_path / "home/environment")
    command = [hivrepro, "run", tmp_path / "home/study", "check", "--config", "papers=[kaur2014]"]
    run(*command)

    edit(source / "workflow/hivrepro/__init__.py", __version__, "9.0.0")
    (linear,) = source.glob("workflow/hivrepro/analysis/**/linear.py")
    edit(linear, "radius = np.abs(", "radius = 1.01 * np.abs(")
    run(*UV, "pip", "install", "--python", tmp_path / "home/environment", "--upgrade-package", "hivrepro", source)
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode != 0
    assert "fig02_R0: expected reproduced at 0.939145" in done.stderr
    assert not (tmp_path / "real/study/results/check.txt").exists()


def test_a_git_url_installs_and_the_users_config_is_never_overwritten(source, built, contents, tmp_path):
    for step in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "."],
    ):
        run("git", *step, cwd=source)
    hivrepro = install(f"git+{source.as_uri()}", tmp_path / "environment")
    assert run(hivrepro, "--version").strip() == f"hivrepro {__version__}"

    assert "write_index" in run(hivrepro, "run", "study", "--dry-run", cwd=tmp_path)
    config = tmp_path / "study" / "config"
    (config / "scenarios" / "example.yaml").unlink()
    with (config / "config.yaml").open("a") as file:
        file.write("# mine\n")
    edited = contents(config)
    # The test above runs the whole build from an installed package; one paper shows that this one runs too.
    run(hivrepro, "run", "study", "--cores", "2", "rebuild_kaur2014", cwd=tmp_path)
    assert contents(config) == edited
    assert contents(tmp_path / "study/results/kaur2014/figures") == contents(built.results / "kaur2014/figures")

    (tmp_path / "halved.yaml").write_text("base: hsieh2006/fig02\nchanges:\n  - {at: 10, scale: {beta_m22: 0.5}}\n")
    assert json.loads(run(hivrepro, "solve", "halved.yaml", "--json", cwd=tmp_path))["R0"] == pytest.approx(
        3.9861, 1e-4
    )
