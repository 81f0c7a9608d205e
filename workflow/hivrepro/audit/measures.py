"""The quantities that a claim can name, computed without sight of any printed value."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from hivrepro.analysis.equilibria import Equilibria
from hivrepro.analysis.solution import Solution
from hivrepro.papers import formulas_of

Measures = dict[str, float | str]


def general(solved: Equilibria) -> dict[str, Any]:
    """What the general analysis gives, as arrays with an entry for each parameter set."""
    return {
        "R0": solved.r0,
        "infected": solved.infected,
        **{f"disease_free.{name}": size for name, size in solved.system.named(solved.disease_free).items()},
        **{f"equilibrium.{name}": size for name, size in solved.system.named(solved.stable).items()},
    }


def of_run(paper: str, run: Solution) -> Measures:
    """Where both give a quantity, the general analysis is preferred to the paper's closed form."""
    found = formulas_of(paper).closed_forms(run.scenario.final_parameters) | general(run.solved)
    measures: Measures = {name: np.asarray(value).item() for name, value in found.items()}
    measures["outcome"] = run.outcome
    measures["stability"] = "stable" if run.solved.disease_free_growth[0] < 0 else "unstable"
    if run.scenario.base:
        before, after = Solution(run.scenario.base).equilibrium, run.equilibrium
        changes = {name: 100 * (after[name] / before[name] - 1) for name in run.model.infected if before[name]}
        measures |= {f"change.{name}": change for name, change in changes.items()}
        if changes:
            measures["largest_fall"] = min(changes, key=changes.__getitem__)
    return {name: value for name, value in measures.items() if isinstance(value, str) or math.isfinite(value)}


def of_figure(runs: Sequence[Solution]) -> Measures:
    """What holds across the runs of one figure, in their order."""
    infected = [run.infected(run.equilibrium) for run in runs]
    return {
        "outcome_of_all": " or ".join(sorted({run.outcome for run in runs})),
        "trend": "rises" if all(a < b for a, b in pairwise(infected)) else "does not rise",
    }
