"""What time itself does to a model's rates: where they jump or turn, and whether they have stopped changing."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from hivrepro.analysis.equations.graph import ON_ARRAYS
from hivrepro.analysis.equations.system import Array, System, stack
from hivrepro.errors import SolverError
from hivrepro.model.formula import COMPARISONS

MOST_BREAKS = 20_000
_GRID = 2048
_REPEATING = {"floor": 1.0, "ceil": 1.0, "sin": np.pi / 2, "cos": np.pi / 2, "tan": np.pi / 2}
"""Each with the length of the stretches of its argument on which it is smooth and monotonic."""


class Clock:
    def __init__(self, system: System) -> None:
        tape = system.tape
        timed = tape.uses("t") - tape.uses("x")
        needed = tape.needed(system.rates)
        self.repeats = any(tape.steps[i][0] in _REPEATING for i in needed if i in timed)
        felt = {i for i in system.rates if i in timed}
        felt |= {used for i in needed if i not in timed for used in tape.operands(i) if used in timed}
        self.felt, self.watched = sorted(felt), list[tuple[int, float]]()
        """The steps by which time reaches the rates; and those whose sign, or stretch if one is given, is watched."""
        for index in (i for i in needed if i in timed):
            op, *args = tape.steps[index]
            if op in (*COMPARISONS, "add", "sub"):
                # A sum counts too: a smooth pulse peaks where one, such as t - 200, is zero.
                self.watched.append((index if op in ("add", "sub") else tape.step("sub", *args), 0.0))
            elif op in _REPEATING:
                self.watched.append((args[0], _REPEATING[op]))
        self._felt = tape.python(self.felt, ON_ARRAYS)
        self._levels = [self._level(tape.python([step], ON_ARRAYS), stretch) for step, stretch in self.watched]

    @staticmethod
    def _level(function: Callable[..., list[Any]], stretch: float) -> Callable[[Any, Array], Array]:
        def level(p: Any, times: Array) -> Array:
            value = np.nan_to_num(function(None, p, times)[0])
            return np.floor(value / stretch) if stretch else np.where(value < 0, 0.0, 1.0)

        return level

    @np.errstate(all="ignore")
    def breaks(self, parameters: list[float], start: float, end: float, name: str) -> list[float]:
        """The times between `start` and `end` at which a solver must stop, so as to step over nothing.

        Inner parts of a formula come first, and their breaks join the grid on which the outer ones are searched.
        """
        found, p = np.empty(0), np.array(parameters)
        for level in self._levels:
            beside = np.concatenate([found, np.nextafter(found, -np.inf)])
            grid = np.union1d(np.linspace(start, end, _GRID), beside[beside > start])
            low, high = grid[:-1], grid[1:]
            while low.size:
                steps = np.abs(level(p, high) - level(p, low))
                if steps.sum() + found.size > MOST_BREAKS:
                    raise SolverError(
                        f"{name}: the rates jump or turn more than {MOST_BREAKS:,} times; try a shorter run"
                    )
                low, high = low[steps > 0], high[steps > 0]
                middle = (low + high) / 2
                done = (middle <= low) | (middle >= high) | (high - low < 1e-18 * end)
                found = np.union1d(found, high[done])
                low, high = np.append(low[~done], middle[~done]), np.append(middle[~done], high[~done])
        inside = found[(found > start + 1e-15 * end) & (found < end * (1 - 1e-15))]
        return inside[np.diff(inside, prepend=-np.inf) > 1e-15 * inside].tolist()

    @np.errstate(all="ignore")
    def is_steady(self, p: Array) -> Array:
        """For each set: whether the rates have stopped changing by its time."""
        factors = 1 + np.linspace(0.0, 1.0, 37) ** 2 * (2.718 if self.repeats else 1e-3)
        values = np.array([stack([*self._felt(None, p, p[-1] * factor), p[-1]])[:-1] for factor in factors])
        return (np.abs(values - values[0]) <= 1e-9 * np.abs(values[0]) + 1e-300).all(axis=(0, 1))


@lru_cache(maxsize=32)
def clock_of(system: System) -> Clock:
    return Clock(system)
