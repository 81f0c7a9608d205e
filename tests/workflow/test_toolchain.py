"""What we offer, against the tools that read it. For GitHub Actions and conda, only our files are read."""

import os
import re
import shutil
import sys
import tomllib
from importlib import metadata

import pytest
import yaml
from packaging.requirements import Requirement

from hivrepro import __version__
from hivrepro.inputs.project import Project
from hivrepro.paths import ROOT
from hivrepro.pipeline.planning.libraries import LIBRARIES
from hivrepro.present.site import pages

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
MODULE_WITH_A_PREFIX = f"""
module theirs:
    snakefile: {str(ROOT / "workflow/Snakefile")!r}
    prefix: "hiv"
    config: {{"papers": ["kaur2014"]}}

use rule * from theirs as hiv_*
"""
IN_CONDA = """
import sys
sys.path.insert(0, "workflow")
from hivrepro.pipeline.planning import internals
internals.uses_conda = lambda workflow: True
"""
OLDEST_ON_A_SUPPORTED_NODE = {"checkout": 5, "upload-artifact": 6, "upload-pages-artifact": 5, "deploy-pages": 5}


@pytest.mark.slow
def test_the_workflow_is_a_module_with_a_prefix(run, tmp_path):
    def snakemake(*arguments):
        return run(sys.executable, "-m", "snakemake", "--cores", "2", *arguments, cwd=tmp_path)

    (tmp_path / "Snakefile").write_text(MODULE_WITH_A_PREFIX)
    assert "hiv_write_index" in snakemake("hiv_all", "--dry-run")
    snakemake("hiv_export_kaur2014", "hiv/results/explorer.html", "hiv/results/dag.svg")
    assert (tmp_path / "hiv/results/kaur2014/kaur2014.omex").exists()
    assert not (tmp_path / "results").exists()
    assert "Nothing to be done" in snakemake("hiv_export_kaur2014")


@pytest.mark.slow
def test_memory_on_a_cluster_grows_with_the_samples(hivrepro_run, tmp_path):
    def megabytes(samples):
        setting = f"robustness={{samples: {samples}}}"
        printed = hivrepro_run(tmp_path, "sweeps", "--dry-run", "--quiet", "host", "--config", setting)
        return max(int(amount) for amount in re.findall(r"mem_mb=(\d+)", printed))

    assert megabytes(1024) < 1100
    samples = 2**20
    parameter_sets = samples * 32
    bytes_per_set = 30 * 8
    assert megabytes(samples) > parameter_sets * bytes_per_set / 1e6


def test_with_conda_a_job_runs_in_its_own_environment_and_that_has_our_requirements(tiny):
    snakefile = tiny.root / "Snakefile"
    snakefile.write_text(IN_CONDA + snakefile.read_text())
    printed = tiny.snakemake("draw_dag", "--force", "--dry-run", "--printshellcmds")
    assert re.search("Shell command: python -P .*/pipeline/launch.py", printed)

    environment = yaml.safe_load((ROOT / "envs/jobs.yaml").read_text())
    listed = environment["dependencies"][-1]["pip"]
    needed = [line for line in PROJECT["dependencies"] if not line.startswith("snakemake")]
    assert listed == needed


def test_the_entry_page_needs_no_snakemake_which_a_jobs_conda_environment_lacks(checkout, monkeypatch):
    def version_without_snakemake(package):
        if package == "snakemake":
            raise metadata.PackageNotFoundError(package)
        return metadata.version(package)

    monkeypatch.setattr(pages, "version", version_without_snakemake)
    settings = yaml.safe_load((checkout.root / "config/config.yaml").read_text("utf-8"))
    extras = pages.Extras(has_article=True, what_ifs={}, guides={})
    pages.write_index(Project(checkout.root / "config"), checkout.results, ["png"], settings["robustness"], extras)
    assert f"numpy&nbsp;{metadata.version('numpy')}" in checkout.result_text("index.html")
    assert "snakemake&nbsp;" not in checkout.result_text("index.html")


def test_the_snakefile_allows_the_releases_of_snakemake_that_an_install_does():
    (requirement,) = [Requirement(line) for line in PROJECT["dependencies"] if line.startswith("snakemake")]
    start = (ROOT / "workflow/rules/start.smk").read_text()
    major, oldest, newest = re.search(r"OLDEST, NEWEST = \((\d+), (\d+)\), \(\1, (\d+)\)", start).groups()
    assert requirement.specifier == f">={major}.{oldest},<{major}.{int(newest) + 1}"


def test_the_citation_has_the_version_and_the_manual_names_every_extra():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == __version__
    manual = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    for extra in PROJECT["optional-dependencies"]:
        assert f".[{extra}]" in manual


def test_init_makes_a_folder_says_what_comes_next_and_overwrites_nothing(run, tmp_path):
    command = [sys.executable, "-m", "hivrepro", "init", "my study"]
    printed = run(*command, cwd=tmp_path)
    assert "hivrepro run 'my study'" in printed
    assert len(printed.splitlines()) < 10

    settings = tmp_path / "my study/config/config.yaml"
    settings.write_text("strict: true")
    assert "set up already" in run(*command, cwd=tmp_path)
    assert settings.read_text() == "strict: true"


def test_rules_follow_the_version_of_every_requirement_that_a_job_uses():
    required = {Requirement(line).name for line in PROJECT["dependencies"]}
    assert required - set(LIBRARIES.split()) == {"snakemake", "filelock", "psutil"}


@pytest.mark.parametrize(
    ("platform", "machine", "version", "has_wheel"),
    [
        ("linux", "x86_64", "#1 SMP", True),
        ("linux", "aarch64", "#1 SMP", False),
        ("darwin", "arm64", "Darwin Kernel Version 22.6.0", False),
        ("darwin", "arm64", "Darwin Kernel Version 23.6.0", False),
        ("darwin", "arm64", "Darwin Kernel Version 24.1.0", True),
    ],
)
@pytest.mark.parametrize("package", ["antimony", "libroadrunner"])
def test_a_simulator_is_left_out_where_it_has_no_wheel(package, platform, machine, version, has_wheel):
    lock = (ROOT / "envs/test.txt").read_text()
    (line,) = re.findall(rf"^{package}==[^\\]*", lock, re.MULTILINE)
    computer = {"sys_platform": platform, "platform_machine": machine, "platform_version": version}
    assert Requirement(line).marker.evaluate(computer) == has_wheel


@pytest.mark.slow
@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize("platform", ["aarch64-manylinux_2_28", "aarch64-apple-darwin", "x86_64-apple-darwin"])
def test_the_lock_installs_from_wheels_on_other_machines(run, tmp_path, platform, python):
    install = [sys.executable, "-m", "uv", "pip", "install", "--dry-run", "--target", tmp_path]
    machine = ["--python-platform", platform, "--python-version", python]
    wheels_only = ["--only-binary", ":all:", "--no-binary", "connection-pool"]  # That one is plain Python.
    lock = ["--require-hashes", "-r", ROOT / "envs/test.txt"]
    printed = run(*install, *machine, *wheels_only, *lock, env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "13.0"})
    assert "+ snakemake==" in printed


@pytest.mark.parametrize(("option", "summary"), [("-q", "1 skipped"), ("--no-skips", "1 error")])
def test_a_test_that_needs_a_missing_program_is_skipped_by_name_unless_skips_fail(run, tmp_path, option, summary):
    shutil.copy(ROOT / "tests/conftest.py", tmp_path)
    (tmp_path / "test_it.py").write_text("import pytest\n@pytest.mark.needs('XPPAUT')\ndef test_it(): pass")
    command = [sys.executable, "-m", "pytest", "-ra", option]
    printed = run(*command, cwd=tmp_path, env=os.environ | {"PATH": ""}, succeeds=option == "-q")
    assert summary in printed
    assert "needs XPPAUT" in printed


def test_the_actions_are_on_a_supported_node_and_upload_any_file_name():
    text = (ROOT / ".github/workflows/ci.yml").read_text()
    for action, version in re.findall(r"actions/([\w-]+)@v(\d+)", text):
        assert int(version) >= OLDEST_ON_A_SUPPORTED_NODE[action]
    assert "path: results.tar.gz" in text


def test_the_catalogue_finds_its_files():
    assert (ROOT / "workflow/Snakefile").exists()
    entry = yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())
    assert entry["usage"]["report"] is True


@pytest.mark.needs("git")
def test_scripts_keep_their_line_ends_in_a_checkout_with_autocrlf(run, tmp_path):
    scripts = [".ci/run", "scripts/try_slurm.sh", "Makefile"]
    for name in (".gitattributes", *scripts):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    run("git", "init", cwd=tmp_path)
    run("git", "add", ".", cwd=tmp_path)
    run("git", "-c", "core.autocrlf=true", "checkout-index", "--all", "--prefix=out/", cwd=tmp_path)
    for name in scripts:
        assert b"\r" not in (tmp_path / "out" / name).read_bytes()
