"""A folder that the first release made, built by this one."""

import csv
import json
import shutil
from pathlib import Path

from hivrepro.inputs.yaml_file import read_yaml

STORED = Path(__file__).parents[1] / "stored" / "format1" / "folder"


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
    assert "35 reproduced, 31 explained" in printed
    (notice,) = (line for line in printed.splitlines() if "newer files" in line)
    assert "published/kaur2014.yaml (never edited)" in notice
    assert "published/hsieh2006.yaml (edited): yours stays in force" in notice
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
