"""docs/tutorial.md, followed step by step."""

import csv
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from hivrepro.paths import ROOT

STEP = re.compile(r"(?:(Save|Add)[^`]*`([^`]+)`:\n\n)?```(sh|yaml)\n(.*?)```", re.DOTALL)


def test_a_fourth_paper_takes_three_files(tmp_path):
    environment, printed = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}, []
    for verb, path, language, text in STEP.findall((ROOT / "docs/tutorial.md").read_text("utf-8")):
        if language == "yaml":
            with (tmp_path / path).open("w" if verb == "Save" else "a") as file:
                file.write(text)
        else:
            done = subprocess.run(["sh", "-ec", text], cwd=tmp_path, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr[-3000:]
            printed.append(done.stdout)

    _, first, last = printed
    assert "Add to numbers.R0: expect: not_reproduced, ours: 3.92482" in first
    assert "Every verdict" not in first
    assert "Every verdict and figure is as config expects" in last
    results = tmp_path / "study/results"
    with (results / "claims.csv").open(encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    assert float(row["computed"]) == pytest.approx(3.924817, abs=1e-6)
    assert "enough to cover the gap: dI = 0.105" in row["note"]
    with (results / "lou2009/data/course.csv").open() as file:
        at_ten = next(row for row in csv.DictReader(file) if row["year"] == "10")
    assert [float(at_ten[name]) for name in ("It", "Iv", "Ib")] == pytest.approx(
        [407_501.8, 3_726_172, 730_490.3], rel=1e-6
    )
    made = [
        "figures/flows.png",
        "figures/prevention.pdf",
        "models/halved.sbml",
        "lou2009.omex",
        "../notebooks/lou2009.html",
    ]
    assert all((results / "lou2009" / name).exists() for name in made)
    assert "hsieh" not in (results / "index.html").read_text("utf-8").lower()
