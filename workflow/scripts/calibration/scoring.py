"""One trial: the ledger's own search on numbers whose truth we know, and whether it was right."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from hivrepro.audit.causes import kinds
from hivrepro.audit.causes.hits import Hits
from hivrepro.audit.causes.kinds import Kinds
from hivrepro.audit.causes.printed_number import Number
from hivrepro.audit.causes.rule import Cause
from hivrepro.audit.causes.search import Search
from hivrepro.audit.causes.slip import Slip

_DIGITS_OF_A_CLEAR_SLIP = 5
_DRAWS_FOR_A_KIND = 10


class WithoutSlip(NamedTuple):
    """A paper with mismatches that no slip made. `false_causes` of them were given a cause."""

    truth: str
    mismatches: int
    false_causes: int


class Planted(NamedTuple):
    """It `is_clear` if it shows in two or more numbers of five digits."""

    kind: str
    is_clear: bool
    found: bool
    explained: bool
    right_cause: bool


def without_slip(
    slips: Kinds, numbers: Sequence[Number], truth: str, keys: Collection[str], parameter: str = ""
) -> WithoutSlip:
    """Count the causes given to the mismatches with these `keys`. To name the `parameter` that is off is not false."""
    search = Search(slips, numbers).run()
    mismatches = [number.key for number in search.mismatches if number.key in keys]
    causes = [search.causes[key] for key in mismatches if key in search.causes]
    false = [cause for cause in causes if not _names(cause, parameter)]
    return WithoutSlip(truth, len(mismatches), len(false))


def planted(slips: Kinds, numbers: Sequence[Number], kind: str, slip: Slip, keys: Collection[str]) -> Planted:
    """The slip made the mismatches with these `keys`. It counts as explained if most of them are."""
    search = Search(slips, numbers).run()
    shown = [number for number in search.mismatches if number.key in keys]
    causes = [search.causes[number.key] for number in shown if number.key in search.causes]
    are_right = [_is_equivalent(search, shown, cause, slip) for cause in dict.fromkeys(causes)]

    is_hit = any(slip in search.hits_on(number) for number in shown)
    is_explained = len(causes) > len(shown) / 2
    long_numbers = sum(number.printed.digits >= _DIGITS_OF_A_CLEAR_SLIP for number in shown)
    return Planted(
        kind,
        is_clear=long_numbers >= 2,
        found=is_hit or any(are_right),
        explained=is_explained,
        right_cause=is_explained and all(are_right),
    )


def kind_in_turn(choices: Sequence[str], turn: int, draw: int) -> str:
    """The kind whose turn it is; or a later one, once many draws have found no slip of it."""
    skipped = draw // _DRAWS_FOR_A_KIND
    return choices[(turn + skipped) % len(choices)]


def drawn_slip(slips: Kinds, kind: str, number: Number, rng: np.random.Generator) -> tuple[Slip, float] | None:
    """One of that kind that takes the number off its digits, and the value that it gives."""
    if kind == kinds.TWO:
        values, slip_at = slips.pairs(number.quantity, Slip())
    else:
        listed = slips.slips(kind, number)
        (values,) = Hits(slips).values([number], listed)
        slip_at = listed.__getitem__

    leaves_digits = np.abs(values - number.ours) > number.printed.unit
    ratios = values / number.ours
    is_plausible = (ratios > 1e-3) & (ratios < 1e3)
    candidates = np.flatnonzero(leaves_digits & is_plausible)
    if not candidates.size:
        return None
    position = int(rng.choice(candidates))
    return slip_at(position), float(values[position])


def _names(cause: Cause, parameter: str) -> bool:
    """Whether the cause, or one of its rivals, gives a new value to this parameter and no other."""
    for slip in (cause.slip, *cause.rivals):
        if [new.name for new in slip.new_values] == [parameter]:
            return True
    return False


def _is_equivalent(search: Search, numbers: Sequence[Number], cause: Cause, slip: Slip) -> bool:
    """Whether the row names the slip, among its rivals if it has any; or one that gives the same values."""
    if slip in (cause.slip, *cause.rivals):
        return True
    named, true = search.values(numbers, [cause.slip, slip]).T
    return bool(np.allclose(named, true, rtol=1e-7, atol=0))
