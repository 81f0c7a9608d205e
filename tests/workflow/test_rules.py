"""Rules say what they read and what they run, and Snakemake's own options work on them."""

import base64
import json
import os
import re
import shlex
import subprocess
from collections import defaultdict
from importlib.util import source_from_cache
from pathlib import Path

import pytest

from hivrepro.paths import ROOT
from hivrepro.pipeline import launch
from hivrepro.pipeline.package_files import files_of_package

OWN_RULE = """
rule count_claims:
    input: "results/claims.csv"
    output: "results/count.txt"
    shell: "wc -l < {input} > {output}"
"""


def declared_files(built):
    """The inputs, the outputs and the code of each job of the build, by its rule and its shell command."""
    declared = defaultdict(set)
    for path in (built.root / ".snakemake/metadata").iterdir():
        record = json.loads(path.read_text())
        (made_from,) = [param for param in record["params"] if re.search(r" [0-9a-f]{40}'$", param)]
        *parts, _checksum = made_from.strip("'").split()

        files = declared[record["rule"], record["shellcmd"]]
        files.update(record["input"])
        files.add(base64.urlsafe_b64decode(path.name).decode())
        for part in parts:
            files.update(str(file.relative_to(ROOT)) for file in files_of_package(part))
    return declared


def files_read(built):
    """The files of the checkout that each job read, by the job's command."""
    read = defaultdict(set)
    for line in built.reads.read_text().splitlines():
        words, name = json.loads(line)
        if name.endswith(".pyc"):
            name = source_from_cache(name)
        path = Path(name)
        if path.is_relative_to(built.root) and path.is_file():
            read[shlex.join(words)].add(str(path.relative_to(built.root)))
    return read


def test_no_job_reads_a_file_of_ours_that_its_rule_does_not_declare(built):
    jobs = declared_files(built)
    read_by_command = files_read(built)
    watched_rules = set()
    undeclared = []
    for (rule, shell_line), declared in jobs.items():
        quoted_alike = shlex.join(shlex.split(shell_line))
        for command, read in read_by_command.items():
            if command in quoted_alike:
                watched_rules.add(rule)
                undeclared += [f"{rule} reads {file}" for file in sorted(read - declared)]

    assert not undeclared, "\n".join(undeclared)
    assert watched_rules == {rule for rule, _ in jobs}
    assert watched_rules >= {"rebuild_kaur2014", "run_scenario", "check", "write_index"}


@pytest.mark.slow
def test_a_rules_command_works_in_a_shell_and_gives_the_same_bytes(tiny, contents):
    before = contents(tiny.results)
    for path in (tiny.results / "tiny/figures").iterdir():
        path.unlink()
    printed = tiny.snakemake("rebuild_tiny", "--dry-run", "--printshellcmds")
    (command,) = re.findall("Shell command: (.*)", printed)
    subprocess.run(command, shell=True, cwd=tiny.root, check=True)
    del before["check.txt"]
    assert contents(tiny.results) == before


@pytest.mark.slow
def test_the_bytes_are_the_same_without_the_preloaded_libraries(tiny, contents):
    before = contents(tiny.results)
    forced = ("--forcerun", "export_tiny", "results/scenarios/example/notebook.ipynb", "draw_dag")
    tiny.environment = {name: value for name, value in tiny.environment.items() if name != launch.PRELOADED}
    tiny.snakemake(*forced)
    assert contents(tiny.results) == before


@pytest.mark.slow
@pytest.mark.parametrize(("preload", "parent"), [("true", "preload.py"), ("false", "launch.py")])
def test_the_setting_decides_which_process_starts_a_kernel(tiny, edit, preload, parent):
    steps = [
        "import psutil",
        "command = psutil.Process().parent().cmdline()",
        "open('parent', 'w').write(str(command))",
        "raise SystemExit",
    ]
    edit(tiny.root / "notebooks/scenario.ipynb", "book.introduction()", "; ".join(steps))
    tiny.environment = {name: value for name, value in tiny.environment.items() if name != launch.PRELOADED}
    tiny.snakemake("results/scenarios/example/figure.png", "--config", f"preload={preload}", succeeds=False)
    assert parent in (tiny.root / "parent").read_text()


def test_a_dry_run_shows_the_jobs_names_the_changed_file_and_changes_nothing(tiny, edit, contents):
    before = contents(tiny.results)
    edit(tiny.root / "config/papers/tiny.yaml", "mu: 0.0743", "mu: 0.0744")
    printed = tiny.snakemake("--dry-run")
    from_the_rule = printed[printed.index("rule rebuild_tiny:") :]
    job, _, _ = from_the_rule.partition("\n\n")
    assert "Updated input files: config/papers/tiny.yaml" in job
    assert "notebooks/paper.ipynb" in job
    assert "workflow/hivrepro" not in job
    assert contents(tiny.results) == before


def test_no_config_file_or_notebook_in_use_is_called_untracked(checkout):
    listed = checkout.snakemake("--list-untracked").splitlines()
    ours = {line for line in listed if line.startswith(("config/", "notebooks/", "results/"))}
    assert ours == {"config/README.md", "notebooks/paper.ipynb"}


def test_the_dag_is_plain_dot(tiny):
    command = tiny.command("--dag", "dot")
    dot = subprocess.check_output(command, cwd=tiny.root, text=True)
    assert dot.startswith("digraph")
    assert "rebuild_tiny" in dot


def test_touch_makes_a_page_current_and_keeps_a_true_verdict(tiny, edit):
    edit(tiny.root / "workflow/hivrepro/present/site/templates/site.css", "body {", "body  {")
    tiny.snakemake("--touch")
    assert tiny.planned() == {}
    assert tiny.has_verdict()


def test_a_rule_of_the_users_runs_again_when_its_command_changes(tiny, edit):
    rules = tiny.root / "config/rules/mine.smk"
    rules.parent.mkdir()
    rules.write_text(OWN_RULE)
    assert "rule count_claims:" in tiny.snakemake("count_claims")
    edit(rules, "wc -l", "wc -c")
    assert tiny.planned("count_claims") == {"count_claims": 1}


def test_a_further_input_of_a_notebook_can_be_declared(tiny, edit):
    outside = tiny.root.parent / "counts" / "a.csv"
    outside.parent.mkdir()
    outside.write_text("1")
    edit(tiny.root / "config/config.yaml", "notebook_inputs: {}", "notebook_inputs: {scenario: ../counts/*.csv}")
    target = "results/scenarios/example/figure.png"
    tiny.snakemake(target)

    outside.write_text("2")
    os.utime(outside, (0, 0))
    assert tiny.planned(target) == {"run_scenario": 1}

    outside.unlink()
    assert "notebook_inputs.scenario: no file matches" in tiny.snakemake(succeeds=False)


@pytest.mark.parametrize(
    ("library", "rule"),
    [("pydantic", "rebuild_tiny"), ("PyYAML", "write_ledger"), ("libroadrunner", "compare_simulators")],
)
def test_another_release_of_a_library_reruns_what_uses_it(tiny, tmp_path, library, rule):
    if rule == "compare_simulators":  # Its table is made current without the wait for the simulators.
        (tiny.results / "crosscheck.csv").touch()
        tiny.snakemake(rule, "--touch", "--force")
    assert tiny.planned(rule) == {}
    tiny.pretend_installed(tmp_path, library)
    assert rule in tiny.planned(rule)


def test_a_name_that_snakemake_would_read_as_a_variable_is_refused(tiny):
    (tiny.root / "config/scenarios/a <low>.yaml").write_text("base: tiny/fig02")
    assert "a <low>.yaml: rename it" in tiny.snakemake(succeeds=False)


def test_an_edit_to_code_that_no_papers_job_uses_reruns_no_paper(tiny):
    unused = ["pipeline/planning/progress.py", "cli.py", "present/reports/referee_report.py"]
    for name in [*(f"hivrepro/{name}" for name in unused), "scripts/calibration/scoring.py", "scripts/write_docs.py"]:
        with (tiny.root / "workflow" / name).open("a") as file:
            file.write("# A comment.\n")
    assert tiny.planned() == {}


def test_the_rule_of_a_paper_names_papermill(tiny):
    printed = tiny.snakemake("rebuild_tiny", "--force", "--dry-run", "--printshellcmds")
    assert " papermill notebooks/paper.ipynb results/notebooks/tiny.ipynb --parameters " in printed
