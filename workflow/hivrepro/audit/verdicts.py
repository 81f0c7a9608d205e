"""The rules that turn a printed and a computed value into a verdict."""

from hivrepro.inputs.printed import Printed
from hivrepro.inputs.schema import ClaimSpec, Verdict

CHANCE_LIMIT = 0.05
"""A variant explains nothing if the search expects this many hits, or more, by chance."""

MEANINGS: dict[Verdict, str] = {
    "reproduced": "The printed equations and parameters give the printed digits, or the statement holds.",
    "explained": (
        "They do not, but a named change gives the value to one unit of its last digit, and is unlikely to by chance."
    ),
    "approximate": "The paper calls the value approximate, and ours is within 1% (a percentage: one point).",
    "not_reproduced": "None of these.",
    "no_data": "The paper does not give what it takes.",
}


def of_number(claim: ClaimSpec, computed: float, variant: float | None, chance: float | None) -> Verdict:
    printed = Printed(claim.printed)
    gap = abs(computed - printed.value)
    if printed.matches(computed):
        return "reproduced"
    if variant is not None and _unlikely(chance):
        variant_gap = abs(variant - printed.value)
        if variant_gap < gap and variant_gap <= printed.unit:
            return "explained"
    is_percentage = ".change." in claim.of
    if claim.approximate and gap <= (1.0 if is_percentage else 0.01 * abs(printed.value)):
        return "approximate"
    return "not_reproduced"


def of_outcome(claim: ClaimSpec, computed: str, variant: str | None, chance: float | None) -> Verdict:
    if computed == claim.printed:
        return "reproduced"
    return "explained" if variant == claim.printed and _unlikely(chance) else "not_reproduced"


def _unlikely(chance: float | None) -> bool:
    return chance is not None and chance < CHANCE_LIMIT
