"""What a run or a figure shows, in the words of inputs/claims/outcome_words.py. None is for "we cannot tell"."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.solution import Solution
from hivrepro.model.formula import Formula


def of_run(run: OneScenario, changes: Mapping[str, float]) -> dict[str, str | None]:
    """`changes` are those of the infected states against the base."""
    solution = run.solution
    growth = run.number(Formula("growth_rate"))
    found: dict[str, str | None] = {"outcome": solution.outcome, "approaches": _approaches(solution), "stability": None}
    if abs(growth) > run.error(Formula("growth_rate"))[0]:
        found["stability"] = "stable" if growth < 0 else "unstable"
    if solution.scenario.base:
        found["largest_fall"] = min(changes, key=lambda state: changes[state], default=None)
    return found


def of_figure(runs: Sequence[Solution]) -> dict[str, str | None]:
    """What holds across the runs of one figure, in their order."""
    outcomes = sorted({run.outcome for run in runs})
    found: dict[str, str | None] = {"outcome_of_all": " or ".join(outcomes), "trend": None}
    if all(run.equilibrium for run in runs):
        infected = [run.infected(run.required("equilibrium")) for run in runs]
        rises = all(earlier < later for earlier, later in pairwise(infected))
        found["trend"] = "rises" if rises else "does not rise"
    return found


def _approaches(run: Solution) -> str | None:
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
    return None if run.limit.states is None else "neither"
