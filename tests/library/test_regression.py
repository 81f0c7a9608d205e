"""A failed check says what moved, and a test of a printed number fails when its value does."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from hivrepro.inputs.folders.shipped import set_up
from hivrepro.inputs.project import Project
from hivrepro.paths import ROOT
from hivrepro.present.ledger.quick_check import quick_check
from hivrepro.present.ledger.regression import regression
from hivrepro.present.ledger.rows import Row


@pytest.fixture
def rows(project):
    """Three numbers, as config expects them."""
    claims = [project.paper("hsieh2004").claims[f"number/{key}"] for key in ("fig10_f_phi", "fig10_R0", "fig11_R0")]
    return [
        Row(
            claim.spec.expect,
            float(claim.spec.ours or claim.spec.printed),
            paper="hsieh2004",
            claim=claim,
            spec=claim.spec,
        )
        for claim in claims
    ]


def test_moved_values_come_largest_first_and_a_mere_change_of_verdict_is_a_count(project, rows):
    assert regression(project, rows, [], strict=False) == []
    small, large, still = rows
    spoilt = [
        replace(small, computed=0.45, verdict="not_reproduced"),
        replace(large, computed=2.0),
        replace(still, verdict="explained"),
    ]
    text = "\n".join(regression(project, spoilt, ["a cause"], strict=False))
    assert re.findall(r"number/(\w+)", text) == ["fig10_R0", "fig10_f_phi"]
    assert "fig10_R0: printed 5.9697, recorded 5.7475, now 2.00000 (−65%)" in text
    assert "gives another verdict to 1 value that did not move" in text
    assert "a cause" not in text
    assert "renew" not in text


def test_a_changed_verdict_is_named_where_nothing_else_explains_the_failure(project, rows):
    lines = regression(project, [replace(rows[1], verdict="explained")], [], strict=False)
    assert "  hsieh2004/number/fig10_R0: recorded as not_reproduced, now explained" in lines


def test_the_edited_copy_of_a_shipped_file_is_named(tmp_path, edit):
    set_up(tmp_path)
    edit(tmp_path / "papers/kaur2014.yaml", "mu: 0.0743", "mu: 0.0744")
    lines = quick_check(Project(tmp_path, ["kaur2014"]), "kaur2014", search=False).faults
    at = lines.index("These config files differ from what hivrepro ships:")
    assert lines[at + 1 : at + 3] == [f"  {tmp_path / 'papers/kaur2014.yaml'}", ""]


def run_published(root, selection):
    command = [sys.executable, "-m", "pytest", "-ra", "tests/test_published.py", "-k", selection]
    environment = os.environ | {"PYTHONPATH": str(root / "workflow"), "COLUMNS": "300"}
    return subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True).stdout


def test_a_known_mismatch_tells_its_values_in_a_line_and_really_fails_once_it_moves(tmp_path, edit):
    for name in ("config", "workflow"):
        shutil.copytree(ROOT / name, tmp_path / name)
    (tmp_path / "tests").mkdir()
    shutil.copy(ROOT / "tests/test_published.py", tmp_path / "tests")
    assert "printed 5.9697, ours 5.7475, gap −3.7%: " in run_published(tmp_path, "fig10_R0-5.9697")

    edit(tmp_path / "config/published/hsieh2004.yaml", "ours: 5.7475", "ours: 5.7476")
    printed = run_published(tmp_path, "fig10_R0-5.9697")
    assert "moved: recorded 5.7476, now 5.7475" in printed
    assert "1 failed" in printed
