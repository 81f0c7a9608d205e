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
        printed = number.printed
        other = printed.with_decimal_comma
        if other and other.matches(number.ours):
            sentence = f"If the comma in {printed.typed} is a decimal comma, it agrees; then write {other.text}."
            return {"decimal comma": sentence}

        readings = {}
        if printed.matches(printed.cut_off(number.ours)):
            readings["cut off"] = "Our value gives the printed digits when it is cut off rather than rounded."
        if parts_of(number.quantity.formula):
            sum_of_rounded = self._search.value(number, Slip(parts_rounded=True))
            if printed.matches(sum_of_rounded):
                readings["rounded parts"] = "Our parts give the printed sum when each is rounded first."
        sentence = self._on_rounded_parameters(number)
        if sentence:
            readings["rounded parameters"] = sentence + self._on_single_parameters(number)
        return readings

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
        key = (number.quantity, number.printed)
        if key not in self._alone and len(self._alone) < _MOST_FITS_ALONE:
            given = rounding.given_at_once(self._search.influence, [number], self._search.reproduced)
            self._alone[key] = bool(given)
        return self._alone.get(key, False)

    def _on_single_parameters(self, number: Number) -> str:
        """Names those, printed with three digits or more, whose rounding alone covers the gap."""
        (sensitivities,) = self._search.influence.sensitivities([number.quantity])
        to_cover = number.gap - number.printed.unit / 2
        enough = []
        for parameter, derivative in sensitivities.items():
            digits = Decimal(repr(parameter.value)).normalize().as_tuple().digits
            covered = abs(derivative * parameter.margin / parameter.value)
            if len(digits) >= 3 and covered >= to_cover:
                enough.append(f"{parameter.name} = {parameter.value:g}")
        if not enough:
            return ""
        return f" The rounding of one is enough to cover the gap: {shorten(listing(enough), 200)}."
