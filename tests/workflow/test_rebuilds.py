"""Which jobs run after each kind of edit. Every edit here keeps an old date, since dates must play no part."""

import os
import shutil

import pytest

PACKAGE = "workflow/hivrepro"
PAPER_RULES = {"rebuild_hsieh2004", "rebuild_hsieh2006", "rebuild_kaur2014"}
OF_ALL_PAPERS = {"examine_mismatches", "examine_theorems", "assess_robustness"}
NOTEBOOK_RULES = {*PAPER_RULES, *OF_ALL_PAPERS, "run_scenario"}


def add_a_line_and_backdate(path):
    with path.open("a") as file:
        file.write("\n")
    os.utime(path, (0, 0))


@pytest.mark.parametrize(
    ("file", "notebooks"),
    [
        (f"{PACKAGE}/present/site/templates/notebook.html", set()),
        (f"{PACKAGE}/present/explorer/solver.js", set()),
        (f"{PACKAGE}/exchange/xpp.py", set()),
        (f"{PACKAGE}/present/plots/style.py", NOTEBOOK_RULES),
        (f"{PACKAGE}/papers/hsieh2006/formulas.py", {"rebuild_hsieh2006", *OF_ALL_PAPERS}),
        (f"{PACKAGE}/papers/hsieh2004/figures.py", {"rebuild_hsieh2004", "rebuild_hsieh2006", *OF_ALL_PAPERS}),
        (f"{PACKAGE}/papers/kaur2014/figures.py", {"rebuild_kaur2014", *OF_ALL_PAPERS}),
        ("config/published/hsieh2004.yaml", {"rebuild_hsieh2004", *OF_ALL_PAPERS}),
        ("config/papers/hsieh2006.yaml", {"rebuild_hsieh2006", "run_scenario", *OF_ALL_PAPERS}),
        ("notebooks/hsieh2006.ipynb", {"rebuild_hsieh2006"}),
    ],
)
@pytest.mark.slow
def test_an_edit_reruns_only_the_notebooks_that_read_it(checkout, file, notebooks):
    add_a_line_and_backdate(checkout.root / file)
    planned = checkout.planned()
    assert planned.keys() & NOTEBOOK_RULES == notebooks
    assert "write_index" in planned
    assert ("check" in planned) == (bool(notebooks) or "exchange" in file)


def test_a_value_that_another_paper_builds_on_reruns_both(checkout, edit):
    edit(checkout.root / "config/papers/hsieh2004.yaml", "mu_f: 0.16", "mu_f: 0.17")
    edit(checkout.root / "config/data/hsieh2004_fig03.csv", "21.6", "21.7")
    planned = checkout.planned()
    assert planned.keys() & PAPER_RULES == {"rebuild_hsieh2004", "rebuild_hsieh2006"}
    assert planned["run_scenario"] == 1
    assert planned["solve_sweep"] == 1


def test_new_dates_and_jupyters_checkpoints_rerun_nothing(checkout):
    for name in (f"{PACKAGE}/analysis", "notebooks", "config/scenarios", "config/papers"):
        folder = checkout.root / name
        files = [path for path in folder.iterdir() if path.is_file()]
        checkpoints = folder / ".ipynb_checkpoints"
        checkpoints.mkdir()
        for path in files:
            path.touch()
            shutil.copy(path, checkpoints / f"{path.stem}-checkpoint{path.suffix}")
    assert checkout.planned() == {}


def test_results_without_records_are_still_held_to_their_files(checkout):
    shutil.rmtree(checkout.root / ".snakemake")
    add_a_line_and_backdate(checkout.root / PACKAGE / "errors.py")
    assert "were not made from the files as they are" in checkout.snakemake(
        "check", "--config", "preload=false", succeeds=False
    )
    assert checkout.planned().keys() >= {*PAPER_RULES, "examine_mismatches", "examine_theorems"}


def test_a_deleted_figure_is_made_again(checkout):
    (checkout.results / "kaur2014/figures/fig03.pdf").unlink()
    assert checkout.planned().keys() & PAPER_RULES == {"rebuild_kaur2014"}


@pytest.mark.slow
def test_after_edits_and_their_undoing_the_outputs_are_those_of_the_clean_build(tiny, contents, edit):
    clean = contents(tiny.results)
    style = tiny.root / PACKAGE / "present/site/templates/site.css"
    model = tiny.root / "config/models/decay.yaml"

    edit(style, "--bar: 2.9rem", "--bar: 3.9rem")
    assert tiny.planned().keys() == {"render_notebook", "write_explorer", "write_index"}
    edit(model, "k: 0.1", "k: 0.2")
    tiny.snakemake()
    edited = contents(tiny.results)
    for name, content in edited.items():
        if name.endswith(".html"):
            assert b"--bar: 3.9rem" in content, name
    summary = "scenarios/example/summary.json"
    assert edited[summary] != clean[summary]

    edit(style, "--bar: 3.9rem", "--bar: 2.9rem")
    edit(model, "k: 0.2", "k: 0.1")
    tiny.snakemake()
    assert contents(tiny.results) == clean
