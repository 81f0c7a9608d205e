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
    """The measures that it has. Where both give one, the general analysis is preferred to the paper's closed form."""
    found = closed_forms(paper, run.final_parameters) | _at_the_end(run) | _at_rest(run)
    if base:
        found.update(_against_base(run, base))

    measures = {}
    for name, value in found.items():
        if value is None:
            continue
        plain = np.asarray(value).item()
        if isinstance(plain, str) or math.isfinite(plain):
            measures[name] = plain
    return measures


def of_figure(runs: Sequence[Solution]) -> Measures:
    """What holds across the runs of one figure, in their order."""
    outcomes = sorted({run.outcome for run in runs})
    infected = [run.infected(run.equilibrium) if run.equilibrium else math.nan for run in runs]
    rises = all(earlier < later for earlier, later in pairwise(infected))
    return {"outcome_of_all": " or ".join(outcomes), "trend": "rises" if rises else "does not rise"}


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


def _against_base(run: Solution, base: Solution) -> dict[str, Any]:
    changes = _changes(base, run)
    found: dict[str, Any] = {"averted": run.averted}
    for state, change in changes.items():
        found[f"change.{state}"] = change
    found["largest_fall"] = min(changes, key=lambda state: changes[state], default=None)
    return found


def _approaches(run: Solution) -> str:
    """The equilibrium to which the run has gone at least half its way in every state, within its own years."""
    live = run.system.live
    start = run.run.states[live, 0]
    end = run.run.states[live, -1]
    for name, limit in (("disease-free", run.free.limit), ("endemic", run.limit)):
        if limit.states is None:
            continue
        goal = limit.states[live]
        allowed = 0.5 * np.abs(start - goal) + 1e-3 * np.abs(goal)
        if np.all(np.abs(end - goal) <= allowed):
            return name
    return "neither"
