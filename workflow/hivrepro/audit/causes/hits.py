"""Trying slips on printed numbers, and keeping count of the hits."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.audit.causes import chance, kinds
from hivrepro.audit.causes.kinds import Kinds
from hivrepro.audit.causes.numbers import Number
from hivrepro.audit.causes.slip import NO_SLIP, Slip


class Tried(NamedTuple):
    """One kind of slip on one number, on top of the slip `given`."""

    kind: str
    given: Slip
    slips: int
    hits: list[Slip]
    expected: float


class Hits:
    """`tried` has all that was tried so far, by each number's key."""

    def __init__(self, slips: Kinds) -> None:
        self.kinds = slips
        self.influence = slips.influence
        self.tried: dict[str, list[Tried]] = defaultdict(list)
        self._kind_of: dict[tuple[Slip, Slip], str] = {}

    def values(self, numbers: Sequence[Number], slips: Sequence[Slip]) -> Array:
        """A row for each number and a column for each slip."""
        quantities = [number.quantity for number in numbers]
        decimals = [number.printed.decimals for number in numbers]
        computed = [NO_SLIP if slip.digits_exchanged or slip.cut_off else slip for slip in slips]
        values = self.influence.evaluator.under_slips(quantities, decimals, computed)
        for column, slip in enumerate(slips):
            if position := slip.digits_exchanged:
                values[:, column] = [own.printed.with_digits_exchanged(own.ours, position) for own in numbers]
            if slip.cut_off:
                values[:, column] = [own.printed.cut_off(own.ours) for own in numbers]
        return values

    def value(self, number: Number, slip: Slip) -> float:
        return float(self.values([number], [slip])[0, 0])

    def start(self, number: Number, given: Slip) -> float:
        """The value from which the slips on top of `given` set out."""
        if given == NO_SLIP or not given.is_in_parameters:
            return number.ours
        value = self.value(number, given)
        return value if np.isfinite(value) else number.ours

    def try_kind(self, kind: str, numbers: Sequence[Number], given: Slip = NO_SLIP) -> None:
        self._solve_together(kind, numbers, given)
        for number in numbers:
            tried = self.tally(kind, number, given)
            if tried.slips:
                self.tried[number.key].append(tried)
            for slip in tried.hits:
                self._kind_of.setdefault((slip, given), kind)

    def tally(self, kind: str, number: Number, given: Slip = NO_SLIP) -> Tried:
        if kind == kinds.TWO:
            values, hits = self._pairs(number, given)
        else:
            slips = self.kinds.slips(kind, number, given)
            (values,) = self.values([number], slips)
            hits = [slips[position] for position in np.flatnonzero(number.printed.matches(values))]
        expected = chance.expected_hits(number.printed, self.start(number, given), values)
        return Tried(kind, given, int(np.isfinite(values).sum()), hits, expected)

    def expected(self, number: Number, slip: Slip, given: Slip) -> float:
        """The hits by chance, from this slip's kind and the simpler ones. Infinite if that kind was not tried here."""
        total = 0.0
        for tried in self.tried[number.key]:
            if tried.given == given:
                total += tried.expected
                if tried.kind == self._kind_of[slip, given]:
                    return total
        return np.inf

    def _pairs(self, number: Number, given: Slip) -> tuple[Array, list[Slip]]:
        starts = [given]
        if self.influence.evaluator.scenario(number.quantity.scenario).changes and not given.without_changes:
            starts.append(given._replace(without_changes=True))
        tables = [self.kinds.pairs(number.quantity, start) for start in starts]
        hits: list[Slip] = []
        for table in tables:
            hits += map(table.slip, np.flatnonzero(number.printed.matches(table.values)).tolist())
        return np.concatenate([table.values for table in tables]), hits

    def _solve_together(self, kind: str, numbers: Sequence[Number], given: Slip) -> None:
        """The numbers of one scenario share their solutions, which are kept."""
        self.influence.slopes([number.quantity for number in numbers])
        if kind not in (kinds.ONE, kinds.EXCHANGED):
            return
        for scenario in dict.fromkeys(number.quantity.scenario for number in numbers):
            own = [number for number in numbers if number.quantity.scenario == scenario]
            slips = [slip for number in own for slip in self.kinds.slips(kind, number, given)]
            self.values(own, list(dict.fromkeys(slips)))
