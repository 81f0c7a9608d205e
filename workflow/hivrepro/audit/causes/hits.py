"""Trying slips on printed numbers, and keeping count of the hits."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.audit.causes import chance, kinds
from hivrepro.audit.causes.kinds import Kinds
from hivrepro.audit.causes.printed_number import Number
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
        """What each number comes to under each slip: a row for each number, and a column for each slip."""
        quantities = [number.quantity for number in numbers]
        decimals = [number.printed.decimals for number in numbers]
        to_compute = [NO_SLIP if slip.digits_exchanged or slip.cut_off else slip for slip in slips]
        values = self.influence.evaluator.under_slips(quantities, decimals, to_compute)

        for column, slip in enumerate(slips):
            if slip.digits_exchanged:
                position = slip.digits_exchanged
                values[:, column] = [number.printed.with_digits_exchanged(number.ours, position) for number in numbers]
            if slip.cut_off:
                values[:, column] = [number.printed.cut_off(number.ours) for number in numbers]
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
        """Try one kind of slip on each number, and add the result to `tried`."""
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
            hits = list(compress(slips, number.printed.matches(values)))
        expected = chance.expected_hits(number.printed, self.start(number, given), values)
        with_a_value = int(np.isfinite(values).sum())
        return Tried(kind, given, with_a_value, hits, expected)

    def hits_on(self, number: Number) -> set[Slip]:
        """All slips so far that give this number."""
        hits: set[Slip] = set()
        for tried in self.tried[number.key]:
            hits.update(tried.hits)
        return hits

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
        """The values under all pairs of round parameters, and the pairs that are hits."""
        starts = [given]
        scenario = self.influence.evaluator.scenario(number.quantity.scenario)
        if scenario.changes and not given.without_changes:
            starts.append(given._replace(without_changes=True))

        values = []
        hits: list[Slip] = []
        for start in starts:
            pairs = self.kinds.pairs(number.quantity, start)
            values.append(pairs.values)
            positions = np.flatnonzero(number.printed.matches(pairs.values))
            hits += map(pairs.slip, positions.tolist())
        return np.concatenate(values), hits

    def _solve_together(self, kind: str, numbers: Sequence[Number], given: Slip) -> None:
        """Only for speed: the numbers of one scenario share their solutions, which the evaluator keeps."""
        self.influence.sensitivities([number.quantity for number in numbers])
        if kind not in (kinds.ONE, kinds.EXCHANGED):
            return
        by_scenario = defaultdict(list)
        for number in numbers:
            by_scenario[number.quantity.scenario].append(number)

        for of_scenario in by_scenario.values():
            slips = []
            for number in of_scenario:
                slips += self.kinds.slips(kind, number, given)
            self.values(of_scenario, list(dict.fromkeys(slips)))
