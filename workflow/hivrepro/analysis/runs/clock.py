"""What time itself does to a model's rates: where they jump or turn, and when they stop changing."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.codegen import ON_ARRAYS, Compiled, as_python
from hivrepro.analysis.equations.system import Array, System, stack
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
    """A *break* is a time at which a rate jumps or turns. A solver that steps over one could miss a short pulse."""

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
        self._functions = [as_python(graph, [watched.node], ON_ARRAYS) for watched in self.watched]

        behind = [graph.nodes[node] for node in graph.needed(nodes)]
        self.timing = sorted(args[0] for op, *args in behind if op == "p")
        """The rows of the parameters that enter a function of time."""

    @np.errstate(all="ignore")
    def breaks(self, parameters: list[float], start: float, end: float, most: int = MOST_BREAKS) -> list[float]:
        """The breaks between `start` and `end`.

        Inner parts of a formula come first, and their breaks join the grid on which the outer ones are searched.
        """
        p = np.array(parameters)
        found = np.empty(0)
        allowed = float(most)
        for watched, function in zip(self.watched, self._functions, strict=True):
            both_sides = np.concatenate([found, np.nextafter(found, -np.inf)])
            grid = np.union1d(np.linspace(start, end, _GRID), both_sides[both_sides > start])
            level = partial(_level, function, watched, p)
            weight = 0.5 if watched.stretch == np.pi / 2 else 1.0  # A wave turns at only every other break.

            with_these = _bisect(level, grid, found, allowed / weight)
            allowed -= weight * (with_these.size - found.size)
            found = with_these

        inside = found[(found > start + 1e-15 * end) & (found < end * (1 - 1e-15))]
        is_distinct = np.diff(inside, prepend=-np.inf) > 1e-15 * inside
        return inside[is_distinct].tolist()

    def steady_from(self, parameters: list[float], time: float, states: Array) -> float:
        """The time from which the rates no longer change: `time` itself, a later one, or infinity.

        The rates are taken at each column of `states`, in windows that double, on both sides of every break.
        """
        if not self._system.model.has_time:
            return time
        in_the_run = self._rates(parameters, states, np.linspace(0, time, 65))
        scale = np.abs(in_the_run).max(axis=-1)

        steady = time
        changing_in_a_row = 0
        start = just_after(time)
        for _ in range(_DOUBLINGS):
            end = 2 * start
            rates = self._rates(parameters, states, self._sample(parameters, start, end))
            scale = np.maximum(scale, np.abs(rates).max(axis=-1))
            if np.any(np.ptp(rates, axis=-1) > _UNCHANGED * scale):
                steady = end
                changing_in_a_row += 1
            else:
                changing_in_a_row = 0
            if self.repeats and changing_in_a_row > 4:
                return math.inf
            start = end
        return math.inf if changing_in_a_row else steady

    def _sample(self, parameters: list[float], start: float, end: float) -> Array:
        """Times that show what the rates do in a window. Of a very busy window, the first breaks stand for all."""
        searched_until = end
        while True:
            try:
                breaks = self.breaks(parameters, start, searched_until, _BREAKS_IN_SAMPLE)
                break
            except TooManyBreaks:
                searched_until = start + (searched_until - start) / 16
        edges = np.array([start, *breaks, searched_until])
        middles = (edges[:-1] + edges[1:]) / 2
        return np.concatenate([np.linspace(start, end, 37), edges, middles])

    def _rates(self, parameters: list[float], states: Array, times: Array) -> Array:
        """By column of `states`, flow and time. A rate without a value counts as none."""
        p = stack([*parameters, times])
        rates = []
        for x in states.T:
            at_each_time = np.repeat(x[:, None], times.size, axis=1)
            rates.append(self._system.rates(at_each_time, p))
        return np.nan_to_num(np.array(rates), posinf=0.0, neginf=0.0)


@lru_cache(maxsize=64)
def clock_of(system: System) -> Clock:
    return Clock(system)


def just_after(time: float) -> float:
    """Where a rate jumps at `time`, it has its new value by now."""
    return time * (1 + 1e-14) + 1e-100


def _bisect(level: Callable[[Array], Array], grid: Array, known: Array, most: float) -> Array:
    """`known` with each time at which `level` changes, found by bisection of all intervals of the grid at once."""
    resolution = 1e-18 * grid[-1]
    found = known
    low = grid[:-1]
    high = grid[1:]
    while low.size:
        changes = np.abs(level(high) - level(low))
        if changes.sum() + found.size - known.size > most:
            raise TooManyBreaks
        low = low[changes > 0]
        high = high[changes > 0]

        middle = (low + high) / 2
        is_narrow = (middle <= low) | (middle >= high) | (high - low < resolution)
        found = np.union1d(found, high[is_narrow])
        is_wide = ~is_narrow
        low = np.append(low[is_wide], middle[is_wide])
        high = np.append(middle[is_wide], high[is_wide])
    return found


def _level(function: Compiled, watched: Watched, p: Array, times: Array) -> Array:
    """A whole number that changes at each break."""
    (value,) = function(None, p, times)
    value = np.nan_to_num(value)
    if watched.stretch:
        return np.floor(value / watched.stretch)
    return np.where(value < 0, 0.0, 1.0)
