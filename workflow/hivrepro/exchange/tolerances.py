"""What an export tells another solver, from a rough run of ours; and what it cannot hold."""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.runs.simulation import SMALLEST, breaks_of, integrate
from hivrepro.model.scenario import Scenario

RELATIVE = 1e-11
MOST_BREAKS = 1000
_ABSOLUTE = 1e-12
_MARGIN = 1e-9
_LEAST_TOLERANCE = SMALLEST / 2.1
"""The logarithm of the smallest tolerance whose square a solver can still hold."""
_FEW_BREAKS = 50


class Pulse(NamedTuple):
    time: float
    width: float


class Outline:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._system = system_of(scenario.model)
        self._all_breaks = breaks_of(scenario)
        self.breaks = self._all_breaks[:MOST_BREAKS]
        """Where the formulas make the rates jump or turn. Past the limit they recur, which keeps steps short."""
        years = np.union1d(np.linspace(0, scenario.years, 201), [*scenario.phases, *self.breaks])
        self._run = integrate(scenario, years, relative=1e-6)

    def peak(self, state: str) -> float:
        return float(self._run.states[self._system.row[state]].max())

    @property
    def has_all_breaks(self) -> bool:
        return len(self._all_breaks) <= MOST_BREAKS

    @cached_property
    def absolute(self) -> float:
        """An absolute tolerance far below every trough from which an infected state grows again."""
        scale = min(1.0, np.abs(self._run.states).max() or 1.0)
        return float(f"{min(_ABSOLUTE * scale, math.exp(max(self._deepest, _LEAST_TOLERANCE)) * _MARGIN):.0e}")

    @cached_property
    def absolute_across_jumps(self) -> float:
        """For a solver that is not stopped where a rate jumps, and can place that time only to a double's last digit.

        An empty state that starts to fill there is off by that much time's worth of its new rate.
        """
        times = np.array([at for at in (*self.scenario.phases, *self.breaks) if at])
        if not times.size:
            return self.absolute
        columns = np.searchsorted(self._run.years, times)
        x, p = self._run.states[:, columns], self._run.parameters[:, columns].copy()
        p[-1] = np.nextafter(times * (1 + 1e-14), np.inf)
        errors = np.abs(np.nan_to_num(self._system.derivatives(x, p))) * np.spacing(times)
        needed = 100 * errors[np.abs(x) * RELATIVE < 100 * errors].max(initial=0.0)
        return max(self.absolute, float(f"{needed:.0e}"))

    @cached_property
    def stops(self) -> list[float]:
        """The breaks; and, as a smooth pulse rises before its peak, times ever closer before each."""
        if len(self.breaks) > _FEW_BREAKS:
            return self.breaks
        leads = [0, *(self.scenario.years * 10.0**-power for power in range(2, 8))]
        return sorted({at - lead for at in self.breaks for lead in leads if at > lead})

    @cached_property
    def pulses(self) -> list[Pulse]:
        """The breaks at which a rate has a smooth peak, so narrow that a solver could step over it."""
        widths = [(at, self._width_of_peak(at)) for at in self.breaks] if len(self.breaks) <= _FEW_BREAKS else []
        return [Pulse(at, width) for at, width in widths if width]

    def caveats(self, can_set_tolerance: bool) -> list[str]:
        """What a file of one format cannot hold, as sentences."""
        found = []
        if not self.has_all_breaks:
            found.append(
                f"The rates jump or turn more than {MOST_BREAKS:,} times. A solver is stopped only up to "
                f"{self.scenario.model.time} {self.breaks[-1]:g}; after that it may step over a short change."
            )
        trough = f"The run passes through a trough of about 1e{self._deepest / math.log(10):.0f} infected"
        tolerance = self.absolute_across_jumps if can_set_tolerance else _ABSOLUTE
        if self._deepest < math.log(1e6 * tolerance) < math.log(1e-3 * np.abs(self._run.states).max() + 1e-300):
            is_within_reach = not can_set_tolerance and self._deepest > _LEAST_TOLERANCE
            if is_within_reach:
                found.append(
                    f"{trough}. The file cannot ask for it, so set the absolute tolerance to {self.absolute:g}."
                )
            else:
                found.append(f"{trough}, which another solver cannot follow. After it, expect other values than ours.")
        if self._run.noisy_flow:
            found.append(f"Rounding in the rate of {self._run.noisy_flow} may stop another solver.")
        return found

    @cached_property
    def _deepest(self) -> float:
        """The logarithm of the lowest value from which an infected state grows again, after it has fallen."""
        logs = self._run.logs
        highest_after = np.maximum.accumulate(logs[:, ::-1], axis=1)[:, ::-1]
        return float(logs[np.isfinite(logs) & (highest_after > logs + 1)].min(initial=0.0))

    def _width_of_peak(self, at: float) -> float:
        """Roughly the distance at which the peak has lost half its height; 0 where there is no narrow, smooth one."""
        distances = self.scenario.years / 100 * 0.5 ** np.arange(30)
        centre, before, after = (
            self._rates_at(at, times) for times in (np.array([at]), at - distances, at + distances)
        )
        left, right = centre - before, centre - after
        is_peak = (left[:, 0] * right[:, 0] > 0) & (np.abs(left[:, 0]) > 0.5 * np.abs(centre[:, 0]))
        is_smooth = np.maximum(np.abs(left[:, -1]), np.abs(right[:, -1])) < 1e-3 * np.abs(left[:, 0])
        flows = np.flatnonzero(is_peak & is_smooth)
        inside = np.abs(left[flows]) < 0.5 * np.abs(left[flows, :1])
        return float(distances[inside.argmax(axis=1).max()]) if flows.size else 0.0

    def _rates_at(self, at: float, times: Array) -> Array:
        """With the states and parameters held as they are at the break `at`."""
        columns = np.full(times.size, np.searchsorted(self._run.years, at))
        p = np.vstack([self._run.parameters[:-1, columns], times])
        return np.nan_to_num(self._system.rates(self._run.states[:, columns], p))

    def midpoints(self) -> dict[float, float]:
        """For each time at which a phase or a break begins, a time well inside what follows."""
        starts = sorted({*self.scenario.phases, *self.breaks})
        return {start: (start + end) / 2 for start, end in pairwise([*starts, self.scenario.years * (1 + 1e-9)])}
