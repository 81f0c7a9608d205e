"""Readings of a mismatch under which the authors made no slip at all."""

from decimal import Decimal

from hivrepro.audit.causes import rounding
from hivrepro.audit.causes.printed_number import Number
from hivrepro.audit.causes.search import Search
from hivrepro.audit.causes.slip import Slip, parts_of
from hivrepro.audit.conventions import conventions
from hivrepro.errors import shorten
from hivrepro.text import listing, signed_percent

_MOST_FITS_ALONE = 6
_MOST_NAMED = 8


class InnocentReadings:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._alone: dict[tuple[object, ...], rounding.Unrounded] = {}

    def of(self, number: Number) -> dict[str, str]:
        """Each reading that fits, by its name in the ledger, with a sentence for the note."""
        printed = number.printed
        other = printed.with_decimal_comma
        if other and other.matches(number.ours):
            sentence = f"If the comma in {printed.typed} is a decimal comma, it agrees; then write {other.text}."
            return {"decimal comma": sentence}

        other = printed.with_thousands_point
        if other and other.matches(number.ours):
            sentence = f"If the point in {printed.typed} parts thousands, it agrees; then write {other.text}."
            return {"thousands point": sentence}

        readings = {}
        run = self._search.influence.evaluator.computed.scenario(number.quantity.scenario)
        for convention in conventions(run, number.quantity.formula):
            if convention.is_usual and printed.matches(run.number(convention.applied_to(number.quantity.formula))):
                readings["another R0"] = f"It agrees if the paper's R0 is {convention.words}, which is also in use."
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
        if not rounding.could_reach(search.influence, number, hold_exact=True):
            return ""
        unrounded = search.unrounded
        if number.key not in unrounded.gives:
            unrounded = self._fitted_alone(number)
        if not unrounded.gives:
            return ""

        start = "One set of parameters, each within its printed rounding, gives"
        extent = "this number and every reproduced one, though none was found that gives all mismatches"
        if len(unrounded.gives) == len(search.mismatches):
            extent = "all the paper's numbers at once"
        return f"{start} {extent}. {_what_moved(unrounded)}"

    def _fitted_alone(self, number: Number) -> rounding.Unrounded:
        """Each such fit takes a while, so only the first few are made."""
        key = (number.quantity, number.printed)
        if key not in self._alone and len(self._alone) < _MOST_FITS_ALONE:
            search = self._search
            self._alone[key] = rounding.given_at_once(search.influence, [number], search.reproduced, hold_exact=True)
        return self._alone.get(key, rounding.Unrounded(set(), {}))

    def _on_single_parameters(self, number: Number) -> str:
        """Names those, printed with three digits or more, whose rounding alone covers the gap."""
        (sensitivities,) = self._search.influence.sensitivities([number.quantity])
        to_cover = number.gap - number.printed.unit / 2
        enough = []
        for parameter, derivative in sensitivities.items():
            digits = Decimal(repr(parameter.value)).normalize().as_tuple().digits
            covered = abs(derivative * parameter.margin / parameter.value)
            if len(digits) >= 3 and covered >= to_cover and not parameter.is_exact:
                enough.append(f"{parameter.name} = {parameter.value:g}")
        if not enough:
            return ""
        return f" The rounding of one is enough to cover the gap: {shorten(listing(enough), 200)}."


def _what_moved(unrounded: rounding.Unrounded) -> str:
    """So that a reader can judge whether the authors' values might really have been these."""
    moves = []
    for parameter, value in unrounded.moved.items():
        change = signed_percent((value - parameter.value) / abs(parameter.value))
        moves.append(f"{parameter.name} from {parameter.value:g} to {value:.7g} ({change})")
    if len(moves) > _MOST_NAMED:
        moves[_MOST_NAMED:] = [f"{len(moves) - _MOST_NAMED} more, each by no more of its rounding"]
    return f"It moves {listing(moves)}."
