"""What-ifs and studies in a build."""

import pytest

from hivrepro import load_scenario, r0
from hivrepro.paths import ROOT

HALF = "what_ifs={half: {paper: hsieh2006, set: {beta_m22: 0.005}}}"
STUDY = """
model: kaur
scenarios:
  now: {base: tiny/fig02}
  more: {base: now, scale: {beta2: 4}}
figures:
  men: {runs: more, states: I_m}
tables:
  compared: {runs: [now, more], columns: {Threshold: R0, Men: equilibrium(I_m)}}
  empty: {runs: [now, more]}
"""


def add_to_config(checkout, line):
    with (checkout.root / "config/config.yaml").open("a") as file:
        file.write(f"{line}\n")


@pytest.mark.slow
def test_the_manuals_what_if_rebuilds_table_1_with_half_of_a_rate(checkout, rows_of):
    assert f"--config '{HALF}'" in (ROOT / "docs/notebooks.md").read_text("utf-8")
    checkout.snakemake("--config", HALF)
    first_row = rows_of(checkout.results / "what_ifs/half/tables/table1.csv")[0]
    assert "3.986" in first_row.values()
    assert not any("printed" in heading for heading in first_row)
    assert "3.9861" in checkout.result_text("what_ifs/half/notebook.html")
    figures = sorted(path.name for path in (checkout.results / "what_ifs/half/figures").iterdir())
    assert figures == sorted(path.name for path in (checkout.results / "hsieh2006/figures").iterdir())


def test_a_what_if_runs_alone_leaves_the_paper_as_it_was_and_goes_when_it_is_removed(tiny, contents, edit):
    before = contents(tiny.results)
    add_to_config(tiny, "what_ifs: {more: {paper: tiny, set: {beta2: 0.0008}}}")
    assert tiny.planned().keys() == {"what_if_more", "render_notebook", "draw_dag", "write_index"}
    tiny.snakemake()

    after = contents(tiny.results)
    assert {name for name in before if before[name] != after[name]} == {"index.html", "notebooks.html", "dag.svg"}
    assert 'href="what_ifs/more/notebook.html"' in tiny.result_text("index.html")
    expected = r0(load_scenario("kaur2014/fig02", set={"beta2": 0.0008}))
    page = tiny.result_text("what_ifs/more/notebook.html")
    assert f"{expected:.4f}" in page
    assert "reproduced" not in page.partition("<main")[2]
    for name in ("figures/fig02.png", "figures/fig02.pdf", "data/fig02.csv", "tables/table1.tex", "notebook.ipynb"):
        assert f"what_ifs/more/{name}" in after

    edit(tiny.root / "config/config.yaml", "what_ifs: {more: {paper: tiny, set: {beta2: 0.0008}}}", "")
    tiny.snakemake()
    assert contents(tiny.results) == before


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("{paper: tiny, set: {beta_2: 1}}", "did you mean 'beta2'?"),
        ("{paper: tiny, set: {mu: -1}}", "cannot be negative"),
        ("{paper: tini, set: {mu: 1}}", "did you mean 'tiny'?"),
    ],
)
def test_a_bad_what_if_stops_the_build_before_any_job_and_says_where_it_came_from(tiny, entry, cause):
    from_the_command = tiny.snakemake("--config", f"what_ifs={{bad: {entry}}}", succeeds=False)
    assert "the command line (--config): what_ifs.bad" in from_the_command
    add_to_config(tiny, f"what_ifs: {{bad: {entry}}}")
    from_the_file = tiny.snakemake(succeeds=False)
    assert "config.yaml: what_ifs.bad" in from_the_file
    for printed in (from_the_command, from_the_file):
        assert cause in printed
        assert "[1/" not in printed


def test_a_models_parameter_under_notebooks_is_pointed_to_what_ifs(checkout):
    printed = checkout.snakemake("-n", "--config", "notebooks={hsieh2006: {beta_m22: 0.005}}", succeeds=False)
    assert "add what_ifs: {mine: {paper: hsieh2006, set: {beta_m22: VALUE}}}" in printed


def test_one_figure_comes_as_svg_by_the_manuals_command(tiny):
    tiny.snakemake("results/tiny/figures/fig02.svg", "--config", "figures={formats: [png, pdf, svg]}")
    assert "<svg" in tiny.result_text("tiny/figures/fig02.svg")


def test_a_study_has_tables_of_formulas_and_no_row_in_the_ledger(tiny, rows_of):
    (tiny.root / "config/papers/mine.yaml").write_text(STUDY)
    printed = tiny.snakemake()

    now, more = rows_of(tiny.results / "mine/tables/compared.csv")
    scenario = load_scenario("kaur2014/fig02", scale={"beta2": 4})
    assert float(now["Threshold"]) == pytest.approx(0.939145, abs=1e-4)
    assert float(more["Threshold"]) == pytest.approx(r0(scenario), abs=1e-4)
    assert float(now["Men"]) == 0 < float(more["Men"])
    assert "Threshold" in tiny.result_text("mine/tables/compared.md")
    assert "Threshold" in tiny.result_text("mine/tables/compared.tex")
    assert "tables.empty" in printed
    assert "columns" in printed

    assert {row["paper"] for row in rows_of(tiny.results / "claims.csv")} == {"tiny"}
    assert 'href="notebooks/mine.html"' in tiny.result_text("index.html").partition('id="scenarios"')[2]
    assert "mine" not in tiny.result_text("ledger.html").partition("<main")[2].partition("<script")[0]
    assert tiny.has_verdict()
