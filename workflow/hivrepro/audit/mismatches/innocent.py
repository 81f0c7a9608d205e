"""Readings of a mismatch under which the authors made no slip at all."""

from decimal import Decimal

from hivrepro.audit.causes import rounding
from hivrepro.audit.causes.printed_number import Number
from hivrepro.audit.causes.search import Search
from hivrepro.audit.causes.slip import Slip, parts_of
from hivrepro.audit.conventions import conventions
from hivrepro.audit.evidence import Innocent, Reading
from hivrepro.inputs.claims.digits import PrintedParameter

_MOST_FITS_ALONE = 6


class InnocentReadings:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._alone: dict[tuple[object, ...], rounding.Unrounded] = {}

    def of(self, number: Number) -> tuple[Reading, ...]:
        """Each reading that fits."""
        printed = number.printed
        by_other_mark = {
            Innocent.DECIMAL_COMMA: printed.with_decimal_comma,
            Innocent.THOUSANDS_POINT: printed.with_thousands_point,
        }
        for sort, as_read in by_other_mark.items():
            if as_read and as_read.matches(number.ours):
                return (Reading(sort, as_read=as_read),)

        readings = []
        run = self._search.influence.evaluator.computed.scenario(number.quantity.scenario)
        for convention in conventions(run, number.quantity.formula):
            if convention.is_usual and printed.matches(run.number(convention.applied_to(number.quantity.formula))):
                readings = [Reading(Innocent.ANOTHER_R0, convention=convention)]
        if printed.matches(printed.cut_off(number.ours)):
            readings.append(Reading(Innocent.CUT_OFF))
        if parts_of(number.quantity.formula) and printed.matches(self._search.value(number, Slip(parts_rounded=True))):
            readings.append(Reading(Innocent.ROUNDED_PARTS))
        return (*readings, *self._by_rounded_parameters(number))

    def _by_rounded_parameters(self, number: Number) -> list[Reading]:
        search = self._search
        if not rounding.could_reach(search.influence, number, hold_exact=True):
            return []
        unrounded = search.unrounded
        if number.key not in unrounded.gives:
            unrounded = self._fitted_alone(number)
        if not unrounded.gives:
            return []
        reading = Reading(
            Innocent.ROUNDED_PARAMETERS,
            moved=unrounded.moved,
            gives_all=len(unrounded.gives) == len(search.mismatches),
            enough_alone=self._enough_alone(number),
        )
        return [reading]

    def _fitted_alone(self, number: Number) -> rounding.Unrounded:
        """Each such fit takes a while, so only the first few are made."""
        key = (number.quantity, number.printed)
        if key not in self._alone and len(self._alone) < _MOST_FITS_ALONE:
            search = self._search
            self._alone[key] = rounding.given_at_once(search.influence, [number], search.reproduced, hold_exact=True)
        return self._alone.get(key, rounding.Unrounded(set(), {}))

    def _enough_alone(self, number: Number) -> tuple[PrintedParameter, ...]:
        """The parameters, printed with three digits or more, whose rounding alone covers the gap."""
        (sensitivities,) = self._search.influence.sensitivities([number.quantity])
        to_cover = number.gap - number.printed.unit / 2
        enough = []
        for parameter, derivative in sensitivities.items():
            digits = Decimal(repr(parameter.value)).normalize().as_tuple().digits
            covered = abs(derivative * parameter.margin / parameter.value)
            if len(digits) >= 3 and covered >= to_cover and not parameter.is_exact:
                enough.append(parameter)
        return tuple(enough)
