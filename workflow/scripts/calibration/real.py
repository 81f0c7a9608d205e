"""Trials on a real paper: some of its printed numbers are replaced, and the rest stay as they are."""

from collections.abc import Iterator

import numpy as np

from calibration import scoring
from calibration.scoring import Planted, WithoutSlip
from hivrepro.audit.causes import kinds
from hivrepro.audit.causes.printed_number import Number
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.inputs.formats.printed import Printed

REAL_PAPERS = "the build's papers"
_SPREAD = 2.0
"""A false value misses ours by the real mismatch, times or divided by up to this factor, to either side."""
_MOST_DRAWS = 200


class RealPaper:
    def __init__(self, causes: Causes, rng: np.random.Generator) -> None:
        self.kinds = causes.kinds
        self.numbers = list(causes.numbers.values())
        self.mismatches = [number for number in self.numbers if number.is_mismatch]
        self.rng = rng
        self._used = {(number.quantity, number.printed.value) for number in self.numbers}

    def without_slip(self, count: int) -> Iterator[WithoutSlip]:
        """Trials with `count` false values in all. Each replaces about half of the real mismatches."""
        while count > 0 and self.mismatches:
            about_half = self.rng.binomial(len(self.mismatches), 0.5)
            how_many = min(count, max(1, about_half))
            chosen = self.rng.permutation(len(self.mismatches))[:how_many]
            false = [self._false(self.mismatches[index]) for index in chosen]
            keys = [number.key for number in false]
            yield scoring.without_slip(self.kinds, self._with(false), REAL_PAPERS, keys)
            count -= how_many

    def planted(self, turn: int) -> Iterator[Planted]:
        """One trial, with a slip in one number. The kinds take turns."""
        for draw in range(_MOST_DRAWS):
            kind = scoring.kind_in_turn(kinds.KINDS, turn, draw)
            number = self.numbers[self.rng.integers(len(self.numbers))]
            drawn = scoring.drawn_slip(self.kinds, kind, number, self.rng)
            if drawn is None:
                continue
            slip, value = drawn
            slipped = _printed_as(number, value)
            if self._use_if_new(slipped):
                yield scoring.planted(self.kinds, self._with([slipped]), kind, slip, [number.key])
                return

    def _false(self, number: Number) -> Number:
        """The number with a false printed value. None is drawn twice, so the spread widens where a gap leaves few."""
        draw = 0
        while True:
            gap = number.gap * _SPREAD ** self.rng.uniform(-1, 1 + draw / 20)
            side = self.rng.choice([-1, 1])
            false = _printed_as(number, number.ours + gap * side)
            has_our_sign = false.printed.value * number.ours >= 0
            if has_our_sign and self._use_if_new(false):
                return false
            draw += 1

    def _use_if_new(self, number: Number) -> bool:
        """Mark it as used, and say whether it is a mismatch that no trial has had."""
        entry = (number.quantity, number.printed.value)
        is_new = number.is_mismatch and entry not in self._used
        self._used.add(entry)
        return is_new

    def _with(self, replaced: list[Number]) -> list[Number]:
        """The paper's numbers, with these in place of those of the same quantities."""
        quantities = {number.quantity for number in replaced}
        kept = [number for number in self.numbers if number.quantity not in quantities]
        return kept + replaced


def _printed_as(number: Number, value: float) -> Number:
    return number._replace(printed=Printed(number.printed.like(value), number.printed.in_points))
