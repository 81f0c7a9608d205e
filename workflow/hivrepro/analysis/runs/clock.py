"""What time itself does to a model's rates: where they jump or turn, and when they stop changing."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.codegen import ON_ARRAYS, Compiled, as_python
from hivrepro.analysis.equations.system import Array, System
from hivrepro.errors import SolverError
from hivrepro.model.formula import COMPARISONS

MOST_BREAKS = 20_000
_GRID = 2048
_REPEATING = {"floor": 1.0, "ceil": 1.0, "sin": np.pi / 2, "cos": np.pi / 2, "tan": np.pi / 2}
"""Each with the length of the stretches of its argument on which it is smooth and monotonic."""
_DOUBLINGS = 24
"""How far ahead the rates are looked at: up to the run's length times 2 to this power."""
_BREAKS_IN_SAMPLE = 200
_UNCHANGED = 1e-9


class TooManyBreaks(SolverError):
    def __init__(self) -> None:
        super().__init__(f"the rates jump or turn more than {MOST_BREAKS:,} times; try a shorter run")


class Watched(NamedTuple):
    """A node that depends on time alone. A break is where its sign changes, or it enters another `stretch`."""

    node: int
    stretch: float = 0.0


class Clock:
    def __init__(self, system: System) -> None:
        self._system = system
        graph = system.graph
        of_time_alone = graph.depending_on("t") - graph.depending_on("x")
        nodes = [node for node in graph.needed(system.rate_nodes) if node in of_time_alone]
        self.watched: list[Watched] = []
        for node in nodes:
            op, *args = graph.nodes[node]
            if op in COMPARISONS:
                self.watched.append(Watched(graph.node("sub", *args)))
            elif op in ("add", "sub"):  # A smooth pulse peaks where a sum, such as t - 200, is zero.
                self.watched.append(Watched(node))
            elif op in _REPEATING:
                self.watched.append(Watched(args[0], _REPEATING[op]))
        self.repeats = any(watched.stretch for watched in self.watched)
        self.timing = sorted({graph.nodes[node][1] for node in graph.needed(nodes) if graph.nodes[node][0] == "p"})
        """The rows of the parameters that enter a function of time."""
        self._functions = [as_python(graph, [watched.node], ON_ARRAYS) for watched in self.watched]

    @np.errstate(all="ignore")
    def breaks(self, parameters: list[float], start: float, end: float, most: int = MOST_BREAKS) -> list[float]:
        """The times between `start` and `end` at which a solver must stop, so as to step over nothing.

        They are found by bisection. Inner parts of a formula come first, and their breaks join the grid on which the
        outer ones are searched.
        """
        found, p, counted = np.empty(0), np.array(parameters), 0.0
        for watched, function in zip(self.watched, self._functions, strict=True):
            weight = 0.5 if watched.stretch == np.pi / 2 else 1.0  # A wave turns at only every other break.
            beside = np.concatenate([found, np.nextafter(found, -np.inf)])
            grid = np.union1d(np.linspace(start, end, _GRID), beside[beside > start])
            low, high, before = grid[:-1], grid[1:], found.size
            while low.size:
                changes = np.abs(_level(function, watched, p, high) - _level(function, watched, p, low))
                if counted + weight * (changes.sum() + found.size - before) > most:
                    raise TooManyBreaks
                low, high = low[changes > 0], high[changes > 0]
                middle = (low + high) / 2
                done = (middle <= low) | (middle >= high) | (high - low < 1e-18 * end)
                found = np.union1d(found, high[done])
                low, high = np.append(low[~done], middle[~done]), np.append(middle[~done], high[~done])
            counted += weight * (found.size - before)
        inside = found[(found > start + 1e-15 * end) & (found < end * (1 - 1e-15))]
        return inside[np.diff(inside, prepend=-np.inf) > 1e-15 * inside].tolist()

    def steady_from(self, parameters: list[float], time: float, states: Array) -> float:
        """The time from which the rates no longer change: `time` itself, a later one, or infinity.

        The rates are taken at each column of `states`, in windows that double, on both sides of every break.
        """
        if not self._system.model.has_time:
            return time
        scale = np.abs(self._rates(parameters, states, np.linspace(0, time, 65))).max(axis=-1)
        steady, start, changing_in_a_row = time, just_after(time), 0
        for _ in range(_DOUBLINGS):
            rates = self._rates(parameters, states, self._sample(parameters, start, 2 * start))
            scale = np.maximum(scale, np.abs(rates).max(axis=-1))
            start *= 2
            if (np.ptp(rates, axis=-1) > _UNCHANGED * scale).any():
                steady, changing_in_a_row = start, changing_in_a_row + 1
            else:
                changing_in_a_row = 0
            if self.repeats and changing_in_a_row > 4:
                return math.inf
        return math.inf if changing_in_a_row else steady

    def _sample(self, parameters: list[float], start: float, end: float) -> Array:
        """Times that show what the rates do in a window. Of a very busy window, the first breaks stand for all."""
        searched = end
        while True:
            try:
                edges = np.array([start, *self.breaks(parameters, start, searched, _BREAKS_IN_SAMPLE), searched])
                break
            except TooManyBreaks:
                searched = start + (searched - start) / 16
        return np.concatenate([np.linspace(start, end, 37), edges, (edges[:-1] + edges[1:]) / 2])

    def _rates(self, parameters: list[float], states: Array, times: Array) -> Array:
        """By state, flow and time. A rate without a value counts as none."""
        p = np.vstack([np.repeat(np.array(parameters)[:, None], times.size, axis=1), times])
        rates = [self._system.rates(np.repeat(x[:, None], times.size, axis=1), p) for x in states.T]
        return np.nan_to_num(np.array(rates), posinf=0.0, neginf=0.0)


@lru_cache(maxsize=64)
def clock_of(system: System) -> Clock:
    return Clock(system)


def just_after(time: float) -> float:
    """Where a rate jumps at `time`, it has its new value by now."""
    return time * (1 + 1e-14) + 1e-100


def _level(function: Compiled, watched: Watched, p: Array, times: Array) -> Array:
    """A whole number that changes at each break."""
    value = np.nan_to_num(function(None, p, times)[0])
    return np.floor(value / watched.stretch) if watched.stretch else np.where(value < 0, 0.0, 1.0)
