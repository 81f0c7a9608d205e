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

import hivrepro
from hivrepro.audit.statements import by_code
from hivrepro.audit.statements.sampling import Sampling
from hivrepro.inputs.folders.shipped import set_up
from hivrepro.inputs.schema import Settings
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.present.words.statements import on_statement

pytestmark = pytest.mark.slow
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


def key_paths(settings):
    """Every key, with the keys above it. Below `models` come the user's own names, which are left out."""
    paths = set()
    for key, value in settings.items():
        if isinstance(value, dict) and key != "models":
            paths |= {f"{key}.{below}" for below in key_paths(value)}
        else:
            paths.add(key)
    return paths


def read_json(path):
    return json.loads(path.read_text("utf-8"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory, hivrepro_run):
    """With a coarser map than its snapshot has, this build fails its check, and still writes all else."""
    folder = tmp_path_factory.mktemp("settings")
    set_up(folder / "config")
    (folder / "config/config.yaml").write_text(yaml.safe_dump(SETTINGS))
    hivrepro_run(folder, "all", "calibrate", succeeds=False)
    return folder


def test_no_key_is_left_out():
    shipped = yaml.safe_load((SHIPPED_CONFIG / "config.yaml").read_text("utf-8"))
    assert key_paths(SETTINGS) | {"strict"} == key_paths(shipped)
    assert {*SETTINGS, "strict", "what_ifs"} == set(Settings.model_fields)


def test_papers(folder):
    papers = [path.parent.name for path in folder.glob("results/*/values.json")]
    assert sorted(papers) == ["hsieh2004", "robustness"]
    index = (folder / "results/index.html").read_text("utf-8")
    assert "kaur" not in index.lower()


def test_formats_and_dpi(folder):
    assert {path.suffix for path in folder.glob("results/*/figures/*")} == {".png", ".svg"}
    image = Image.open(folder / "results/hsieh2004/figures/fig10.png")
    assert image.width == 432
    assert image.info["dpi"] == pytest.approx((60, 60), abs=0.5)


def test_map_points(folder, rows_of):
    assert len(rows_of(folder / "results/hsieh2004/data/fig09.csv")) == 21


def test_reach(folder):
    mismatches = read_json(folder / "results/evidence/mismatches.json")
    note = mismatches["hsieh2004"]["number/fig10_R0"]["search"]
    tried = re.search(r"We tried ([\d,]+)", note)[1]
    assert int(tried.replace(",", "")) < 5000  # The usual reach tries over 20,000.


def test_the_settings_of_the_theorems(folder, project):
    def evidence_with(seed):
        evidence = by_code.tested_by_code(
            project.paper("hsieh2004"), "remark_3_workers", Sampling(seed, samples=77, starts=9)
        )
        return on_statement(evidence)

    theorems = read_json(folder / "results/evidence/theorems.json")
    assert "Tested on 9 seeded" in theorems["hsieh2004/theorem_2"]["evidence"]
    evidence = theorems["hsieh2004/remark_3_workers"]["evidence"]
    assert evidence == evidence_with(seed=1)
    assert evidence != evidence_with(seed=2004)


def test_calibration(folder):
    calibration = read_json(folder / "results/calibration.json")
    assert calibration["seed"] == 5
    assert calibration["by_truth"]["the build's papers"]["false_trials"] == 3
    assert calibration["planted_trials"] == 2


def test_robustness(folder):
    points = np.load(folder / "results/sweeps/mine/points.npy")
    assert points.shape == (64, 2)

    # The points lie in the unit square, which RANGES stretches.
    beta_m22 = 0.01 * 1.0001 ** (2 * points[:, 0] - 1)
    p22 = 0.4 + 0.1 * points[:, 1]
    expected = hivrepro.sweep("hsieh2004/fig10", {"beta_m22": beta_m22, "p22": p22, "p21": 1 - p22})
    solved = np.load(folder / "results/sweeps/mine/solved.npy")
    np.testing.assert_allclose(solved[:, 0], expected["R0"])
    assert (folder / "logs/sweeps/mine/part2of2.log").exists()


def test_another_seed_gives_other_samples_and_another_split_the_same_bytes(folder, hivrepro_run, tmp_path):
    def solved_with(setting):
        hivrepro_run(tmp_path, "sweeps", "--config", f"robustness={setting}")
        return (tmp_path / "results/sweeps/mine/solved.npy").read_bytes()

    shutil.copytree(folder / "config", tmp_path / "config")
    first = (folder / "results/sweeps/mine/solved.npy").read_bytes()
    assert solved_with("{jobs: 1}") == first
    assert solved_with("{seed: 4}") != first


def hide_simulators(folder):
    """Fill a folder so that, as PATH and as PYTHONPATH, it offers all that there is but the simulators."""
    programs = set()
    for on_path in os.get_exec_path():
        programs |= {path.name for path in Path(on_path).glob("*")}
    for name in programs - {"xppaut"}:
        (folder / name).symlink_to(shutil.which(name) or "missing")
    (folder / "sitecustomize.py").write_text("import sys\nsys.modules.update(roadrunner=None, tellurium=None)")


def test_require_simulators(checkout, tmp_path):
    tools = tmp_path / "bin"
    tools.mkdir()
    hide_simulators(tools)
    checkout.environment = checkout.environment | {"PATH": str(tools), "PYTHONPATH": str(tools)}

    assert "XPPAUT, trajectory: not run" in checkout.snakemake("crosscheck")
    printed = checkout.snakemake("crosscheck", "--config", "require_simulators=true", succeeds=False)
    assert "XPPAUT is required" in printed
