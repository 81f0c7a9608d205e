"""That the check can fail, and says why."""

import os

import pytest

ALL_AS_EXPECTED = "Every verdict and figure is as config expects"
KAUR_ALONE = ("--config", "papers=[kaur2014]")
MODULE_WITH_A_PREFIX = """
module theirs:
    snakefile: "workflow/Snakefile"
    prefix: "hiv"
    config: {"papers": ["kaur2014"]}

use rule * from theirs as hiv_*
"""


def backdate(path):
    os.utime(path, (0, 0))


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("papers/kaur2014.yaml", "mu: 0.0743", "mu: 0.0744"),
        ("models/kaur.yaml", "rate: mu * S_m}", "rate: 1.001 * mu * S_m}"),
    ],
)
def test_a_wrong_value_or_equation_fails_the_check_though_its_file_is_older(checkout, edit, file, old, new):
    path = checkout.root / "config" / file
    edit(path, old, new)
    backdate(path)
    printed = checkout.snakemake("check", *KAUR_ALONE, succeeds=False)
    assert "kaur2014/number/fig02_R0: expected reproduced at 0.939145, computed 0.93" in printed
    assert "kaur2014/fig02: column S_m: expected" in printed
    assert not checkout.has_verdict()


@pytest.mark.parametrize(
    "flags",
    [
        ("--until", "export_kaur2014"),
        ("--touch",),
        ("--omit-from", "rebuild_kaur2014", "examine_mismatches", "examine_theorems", "assess_robustness"),
    ],
)
def test_a_partial_build_gives_no_verdict_on_files_that_it_did_not_check(checkout, edit, flags):
    edit(checkout.root / "config/published/kaur2014.yaml", "printed: 0.939145", "printed: 0.939146")
    printed = checkout.snakemake(*flags)
    assert ALL_AS_EXPECTED not in printed
    has_done_nothing = "Nothing to be done" in printed
    assert checkout.has_verdict() == has_done_nothing
    assert "rebuild_kaur2014" in checkout.planned()


@pytest.mark.parametrize("flags", [("--until", "export_kaur2014"), ("--touch",)])
def test_a_partial_build_of_a_new_folder_works(hivrepro_run, tmp_path, flags):
    printed = hivrepro_run(tmp_path, *flags)
    assert "no verdict yet" in printed
    assert "Traceback" not in printed


def test_strict_also_fails_on_the_known_mismatches(checkout):
    printed = checkout.snakemake("--config", "strict=true", succeeds=False)
    assert "hsieh2004/number/fig10_R0: not_reproduced (printed 5.9697, computed 5.7475" in printed
    assert "kaur2014/number/fig03_R0" not in printed
    assert ALL_AS_EXPECTED not in printed


def test_a_figure_off_its_snapshot_fails_until_the_snapshots_are_renewed(checkout, edit):
    snapshot = checkout.root / "config/snapshots/kaur2014.json"
    edit(snapshot, '"S_m": [800.0', '"S_m": [800.1')
    printed = checkout.snakemake(succeeds=False)
    assert "kaur2014/fig02: column S_m: expected 800.1, computed 800" in printed
    assert "expected 800.1" in checkout.result_text("index.html")
    assert "renew_snapshots" in printed
    checkout.snakemake("renew_snapshots")
    checkout.snakemake("check")


@pytest.mark.parametrize("flags", [("--rerun-triggers", "mtime"), ("--allowed-rules", "check", "write_ledger")])
def test_no_option_passes_off_old_evidence_as_new(checkout, edit, flags):
    paper = checkout.root / "config/papers/kaur2014.yaml"
    edit(paper, "mu: 0.0743", "mu: 0.0744")
    backdate(paper)
    printed = checkout.snakemake("check", *flags, succeeds=False)
    assert "were not made from the files as they are" in printed
    assert not checkout.has_verdict()
    assert "rebuild_kaur2014" in checkout.planned()


def test_an_altered_result_gives_no_verdict_and_is_made_again(checkout):
    values = checkout.results / "kaur2014/values.json"
    with values.open("a") as file:
        file.write("\n")
    backdate(values)
    printed = checkout.snakemake(succeeds=False)
    assert "the results of kaur2014 were not made" in printed
    assert not checkout.has_verdict()
    assert "rebuild_kaur2014" in checkout.planned()


def test_a_partial_build_with_nothing_to_do_withdraws_the_verdict_too(checkout, edit):
    edit(checkout.root / "notebooks/kaur2014.ipynb", "book.what_if()", "1 / 0")
    assert "Finished job" not in checkout.snakemake("--until", "export_kaur2014")
    assert not checkout.has_verdict()


def test_a_setting_that_changes_while_the_build_runs_leaves_no_verdict(checkout, edit):
    change = "open('config/config.yaml', 'w').write('strict: true')"
    edit(checkout.root / "notebooks/scenario.ipynb", "book.introduction()", change)
    printed = checkout.snakemake(succeeds=False)
    assert "strict: true" in (checkout.root / "config/config.yaml").read_text("utf-8")
    assert "files changed while the build ran" in printed
    assert ALL_AS_EXPECTED not in printed
    assert not checkout.has_verdict()


def test_a_library_on_the_pythonpath_and_a_scenario_from_elsewhere_still_give_a_verdict(checkout, edit, tmp_path):
    (checkout.root / "mine.yaml").write_text("extends: kaur")
    (checkout.root / "outside.yaml").write_text("model: mine.yaml")
    edit(checkout.root / "notebooks/kaur2014.ipynb", "book.what_if()", "hivrepro.r0('outside.yaml')")
    checkout.pretend_installed(tmp_path, "tqdm")
    checkout.snakemake("check", *KAUR_ALONE)
    assert ALL_AS_EXPECTED in checkout.result_text("check.txt")
    assert "Nothing to be done" in checkout.snakemake("check", *KAUR_ALONE)


def test_in_a_module_a_broken_notebook_withdraws_the_verdict(checkout, edit):
    (checkout.root / "Snakefile").write_text(MODULE_WITH_A_PREFIX)
    verdict = checkout.root / "hiv/results/check.txt"
    checkout.snakemake("hiv_check")
    assert ALL_AS_EXPECTED in verdict.read_text("utf-8")

    edit(checkout.root / "notebooks/kaur2014.ipynb", "book.what_if()", "1 / 0")
    checkout.snakemake("hiv_check", succeeds=False)
    assert not verdict.exists()
