"""That the check can fail, and says why."""

import os
import re
import shutil

import pytest

ALL_AS_EXPECTED = "Every verdict and figure is as config expects"
MODULE_WITH_A_PREFIX = """
module theirs:
    snakefile: "workflow/Snakefile"
    prefix: "hiv"

use rule * from theirs as hiv_*
"""


def backdate(path):
    os.utime(path, (0, 0))


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("papers/tiny.yaml", "mu: 0.0743", "mu: 0.0744"),
        ("models/kaur.yaml", "rate: mu * S_m}", "rate: 1.001 * mu * S_m}"),
    ],
)
def test_a_wrong_value_or_equation_fails_the_check_though_its_file_is_older(tiny, edit, file, old, new):
    path = tiny.root / "config" / file
    edit(path, old, new)
    backdate(path)
    printed = tiny.snakemake("check", succeeds=False)
    assert "tiny/number/fig02_R0: printed 0.939145, recorded 0.939145, now 0.93" in printed
    assert "tiny/fig02: column S_m: recorded" in printed
    assert f"differ from the last build that passed:\n  config/{file}\n" in printed
    assert not tiny.has_verdict()


@pytest.mark.parametrize(
    "flags",
    [
        ("--until", "export_tiny"),
        ("--touch",),
        ("--omit-from", "rebuild_tiny", "examine_mismatches", "examine_theorems"),
    ],
)
@pytest.mark.slow
def test_a_partial_build_gives_no_verdict_on_files_that_it_did_not_check(tiny, edit, flags):
    edit(tiny.root / "config/papers/tiny.yaml", "printed: 0.939145", "printed: 0.939146")
    printed = tiny.snakemake(*flags)
    assert ALL_AS_EXPECTED not in printed
    has_done_nothing = "Nothing to be done" in printed
    assert tiny.has_verdict() == has_done_nothing
    assert "rebuild_tiny" in tiny.planned()


@pytest.mark.slow
@pytest.mark.parametrize("flags", [("--until", "export_kaur2014"), ("--touch",)])
def test_a_partial_build_of_a_new_folder_works(hivrepro_run, tmp_path, flags):
    printed = hivrepro_run(tmp_path, *flags)
    assert "no verdict yet" in printed
    assert "Traceback" not in printed


def test_strict_also_fails_on_the_known_mismatches(checkout):
    printed = checkout.snakemake("check", "--config", "strict=true", "preload=false", succeeds=False)
    assert "hsieh2004/number/fig10_R0: not_reproduced (printed 5.9697, computed 5.7475" in printed
    assert "kaur2014/number/fig03_R0" not in printed
    assert ALL_AS_EXPECTED not in printed


def test_a_figure_off_its_snapshot_fails_until_the_snapshots_are_renewed(tiny, edit):
    snapshot = tiny.root / "config/snapshots/tiny.json"
    edit(snapshot, '"S_m": [800.0', '"S_m": [800.1')
    printed = tiny.snakemake(succeeds=False)
    assert "tiny/fig02: column S_m: recorded 800.1, now 800" in printed
    assert "recorded 800.1" in tiny.result_text("index.html")
    assert "renew_snapshots" in printed
    tiny.snakemake("renew_snapshots")
    tiny.snakemake("check")


@pytest.mark.parametrize("flags", [("--rerun-triggers", "mtime"), ("--allowed-rules", "check", "write_ledger")])
@pytest.mark.slow
def test_no_option_passes_off_old_evidence_as_new(tiny, edit, flags):
    paper = tiny.root / "config/papers/tiny.yaml"
    edit(paper, "mu: 0.0743", "mu: 0.0744")
    backdate(paper)
    printed = tiny.snakemake("check", *flags, succeeds=False)
    assert "were not made from the files as they are" in printed
    assert not tiny.has_verdict()
    assert "rebuild_tiny" in tiny.planned()


def test_an_altered_result_gives_no_verdict_and_is_made_again(tiny):
    values = tiny.results / "tiny/values.json"
    with values.open("a") as file:
        file.write("\n")
    backdate(values)
    printed = tiny.snakemake(succeeds=False)
    assert "the results of tiny were not made" in printed
    assert not tiny.has_verdict()
    assert "rebuild_tiny" in tiny.planned()


def test_a_partial_build_with_nothing_to_do_withdraws_the_verdict_too(tiny, edit):
    edit(tiny.root / "notebooks/paper.ipynb", "book.what_if()", "1 / 0")
    assert "] export_tiny" not in tiny.snakemake("--until", "export_tiny")
    assert not tiny.has_verdict()


def test_a_setting_that_changes_while_the_build_runs_leaves_no_verdict(tiny, edit):
    change = "open('config/config.yaml', 'w').write('strict: true')"
    edit(tiny.root / "notebooks/scenario.ipynb", "book.introduction()", change)
    printed = tiny.snakemake(succeeds=False)
    assert "strict: true" in (tiny.root / "config/config.yaml").read_text("utf-8")
    assert "files changed while the build ran" in printed
    assert ALL_AS_EXPECTED not in printed
    assert not tiny.has_verdict()


@pytest.mark.slow
def test_a_library_on_the_pythonpath_and_a_scenario_from_elsewhere_still_give_a_verdict(tiny, edit, tmp_path):
    (tiny.root / "mine.yaml").write_text("extends: kaur")
    (tiny.root / "outside.yaml").write_text("{model: mine.yaml, base: tiny/fig02}")
    edit(tiny.root / "notebooks/paper.ipynb", "book.what_if()", "__import__('hivrepro').r0('outside.yaml')")
    tiny.pretend_installed(tmp_path, "tqdm")
    tiny.snakemake("check")
    assert ALL_AS_EXPECTED in tiny.result_text("check.txt")
    assert "Nothing to be done" in tiny.snakemake("check")


@pytest.mark.slow
def test_in_a_module_a_broken_notebook_withdraws_the_verdict(tiny, edit):
    (tiny.root / "Snakefile").write_text(MODULE_WITH_A_PREFIX)
    verdict = tiny.root / "hiv/results/check.txt"
    tiny.snakemake("hiv_check")
    assert ALL_AS_EXPECTED in verdict.read_text("utf-8")

    edit(tiny.root / "notebooks/paper.ipynb", "book.what_if()", "1 / 0")
    tiny.snakemake("hiv_check", succeeds=False)
    assert not verdict.exists()


def put_another_figure_over(path):
    shutil.copy(path.parents[2] / "scenarios/example/figure.png", path)


def add_a_row(path):
    path.write_bytes(path.read_bytes() + b"x,y\n")


def empty(path):
    path.write_bytes(b"")


ALTERATIONS = {
    "claims.csv": add_a_row,
    "tiny/tables/table1.md": add_a_row,
    "tiny/figures/fig02.png": put_another_figure_over,
    "tiny/figures/fig02.pdf": empty,
    "tiny/models/fig02.sbml": empty,
}
ONE_AT_A_TIME = [pytest.param([name], marks=pytest.mark.slow, id=name) for name in ALTERATIONS]


@pytest.mark.parametrize("names", [pytest.param(list(ALTERATIONS), id="all"), *ONE_AT_A_TIME])
@pytest.mark.slow
def test_what_people_read_cannot_be_altered_beside_a_pass(tiny, contents, names):
    before = contents(tiny.results)
    for name in names:
        ALTERATIONS[name](tiny.results / name)

    printed = tiny.snakemake("check", succeeds=False)
    named = re.search(r"Altered since a job wrote them: (.*)\. Build again", printed)[1]
    assert set(re.split(", | and ", named)) == set(names)
    assert not tiny.has_verdict()
    tiny.snakemake("check")
    after = contents(tiny.results)
    for name in [*names, "check.txt"]:
        assert after[name] == before[name], name


def test_an_altered_pass_and_an_altered_export_of_a_scenario_are_made_again(tiny, contents, edit):
    before = contents(tiny.results)
    edit(tiny.results / "check.txt", "1 reproduced", "2 reproduced")
    empty(tiny.results / "scenarios/example/model.sbml")
    tiny.snakemake()
    assert contents(tiny.results) == before


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("config/papers/tiny.yaml", "mu: 0.0743", "mu: 0.0744, mew: 1"),
        ("workflow/hivrepro/__init__.py", "import ", "imprt "),
        ("workflow/hivrepro/inputs/project.py", "import ", "imprt "),
        ("workflow/rules/site.smk", "rule ", "rool "),
    ],
)
def test_a_build_that_fails_before_any_job_leaves_no_pass_though_its_dry_run_does(tiny, edit, file, old, new):
    edit(tiny.root / file, old, new)
    tiny.snakemake("--dry-run", succeeds=False)
    assert tiny.has_verdict()
    tiny.snakemake(succeeds=False)
    assert not tiny.has_verdict()


def test_a_build_with_nothing_to_do_leaves_the_pass_as_it_was(tiny):
    verdict = tiny.results / "check.txt"
    before = (verdict.read_bytes(), verdict.stat().st_mtime_ns)
    assert "Nothing to be done" in tiny.snakemake()
    assert (verdict.read_bytes(), verdict.stat().st_mtime_ns) == before


@pytest.mark.parametrize("rule", ["export_tiny", "examine_theorems", "write_ledger"])
def test_a_job_behind_the_check_withdraws_the_pass(tiny, rule):
    tiny.snakemake(rule, "--force")
    assert not tiny.has_verdict()
