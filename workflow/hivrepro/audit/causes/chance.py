"""How many hits as good as a given one the search expects by chance. docs/method.md has the formula."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.inputs.formats.printed import Printed

_NARROW = 0.05
_LEAST_NEW_DIRECTION = 1e-3
"""Below this, the sensitivities are too rough to tell two directions apart."""


def window(printed: Printed, ours: float) -> float:
    """How far to each side of the printed value a false one might as well have fallen."""
    return 2 * max(abs(printed.value - ours), printed.unit)


def expected_hits(printed: Printed, ours: float, values: Array) -> float:
    """On one number, from how thickly the `values` of the slips lie around it. Slips with one value count once.

    They may lie more thickly close by than in the whole window, so the larger of two estimates is taken.
    """
    is_moved = np.isfinite(values) & (np.abs(values - ours) > printed.unit / 100)

    # From here on, all is in units of the last printed digit.
    offsets = np.round((values[is_moved] - printed.value) / printed.unit, 2)
    distances = np.abs(np.unique(offsets))
    wide = window(printed, ours) / printed.unit
    narrow = min(wide, max(_NARROW * abs(printed.value) / printed.unit, 2))

    density_in_wide = np.count_nonzero(distances <= wide) / (2 * wide)
    others_in_narrow = np.count_nonzero(distances <= narrow) - 1  # The hit itself does not count.
    density_in_narrow = others_in_narrow / (2 * narrow)
    return float(max(density_in_wide, density_in_narrow))


def new_directions(sensitivities: Sequence[Mapping[Any, float]]) -> list[float]:
    """For each number, the share of its response to the parameters that the earlier numbers do not have.

    It is 1 for a number that is independent of them and 0 for one that follows from them: Gram–Schmidt's residual.
    Only the parameters that move all the numbers count, where there are any, since one cause must move them all.
    """
    moving_any: dict[Hashable, float] = {}
    for of_number in sensitivities:
        moving_any.update(of_number)
    moving_all = [parameter for parameter in moving_any if all(parameter in of_number for of_number in sensitivities)]
    parameters = moving_all or list(moving_any)

    basis: list[Array] = []
    shares = []
    for of_number in sensitivities:
        direction = np.array([of_number.get(parameter, 0.0) for parameter in parameters], dtype=float)
        direction /= np.linalg.norm(direction) or 1
        for earlier in basis:
            direction -= (direction @ earlier) * earlier
        share = float(np.linalg.norm(direction))
        if share > _LEAST_NEW_DIRECTION:
            basis.append(direction / share)
            shares.append(share)
        else:
            shares.append(0.0)
    return shares


def chance_of_further_hit(printed: Printed, ours: float, new_direction: float) -> float:
    """The chance that a slip that gives earlier numbers gives this one too. It is 1 if this one follows from them."""
    width = 2 * window(printed, ours) * new_direction
    return printed.unit / max(width, printed.unit)


def chance_of_following(printed: Printed, ours: float) -> float:
    """The chance that one given slip comes as near as `Printed.could_show` asks, which allows 1.55 units."""
    return 1.55 * printed.unit / (2 * window(printed, ours))


def ways_to_choose(hits: int, moved: int, mismatches: int) -> float:
    """The correction for multiple comparisons: any other mismatches might have been the ones that were hit."""
    ways = min(math.comb(moved, hits), 10**300)  # Any more would not fit a float.
    return max(float(ways), mismatches / hits)
