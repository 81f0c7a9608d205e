"""How many hits as good as a given one the search expects by chance. docs/method.md has the formula."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.inputs.formats.printed import Printed

_NARROW = 0.05
_LEAST_NEW_DIRECTION = 1e-3
"""Below this, the slopes are too rough to tell two directions apart."""


def window(printed: Printed, ours: float) -> float:
    """How far to each side of the printed value a false one might as well have fallen."""
    return 2 * max(abs(printed.value - ours), printed.unit)


def expected_hits(printed: Printed, ours: float, values: Array) -> float:
    """On one number, from how thickly the `values` of the slips lie around it. Slips with one value count once.

    They may lie more thickly close by than in the whole window, so the larger of two estimates is taken.
    """
    moved = values[np.isfinite(values) & (np.abs(values - ours) > printed.unit / 100)]
    distances = np.abs(np.unique(np.round((moved - printed.value) / printed.unit, 2)))
    wide = window(printed, ours) / printed.unit
    narrow = min(wide, max(_NARROW * abs(printed.value) / printed.unit, 2))
    in_wide = np.count_nonzero(distances <= wide) / (2 * wide)
    in_narrow = (np.count_nonzero(distances <= narrow) - 1) / (2 * narrow)
    return float(max(in_wide, in_narrow))


def new_directions(slopes: Sequence[Mapping[Any, float]]) -> list[float]:
    """For each number, the share of its response to the parameters that the earlier numbers do not have.

    It is 1 for a number that is independent of them and 0 for one that follows from them: Gram–Schmidt's residual.
    Only the parameters that move all the numbers count, where there are any, since one cause must move them all.
    """
    every: list[Hashable] = list(dict.fromkeys(parameter for own in slopes for parameter in own))
    parameters = [parameter for parameter in every if all(parameter in own for own in slopes)] or every
    basis: list[Array] = []
    shares = []
    for own in slopes:
        direction = np.array([own.get(parameter, 0.0) for parameter in parameters], dtype=float)
        direction /= np.linalg.norm(direction) or 1
        for earlier in basis:
            direction -= (direction @ earlier) * earlier
        share = float(np.linalg.norm(direction))
        shares.append(share if share > _LEAST_NEW_DIRECTION else 0.0)
        if shares[-1]:
            basis.append(direction / share)
    return shares


def chance_of_further_hit(printed: Printed, ours: float, new_direction: float) -> float:
    width = 2 * window(printed, ours) * new_direction
    return printed.unit / max(width, printed.unit)


def chance_of_following(printed: Printed, ours: float) -> float:
    """That one given slip comes as near as `Printed.could_show` asks, which allows 1.55 units."""
    return 1.55 * printed.unit / (2 * window(printed, ours))


def ways_to_choose(hits: int, moved: int, mismatches: int) -> float:
    """The correction for multiple comparisons: any other mismatches might have been the ones that were hit."""
    return max(float(min(math.comb(moved, hits), 10**300)), mismatches / hits)
