"""Readings of a mismatch under which the authors made no slip at all."""

from decimal import Decimal

from hivrepro.audit.causes import rounding
from hivrepro.audit.causes.numbers import Number
from hivrepro.audit.causes.search import Search
from hivrepro.audit.causes.slip import Slip, parts_of
from hivrepro.errors import shorten
from hivrepro.text import listing

_MOST_FITS_ALONE = 6


class InnocentReadings:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._alone: dict[tuple[object, ...], bool] = {}

    def of(self, number: Number) -> dict[str, str]:
        """Each reading that fits, by its name in the ledger, with a sentence for the note."""
        printed, found = number.printed, {}
        other = printed.with_decimal_comma
        if other and other.matches(number.ours):
            found["decimal comma"] = (
                f"If the comma in {printed.typed} is a decimal comma, it agrees; then write {other.text}."
            )
            return found
        if printed.matches(printed.cut_off(number.ours)):
            found["cut off"] = "Our value gives the printed digits when it is cut off rather than rounded."
        if parts_of(number.quantity.formula) and printed.matches(self._search.value(number, Slip(parts_rounded=True))):
            found["rounded parts"] = "Our parts give the printed sum when each is rounded first."
        if sentence := self._on_rounded_parameters(number):
            found["rounded parameters"] = sentence + self._on_single_parameters(number)
        return found

    def _on_rounded_parameters(self, number: Number) -> str:
        search = self._search
        if not rounding.could_reach(search.influence, number):
            return ""
        start = "One set of parameters, each within its printed rounding, gives"
        if len(search.given_by_rounding) == len(search.mismatches):
            return f"{start} all the paper's numbers at once."
        if number.key in search.given_by_rounding or self._is_given_alone(number):
            return f"{start} this number and every reproduced one, though none was found that gives all mismatches."
        return ""

    def _is_given_alone(self, number: Number) -> bool:
        """Each such fit takes a while, so only the first few are made."""
        same = (number.quantity, number.printed)
        if same not in self._alone and len(self._alone) < _MOST_FITS_ALONE:
            self._alone[same] = bool(rounding.given_at_once(self._search.influence, [number], self._search.reproduced))
        return self._alone.get(same, False)

    def _on_single_parameters(self, number: Number) -> str:
        """Of those printed with three digits or more."""
        (slopes,) = self._search.influence.slopes([number.quantity])
        enough = [
            f"{own.name} = {own.value:g}"
            for own, slope in slopes.items()
            if len(Decimal(repr(own.value)).normalize().as_tuple().digits) >= 3
            and abs(slope * own.margin / own.value) >= number.gap - number.printed.unit / 2
        ]
        return f" The rounding of one is enough to cover the gap: {shorten(listing(enough), 200)}." if enough else ""
