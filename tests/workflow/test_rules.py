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


def declared_files(built):
    """The inputs and outputs of each job of the build, by its rule and its shell command."""
    printed = built.snakemake("--detailed-summary")
    table = printed[printed.index("output_file\t") :]
    declared = defaultdict(set)
    for row in csv.DictReader(table.splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE):
        if row["shellcmd"] in (None, "-"):
            continue
        files = declared[row["rule"], row["shellcmd"]]
        files.add(row["output_file"])
        files.update(row["input-file(s)"].split(","))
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
    for (rule, shell_line), declared in jobs.items():
        quoted_alike = shlex.join(shlex.split(shell_line))
        for command, read in read_by_command.items():
            if command in quoted_alike:
                watched_rules.add(rule)
                assert read - declared == set(), rule

    assert watched_rules == {rule for rule, _ in jobs}
    assert watched_rules >= {"rebuild_kaur2014", "run_scenario", "check", "write_index"}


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
    steps = [
        "import psutil",
        "command = psutil.Process().parent().cmdline()",
        "open('parent', 'w').write(str(command))",
        "raise SystemExit",
    ]
    edit(checkout.root / "notebooks/scenario.ipynb", "book.introduction()", "; ".join(steps))
    checkout.snakemake("results/scenarios/example/figure.png", "--config", f"preload={preload}", succeeds=False)
    assert parent in (checkout.root / "parent").read_text()


def test_a_dry_run_shows_the_jobs_names_the_changed_file_and_changes_nothing(checkout, edit, contents):
    before = contents(checkout.results)
    edit(checkout.root / "config/papers/kaur2014.yaml", "mu: 0.0743", "mu: 0.0744")
    printed = checkout.snakemake("--dry-run")
    from_the_rule = printed[printed.index("rule rebuild_kaur2014:") :]
    job, _, _ = from_the_rule.partition("\n\n")
    assert "Updated input files: config/papers/kaur2014.yaml" in job
    assert "notebooks/kaur2014.ipynb" in job
    assert contents(checkout.results) == before


def test_no_config_file_or_notebook_in_use_is_called_untracked(built):
    listed = built.snakemake("--list-untracked").splitlines()
    ours = {line for line in listed if line.startswith(("config/", "notebooks/", "results/"))}
    assert ours == {"config/README.md", "notebooks/paper.ipynb"}


def test_the_dag_is_plain_dot(built):
    command = built.command("--dag", "dot")
    dot = subprocess.check_output(command, cwd=built.root, text=True)
    assert dot.startswith("digraph")
    assert "rebuild_hsieh2004" in dot


def test_touch_makes_a_page_current_and_keeps_a_true_verdict(checkout, edit):
    edit(checkout.root / "workflow/hivrepro/present/site/templates/site.css", "body {", "body  {")
    checkout.snakemake("--touch")
    assert checkout.planned() == {}
    assert checkout.has_verdict()


def test_a_rule_of_the_users_runs_again_when_its_command_changes(checkout, edit):
    rules = checkout.root / "config/rules/mine.smk"
    rules.parent.mkdir()
    rules.write_text(OWN_RULE)
    assert "rule count_claims:" in checkout.snakemake("count_claims")
    edit(rules, "wc -l", "wc -c")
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
