import csv
import json
from collections import Counter

import nbformat
import pytest

from hivrepro import simulate
from hivrepro.exchange.crosscheck.available import installed
from hivrepro.paths import NOTEBOOKS

FIGURES = {"hsieh2004": [1, *range(3, 13)], "hsieh2006": range(1, 15), "kaur2014": range(1, 8)}
PAPER_RULES = {"rebuild_hsieh2004", "rebuild_hsieh2006", "rebuild_kaur2014"}


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_the_run_ends_with_the_verdicts_and_the_page_to_open(built):
    ending = "\n".join(built.first_run.splitlines()[-8:])
    assert "71 printed numbers: 35 reproduced, 21 explained, 12 approximate, 3 not_reproduced" in ending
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
    assert " ".join(good) == "id paper location quantity published computed verdict variant variant_value note"
    assert (good["published"], good["verdict"]) == ("0.939145", "reproduced")
    assert (bad["published"], bad["computed"][:6], bad["verdict"]) == ("5.9697", "5.7475", "not_reproduced")
    assert (explained["variant"], explained["variant_value"][:8]) == ("lower_recruitment", "1.460918")
    for name, row in rows.items():
        assert row["verdict"] == "reproduced" or row["note"], name
        assert "/statement/" not in name or row["note"].startswith(("Proved symbolically", "Tested on", "Refuted by"))


def test_a_second_run_does_nothing(built):
    assert "Nothing to be done" in built.snakemake()


def test_no_result_names_the_machine(built, contents):
    for name, content in contents(built.results).items():
        assert str(built.root.parent.parent).encode() not in content, name


@pytest.mark.parametrize(
    ("file", "rebuilt"),
    [
        ("config/papers/kaur2014.yaml", {"rebuild_kaur2014"}),
        ("config/papers/hsieh2004.yaml", {"rebuild_hsieh2004", "rebuild_hsieh2006"}),
        ("notebooks/hsieh2006.ipynb", {"rebuild_hsieh2006"}),
        ("workflow/hivrepro/present/plots/style.py", PAPER_RULES),
    ],
)
def test_a_change_rebuilds_what_depends_on_it(checkout, file, rebuilt):
    with (checkout.root / file).open("a") as opened:
        opened.write("\n")
    planned = checkout.planned()
    assert planned & PAPER_RULES == rebuilt
    assert {"check", "write_index"} <= planned


def test_a_deleted_figure_is_made_again(checkout):
    (checkout.results / "kaur2014/figures/fig03.pdf").unlink()
    assert checkout.planned() & PAPER_RULES == {"rebuild_kaur2014"}


def test_fig_2_appears_once_its_file_has_points(checkout):
    points = "Year;Group;Value;Source\r\n1995;Made-up group;12,5 %;=made up for a test\r\n"
    (checkout.root / "config/data/hsieh2004_fig02.csv").write_bytes(points.encode("utf-16"))
    checkout.snakemake()
    (row,) = rows_of(checkout.results / "hsieh2004/data/fig02.csv")
    assert (row["value"], row["source"]) == ("12.5", "'=made up for a test")
    assert 'src="hsieh2004/figures/fig02.png"' in (checkout.results / "index.html").read_text("utf-8")


def test_a_scenario_with_an_awkward_name_stays_text_and_leaves_the_papers_alone(checkout):
    name, title = '-é it\'s $(touch x) "a" & b;#%', "<script>alert(1)</script> $x^{$ \\y *z* ไทย"
    path = checkout.root / "config" / "scenarios" / f"{name}.yml"
    path.write_text(json.dumps({"base": "kaur2014/fig03", "title": title, "scale": {"beta2": 0.5}, "years": 30}))
    assert checkout.planned() == {"run_scenario", "export_scenario", "write_index"}
    checkout.snakemake()
    folder = checkout.results / "scenarios" / name
    assert float(rows_of(folder / "timeseries.csv")[-1]["I_m"]) == pytest.approx(simulate(path)["I_m"].iloc[-1])
    assert json.loads((folder / "summary.json").read_text())["R0"] == pytest.approx(2.59, abs=0.01)
    for page in (folder / "notebook.html", checkout.results / "index.html"):
        assert "&lt;script&gt;alert(1)&lt;/script&gt; $x^{$ \\y *z* ไทย" in page.read_text("utf-8")
        assert "<script>alert" not in page.read_text("utf-8")
    assert not (checkout.root / "x").exists()


def test_svg_by_config(checkout):
    checkout.snakemake("results/scenarios/example/figure.svg", "--config", "figures={formats: [png, pdf, svg]}")
    assert "<svg" in (checkout.results / "scenarios/example/figure.svg").read_text("utf-8")


def test_a_sweep_split_into_jobs_merges_to_the_same_bytes(checkout):
    merged = checkout.results / "sweeps/kaur/solved.npy"
    whole = merged.read_bytes()
    merged.unlink()
    assert checkout.snakemake("sweeps", "--config", "robustness={jobs: 3}").count("Rule: solve_sweep") >= 3
    assert merged.read_bytes() == whole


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
    for expected in ("fig11.png", "table3.csv", "claims.csv", "Phase portrait of men around E1."):
        assert expected in report


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_source_notebook_is_stripped_and_has_a_parameters_cell(path):
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    assert code[0].metadata.tags == ["parameters"]


@pytest.mark.parametrize("name", ["kaur2014", "scenario"])
def test_a_source_notebook_runs_as_it_is_and_saves_nothing(name, tmp_path):
    from nbclient import execute

    ran = execute(nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4), cwd=tmp_path)
    assert any("image/png" in output.get("data", {}) for cell in ran.cells for output in cell.get("outputs", []))
    assert not list(tmp_path.iterdir())
