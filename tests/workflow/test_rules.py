"""Rules say what they read and what they run, and Snakemake's own options work on them."""

import csv
import json
import os
import re
import shlex
import subprocess
from collections import defaultdict
from importlib.util import source_from_cache
from pathlib import Path

import pytest

OWN_RULE = """
rule count_claims:
    input: "results/claims.csv"
    output: "results/count.txt"
    shell: "wc -l < {input} > {output}"
"""


@pytest.fixture(scope="module")
def jobs(built):
    """By its command: the files that each job of the build declares, and its rule."""
    printed = built.snakemake("--detailed-summary")
    table = printed[printed.index("output_file\t") :].splitlines()
    declared = defaultdict(set)
    for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE):
        if row["shellcmd"] not in (None, "-"):
            declared[row["rule"], row["shellcmd"]] |= {row["output_file"], *row["input-file(s)"].split(",")}
    return declared


def test_no_job_reads_a_file_of_ours_that_its_rule_does_not_declare(built, jobs):
    undeclared, watched = set(), set()
    for line in built.reads.read_text().splitlines():
        command, name = json.loads(line)
        path = Path(source_from_cache(name) if name.endswith(".pyc") else name)
        if not path.is_relative_to(built.root) or not path.is_file():
            continue
        for (rule, shell), declared in jobs.items():
            if "\0".join(command) in "\0".join(shlex.split(shell)):
                watched.add(rule)
                if str(path.relative_to(built.root)) not in declared:
                    undeclared.add((rule, str(path.relative_to(built.root))))
    assert undeclared == set()
    assert watched == {rule for rule, _ in jobs} >= {"rebuild_kaur2014", "run_scenario", "check", "write_index"}


def test_a_rules_command_works_in_a_shell_and_gives_the_same_bytes(checkout, contents):
    before = contents(checkout.results)
    for path in (checkout.results / "kaur2014/figures").iterdir():
        path.unlink()
    printed = checkout.snakemake("rebuild_kaur2014", "--dry-run", "--printshellcmds")
    (command,) = re.findall("Shell command: (.*)", printed)
    subprocess.run(command, shell=True, cwd=checkout.root, check=True)
    assert contents(checkout.results) == before


def test_the_bytes_are_the_same_without_the_preloaded_libraries(checkout, contents):
    before = contents(checkout.results)
    forced = ("--forcerun", "export_kaur2014", "results/scenarios/example/notebook.ipynb", "draw_dag")
    checkout.snakemake("--config", "preload=false", *forced)
    assert contents(checkout.results) == before


@pytest.mark.parametrize(("preload", "parent"), [("true", "preload.py"), ("false", "launch.py")])
def test_the_setting_decides_which_process_starts_a_kernel(checkout, edit, preload, parent):
    note = "import psutil; open('parent', 'w').write(str(psutil.Process().parent().cmdline())); raise SystemExit"
    edit(checkout.root / "notebooks/scenario.ipynb", "book.introduction()", note)
    checkout.snakemake("results/scenarios/example/figure.png", "--config", f"preload={preload}", succeeds=False)
    assert parent in (checkout.root / "parent").read_text()


def test_a_dry_run_shows_the_jobs_names_the_changed_file_and_changes_nothing(checkout, edit, contents):
    before = contents(checkout.results)
    edit(checkout.root / "config/papers/kaur2014.yaml", "mu: 0.0743", "mu: 0.0744")
    printed = checkout.snakemake("--dry-run")
    job = printed[printed.index("rule rebuild_kaur2014:") :].partition("\n\n")[0]
    assert "Updated input files: config/papers/kaur2014.yaml" in job
    assert "notebooks/kaur2014.ipynb" in job
    assert contents(checkout.results) == before


def test_no_config_file_or_notebook_in_use_is_called_untracked(built):
    listed = built.snakemake("--list-untracked").splitlines()
    ours = {line for line in listed if line.startswith(("config/", "notebooks/", "results/"))}
    assert ours == {"config/README.md", "notebooks/paper.ipynb"}


def test_the_dag_is_plain_dot(built):
    command = built.command("--dag", "dot")
    done = subprocess.run(command, cwd=built.root, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("digraph")
    assert "rebuild_hsieh2004" in done.stdout


def test_touch_makes_a_page_current_and_keeps_a_true_verdict(checkout, edit):
    edit(checkout.root / "workflow/hivrepro/present/site/templates/site.css", "body {", "body  {")
    checkout.snakemake("--touch")
    assert checkout.planned() == {}
    assert (checkout.results / "check.txt").exists()


def test_a_rule_of_the_users_runs_again_when_its_command_changes(checkout, edit):
    (checkout.root / "config/rules").mkdir()
    (checkout.root / "config/rules/mine.smk").write_text(OWN_RULE)
    assert "rule count_claims:" in checkout.snakemake("count_claims")
    edit(checkout.root / "config/rules/mine.smk", "wc -l", "wc -c")
    assert checkout.planned("count_claims") == {"count_claims": 1}


def test_a_further_input_of_a_notebook_can_be_declared(checkout, edit):
    outside = checkout.root.parent / "counts" / "a.csv"
    outside.parent.mkdir()
    outside.write_text("1")
    edit(checkout.root / "config/config.yaml", "notebook_inputs: {}", "notebook_inputs: {scenario: ../counts/*.csv}")
    target = "results/scenarios/example/figure.png"
    checkout.snakemake(target)
    outside.write_text("2")
    os.utime(outside, (0, 0))
    assert checkout.planned(target) == {"run_scenario": 1}
    outside.unlink()
    assert "notebook_inputs.scenario: no file matches" in checkout.snakemake(succeeds=False)


@pytest.mark.parametrize(
    ("library", "rule"),
    [("pydantic", "rebuild_kaur2014"), ("PyYAML", "write_ledger"), ("libroadrunner", "compare_simulators")],
)
def test_another_release_of_a_library_reruns_what_uses_it(checkout, tmp_path, library, rule):
    if rule == "compare_simulators":  # Its table is made current without the wait for the simulators.
        (checkout.results / "crosscheck.csv").touch()
        checkout.snakemake(rule, "--touch", "--force")
    assert checkout.planned(rule) == {}
    checkout.pretend_installed(tmp_path, library)
    assert rule in checkout.planned(rule)


def test_a_name_that_snakemake_would_read_as_a_variable_is_refused(checkout):
    (checkout.root / "config/scenarios/a <low>.yaml").write_text("base: kaur2014/fig03")
    assert "a <low>.yaml: rename it" in checkout.snakemake(succeeds=False)
