"""The run that an intervention is drawn over."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from hivrepro.analysis.runs.simulation import trajectory
from hivrepro.analysis.solution import Solution
from hivrepro.present.plots.time_axes import BASE
from hivrepro.text import label_of

_FLATTENS = 4
"""A baseline that is so many times higher than the run's own curves would flatten them."""
_UNSEEN = 0.03
"""A difference under this share of a panel's height is lost in the width of the curves."""


class Baseline:
    """`path` has its states at the run's own times."""

    def __init__(self, run: Solution, base: Solution) -> None:
        self.run = run
        is_of_one_paper = "/" in run.scenario.name and run.scenario.paper == base.scenario.paper
        self.name = label_of(base.scenario.short_name) if is_of_one_paper else base.scenario.name
        self.path = base.path
        if not np.array_equal(base.years, run.years):
            self.path = base.system.named(trajectory(base.scenario, run.years))

    def shows_in(self, states: Sequence[str]) -> bool:
        """Whether a reader could tell it from the run, in a panel of these states."""
        differences = [np.nanmax(np.abs(self.path[name] - self.run.path[name])) for name in self._among(states)]
        return max(differences, default=0.0) > _UNSEEN * self._height(states)

    def would_flatten(self, states: Sequence[str]) -> bool:
        highest = max((np.nanmax(self.path[name]) for name in self._among(states)), default=0.0)
        return highest > _FLATTENS * self._height(states) > 0

    def draw(self, axes: Axes, states: Sequence[str]) -> None:
        for name in self._among(states):
            colour = self.run.model.state[name].group.colour
            axes.plot(self.run.years, self.path[name], color=colour, zorder=1.9, **BASE)

    def columns(self, states: Sequence[str]) -> dict[str, list[float]]:
        return {f"{name} baseline": self.path[name].tolist() for name in self._among(states)}

    def _among(self, states: Sequence[str]) -> list[str]:
        return [name for name in states if name in self.path]

    def _height(self, states: Sequence[str]) -> float:
        return max(float(np.nanmax(np.abs(self.run.path[name]))) for name in states)
