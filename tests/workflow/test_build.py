"""What a build makes, and what it says at its end."""

import json
import re
from collections import Counter

import pytest

from hivrepro import r0, simulate
from hivrepro.exchange.crosscheck.available import installed

FIGURES = {"hsieh2004": [1, *range(3, 13)], "hsieh2006": range(1, 15), "kaur2014": range(1, 8)}
HOW_A_STATEMENT_IS_DECIDED = (
    "Proved symbolically",
    "Tested on",
    "Refuted by",
    "Shown by an example",
    "The answer depends",
)


@pytest.fixture(scope="module")
def ledger(built, rows_of):
    """The rows of claims.csv, by id."""
    return {row["id"]: row for row in rows_of(built.results / "claims.csv")}


def test_the_run_ends_with_the_verdicts_and_the_page_to_open(built):
    last_lines = built.first_run.splitlines()[-13:]
    ending = "\n".join(last_lines)
    assert "71 printed numbers: 35 reproduced, 19 explained, 2 approximate, 15 not_reproduced" in ending
    assert ending.index("Hsieh & Chen 2004: The analysis") < ending.index("35 come out to every digit, 57 within 1%")
    assert "may come from" not in ending
    assert f"Open {built.results / 'index.html'}" in ending


def test_a_clean_build_prints_a_line_for_each_job_and_little_else(built):
    lines = built.first_run.splitlines()
    assert len(lines) < 60
    assert sum(bool(re.match(r"\[ ?\d+/36\] \w+", line)) for line in lines) == 36
    assert any(line.endswith("] run_scenario treatment") for line in lines)


def test_every_figure_is_there(built, rows_of):
    for paper, numbers in FIGURES.items():
        folder = built.results / paper
        for number in numbers:
            name = f"fig{number:02}"
            assert (folder / f"figures/{name}.png").read_bytes().startswith(b"\x89PNG")
            assert (folder / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")
            assert rows_of(folder / f"data/{name}.csv")
    assert not (built.results / "hsieh2004/figures/fig02.png").exists()


def test_the_tables_are_there(built, rows_of):
    fig05 = rows_of(built.results / "hsieh2006/tables/table1.csv")[3]
    assert fig05["R1 printed"] == "0.738"
    assert fig05["R1 ours"] == "1.084"
    assert "587,380" in built.result_text("hsieh2006/tables/table3.md")
    assert "587,380" in built.result_text("hsieh2006/tables/table3.tex")


def test_a_data_figure_plots_its_file(built, rows_of):
    plotted = rows_of(built.results / "hsieh2004/data/fig03.csv")
    assert plotted == rows_of(built.root / "config/data/hsieh2004_fig03.csv")


def test_the_ledger_has_every_number_and_its_released_columns(ledger):
    numbers = Counter(row["paper"] for row in ledger.values() if "/number/" in row["id"])
    assert numbers == {"hsieh2004": 7, "hsieh2006": 50, "kaur2014": 14}
    columns = " ".join(ledger["kaur2014/number/fig02_R0"])
    released = "id paper location quantity published computed verdict variant variant_value note innocent scenario"
    assert columns == f"{released} gap"


def test_the_ledger_gives_each_verdict_with_its_values(ledger):
    reproduced = ledger["kaur2014/number/fig02_R0"]
    assert reproduced["verdict"] == "reproduced"
    assert reproduced["published"] == "0.939145"

    not_reproduced = ledger["hsieh2004/number/fig10_R0"]
    assert not_reproduced["verdict"] == "not_reproduced"
    assert not_reproduced["published"] == "5.9697"
    assert not_reproduced["computed"].startswith("5.7475")

    explained = ledger["kaur2014/number/fig03_R0"]
    assert explained["variant"] == "lower_recruitment"
    assert explained["variant_value"].startswith("1.460918")

    unsettled = ledger["hsieh2006/number/table2_fig09_N"]
    assert unsettled["verdict"] == "explained"
    assert unsettled["variant_value"].startswith("2054701.0")


@pytest.mark.parametrize(
    "misprint",
    [
        "hsieh2004/statement/equations_5_and_6",
        "hsieh2006/statement/equation_9_case_ii",
        "kaur2014/statement/d2_second_form",
    ],
)
def test_a_misprinted_formula_is_explained_by_its_correction(ledger, misprint):
    assert ledger[misprint]["verdict"] == "explained"
    assert "in place of" in ledger[misprint]["variant"]


def test_every_mismatch_and_every_statement_has_a_note(ledger):
    for claim, row in ledger.items():
        if row["verdict"] != "reproduced":
            assert row["note"], claim
        if "/statement/" in claim:
            assert row["note"].startswith(HOW_A_STATEMENT_IS_DECIDED), claim


def test_a_second_run_does_nothing_even_in_a_copy(checkout):
    assert "Nothing to be done" in checkout.snakemake()


def test_no_result_names_the_machine(built, contents):
    outer_folder = str(built.root.parent.parent).encode()
    for name, content in contents(built.results).items():
        assert outer_folder not in content, name


@pytest.mark.slow
def test_fig_2_appears_once_its_file_has_points(checkout, rows_of):
    points = "Year;Group;Value;Source\r\n1995;Made-up group;12,5 %;=made up for a test\r\n"
    (checkout.root / "config/data/hsieh2004_fig02.csv").write_bytes(points.encode("utf-16"))
    checkout.snakemake("rebuild_hsieh2004")

    (row,) = rows_of(checkout.results / "hsieh2004/data/fig02.csv")
    assert row["value"] == "12.5"
    assert row["source"] == "'=made up for a test"
    assert "made up for a test" in checkout.result_text("notebooks/hsieh2004.html")


@pytest.mark.slow
def test_a_scenario_with_an_awkward_name_stays_text_and_its_results_go_with_its_file(tiny, rows_of):
    name = '-é it\'s $(touch x) "a" & b;#%'
    title = "<script>alert(1)</script> $x^{$ \\y *z* ไทย"
    escaped_title = "&lt;script&gt;alert(1)&lt;/script&gt; $x^{$ \\y *z* ไทย"
    scenario_file = tiny.root / "config/scenarios" / f"{name}.yml"
    keys = {"base": "tiny/fig02", "title": title, "scale": {"beta2": 0.5}, "years": 30}
    scenario_file.write_text(json.dumps(keys))

    rules = ["run_scenario", "export_scenario", "render_notebook", "write_explorer", "write_index"]
    assert tiny.planned() == dict.fromkeys(rules, 1)
    tiny.snakemake()

    folder = tiny.results / "scenarios" / name
    last_row = rows_of(folder / "timeseries.csv")[-1]
    assert float(last_row["I_m"]) == pytest.approx(simulate(scenario_file)["I_m"].iloc[-1])
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["R0"] == pytest.approx(r0(scenario_file))

    for page in (f"scenarios/{name}/notebook.html", "index.html"):
        assert escaped_title in tiny.result_text(page)
        assert "<script>alert" not in tiny.result_text(page)
    assert "<script>alert" not in tiny.result_text("explorer.html")
    assert not (tiny.root / "x").exists()

    scenario_file.unlink()
    (folder / "my notes.txt").touch()
    tiny.snakemake()
    assert [path.name for path in folder.iterdir()] == ["my notes.txt"]
    assert "ไทย" not in tiny.result_text("index.html")


@pytest.mark.slow
@pytest.mark.needs("libRoadRunner")
def test_crosscheck_reaches_the_site(checkout, rows_of):
    assert "<b>not run</b>" in checkout.result_text("index.html")
    checkout.snakemake("crosscheck")
    assert 'href="crosscheck.html"' in checkout.result_text("index.html")

    rows = rows_of(checkout.results / "crosscheck.csv")
    is_installed = installed()
    statuses = {row["status"] for row in rows if is_installed[row["simulator"]]}
    assert statuses == {"agrees"}
    with_r0 = {row["scenario"] for row in rows if row["quantity"] == "R0"}
    assert {"hsieh2004/fig10", "hsieh2004/fig11", "kaur2014/fig03", "example"} <= with_r0

    dag = checkout.result_text("dag.svg")
    checkout.snakemake("results/dag.svg", "--force")
    assert checkout.result_text("dag.svg") == dag


def test_the_report_carries_figures_and_tables_with_captions(checkout):
    checkout.snakemake("--report", "report.html")
    report = (checkout.root / "report.html").read_text("utf-8")
    of_results = ["fig11.png", "table3.csv", "claims.csv", "article.pdf", "Phase portrait of men around E1."]
    of_rules = ["notebooks/kaur2014.ipynb", "config/models/kaur.yaml", "--parameters"]
    for expected in of_results + of_rules:
        assert expected in report
