"""The order in which the search tries slips and accepts causes. It sees the printed numbers, and no variant."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from hivrepro.audit.causes import kinds, rounding, rule
from hivrepro.audit.causes.hits import Hits
from hivrepro.audit.causes.kinds import Kinds
from hivrepro.audit.causes.printed_number import Number
from hivrepro.audit.causes.rule import Cause, Weighing
from hivrepro.audit.causes.slip import NO_SLIP, Slip

_MOST_WITH_PAIRS = 4
_MOST_CAUSES_BUILT_ON = 6


class Search(Hits):
    """`run` fills `causes`, by the key of each mismatch that gets one."""

    def __init__(self, slips: Kinds, numbers: Sequence[Number]) -> None:
        super().__init__(slips)
        self.mismatches = [number for number in numbers if number.is_mismatch]
        self.reproduced = [number for number in numbers if not number.is_mismatch]
        self.causes: dict[str, Cause] = {}

    @property
    def open(self) -> list[Number]:
        """The mismatches that have no cause yet."""
        return [number for number in self.mismatches if number.key not in self.causes]

    @cached_property
    def unrounded(self) -> rounding.Unrounded:
        """One set of parameters within their rounding, which gives mismatches and all reproduced numbers."""
        return rounding.given_at_once(self.influence, self.mismatches, self.reproduced, hold_exact=True)

    @cached_property
    def _within_last_digits(self) -> set[str]:
        """The mismatches that are so small that the parameters' last digits cover them, be those exact or not.

        Many slips give such a gap, so one must do better than that. Calling parameters exact thus changes no verdict.
        """
        moving = self.influence.sensitivities([number.quantity for number in self.mismatches])
        if not any(parameter.is_exact for of_number in moving for parameter in of_number):
            return self.unrounded.gives
        return rounding.given_at_once(self.influence, self.mismatches, self.reproduced, hold_exact=False).gives

    def run(self, progress: Callable[[Sequence[str]], Iterable[str]] = iter) -> "Search":
        """All kinds but the pairs compete at once. Pairs come last, for the numbers that are left."""
        cutting_off = rule.cutting_off(self.mismatches, self.reproduced)
        if cutting_off:
            self.causes = dict.fromkeys(cutting_off.gives, cutting_off)

        for kind in progress(kinds.KINDS):
            if kind != kinds.TWO:
                self.try_kind(kind, self.open)
                continue
            self._accept(NO_SLIP)
            accepted = list(dict.fromkeys(self.causes.values()))
            for cause in accepted[:_MOST_CAUSES_BUILT_ON]:
                self._build_on(cause)
            self.try_kind(kinds.TWO, self._most_exact())
        self._accept(NO_SLIP)
        return self

    def _most_exact(self) -> list[Number]:
        """Pairs are dear, and so many that only a number with many digits can tell them apart."""
        numbers = [number for number in self.open if not number.is_close]
        numbers.sort(key=lambda number: number.printed.unit / number.gap)
        return numbers[:_MOST_WITH_PAIRS]

    def _build_on(self, cause: Cause) -> None:
        """Authors who made one slip may have made it again with another year, or made a second beside it."""
        if cause.rivals:
            return
        given = cause.slip._replace(parts_rounded=False)
        if given.is_in_parameters:
            further_kinds = [kinds.ROUNDED, kinds.EXCHANGED, kinds.ONE]
        elif given.read_at is not None:
            further_kinds = [kinds.READ_EARLY]
        else:
            return

        moved = []
        for number in self.open:
            if abs(self.value(number, given) - number.ours) > number.printed.unit:
                moved.append(number)
        for kind in further_kinds:
            self.try_kind(kind, moved, given)
        self._accept(given)

    def _accept(self, given: Slip) -> None:
        """Accept the best of the hits on top of `given`, and then the best on the numbers that are left."""
        while self.open:
            weighing = Weighing(self, self.open, self.reproduced, given)
            cause = weighing.best(lambda: self._within_last_digits)
            if cause is None:
                return
            for key in cause.gives:
                self.causes[key] = cause
            for number in self.open:
                if rule.follows(self, number, cause.slip):
                    self.causes[number.key] = cause
