import csv
import json
from collections import Counter

import pytest

from hivrepro import simulate
from hivrepro.exchange.crosscheck.available import installed

FIGURES = {"hsieh2004": [1, *range(3, 13)], "hsieh2006": range(1, 15), "kaur2014": range(1, 8)}


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_the_run_ends_with_the_verdicts_and_the_page_to_open(built):
    ending = "\n".join(built.first_run.splitlines()[-8:])
    assert "71 printed numbers: 35 reproduced, 19 explained, 2 approximate, 15 not_reproduced" in ending
    assert f"Open {built.results / 'index.html'}" in ending


def test_every_figure_and_table_is_there(built):
    for paper, numbers in FIGURES.items():
        for n in numbers:
            assert (built.results / paper / f"figures/fig{n:02}.png").read_bytes().startswith(b"\x89PNG")
            assert (built.results / paper / f"figures/fig{n:02}.pdf").read_bytes().startswith(b"%PDF")
            assert rows_of(built.results / paper / f"data/fig{n:02}.csv")
    assert not (built.results / "hsieh2004/figures/fig02.png").exists()
    fig05 = rows_of(built.results / "hsieh2006/tables/table1.csv")[3]
    assert (fig05["R1 printed"], fig05["R1 ours"]) == ("0.738", "1.084")
    for suffix in ("md", "tex"):
        assert "587,380" in (built.results / f"hsieh2006/tables/table3.{suffix}").read_text("utf-8")


def test_a_data_figure_plots_its_file(built):
    plotted = rows_of(built.results / "hsieh2004/data/fig03.csv")
    assert plotted == rows_of(built.root / "config/data/hsieh2004_fig03.csv")


def test_the_ledger(built):
    rows = {row["id"]: row for row in rows_of(built.results / "claims.csv")}
    numbers = Counter(row["paper"] for name, row in rows.items() if "/number/" in name)
    assert numbers == {"hsieh2004": 7, "hsieh2006": 50, "kaur2014": 14}
    good, bad, explained = (
        rows[name] for name in ("kaur2014/number/fig02_R0", "hsieh2004/number/fig10_R0", "kaur2014/number/fig03_R0")
    )
    released = "id paper location quantity published computed verdict variant variant_value note"
    assert " ".join(good) == f"{released} innocent scenario"
    assert (good["published"], good["verdict"]) == ("0.939145", "reproduced")
    assert (bad["published"], bad["computed"][:6], bad["verdict"]) == ("5.9697", "5.7475", "not_reproduced")
    assert (explained["variant"], explained["variant_value"][:8]) == ("lower_recruitment", "1.460918")
    unsettled = rows["hsieh2006/number/table2_fig09_N"]
    assert (unsettled["verdict"], unsettled["variant_value"][:9]) == ("explained", "2054701.0")
    misprints = (
        "hsieh2004/statement/equations_5_and_6",
        "hsieh2006/statement/equation_9_case_ii",
        "kaur2014/statement/d2_second_form",
    )
    assert [(rows[name]["verdict"], "in place of" in rows[name]["variant"]) for name in misprints] == [
        ("explained", True)
    ] * 3
    how_decided = ("Proved symbolically", "Tested on", "Refuted by", "Shown by an example", "The answer depends")
    for name, row in rows.items():
        assert row["verdict"] == "reproduced" or row["note"], name
        assert "/statement/" not in name or row["note"].startswith(how_decided)


def test_a_second_run_does_nothing_even_in_a_copy(checkout):
    assert "Nothing to be done" in checkout.snakemake()


def test_no_result_names_the_machine(built, contents):
    for name, content in contents(built.results).items():
        assert str(built.root.parent.parent).encode() not in content, name


def test_fig_2_appears_once_its_file_has_points(checkout):
    points = "Year;Group;Value;Source\r\n1995;Made-up group;12,5 %;=made up for a test\r\n"
    (checkout.root / "config/data/hsieh2004_fig02.csv").write_bytes(points.encode("utf-16"))
    checkout.snakemake("rebuild_hsieh2004")
    (row,) = rows_of(checkout.results / "hsieh2004/data/fig02.csv")
    assert (row["value"], row["source"]) == ("12.5", "'=made up for a test")
    assert "made up for a test" in (checkout.results / "notebooks/hsieh2004.html").read_text("utf-8")


def test_a_scenario_with_an_awkward_name_stays_text_and_its_results_go_with_its_file(checkout):
    name, title = '-é it\'s $(touch x) "a" & b;#%', "<script>alert(1)</script> $x^{$ \\y *z* ไทย"
    path = checkout.root / "config" / "scenarios" / f"{name}.yml"
    path.write_text(json.dumps({"base": "kaur2014/fig03", "title": title, "scale": {"beta2": 0.5}, "years": 30}))
    assert checkout.planned() == dict.fromkeys(
        ("run_scenario", "export_scenario", "render_notebook", "write_explorer", "write_index"), 1
    )
    checkout.snakemake()
    folder = checkout.results / "scenarios" / name
    assert float(rows_of(folder / "timeseries.csv")[-1]["I_m"]) == pytest.approx(simulate(path)["I_m"].iloc[-1])
    assert json.loads((folder / "summary.json").read_text())["R0"] == pytest.approx(2.59, abs=0.01)
    for page in (folder / "notebook.html", checkout.results / "index.html"):
        assert "&lt;script&gt;alert(1)&lt;/script&gt; $x^{$ \\y *z* ไทย" in page.read_text("utf-8")
        assert "<script>alert" not in page.read_text("utf-8")
    assert not (checkout.root / "x").exists()
    assert "<script>alert" not in (checkout.results / "explorer.html").read_text("utf-8")

    path.unlink()
    (folder / "my notes.txt").touch()
    checkout.snakemake()
    assert [path.name for path in folder.iterdir()] == ["my notes.txt"]
    assert "ไทย" not in (checkout.results / "index.html").read_text("utf-8")


def test_crosscheck_reaches_the_site(checkout):
    assert "<b>not run</b>" in (checkout.results / "index.html").read_text("utf-8")
    checkout.snakemake("crosscheck")
    rows = rows_of(checkout.results / "crosscheck.csv")
    assert {row["status"] for row in rows if installed()[row["simulator"]]} == {"agrees"}
    with_r0 = {row["scenario"] for row in rows if row["quantity"] == "R0"}
    assert {"hsieh2004/fig10", "hsieh2004/fig11", "kaur2014/fig03", "example"} <= with_r0
    assert 'href="crosscheck.html"' in (checkout.results / "index.html").read_text("utf-8")
    drawn = (checkout.results / "dag.svg").read_bytes()
    checkout.snakemake("results/dag.svg", "--force")
    assert (checkout.results / "dag.svg").read_bytes() == drawn


def test_the_report_carries_figures_and_tables_with_captions(checkout):
    checkout.snakemake("--report", "report.html")
    report = (checkout.root / "report.html").read_text("utf-8")
    of_rules = ("notebooks/kaur2014.ipynb", "config/models/kaur.yaml", "--parameters")
    for expected in ("fig11.png", "table3.csv", "claims.csv", "Phase portrait of men around E1.", *of_rules):
        assert expected in report
