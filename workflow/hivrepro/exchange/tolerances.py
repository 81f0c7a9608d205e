"""What an export tells another solver, from a rough run of ours; and what it cannot hold."""

import math
from functools import cached_property
from itertools import pairwise, product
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
    """A scenario, with what its rough run shows."""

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
        largest = np.abs(self._run.states).max() or 1.0
        usual = _ABSOLUTE * min(1.0, largest)
        below_troughs = math.exp(max(self._deepest, _LEAST_TOLERANCE)) * _MARGIN
        return _to_one_digit(min(usual, below_troughs))

    @cached_property
    def absolute_across_jumps(self) -> float:
        """The same for a solver that is not stopped where a rate jumps.

        It can place that time only to a double's last digit. An empty state that starts to fill there is off by that
        much time's worth of its new rate.
        """
        times = np.array([at for at in (*self.scenario.phases, *self.breaks) if at > 0])
        if not times.size:
            return self.absolute
        columns = np.searchsorted(self._run.years, times)
        x = self._run.states[:, columns]
        p = self._run.parameters[:, columns].copy()
        p[-1] = np.nextafter(times * (1 + 1e-14), np.inf)  # Just after each jump.

        new_rates = np.abs(np.nan_to_num(self._system.derivatives(x, p)))
        errors = new_rates * np.spacing(times)
        is_uncovered = np.abs(x) * RELATIVE < 100 * errors  # By the relative tolerance.
        needed = 100 * errors[is_uncovered].max(initial=0.0)
        return max(self.absolute, _to_one_digit(needed))

    @cached_property
    def stops(self) -> list[float]:
        """The breaks; and, as a smooth pulse rises before its peak, times ever closer before each."""
        if len(self.breaks) > _FEW_BREAKS:
            return self.breaks
        leads = [0, *(self.scenario.years * 10.0**-power for power in range(2, 8))]
        return sorted({at - lead for at, lead in product(self.breaks, leads) if at > lead})

    @cached_property
    def pulses(self) -> list[Pulse]:
        """The breaks at which a rate has a smooth peak, so narrow that a solver could step over it."""
        if len(self.breaks) > _FEW_BREAKS:
            return []
        candidates = [Pulse(at, self._width_of_peak(at)) for at in self.breaks]
        return [pulse for pulse in candidates if pulse.width]

    def caveats(self, can_set_tolerance: bool) -> list[str]:
        """What a file of one format cannot hold, as sentences."""
        found = []
        if not self.has_all_breaks:
            found.append(
                f"The rates jump or turn more than {MOST_BREAKS:,} times. A solver is stopped only up to "
                f"{self.scenario.model.time} {self.breaks[-1]:g}; after that it may step over a short change."
            )
        found += self._on_trough(can_set_tolerance)
        if self._run.noisy_flow:
            found.append(f"Rounding in the rate of {self._run.noisy_flow} may stop another solver.")
        return found

    def _on_trough(self, can_set_tolerance: bool) -> list[str]:
        tolerance = self.absolute_across_jumps if can_set_tolerance else _ABSOLUTE
        log_of_least_followed = math.log(1e6 * tolerance)
        log_of_small = math.log(1e-3 * np.abs(self._run.states).max() + 1e-300)
        if not self._deepest < log_of_least_followed < log_of_small:
            return []

        trough = f"The run passes through a trough of about 1e{self._deepest / math.log(10):.0f} infected"
        if not can_set_tolerance and self._deepest > _LEAST_TOLERANCE:
            return [f"{trough}. The file cannot ask for it, so set the absolute tolerance to {self.absolute:g}."]
        return [f"{trough}, which another solver cannot follow. After it, expect other values than ours."]

    @cached_property
    def _deepest(self) -> float:
        """The logarithm of the lowest value from which an infected state grows again, after it has fallen."""
        logs = self._run.logs
        highest_after = np.maximum.accumulate(logs[:, ::-1], axis=1)[:, ::-1]
        grows_again = np.isfinite(logs) & (highest_after > logs + 1)
        return float(logs[grows_again].min(initial=0.0))

    def _width_of_peak(self, at: float) -> float:
        """Roughly the distance at which the peak has lost half its height; 0 where there is no narrow, smooth one."""
        distances = self.scenario.years / 100 * 0.5 ** np.arange(30)  # From far to near.
        at_the_peak = self._rates_at(at, np.array([at]))
        drop_before = at_the_peak - self._rates_at(at, at - distances)  # By flow and distance.
        drop_after = at_the_peak - self._rates_at(at, at + distances)

        height = np.abs(drop_before[:, 0])
        drops_both_ways = drop_before[:, 0] * drop_after[:, 0] > 0
        is_peak = drops_both_ways & (height > 0.5 * np.abs(at_the_peak[:, 0]))
        nearest_drop = np.maximum(np.abs(drop_before[:, -1]), np.abs(drop_after[:, -1]))
        is_smooth = nearest_drop < 1e-3 * height
        flows = np.flatnonzero(is_peak & is_smooth)
        if not flows.size:
            return 0.0

        is_in_upper_half = np.abs(drop_before[flows]) < 0.5 * height[flows, None]
        narrowest = is_in_upper_half.argmax(axis=1).max()
        return float(distances[narrowest])

    def _rates_at(self, at: float, times: Array) -> Array:
        """With the states and parameters held as they are at the break `at`."""
        columns = np.full(times.size, np.searchsorted(self._run.years, at))
        p = np.vstack([self._run.parameters[:-1, columns], times])
        return np.nan_to_num(self._system.rates(self._run.states[:, columns], p))

    def midpoints(self) -> dict[float, float]:
        """For each time at which a phase or a break begins, a time well inside what follows."""
        starts = sorted({*self.scenario.phases, *self.breaks})
        just_past_the_end = self.scenario.years * (1 + 1e-9)
        return {start: (start + end) / 2 for start, end in pairwise([*starts, just_past_the_end])}


def _to_one_digit(value: float) -> float:
    return float(f"{value:.0e}")
