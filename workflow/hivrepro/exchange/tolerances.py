"""What an export tells another solver, from a rough run of ours."""

import math
from functools import cached_property

import numpy as np

from hivrepro.analysis.runs.simulation import SMALLEST, breaks_of, integrate
from hivrepro.model.scenario import Scenario

RELATIVE = 1e-11
_ABSOLUTE = 1e-12
_MARGIN = 1e-9
_MOST_BREAKS = 1000


class Outline:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        years = np.union1d(np.linspace(0, scenario.years, 201), list(scenario.phases))
        self._run = integrate(scenario, years, relative=1e-6)

    def peak(self, state: str) -> float:
        return float(self._run.states[list(self.scenario.model.state).index(state)].max())

    @cached_property
    def absolute(self) -> float:
        """An absolute tolerance far below every trough from which an infected state grows again."""
        logs = self._run.logs
        later = np.maximum.accumulate(logs[:, ::-1], axis=1)[:, ::-1]
        lowest = logs[np.isfinite(logs) & (later > logs + 1)].min(initial=0.0)
        scale = min(1.0, np.abs(self._run.states).max() or 1.0)
        return float(f"{min(_ABSOLUTE * scale, math.exp(max(lowest, SMALLEST / 2.1)) * _MARGIN):.0e}")

    @cached_property
    def breaks(self) -> list[float]:
        """Where the formulas make the rates jump or turn. Past a limit they recur, and keep a solver's steps short."""
        breaks = breaks_of(self.scenario)[:_MOST_BREAKS]
        if len(breaks) > _MOST_BREAKS / 20:
            return breaks
        # A smooth pulse rises before its peak, so the solver is also stopped ever closer before each.
        leads = [0, *(self.scenario.years * 10.0**-power for power in range(2, 8))]
        return sorted({at - lead for at in breaks for lead in leads if at > lead})
