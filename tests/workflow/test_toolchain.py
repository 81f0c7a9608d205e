"""What we offer, against the tools that read it. GitHub Actions and conda cannot be run here; their files are read."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import yaml
from packaging.requirements import Requirement

from hivrepro.paths import PACKAGE, ROOT
from hivrepro.pipeline.libraries import LIBRARIES
from hivrepro.pipeline.plan import job_command

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def snakemake(folder, *arguments):
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", "2", *arguments], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout + done.stderr


def test_the_workflow_is_a_module_with_a_prefix(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module theirs:\n    snakefile: {str(ROOT / 'workflow/Snakefile')!r}\n    prefix: 'hiv'\n"
        "    config: {'papers': ['kaur2014']}\n\nuse rule * from theirs as hiv_*\n"
    )
    assert "hiv_write_index" in snakemake(tmp_path, "hiv_all", "--dry-run")
    snakemake(tmp_path, "hiv_export_kaur2014", "hiv/results/explorer.html", "hiv/results/dag.svg")
    assert (tmp_path / "hiv/results/kaur2014/kaur2014.omex").exists()
    assert not (tmp_path / "results").exists()
    assert "Nothing to be done" in snakemake(tmp_path, "hiv_export_kaur2014")


def test_memory_on_a_cluster_grows_with_the_samples(hivrepro_run, tmp_path):
    def megabytes(samples):
        printed = hivrepro_run(
            tmp_path, "sweeps", "-n", "--quiet", "host", "--config", f"robustness={{samples: {samples}}}"
        )
        return max(map(int, re.findall(r"mem_mb=(\d+)", printed)))

    assert megabytes(1024) < 1100
    assert megabytes(2**20) > 2**20 * 32 * 30 * 8 / 1e6


def test_with_conda_a_job_runs_in_its_own_environment_and_that_has_our_requirements():
    assert shlex.split(job_command(in_conda=True)(None, None)) == ["python", "-P", str(PACKAGE / "pipeline/launch.py")]
    listed = yaml.safe_load((ROOT / "envs/jobs.yaml").read_text())["dependencies"][-1]["pip"]
    assert listed == [line for line in PROJECT["dependencies"] if not line.startswith("snakemake")]


def test_rules_follow_the_version_of_every_requirement_that_a_job_uses():
    required = {Requirement(line).name for line in PROJECT["dependencies"]}
    assert required - set(LIBRARIES.split()) == {"snakemake", "filelock", "psutil"}


def test_tellurium_is_left_out_where_it_has_no_wheel():
    (line,) = re.findall(r"^antimony==[^\\]*", (ROOT / "envs/test.txt").read_text(), re.MULTILINE)
    machines = [
        ("linux", "x86_64", "#1 SMP"),
        ("linux", "aarch64", "#1 SMP"),
        ("darwin", "arm64", "Darwin Kernel Version 22.6.0"),
    ]
    keys = ("sys_platform", "platform_machine", "platform_version")
    assert [Requirement(line).marker.evaluate(dict(zip(keys, m, strict=True))) for m in machines] == [
        True,
        False,
        False,
    ]


def test_the_actions_are_on_a_supported_node_and_upload_any_file_name():
    text = (ROOT / ".github/workflows/ci.yml").read_text()
    least = {"checkout": 5, "upload-artifact": 6, "upload-pages-artifact": 5, "deploy-pages": 5}
    assert all(int(version) >= least[name] for name, version in re.findall(r"actions/([\w-]+)@v(\d+)", text))
    assert "path: results.tar.gz" in text


def test_the_catalogue_finds_its_files():
    assert (ROOT / "workflow/Snakefile").exists()
    assert yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]["report"] is True


def test_scripts_keep_their_line_ends_in_a_checkout_with_autocrlf(tmp_path):
    scripts = [".ci/run", "scripts/try_slurm.sh", "Makefile"]
    for name in (".gitattributes", *scripts):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for step in (["init"], ["add", "."], ["-c", "core.autocrlf=true", "checkout-index", "--all", "--prefix=out/"]):
        subprocess.run(["git", *step], cwd=tmp_path, check=True, capture_output=True)
    assert not any(b"\r" in (tmp_path / "out" / name).read_bytes() for name in scripts)
