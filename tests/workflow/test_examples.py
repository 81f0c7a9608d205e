"""The examples of the manual, followed step by step in an empty folder.

A block after "Save … `name`:" or "Add … `name`:" goes into that file. A block of text is part of what the commands
before it print. Blocks with `make`, `pip` or `snakemake` need a clone, and other tests cover them.
"""

import csv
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
PAGES = ["papers", "models", "scenarios", "python", "notebooks", "method", "exports", "robustness", "../README"]


def follow(page, folder):
    """Gives the number of blocks that were run."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "MPLBACKEND": "agg"}
    printed, count = "", 0
    for verb, name, language, text in STEP.findall((ROOT / f"docs/{page}.md").read_text("utf-8")):
        if verb:
            with (folder / name).open("w" if verb == "Save" else "a", encoding="utf-8") as file:
                file.write(text)
        elif language == "text":
            assert " ".join(text.split()) in " ".join(printed.split())
        elif language in ("sh", "python") and not NEEDS_A_CLONE.search(text):
            command = ["sh", "-ec", text] if language == "sh" else [sys.executable, "-c", text]
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr[-3000:]
            printed = done.stdout + done.stderr
            count += 1
    return count


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_examples_work(page, tmp_path):
    assert follow(page, tmp_path) > 0


def test_the_tutorial_ends_with_a_site_of_its_own_and_the_rows_that_check_gave(tmp_path, assert_accessible):
    follow("tutorial", tmp_path)
    results = tmp_path / "study/results"
    with (results / "claims.csv").open(encoding="utf-8") as file:
        built = list(csv.DictReader(file))
    checked = subprocess.run(
        [sys.executable, "-m", "hivrepro", "check", "chitnis2008", "--search", "--json"],
        cwd=tmp_path / "study",
        capture_output=True,
        check=True,
    )
    assert [{key: str(value) for key, value in row.items()} for row in json.loads(checked.stdout)] == built
    assert [float(row["computed"]) for row in built[:2]] == pytest.approx([1.1266643, 4.4402227], abs=1e-7)
    made = ["figures/flows.png", "figures/branches.pdf", "data/shares.csv", "tables/table4.tex", "models/high.sbml"]
    assert all((results / "chitnis2008" / name).exists() for name in made)
    for page in ("index", "gallery", "mismatches", "ledger", "notebooks/chitnis2008"):
        assert not re.search(r"Hsieh|Kaur|\b0 (are|have)", (results / f"{page}.html").read_text("utf-8"))
    assert_accessible(results / "index.html")
