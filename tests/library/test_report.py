"""The report for a paper's authors, and `hivrepro.check`."""

import json
import re
import time
from pathlib import Path

import pytest

import hivrepro
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.present.ledger import ledger, quick_check

CASES = Path(__file__).parent / "cases" / "papers"


@pytest.fixture
def report(papers):
    def of_paper(**keys):
        path = papers.folder / "report.md"
        assert papers.run("--report", path, **keys).status == 0
        return path.read_text("utf-8")

    return of_paper


def test_it_shows_the_users_assumptions_and_the_papers_labels_and_claims_nothing_of_the_typing(command, tmp_path):
    command("check", CASES / "report_wording/paper.yaml", "--report", tmp_path / "report.md")
    text = (tmp_path / "report.md").read_text("utf-8")
    assert "The paper prints no initial state. We assumed I = 10." in text
    assert "Table 1, own, peak(I)" in text
    assert not re.search("typed in|t1_|…", text)


def test_it_counts_what_agrees_and_what_differs_and_says_when_the_sign_does(report):
    numbers = {
        "right": {"formula": "beta", "printed": "0.5"},
        "near": {"formula": "N", "printed": "1,004", "approximate": True},
        "turned": {"formula": "gamma", "printed": "-0.2"},
    }
    text = report(model="sir", numbers=numbers)
    assert "2 agree with what we get and 1 differs" in text
    assert "the sign differs" in text
    assert "gap +200%" not in text


def test_it_has_no_advice_for_the_typist(report):
    numbers = {
        "twice": {"formula": "100 * gamma", "printed": "20%"},
        "comma": {"formula": "10 / 3", "printed": "3,333"},
    }
    statements = {"untested": {"quantity": "A lemma"}, "word": {"of": "base", "holds": "equilibrium(R0) > 1"}}
    text = report(model="sir", numbers=numbers, statements=statements)
    assert "the percent counts twice" in text
    assert not re.search(r"(?i)\b(write|leave out|give it|say so|--search)\b", text)


def test_equal_sides_are_called_equal(report):
    text = report(model="sir", statements={"strict": {"holds": "R0 > beta / gamma"}})
    assert "R0 and beta/gamma are equal, at 2.5" in text


def test_check_gives_the_rows_of_the_command(papers):
    claims = {"numbers": {"level": {"formula": "R0", "printed": "2.6", "expect": "reproduced"}}}
    printout = papers.run("--json", model="sir", **claims)
    table = hivrepro.check(papers.folder / "paper.yaml")
    assert list(table.columns) == list(ledger.COLUMNS)
    assert table.to_dict("records") == json.loads(printout.out)
    assert printout.status == 1
    assert table.attrs["unexpected"][1] in printout.err
    with pytest.raises(hivrepro.InputError, match="did you mean 'kaur2014'"):
        hivrepro.check("kaur2013")


@pytest.mark.parametrize("is_interrupted", [False, True])
def test_the_verdicts_come_first_where_the_mismatches_take_long(papers, monkeypatch, is_interrupted):
    def slowly(_self, _claim, mismatch):
        if is_interrupted:
            raise KeyboardInterrupt
        time.sleep(0.2)
        return mismatch

    monkeypatch.setattr(Causes, "behind", slowly)
    monkeypatch.setattr(quick_check, "_PATIENCE", 60 if is_interrupted else 0)
    printout = papers.run(model="sir", numbers={"level": {"formula": "R0", "printed": "2.6"}})
    assert "level: printed 2.6, ours 2.500" in printout.err
    assert printout.status == (130 if is_interrupted else 0)
