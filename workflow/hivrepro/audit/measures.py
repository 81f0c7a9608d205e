"""The measures of a scenario by name, words among them, as values.json lists them."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from hivrepro.analysis.solution import Solution
from hivrepro.audit.closed_forms import closed_forms

Measures = dict[str, float | str]


def of_run(paper: str, run: Solution, base: Solution | None) -> Measures:
    """Only those that it has. Where both give one, the general analysis is preferred to the paper's closed form."""
    found = closed_forms(paper, run.final_parameters) | _at_the_end(run) | _at_rest(run)
    if base:
        found["averted"] = run.averted
        changes = _changes(base, run)
        found |= {f"change.{state}": change for state, change in changes.items()}
        found["largest_fall"] = min(changes, key=changes.__getitem__, default=None)
    values = {name: np.asarray(value).item() for name, value in found.items() if value is not None}
    return {name: value for name, value in values.items() if isinstance(value, str) or math.isfinite(value)}


def of_figure(runs: Sequence[Solution]) -> Measures:
    """What holds across the runs of one figure, in their order."""
    infected = [run.infected(run.equilibrium) if run.equilibrium else math.nan for run in runs]
    return {
        "outcome_of_all": " or ".join(sorted({run.outcome for run in runs})),
        "trend": "rises" if all(earlier < later for earlier, later in pairwise(infected)) else "does not rise",
    }


def _at_the_end(run: Solution) -> dict[str, Any]:
    found: dict[str, Any] = {f"final.{state}": size for state, size in run.final.items()}
    found["incidence"] = run.infections["incidence"][-1]
    found["prevalence"] = run.infections["prevalence"][-1]
    found["final_infected"] = run.infected(run.final)
    found["infections"] = run.total_infections
    return found


def _at_rest(run: Solution) -> dict[str, Any]:
    found: dict[str, Any] = {"R0": run.r0, "R0_start": run.r0_start}
    found["outcome"] = run.outcome
    found["approaches"] = _approaches(run)
    for part, sizes in (("disease_free", run.disease_free), ("equilibrium", run.equilibrium)):
        for state in run.model.state:
            found[f"{part}.{state}"] = sizes[state] if sizes else None
    found["infected"] = run.infected(run.equilibrium) if run.equilibrium else None
    growth = run.free.threshold.growth[0]
    if not math.isnan(growth):
        found["stability"] = "stable" if growth < 0 else "unstable"
    return found


def _changes(base: Solution, run: Solution) -> dict[str, float]:
    """Of each infected state's equilibrium, in percent."""
    changes = {}
    for state in run.model.infected:
        before = (base.equilibrium or {}).get(state)
        after = (run.equilibrium or {}).get(state)
        if before and after is not None:
            changes[state] = 100 * (after / before - 1)
    return changes


def _approaches(run: Solution) -> str:
    """The equilibrium to which the run has gone at least half its way in every state, within its own years."""
    start, end = run.run.states[run.system.live][:, [0, -1]].T
    for name, goal in (("disease-free", run.free.limit.states), ("endemic", run.limit.states)):
        if goal is None:
            continue
        target = goal[run.system.live]
        if (np.abs(end - target) <= 0.5 * np.abs(start - target) + 1e-3 * np.abs(target)).all():
            return name
    return "neither"
