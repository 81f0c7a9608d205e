"""The whole calibration: which trials are run, and the shares that come of them."""

import math
import multiprocessing
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from tqdm import tqdm

from calibration.made_up import TRUTHS, MadeUpPaper
from calibration.real import RealPaper
from calibration.scoring import Planted, WithoutSlip
from hivrepro.audit.causes import rule
from hivrepro.audit.computed import Computed
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.inputs.project import Project

MODELS = Path(__file__).with_name("models")
"""Those that are reported on. The rule was set on the ones in its folder development."""
_PAPERS_FOR_A_FALSE_VALUE = 0.3
"""Made-up papers of each truth, for each false value in the real papers."""
_TRIALS_ON_ONE_PAPER = 7
_PLANTED_IN_REAL_PAPERS = 0.2

_Trials = list[WithoutSlip | Planted]


_Task = Callable[[], _Trials]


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
    mismatches = _mismatches_by_paper(project)
    planted_in_real = int(_PLANTED_IN_REAL_PAPERS * planted) if mismatches else 0
    tasks = _tasks_on_real_papers(project, mismatches, seed, reach, false_values, planted_in_real)
    tasks += _tasks_on_made_up_papers(models, seed, reach, false_values, planted - planted_in_real)

    trials = []
    for of_task in _results(tasks, processes):
        trials += of_task
    return _summary(trials) | {"seed": seed, "chance_limit": rule.CHANCE_LIMIT}


def _mismatches_by_paper(project: Project) -> dict[str, int]:
    """For the papers that have any."""
    counts = {}
    for paper in project.papers:
        numbers = Causes(Computed(project.paper(paper))).numbers.values()
        count = sum(number.is_mismatch for number in numbers)
        if count:
            counts[paper] = count
    return counts


def _tasks_on_real_papers(
    project: Project, mismatches: dict[str, int], seed: int, reach: float, false_values: int, planted: int
) -> list[_Task]:
    """One for each paper. A paper's share of the false values grows as the root of its count of mismatches."""
    counts = _shared_out(false_values, [math.sqrt(count) for count in mismatches.values()])
    turns = _turns(planted, len(mismatches))
    tasks: list[_Task] = []
    for index, paper in enumerate(mismatches):
        stream = [seed, 0, index]
        tasks.append(partial(_on_real_paper, project.folder, paper, reach, stream, counts[index], turns[index]))
    return tasks


def _tasks_on_made_up_papers(models: Path, seed: int, reach: float, false_values: int, planted: int) -> list[_Task]:
    """One for each paper, with equally many papers on each model."""
    paths = sorted(models.glob("[!.]*.yaml"))
    trials_of_each_truth = math.ceil(_PAPERS_FOR_A_FALSE_VALUE * false_values)
    papers_on_each_model = math.ceil(trials_of_each_truth / _TRIALS_ON_ONE_PAPER / len(paths))
    model_of_paper = paths * papers_on_each_model

    counts = _shared_out(trials_of_each_truth, [1] * len(model_of_paper))
    turns = _turns(planted, len(model_of_paper))
    tasks: list[_Task] = []
    for index, model in enumerate(model_of_paper):
        stream = [seed, 1, index]
        tasks.append(partial(_on_made_up_paper, model, reach, stream, counts[index], turns[index]))
    return tasks


def _on_real_paper(config: Path, name: str, reach: float, seed: list[int], false_values: int, turns: range) -> _Trials:
    causes = Causes(Computed(Project(config).paper(name)), reach)
    paper = RealPaper(causes, np.random.default_rng(seed))
    trials: _Trials = list(paper.without_slip(false_values))
    for turn in turns:
        trials += paper.planted(turn)
    return trials


def _on_made_up_paper(model: Path, reach: float, seed: list[int], count: int, turns: range) -> _Trials:
    trials: _Trials = []
    with TemporaryDirectory() as folder:
        paper = MadeUpPaper(model, Path(folder), reach, np.random.default_rng(seed))
        for truth in TRUTHS * count:
            trials += paper.without_slip(truth)
        for turn in turns:
            trials += paper.planted(turn)
    return trials


def _results(tasks: Sequence[_Task], processes: int) -> list[_Trials]:
    progress = partial(tqdm, desc="Calibrating", unit=" papers", delay=5, mininterval=10)
    if processes == 1 or sys.platform != "linux":  # On macOS, a fork of a process with NumPy loaded may crash.
        return [task() for task in progress(tasks)]
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
        futures = [pool.submit(task) for task in tasks]
        return [future.result() for future in progress(futures)]


def _shared_out(total: int, weights: Sequence[float]) -> list[int]:
    """Whole numbers in proportion to the weights, which add up to `total`."""
    ends = np.rint(total * np.cumsum(weights) / (sum(weights) or 1)).astype(int)
    return np.diff(ends, prepend=0).tolist()


def _turns(total: int, parts: int) -> list[range]:
    """The numbers below `total`, cut into even parts."""
    return [range(part * total // parts, (part + 1) * total // parts) for part in range(parts)]


def _summary(trials: _Trials) -> dict[str, Any]:
    without_slip = [trial for trial in trials if isinstance(trial, WithoutSlip)]
    planted = [trial for trial in trials if isinstance(trial, Planted)]

    by_truth = {}
    for truth in dict.fromkeys(trial.truth for trial in without_slip):
        by_truth[truth] = _of_false([trial for trial in without_slip if trial.truth == truth])
    by_kind = {}
    for kind in sorted({trial.kind for trial in planted}):
        by_kind[kind] = _of_planted([trial for trial in planted if trial.kind == kind])

    return {
        **_of_false(without_slip),
        **_of_planted(planted),
        "clear_slips": _of_planted([trial for trial in planted if trial.is_clear]),
        "by_truth": by_truth,
        "planted_by_kind": by_kind,
    }


def _of_false(trials: Sequence[WithoutSlip]) -> dict[str, Any]:
    mismatches = sum(trial.mismatches for trial in trials)
    false_causes = sum(trial.false_causes for trial in trials)
    papers_with_one = sum(trial.false_causes > 0 for trial in trials)
    return {
        "false_explained": _share(false_causes, mismatches),
        "papers_falsely_explained": _share(papers_with_one, len(trials)),
        "false_trials": mismatches,
        "papers": len(trials),
    }


def _of_planted(trials: Sequence[Planted]) -> dict[str, Any]:
    found = sum(trial.found for trial in trials)
    explained = sum(trial.explained for trial in trials)
    right = sum(trial.right_cause for trial in trials)
    return {
        "planted_found": _share(found, len(trials)),
        "planted_explained": _share(explained, len(trials)),
        "right_cause": _share(right, explained),
        "planted_trials": len(trials),
    }


def _share(part: int, whole: int) -> float | None:
    return part / whole if whole else None
