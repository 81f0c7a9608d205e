"""The quantities that a claim can name, computed without sight of any printed value."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from hivrepro.analysis.solution import Solution
from hivrepro.audit.closed_forms import closed_forms

Measures = dict[str, float | str]


def at_the_end(run: Solution) -> dict[str, Any]:
    """What is read from the run itself."""
    found = {f"final.{name}": size for name, size in run.final.items()}
    found |= {name: run.infections[name][-1] for name in ("incidence", "prevalence")}
    return found | {"final_infected": run.infected(run.final), "infections": run.total_infections}


def changes(before: Mapping[str, Any], after: Mapping[str, Any], states: Sequence[str]) -> dict[str, Any]:
    """Against the base, in percent."""
    with np.errstate(all="ignore"):
        return {name: 100 * (np.divide(after[name], before[name]) - 1) for name in states if name in before}


def of_run(paper: str, run: Solution, base: Solution | None) -> Measures:
    """Where both give a quantity, the general analysis is preferred to the paper's closed form."""
    model = run.model
    found = closed_forms(paper, run.final_parameters) | at_the_end(run)
    found |= {"R0": run.r0, "R0_start": run.r0_start, "outcome": run.outcome, "approaches": _approaches(run)}
    for part, sizes in (("disease_free", run.disease_free), ("equilibrium", run.equilibrium)):
        found |= {f"{part}.{state}": (sizes or {}).get(state) for state in model.state}
    found["infected"] = run.infected(run.equilibrium) if run.equilibrium else None
    if not math.isnan(growth := run.free.threshold.growth[0]):
        found["stability"] = "stable" if growth < 0 else "unstable"
    if base:
        found["averted"] = run.averted
    if base and base.equilibrium and run.equilibrium:
        settled = [name for name in model.infected if None not in (base.equilibrium.get(name), run.equilibrium[name])]
        falls = {n: c for n, c in changes(base.equilibrium, run.equilibrium, settled).items() if math.isfinite(c)}
        found |= {f"change.{name}": change for name, change in falls.items()}
        found["largest_fall"] = min(falls, key=falls.__getitem__, default=None)
    values = {name: np.asarray(value).item() for name, value in found.items() if value is not None}
    return {name: value for name, value in values.items() if isinstance(value, str) or math.isfinite(value)}


def of_figure(runs: Sequence[Solution]) -> Measures:
    """What holds across the runs of one figure, in their order."""
    infected = [run.infected(run.equilibrium) if run.equilibrium else math.nan for run in runs]
    return {
        "outcome_of_all": " or ".join(sorted({run.outcome for run in runs})),
        "trend": "rises" if all(a < b for a, b in pairwise(infected)) else "does not rise",
    }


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
