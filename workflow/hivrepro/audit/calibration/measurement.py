"""The whole calibration: which trials are run, and the shares that come of them."""

import math
import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from tqdm import tqdm

from hivrepro.audit.calibration.made_up import TRUTHS, MadeUpPaper
from hivrepro.audit.calibration.real import RealPaper
from hivrepro.audit.calibration.trials import Planted, WithoutSlip
from hivrepro.audit.causes import rule
from hivrepro.audit.causes.report import Causes
from hivrepro.inputs.project import Project

MODELS = Path(__file__).with_name("models")
"""Those that are reported on. The rule was set on the ones in its folder development."""
_PAPERS_FOR_A_FALSE_VALUE = 0.3
"""Made-up papers of each truth, for each false value in the real papers."""
_TRIALS_ON_ONE_PAPER = 7
_PLANTED_IN_REAL_PAPERS = 0.2

_Trials = list[WithoutSlip | Planted]


def calibrate(
    project: Project,
    seed: int,
    false_values: int,
    planted: int,
    reach: float,
    processes: int = 1,
    models: Path = MODELS,
) -> dict[str, Any]:
    """Each task has its own random stream, so the result does not depend on `processes`."""
    sizes = [sum(own.is_mismatch for own in Causes(project, paper).numbers.values()) for paper in project.papers]
    real = [paper for paper, size in zip(project.papers, sizes, strict=True) if size]
    in_real = int(_PLANTED_IN_REAL_PAPERS * planted) if real else 0
    false_counts = _shared_out(false_values, [math.sqrt(size) for size in sizes if size])
    tasks = [
        partial(_on_real_paper, project.folder, paper, reach, [seed, 0, index], count, turns)
        for index, (paper, count, turns) in enumerate(zip(real, false_counts, _turns(in_real, len(real)), strict=True))
    ]
    paths = sorted(models.glob("*.yaml"))
    of_each_truth = math.ceil(_PAPERS_FOR_A_FALSE_VALUE * false_values)
    papers = len(paths) * math.ceil(of_each_truth / _TRIALS_ON_ONE_PAPER / len(paths))
    for index, (count, turns) in enumerate(
        zip(_shared_out(of_each_truth, [1] * papers), _turns(planted - in_real, papers), strict=True)
    ):
        tasks.append(partial(_on_made_up_paper, paths[index % len(paths)], reach, [seed, 1, index], count, turns))
    every = [trial for trials in _results(tasks, processes) for trial in trials]
    return _summary(every) | {"seed": seed, "chance_limit": rule.CHANCE_LIMIT}


def _on_real_paper(config: Path, name: str, reach: float, seed: list[int], false_values: int, turns: range) -> _Trials:
    paper = RealPaper(Causes(Project(config), name, reach), np.random.default_rng(seed))
    return [*paper.without_slip(false_values), *(trial for turn in turns for trial in paper.planted(turn))]


def _on_made_up_paper(model: Path, reach: float, seed: list[int], count: int, turns: range) -> _Trials:
    with TemporaryDirectory() as folder:
        paper = MadeUpPaper(model, Path(folder), reach, np.random.default_rng(seed))
        without_slip = [trial for truth in TRUTHS * count for trial in paper.without_slip(truth)]
        return [*without_slip, *(trial for turn in turns for trial in paper.planted(turn))]


def _results(tasks: Sequence[Callable[[], _Trials]], processes: int) -> list[_Trials]:
    progress = partial(tqdm, desc="Calibrating", unit=" papers", delay=5, mininterval=10)
    if processes == 1:
        return [task() for task in progress(tasks)]
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
        return [future.result() for future in progress([pool.submit(task) for task in tasks])]


def _shared_out(total: int, weights: Sequence[float]) -> list[int]:
    ends = np.rint(total * np.cumsum(weights) / (sum(weights) or 1)).astype(int)
    return np.diff(ends, prepend=0).tolist()


def _turns(total: int, parts: int) -> list[range]:
    return [range(part * total // parts, (part + 1) * total // parts) for part in range(parts)]


def _summary(every: _Trials) -> dict[str, Any]:
    false = [trial for trial in every if isinstance(trial, WithoutSlip)]
    planted = [trial for trial in every if isinstance(trial, Planted)]
    truths = dict.fromkeys(trial.truth for trial in false)
    kinds = sorted({trial.kind for trial in planted})
    return {
        **_of_false(false),
        **_of_planted(planted),
        "clear_slips": _of_planted([trial for trial in planted if trial.is_clear]),
        "by_truth": {truth: _of_false([trial for trial in false if trial.truth == truth]) for truth in truths},
        "planted_by_kind": {kind: _of_planted([trial for trial in planted if trial.kind == kind]) for kind in kinds},
    }


def _of_false(trials: Sequence[WithoutSlip]) -> dict[str, Any]:
    mismatches = sum(trial.mismatches for trial in trials)
    return {
        "false_explained": _share(sum(trial.false_causes for trial in trials), mismatches),
        "papers_falsely_explained": _share(sum(trial.false_causes > 0 for trial in trials), len(trials)),
        "false_trials": mismatches,
        "papers": len(trials),
    }


def _of_planted(trials: Sequence[Planted]) -> dict[str, Any]:
    explained = sum(trial.explained for trial in trials)
    return {
        "planted_found": _share(sum(trial.found for trial in trials), len(trials)),
        "planted_explained": _share(explained, len(trials)),
        "right_cause": _share(sum(trial.right_cause for trial in trials), explained),
        "planted_trials": len(trials),
    }


def _share(part: int, whole: int) -> float | None:
    return part / whole if whole else None
