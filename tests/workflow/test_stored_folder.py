"""Folders that earlier releases made, built by this one."""

import json
import shutil
from pathlib import Path

import pytest

from hivrepro.inputs.formats.yaml_file import read_yaml

pytestmark = pytest.mark.slow

STORED = Path(__file__).parents[1] / "stored" / "format1" / "folder"
WITH_OWN_PAPER = STORED.with_name("release_0eff08b")


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def leave_traces_of_use(folder):
    """Edited files, a profile of the user's own, and results that no job has on record."""
    append(folder / "config/published/hsieh2006.yaml", "# mine\n")
    append(folder / "config/papers/hsieh2004.yaml", "# mine\n")
    append(folder / "config/snapshots/hsieh2006.json", " ")

    profile = folder / "profiles/default/config.yaml"
    profile.parent.mkdir(parents=True)
    profile.write_text("printshellcmds: false")

    summary = folder / "results/scenarios/deleted/summary.json"
    summary.parent.mkdir(parents=True)
    summary.write_text(json.dumps({"R0": 1}))


def stored_ids():
    """The ledger ids of the claims in the stored folder."""
    ids = set()
    for path in STORED.glob("config/published/*"):
        claims = read_yaml(path)
        for kind in ("number", "outcome", "statement"):
            ids |= {f"{path.stem}/{kind}/{key}" for key in claims[f"{kind}s"]}
    return ids


def test_the_folder_builds_with_every_id_and_none_of_its_files_is_touched(hivrepro_run, contents, rows_of, tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "study")
    leave_traces_of_use(folder)
    before = contents(folder / "config")

    printed = hivrepro_run(folder)
    assert "35 reproduced, 19 explained" in printed
    assert contents(folder / "config") == before
    assert (folder / "results/scenarios/deleted/summary.json").exists()

    (notice,) = [line for line in printed.splitlines() if "newer files" in line]
    never_edited, _, edited = notice.partition("(never edited)")
    assert "published/kaur2014.yaml" in never_edited
    assert "published/hsieh2006.yaml" in edited.partition("(edited): yours")[0]

    # Our quiet profile is in force beneath theirs.
    assert "Output files:" not in printed
    assert "    output: " not in printed

    ids = {row["id"] for row in rows_of(folder / "results/claims.csv")}
    assert len(stored_ids()) == 159
    assert stored_ids() <= ids
    assert "kaur2014/statement/e1_unique" in ids
    assert "hsieh2006/statement/every_route" not in ids


def test_a_folder_with_the_users_own_model_scenarios_and_paper_builds_whole(hivrepro_run, contents, rows_of, tmp_path):
    def summary_of(scenario):
        path = tmp_path / "results/scenarios" / scenario / "summary.json"
        return json.loads(path.read_text())

    shutil.copytree(WITH_OWN_PAPER / "config", tmp_path / "config")
    before = contents(tmp_path / "config")
    assert "Every verdict and figure is as config expects" in hivrepro_run(tmp_path)
    assert contents(tmp_path / "config") == before

    ledger = {row["id"]: row for row in rows_of(tmp_path / "results/claims.csv")}
    for released in rows_of(WITH_OWN_PAPER / "ledger_ids.csv"):
        assert released["id"] in ledger
    assert float(ledger["lou2009/number/R0"]["computed"]) == pytest.approx(3.924817, abs=1e-6)
    assert summary_of("prevention")["averted"] == pytest.approx(3271024.3)
    assert summary_of("waning")["equilibrium"] == pytest.approx({"S": 400, "I": 120, "R": 480})


@pytest.mark.parametrize("release", ["105b17e", "1b6b657"])
def test_a_paper_in_one_file_keeps_its_ids_verdicts_and_snapshot(hivrepro_run, contents, rows_of, tmp_path, release):
    stored = STORED.with_name(f"release_{release}")
    shutil.copytree(stored / "config", tmp_path / "config")
    before = contents(tmp_path / "config")
    assert "Every verdict and figure is as config expects" in hivrepro_run(tmp_path)
    assert contents(tmp_path / "config") == before

    ledger = {row["id"]: row for row in rows_of(tmp_path / "results/claims.csv")}
    for released in rows_of(stored / "verdicts.csv"):
        assert released.items() <= ledger[released["id"]].items()
