"""The examples of the manual, followed step by step in an empty folder.

A block after "Save … `name`:" or "Add … `name`:" goes into that file. A block of text is part of what the commands
before it print. Blocks with `make`, `pip` or `snakemake` need a clone, and other tests cover them.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from hivrepro.paths import ROOT

STEP = re.compile(r"(?:(Save|Add)[^`]*`([^`]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
NEEDS_A_CLONE = re.compile(r"^(make|pip|snakemake|sudo|papermill) ?|^hivrepro run study *(#|$)", re.MULTILINE)
PAGES = ["papers", "models", "scenarios", "python", "notebooks", "method"]
SLOW_PAGES = [pytest.param(page, marks=pytest.mark.slow) for page in ("exports", "robustness")]
FILE_MODES = {"Save": "w", "Add": "a"}
INTERPRETERS = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}
TUTORIAL_MAKES = [
    "figures/flows.png",
    "figures/branches.pdf",
    "data/shares.csv",
    "tables/table4.tex",
    "models/high.sbml",
]


def on_one_line(text):
    return " ".join(text.split())


@pytest.fixture
def follow(run, tmp_path):
    """A function that follows a page in tmp_path, and gives the number of blocks that it ran."""
    programs = Path(sys.executable).parent
    environment = os.environ | {"PATH": f"{programs}:{os.environ['PATH']}", "MPLBACKEND": "agg"}

    def follow_page(page):
        markdown = (ROOT / f"docs/{page}.md").read_text("utf-8")
        printed = ""
        blocks_run = 0
        for verb, file_name, language, block in STEP.findall(markdown):
            if verb:
                with (tmp_path / file_name).open(FILE_MODES[verb], encoding="utf-8") as file:
                    file.write(block)
            elif language == "text":
                assert on_one_line(block) in on_one_line(printed)
            elif language in INTERPRETERS and not NEEDS_A_CLONE.search(block):
                printed = run(*INTERPRETERS[language], block, cwd=tmp_path, env=environment)
                blocks_run += 1
        return blocks_run

    return follow_page


@pytest.mark.parametrize("page", PAGES + SLOW_PAGES)
def test_a_pages_examples_work(page, follow):
    assert follow(page) > 0


@pytest.mark.slow
def test_the_tutorial_ends_with_a_site_of_its_own_and_the_rows_that_check_gave(
    follow, tmp_path, rows_of, assert_accessible
):
    follow("tutorial")
    study = tmp_path / "study"
    results = study / "results"
    built_rows = rows_of(results / "claims.csv")
    r0_values = [
        float(row["computed"]) for row in built_rows if row["id"].endswith(("threshold_low_R0", "threshold_high_R0"))
    ]
    assert r0_values == pytest.approx([1.1266643, 4.4402227], abs=1e-7)

    check = [sys.executable, "-m", "hivrepro", "check", "chitnis2008", "--search", "--json"]
    checked_rows = json.loads(subprocess.check_output(check, cwd=study))
    for checked, built in zip(checked_rows, built_rows, strict=True):
        as_text = {column: str(value) for column, value in checked.items()}
        assert as_text == built

    for name in TUTORIAL_MAKES:
        assert (results / "chitnis2008" / name).exists()
    for page in ("index", "gallery", "mismatches", "ledger", "notebooks/chitnis2008"):
        html = (results / f"{page}.html").read_text("utf-8")
        assert not re.search(r"Hsieh|Kaur|\b0 (are|have)", html)
    assert_accessible(results / "index.html")
