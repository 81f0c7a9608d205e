"""Where a function of one parameter crosses zero, for many parameter sets at once."""

from collections.abc import Callable

import numpy as np

from hivrepro.analysis.equations.system import Array

Function = Callable[[Array], Array]
"""Its argument and its result have a column for each set, and any number of rows."""

_MOST_STEPS = 60
_ZERO = 1e-13
_NEAR_ZERO = 1e-7


@np.errstate(all="ignore")
def nearest_crossing(function: Function, grid: Array, start: Array) -> Array:
    """Of the crossings between the rising rows of `grid`, the nearest to `start` by ratio. NaN where there is none."""
    heights = function(grid)
    crosses = (heights[:-1] * heights[1:] <= 0) & (heights[:-1] != heights[1:])
    ratios = (np.abs(grid[:-1] + grid[1:]) + 1e-300) / (2 * np.abs(start) + 1e-300)
    distances = np.where(crosses, np.abs(np.log(ratios)), np.inf)

    row = distances.argmin(axis=0)
    sets = np.arange(grid.shape[1])
    at_high = np.where(crosses.any(axis=0), heights[row + 1, sets], np.nan)
    return _false_position(function, grid[row, sets], heights[row, sets], grid[row + 1, sets], at_high)


def _false_position(function: Function, kept: Array, at_kept: Array, last: Array, at_last: Array) -> Array:
    """The root between two ends. The Illinois rule halves the height of an end that is kept, lest it stay for ever."""
    for _ in range(_MOST_STEPS):
        is_off = np.abs(at_last) > _ZERO
        is_wide = np.abs(last - kept) > 1e-12 * np.abs(last)
        if not is_off.any() or not is_wide.any():
            break

        secant = last - at_last * (last - kept) / (at_last - at_kept)
        guess = np.where(is_off, secant, last)
        (at_guess,) = function(guess[None])
        at_guess = np.where(np.isnan(at_last), np.nan, at_guess)

        has_crossed = at_guess * at_last < 0
        kept = np.where(has_crossed, last, kept)
        at_kept = np.where(has_crossed, at_last, at_kept / 2)
        last = guess
        at_last = at_guess
    return np.where(np.abs(at_last) < _NEAR_ZERO, last, np.nan)
