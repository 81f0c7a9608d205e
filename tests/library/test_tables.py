"""Pasted tables give exactly their claims, or are refused."""

import csv
import io
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import hivrepro
from hivrepro.errors import InputError
from hivrepro.inputs.formats.points import read_points
from hivrepro.inputs.paper_files.output_kinds import PastedTableSpec
from hivrepro.inputs.paper_files.pasted_tables import read_table

CASES = Path(__file__).parent / "cases" / "papers"
INDICES = "1.00 1.00 -0.90 -0.80 -0.10 -0.20 -5.0e-5 -1.0e-4"

# What is read of each: a value is marked with ! if it is wrong in the table.
READ = {
    "table_first_row_lost/paper": "!0.50 -1.00",
    "table_blank_cell_shifts/paper": "1.5 3.0 10 10 10",
    "table_minus_dropped/paper": "1.00 -0.90 -0.10",
    "table_misleading_refusal/paper": "3.0",
    "table_row_label_ignored/paper": "1.5 2.0 3.0",
    "label_case_beats_exact_name/paper": "3.0 6.0",
    "label_superscript_dropped/paper": "3.0 6.0 30 30",
    "rows_dropped_as_caption_or_note/paper": "3.0 !9.9",
    "row_d_dropped/paper": "1.00 1.00 -0.90 -0.80 !-0.50 -0.20",
    "scale_in_heading_ignored/paper": "0.667 0.833",
    "two_line_heading/paper": INDICES,
    "latex_commands_in_labels/paper": INDICES,
    "pdftotext_refusals/paper": INDICES,
    "tables/footnote_in_first_row": "!0.999 0.314 -1.103",
    "tables/interval_in_first_row": "!0.99 0.314 -1.103",
    "tables/two_word_heading": "0.081 0.186 0.419 0.314 -1.337 -1.103",
    "tables/space_in_thousands": "1341 1388 309",
    "tables/dashes_in_first_row": "0.419 0.314 -1.337 -1.103",
    "tables/row_of_units": "1076.7 1341.5",
    "tables/points_in_thousands": "!1.077 !1.341 808 !1.388",
    **{f"tables/{name}": "0.081 0.186 -1.337 -1.103" for name in ("markdown", "latex", "plus_minus", "note_below")},
}


@pytest.mark.parametrize("case", READ)
def test_a_table_that_is_easily_misread(command, case):
    rows = json.loads(command("check", CASES / f"{case}.yaml", "--json").out)
    assert " ".join("!" * (row["verdict"] != "reproduced") + row["published"] for row in rows) == READ[case]
    if "thousands" in case:
        assert {row["innocent"] for row in rows if row["verdict"] != "reproduced"} <= {"thousands point"}


def test_numbered_rows_are_no_labels(command):
    check = command("check", CASES / "tables/numbered_rows.yaml")
    assert check.status == 2
    assert "line 2" in check.err
    assert "labels: State" in check.err


def test_a_raised_digit_that_may_be_a_footnote_blames_nobody(command):
    check = command("check", CASES / "tables/footnote_on_label.yaml", "--json")
    assert [row["verdict"] for row in json.loads(check.out)] == ["no_data", "reproduced"]
    assert "if that is a footnote's mark, remove it" in check.err


@pytest.mark.parametrize(
    ("case", "note"),
    [
        ("stored_unused_labels", "nothing uses the headings 'analytic' and 'numeric'"),
        ("stored_power_in_label", "read 'S²' as a power"),
        ("stored_points", ""),
    ],
)
def test_what_an_earlier_release_read_is_still_read(command, case, note):
    check = command("check", CASES / case / "paper.yaml", "--json")
    assert {row["verdict"] for row in json.loads(check.out)} == {"reproduced"}
    assert note in check.err


def test_a_label_that_nothing_uses_blames_nobody(papers):
    table = {"csv": "Case,R0\nfirst,2.5\nsecond,2.0", "formula": "{column}"}
    check = papers.run("--json", model="sir", tables={"t": table})
    assert [row["verdict"] for row in json.loads(check.out)] == ["reproduced", "no_data"]
    assert "nothing uses the label" in check.err


@pytest.mark.parametrize(
    ("table", "count"),
    [
        ({"csv": "No.,Name,Value\n1,beta,0.5\n2,gamma,0.2", "formula": "{row}", "labels": "Name"}, 2),
        ({"csv": "Rate,R0\n0.2,1.0\n0.4,2.0", "formula": "{column}", "set": {"beta": "{row}"}}, 2),
        ({"csv": "β,0.1,0.2\n0.2,2.0,1.0\n0.4,4.0,2.0", "formula": "R0", "set": {"gamma": "{column}"}}, 4),
        ({"csv": "Case  R0\nβ = 0.2  1.0\nβ = 0.4  2.0", "formula": "{column}"}, 2),
        ({"csv": "# Name,Value\nbeta*,**0.5**\n$\\gamma$,<0.3", "formula": "{row}"}, 2),
        ({"csv": "Day,S + I + R\n0,1000\n10,1000", "formula": "at({column}, {row})"}, 2),
    ],
)
def test_labels_mean_something(papers, table, count):
    rows = papers.rows(model="sir", tables={"t": table})
    assert [row["verdict"] for row in rows.values()] == ["reproduced"] * count


@pytest.mark.parametrize(
    ("text", "formula", "cause"),
    [
        ("Name\nValue\nbeta\n0.5\ngamma\n0.2\nN\n1000", "{row}", "pdftotext -layout"),
        ("Name,Value\nbeta,n.s.\ngamma,0.2", "{row}", "line 2: .* is no row of numbers"),
        ("Name a b\nbeta 0.5\ngamma 0.2 0.2", "{row}", "line 2: has 2 cells where the table has 3"),
        ("Name,Value\n,(thousands)\nN,1", "{row}", "line 2: .* scale the values"),
        ("Name,Value\n" + "beta,1\n" * 3000, "{row}", "limit of 5,000 cells"),
    ],
    ids=range(5),
)
def test_what_cannot_be_told_is_refused(papers, text, formula, cause):
    check = papers.run(model="sir", tables={"t": {"csv": text, "formula": formula}})
    assert check.status == 2
    assert re.search(cause, check.err), check.err


def test_the_check_says_what_it_read_and_what_it_left_out(papers):
    text = "Table 2. Rates\nName,Value,Source\nbeta,0.5,Fitted\ngamma,0.2,[3]\nNote: per day."
    check = papers.run(model="sir", tables={"t": {"csv": text, "formula": "{row}", "columns": {"Value": "base"}}})
    said = " ".join(check.out.split())
    assert "read 2 rows and 1 column" in said
    for left_out in ("line 1, a caption", "line 5, a note", "the column 'Source'"):
        assert f"left out {left_out}" in said


def test_a_workbook_is_to_be_saved_as_csv(papers):
    (papers.folder / "t.xlsx").write_bytes(b"PK\x03\x04\x14\x00\xe0\xff")
    check = papers.run(tables={"t": {"file": "t.xlsx", "formula": "{row}"}})
    assert check.err.endswith("save the sheet as CSV\n")


LABELS = {"beta": "β", "gamma": "γ", "N": "N"}
MARKS = ("{}", "{}", "{}", "{}*", "{}a", "{}†", "{} ± 0.02", "{} (0.1–0.9)", "{} [0.1, 0.9]")


def random_cell(rng, dialect, has_commas):
    """As it is pasted, and as it is meant. An empty cell has no meaning."""
    if rng.random() < 0.15:
        return "–" if dialect == "one space" else rng.choice(["", "–"]), None
    sign = rng.choice(["", "", "-"])
    meant = sign + rng.choice([f"{rng.uniform(0, 1):.3f}", f"{rng.uniform(1, 99):.1f}", str(rng.integers(1001, 9999))])
    text = meant.replace("-", rng.choice(["-", "−", "− "]))
    if "." not in text and rng.random() < 0.5:
        text = f"{text[:-3]} {text[-3:]}"
    text = rng.choice(MARKS).format(text)
    if has_commas:
        text = text.replace(".", ",")
    bold = {"markdown": "**{}**", "latex": "\\textbf{{{}}}"}.get(dialect, "{}")
    return bold.format(text) if rng.random() < 0.2 else text, meant


def pasted(lines, dialect):
    if dialect in ",;\t":
        buffer = io.StringIO()
        csv.writer(buffer, delimiter=dialect, lineterminator="\n").writerows(lines)
        return buffer.getvalue()
    if dialect == "markdown":
        with_rule = [lines[0], [":--"] * len(lines[0]), *lines[1:]]
        return "\n".join("| " + " | ".join(cells) + " |" for cells in with_rule)
    if dialect == "latex":
        rows = "".join(" & ".join(cells) + " \\\\ \\hline\n" for cells in lines)
        return f"\\begin{{tabular}}{{lrr}}\n{rows}\\end{{tabular}}"
    if dialect in ("one space", "two spaces"):
        return "\n".join((" " if dialect == "one space" else "  ").join(cells) for cells in lines)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("   ".join(map(getattr(str, dialect), cells, widths)) for cells in lines)


def claims_in(text, scenarios):
    spec = PastedTableSpec(csv=text, formula="{row}")
    table = read_table("t", spec, text, scenarios, (), "file")
    return {(claim.formula, claim.of): claim.as_printed().text for claim in table.claims.values()}


@pytest.fixture
def scenarios(papers):
    scenario = hivrepro.load_scenario(model=papers.folder / "sir.yaml")
    return dict.fromkeys(["low", "mid", "high"], scenario)


ALWAYS_READ = (",", ";", "\t", "markdown", "latex", "ljust", "rjust", "center")


@pytest.mark.parametrize("dialect", [*ALWAYS_READ, "one space", "two spaces"])
def test_a_random_table_gives_exactly_its_claims_or_a_refusal(dialect, scenarios):
    rng = np.random.default_rng(0)
    refused = 0
    for _ in range(300):
        columns = list(scenarios)[: rng.integers(1, 4)]
        has_commas = dialect == ";" and rng.random() < 0.5
        lines = [[rng.choice(["Parameter", "Model parameter", ""]), *columns]]
        meant = {}
        for name, label in LABELS.items():
            cells = {column: random_cell(rng, dialect, has_commas) for column in columns}
            lines.append([rng.choice([name, label]), *(text for text, _ in cells.values())])
            meant |= {(name, column): value for column, (_, value) in cells.items() if value}
        text = rng.choice(["", "Table 3. Values at baseline\n\n"]) + pasted(lines, dialect)
        text += rng.choice(["", "\nNote: 2 values, at least, are assumed."])
        try:
            assert claims_in(text, scenarios) == meant, text
        except InputError:
            refused += bool(meant)
    assert refused <= (0 if dialect in ALWAYS_READ else 250)


REAL = {("beta", "low"): "0.50", ("beta", "high"): "1341", ("gamma", "mid"): "-0.90", ("gamma", "high"): "5.5e-5"}


@pytest.mark.needs("pdflatex with booktabs", "pdftotext")
def test_a_table_as_pdflatex_and_pdftotext_give_it(scenarios, tmp_path):
    table = (
        r"\begin{tabular}{l@{\qquad}r@{\qquad}r@{\qquad}r} \hline Model parameter & low & mid & high \\ \hline"
        r" $\beta$ & \textbf{0.50}$^{*}$ & & 1\,341 \\ $\gamma$ & -- & $-0.90$ & $5.5\times10^{-5}$ \\ \end{tabular}"
    )
    assert claims_in(table, scenarios) == REAL
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\pagestyle{{empty}}\begin{{document}}{table}\end{{document}}"
    )
    subprocess.run(["pdflatex", "-interaction=batchmode", "t.tex"], cwd=tmp_path, check=True, capture_output=True)
    text = subprocess.check_output(["pdftotext", "-layout", "t.pdf", "-"], cwd=tmp_path, encoding="utf-8")
    assert claims_in(text, scenarios) == REAL, text


def test_a_column_of_remarks_is_left_out_and_named(papers, tmp_path):
    table = {"csv": "Name,Value,Remarks\nbeta,0.5,fitted\ngamma,0.2,assumed", "formula": "{row}"}
    check = papers.run(model="sir", tables={"t": table})
    assert "2 reproduced" in check.out
    assert "left out the column 'Remarks'" in " ".join(check.out.split())

    (tmp_path / "points.csv").write_text("day,cases,Remarks\n1,15,checked\n5,120,")
    told = []
    assert read_points(tmp_path / "points.csv", told.append) == {"cases": [(1, 15), (5, 120)]}
    assert "left out the column 'Remarks'" in told[0]


def test_a_stored_mismatch_that_is_rounding_passes_with_a_note(command):
    check = command("check", CASES / "stored_mismatch/paper.yaml", "--json")
    assert check.status == 0
    assert "that verdict was corrected" in json.loads(check.out)[0]["note"]
