"""A scenario written out as the keys of a file, so that it runs with nothing but its model."""

import os
from pathlib import Path
from typing import Any

from hivrepro.audit.evidence import Counterexample
from hivrepro.inputs.paper import Paper
from hivrepro.model.model import Model
from hivrepro.model.printing import as_text
from hivrepro.model.scenario import Change, Scenario
from hivrepro.paths import SHIPPED_CONFIG


def of_counterexample(paper: Paper, example: Counterexample) -> dict[str, Any]:
    """For a file beside the paper's, or an entry of its `scenarios`."""
    keys = in_full(example.scenario, paper.file.parent)
    if example.is_narrow and "set" in keys:
        keys["set"] = {name: _not_rounded(value) for name, value in keys["set"].items()}
    return keys


def in_full(scenario: Scenario, folder: Path) -> dict[str, Any]:
    def given(values: dict[str, float]) -> dict[str, float]:
        return {name: value for name, value in values.items() if name not in scenario.derived}

    keys = {
        "model": name_of_model(scenario.model, folder),
        "set": given(scenario.parameters),
        "initial": given(scenario.initial),
        "years": scenario.years,
        "changes": list(map(_of_change, scenario.changes)),
    }
    return {key: value for key, value in keys.items() if value}


def name_of_model(model: Model, folder: Path) -> str:
    """How a file in this folder names it: by its name if it is in config/models, and else by its path."""
    file = model.files[0].resolve()
    folder = folder.resolve()
    is_shipped = file.parent == SHIPPED_CONFIG / "models"
    is_in_same_config = folder.name in ("papers", "scenarios") and file.parent == folder.parent / "models"
    if is_shipped or is_in_same_config:
        return model.name
    return Path(os.path.relpath(file, folder)).as_posix()


def _of_change(change: Change) -> dict[str, Any]:
    parts = {
        "set": change.set,
        "scale": change.scale,
        "add": {name: as_text(gain) for name, gain in change.add.items()},
    }
    return {"at": change.at} | {key: values for key, values in parts.items() if values}


def _not_rounded(value: float) -> float | str:
    """With zeros that show it, or rounding in print could be taken to account for a narrow gap."""
    padded = f"{value:#.9g}"
    return padded if float(padded) == value else value
