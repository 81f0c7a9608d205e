"""Folders that earlier releases made, built by this one."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from hivrepro.inputs.formats.yaml_file import read_yaml

STORED = Path(__file__).parents[1] / "stored" / "format1" / "folder"
WITH_OWN_PAPER = STORED.with_name("release_0eff08b")


def test_the_folder_builds_with_every_id_and_none_of_its_files_is_touched(hivrepro_run, contents, tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "study")
    for name in ("published/hsieh2006.yaml", "papers/hsieh2004.yaml", "snapshots/hsieh2006.json"):
        with (folder / "config" / name).open("a") as file:
            file.write("# mine\n" if name.endswith("yaml") else " ")
    (folder / "profiles/default").mkdir(parents=True)
    (folder / "profiles/default/config.yaml").write_text("printshellcmds: false")
    (left := folder / "results/scenarios/deleted").mkdir(parents=True)
    (left / "summary.json").write_text(json.dumps({"R0": 1}))
    before = contents(folder / "config")

    printed = hivrepro_run(folder)
    assert "35 reproduced, 19 explained" in printed
    (notice,) = (line for line in printed.splitlines() if "newer files" in line)
    never_edited, _, edited = notice.partition("(never edited)")
    assert "published/kaur2014.yaml" in never_edited
    assert "published/hsieh2006.yaml (edited): yours stays in force" in edited
    assert "Output files:" not in printed and "    output: " not in printed  # Our profile is in force beneath theirs.
    assert contents(folder / "config") == before
    assert not left.exists()
    with (folder / "results/claims.csv").open(encoding="utf-8") as file:
        ids = {row["id"] for row in csv.DictReader(file)}
    stored = {path.stem: read_yaml(path) for path in STORED.glob("config/published/*")}
    old = {
        f"{paper}/{kind}/{key}"
        for paper in stored
        for kind in ("number", "outcome", "statement")
        for key in stored[paper][f"{kind}s"]
    }
    assert len(old) == 159
    assert old <= ids
    assert "kaur2014/statement/e1_unique" in ids
    assert "hsieh2006/statement/every_route" not in ids


def test_a_folder_with_the_users_own_model_scenarios_and_paper_builds_whole(hivrepro_run, contents, tmp_path):
    shutil.copytree(WITH_OWN_PAPER / "config", tmp_path / "config")
    before = contents(tmp_path / "config")
    assert "Every verdict and figure is as config expects" in hivrepro_run(tmp_path)
    assert contents(tmp_path / "config") == before
    with (tmp_path / "results/claims.csv").open(encoding="utf-8") as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    assert set((WITH_OWN_PAPER / "ledger_ids.csv").read_text().split()[1:]) <= rows.keys()
    assert float(rows["lou2009/number/R0"]["computed"]) == pytest.approx(3.924817, abs=1e-6)
    summaries = {path.parent.name: json.loads(path.read_text()) for path in tmp_path.glob("results/*/*/summary.json")}
    assert summaries["prevention"]["averted"] == pytest.approx(3271024.3)
    assert summaries["waning"]["equilibrium"] == pytest.approx({"S": 400, "I": 120, "R": 480})
