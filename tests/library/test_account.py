"""The size of a gap, what follows from it, and the excuse of rounding are kept apart."""

import csv
import re
import subprocess

import pytest

import hivrepro
from hivrepro.analysis.solution import Solution
from hivrepro.inputs.paper_files.claim_kinds import PLACEHOLDER
from hivrepro.present.notebook import describe, paper_tables
from hivrepro.present.notebook.paper_book import PaperBook
from hivrepro.present.summary import as_record, readable
from hivrepro.present.table_cells import Cell, Table

R0_OF_SIR = 2.500


def numbers(**printed):
    return {key: {"formula": "R0", "printed": value} for key, value in printed.items()}


def finding(**keys):
    claims = {"a": {"formula": "R0", "printed": "0.9", "finding": "f"}, "b": {"formula": "R0", "printed": "2.500"}}
    return {"model": "sir", "numbers": claims, "findings": {"f": {"title": "R0 is above 1", "text": "So.", **keys}}}


def test_the_ledger_ends_with_the_gap(papers):
    claims = numbers(low="2.000", right="2.500", zero="0", negative="-2.0")
    rows = papers.rows(model="sir", numbers=claims, statements={"s": {"holds": "R0 > 0", "vary": {}}})
    assert list(rows["low"])[-1] == "gap"
    assert rows["low"]["gap"] == pytest.approx((R0_OF_SIR - 2) / 2)
    assert rows["negative"]["gap"] == pytest.approx((R0_OF_SIR + 2) / 2)
    assert rows["right"]["gap"] == pytest.approx(0, abs=1e-9)
    assert rows["zero"]["gap"] == rows["s"]["gap"] == ""


def test_a_users_paper_gets_the_counts_and_nothing_is_vouched_for_that_nobody_judged(papers):
    out = papers.run(model="sir", numbers=numbers(a="2.500", b="2.5", c="2.490", d="2.400", e="1.200")).out
    assert "Of the 5 printed numbers, 2 come out to every digit, 3 within 1% and 4 within 10%; 1 is off by more" in out
    assert "3 claims differ from what we get, and whether that changes a conclusion has not been judged." in out
    assert "conclusions stand" not in out


@pytest.mark.parametrize(
    ("keys", "sentence"),
    [
        ({"consequence": "reverses"}, "with one exception.\nR0 is above 1."),
        ({"changes_conclusion": True}, "with one exception.\nR0 is above 1."),
        ({"consequence": "corrects"}, "with one correction.\nR0 is above 1."),
        ({"consequence": "answers"}, "conclusions stand, as far as they were checked.\nOf the 2"),
        ({"consequence": "quibble"}, "conclusions stand, as far as they were checked.\nOf the 2"),
        ({"consequence": "as_stated"}, "1 statement that is not right as worded"),
        ({"consequence": "none"}, "conclusions stand, as far as they were checked.\nOf the 2"),
        ({"changes_conclusion": False}, "conclusions stand, as far as they were checked.\nOf the 2"),
    ],
)
def test_a_findings_consequence_decides_what_is_said_to_stand(papers, keys, sentence):
    assert sentence in papers.run(**finding(**keys)).out


@pytest.mark.parametrize("keys", [{}, {"consequence": "none", "changes_conclusion": True}, {"consequence": "big"}])
def test_a_finding_needs_one_consequence(papers, keys):
    check = papers.run(**finding(**keys))
    assert check.status == 2
    assert "paper.yaml: findings.f" in check.err


def test_a_papers_own_verdict_leads_with_computed_numbers_until_it_may_be_untrue(papers):
    quoted = {"half": {"of": "base", "formula": "R0 / {a.printed}", "set": {"beta": 0.25}, "like": "0.00"}}
    paper = finding(consequence="none") | {"quoted": quoted, "verdict": "Off by {a.gap}; {half.ours}."}
    assert "\nOff by 178%; 1.39.\nOf the 2 printed" in papers.run(**paper).out

    paper["numbers"]["c"] = {"formula": "R0", "printed": "7.0"}
    assert "Off by" not in papers.run(**paper).out
    assert "verdict: unknown number 'halve'" in papers.run(**paper | {"verdict": "{halve.ours}"}).err


# The inputs and the names of places that our texts may type. Any other number must be a placeholder.
TYPED = re.compile(
    r"""(?ix)
    (figs?|tables?|eqs?|lemma|theorem|corollary|remark|section|case|year) \s \(?\d[\d.]*\)?
        ((,|\sand|\sto|\sor) \s \(?\d+)*
    | \b(19|20)\d\d\b
    | [^\W\d]\w*\d (\s=\s\d+)?
    | (below|above|=) \s [01]\b
    | in\splace\sof \s \d+ (\sand\s\d+)?
    """
)


def test_no_finding_of_ours_types_a_result(project):
    for paper in project.papers:
        published = project.paper(paper).published
        texts = [published.verdict, *published.observations]
        texts += [f"{each.title} {each.headline} {each.text}" for each in published.findings.values()]
        for text in texts:
            assert not re.search(r"\d", TYPED.sub("", PLACEHOLDER.sub("", text))), text


def test_a_row_that_pleads_rounding_names_what_moved_and_exact_parameters_do_not_move(papers):
    def row(**keys):
        return papers.number("R0", "2.600", model="sir", **keys)

    assert row()["innocent"] == "rounded parameters"
    assert "It moves beta from 0.5 to 0.5199" in row(exact=["gamma", "N"])["note"]
    assert "gamma from" not in row(exact="gamma")["note"]
    for exact in (True, ["beta", "gamma", "N"]):
        assert row(exact=exact)["innocent"] == ""
        assert row(exact=exact)["verdict"] == "not_reproduced"
    assert "exact: unknown parameter 'bet'" in papers.run(model="sir", exact=["bet"], numbers=numbers(a="2")).err


def test_of_the_routes_of_2006_only_the_weakest_can_be_left_as_the_finding_says():
    betas = {"m1f1": ["m11", "f11"], "m1f2": ["m12", "f21"], "m2f1": ["m21", "f12"], "m2f2": ["m22", "f22"]}

    def r0_with(routes):
        cut = {f"beta_{index}": 0 for route in betas if route not in routes for index in betas[route]}
        return hivrepro.sweep("hsieh2006/fig02", cut)["R0"].item()

    assert [route for route in betas if r0_with([route]) < 1] == ["m2f1"]
    assert all(r0_with(["m2f1", other]) > 1 for other in betas if other != "m2f1")


@pytest.mark.parametrize(
    ("name", "baseline"),
    [
        ("hsieh2004/fig10", None),
        ("hsieh2006/fig02", None),
        ("kaur2014/fig03", None),
        ("hsieh2004/fig11", "hsieh2004/fig10"),
        ("hsieh2006/fig03", "hsieh2006/fig02"),
        ("treatment", "kaur2014/fig03"),
    ],
)
def test_solve_speaks_of_averted_infections_only_against_a_baseline(project, name, baseline):
    run = Solution(project.scenario(name))
    assert (run.baseline and run.baseline.scenario.name) == baseline
    assert ("averted" in readable(run)) == bool(baseline)
    assert as_record(run)["averted"] == hivrepro.averted(run.scenario)


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    results = tmp_path_factory.mktemp("tables")
    book = PaperBook("hsieh2006", {"results_dir": results})
    of_targets = {"ρ": "R0", "Disease-free state": "stability", "N∞": "infected"}
    book.table("table1", {"ρ": "R0", "R1": "R1", "R2": "R2", "Disease-free state": "stability"})
    book.table("table2", of_targets | {"Falls most": "largest_fall", "Change (%)": "change"})
    book.table("table3", of_targets)
    return results / "hsieh2006/tables"


def test_a_table_has_printed_beside_ours_and_a_mark_that_leads_to_the_finding(tables):
    markdown = (tables / "table3.md").read_text("utf-8")
    assert "| ρ printed | ρ ours | Disease-free state | N∞ printed | N∞ ours |\n| --- | ---: | ---: |" in markdown
    assert "| 1.500 | [ᵇ](../../mismatches.html#hsieh2006-exchanged_betas)2.041 | unstable |" in markdown
    assert "- ᵇ Ours differs by up to 36%. [Six spectral radii" in markdown
    assert "by up to 0.82%, or 0.55 points." in (tables / "table2.md").read_text("utf-8")


def test_a_cell_with_the_same_digits_has_no_gap_in_the_csv(tables):
    *_, last_row = csv.DictReader((tables / "table2.csv").read_text("utf-8").splitlines())
    assert [last_row[f"Change (%) {part}"] for part in ("printed", "ours", "gap")] == ["-0.1", "-0.1", "0"]


@pytest.mark.needs("pdflatex with booktabs")
def test_the_tables_fit_a_line_of_latex_at_the_size_of_its_text(tables, tmp_path):
    latex = "".join(path.read_text("utf-8") for path in sorted(tables.glob("*.tex")))
    assert not re.search("resizebox|small\\b|footnotesize", latex)
    assert r"\label{tab:hsieh2006-table1}" in latex
    assert "$R_{1}$" in latex
    assert "Overfull" not in compiled(latex, tmp_path)


def compiled(latex, folder):
    """What pdflatex prints."""
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (folder / "t.tex").write_text(f"{start}\n{latex}\\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "t.tex"]
    return subprocess.check_output(command, cwd=folder, stdin=subprocess.DEVNULL, text=True, errors="replace")


@pytest.mark.needs("pdflatex with booktabs")
def test_a_table_with_any_characters_compiles_in_pdflatex(tmp_path):
    labels = ["σ λ α R₀ ≥ x² θ̄ β_m11 Ω ς µ ≠", "[é] ü ß *ไทย* \\x & 5% ≈ ϕ"]
    table = Table("", labels, {"N∞ ±": [Cell("−1", "2", "number/a", 3.0), Cell()]})
    latex = paper_tables.as_latex(table, "Λ₁ ≤ 10⁻³", "any")
    assert latex.isascii()
    assert r"$\sigma$ $\lambda$ $\alpha$ R\textsubscript{0} $\geq$" in latex
    assert "Output written" in compiled(latex, tmp_path)


def test_a_model_without_meanings_or_units_gets_no_empty_columns(papers):
    scenario = hivrepro.load_scenario(model=papers.folder / "sir.yaml")
    assert describe.parameters({"Value": scenario}).startswith("| Symbol | Name | Value |\n")
    assert describe.states(scenario.model, {"Start": scenario.initial}).startswith("| State | Start |\n")


@pytest.mark.parametrize(
    ("printed", "size"), [("2.480", "within 1%"), ("2.470", "within 10%"), ("2.250", "more than 10%")]
)
def test_a_gap_is_counted_by_its_size(papers, printed, size):
    assert size in papers.run(model="sir", numbers={"x": {"formula": "R0", "printed": printed}}).out


def test_a_finding_is_left_out_once_one_of_its_rows_surprises(papers):
    def headlines(recorded):
        mismatch = {"expect": "not_reproduced", "finding": "slip"}
        numbers = {
            "first": mismatch | {"formula": "R0", "printed": "2.9", "ours": "2.5"},
            "second": mismatch | {"formula": "beta", "printed": "0.9", "ours": recorded},
        }
        finding = {"title": "Both are off", "text": "", "consequence": "reverses"}
        return papers.run(model="sir", numbers=numbers, findings={"slip": finding}).out

    assert "Both are off." in headlines("0.5")
    assert "Both are off." not in headlines("0.7")
