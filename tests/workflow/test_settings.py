"""Every key of config.yaml is changed, and its effect is seen in an output.

test_check.py has `strict`, and test_rules.py has `preload` and `notebook_inputs`.
"""

import json
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from PIL import Image

from hivrepro.inputs.folders.shipped import set_up
from hivrepro.inputs.schema import Settings
from hivrepro.paths import SHIPPED_CONFIG

RANGES = {
    "base": "hsieh2004/fig10",
    "within_factor": {"beta_m22": 1.0001},
    "between": {"p22": [0.4, 0.5]},
    "one_minus": {"p21": "p22"},
}
SETTINGS = {
    "format": 1,
    "papers": ["hsieh2004"],
    "require_simulators": True,
    "preload": True,
    "notebook_inputs": {},
    "figures": {"formats": ["svg"], "dpi": 60},
    "notebooks": {
        "hsieh2004": {"map_points": 21},
        "mismatches": {"reach": 1.01},
        "theorems": {"seed": 1, "samples": 77, "starts": 9},
    },
    "calibration": {"seed": 5, "false_values": 3, "planted": 2},
    "robustness": {"seed": 3, "samples": 16, "jobs": 2, "models": {"mine": RANGES}},
}


def keys(tree):
    return {
        (key, *rest)
        for key, value in tree.items()
        for rest in (keys(value) if isinstance(value, dict) and key != "models" else [()])
    }


@pytest.fixture(scope="module")
def folder(tmp_path_factory, hivrepro_run):
    """With a coarser map than its snapshot has, this build fails its check, and still writes all else."""
    folder = tmp_path_factory.mktemp("settings")
    set_up(folder / "config")
    (folder / "config/config.yaml").write_text(yaml.safe_dump(SETTINGS))
    (folder / "printed").write_text(hivrepro_run(folder, "all", "calibrate", succeeds=False))
    return folder


def test_no_key_is_left_out():
    assert keys(SETTINGS) | {("strict",)} == keys(yaml.safe_load((SHIPPED_CONFIG / "config.yaml").read_text("utf-8")))
    assert {*SETTINGS, "strict"} == set(Settings.model_fields)


def test_papers(folder):
    assert [path.parent.name for path in folder.glob("results/*/values.json")] == ["hsieh2004"]
    assert "kaur" not in (folder / "results/index.html").read_text("utf-8").lower()


def test_formats_and_dpi(folder):
    assert {path.suffix for path in folder.glob("results/*/figures/*")} == {".png", ".svg"}
    image = Image.open(folder / "results/hsieh2004/figures/fig10.png")
    assert (image.width, round(image.info["dpi"][0])) == (432, 60)


def test_the_notebooks_settings(folder, project):
    from hivrepro.audit.statements.evidence import Trial
    from hivrepro.audit.statements.trials import try_statement

    assert len((folder / "results/hsieh2004/data/fig09.csv").read_text().splitlines()) == 22
    note = json.loads((folder / "results/evidence/mismatches.json").read_text("utf-8"))["hsieh2004"]["number/fig10_R0"][
        "note"
    ]
    assert int(re.search(r"Tried: ([\d,]+)", note)[1].replace(",", "")) < 5000  # The usual reach tries over 20,000.
    found = json.loads((folder / "results/evidence/theorems.json").read_text("utf-8"))
    assert "Tested on 9 seeded" in found["hsieh2004/theorem_2"]["evidence"]
    by_seed = [
        try_statement(Trial(project, "hsieh2004", seed, 77, 9), "remark_3_workers").evidence for seed in (1, 2004)
    ]
    assert found["hsieh2004/remark_3_workers"]["evidence"] == by_seed[0] != by_seed[1]


def test_calibration(folder):
    found = json.loads((folder / "results/calibration.json").read_text())
    assert (found["seed"], found["by_truth"]["the build's papers"]["false_trials"], found["planted_trials"]) == (
        5,
        3,
        2,
    )


def test_robustness(folder):
    import hivrepro

    points, solved = (np.load(folder / f"results/sweeps/mine/{name}.npy") for name in ("points", "solved"))
    p22 = 0.4 + 0.1 * points[:, 1]
    sets = {"beta_m22": 0.01 * 1.0001 ** (2 * points[:, 0] - 1), "p22": p22, "p21": 1 - p22}
    assert points.shape == (64, 2)
    np.testing.assert_allclose(solved[:, 0], hivrepro.sweep("hsieh2004/fig10", sets)["R0"])
    assert (folder / "logs/sweeps/mine/part2of2.log").exists()


def test_another_seed_gives_other_samples_and_another_split_the_same_bytes(folder, hivrepro_run, tmp_path):
    shutil.copytree(folder / "config", tmp_path / "config")
    first = (folder / "results/sweeps/mine/solved.npy").read_bytes()
    for change, same in (("{jobs: 1}", True), ("{seed: 4}", False)):
        hivrepro_run(tmp_path, "sweeps", "--config", f"robustness={change}")
        assert ((tmp_path / "results/sweeps/mine/solved.npy").read_bytes() == first) == same


def test_require_simulators(checkout, tmp_path, monkeypatch):
    (tools := tmp_path / "bin").mkdir()
    for name in {path.name for folder in os.get_exec_path() for path in Path(folder).glob("*")} - {"xppaut"}:
        (tools / name).symlink_to(shutil.which(name) or "missing")
    (tools / "sitecustomize.py").write_text("import sys\nsys.modules.update(roadrunner=None, tellurium=None)")
    for variable in ("PATH", "PYTHONPATH"):
        monkeypatch.setitem(checkout.environment, variable, str(tools))
    assert "XPPAUT, trajectory: not run" in checkout.snakemake("crosscheck")
    printed = checkout.snakemake("crosscheck", "--config", "require_simulators=true", succeeds=False)
    assert "XPPAUT is required" in printed
