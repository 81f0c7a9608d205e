"""A printed number or a stated outcome against our value, before any cause is looked for."""

from hivrepro.audit import evidence as ev
from hivrepro.audit.computed import Computed, Value
from hivrepro.audit.conventions import Meaning, conventions
from hivrepro.inputs.paper import Claim
from hivrepro.model.formula import Formula, number


def compared(claim: Claim, computed: Computed) -> ev.Evidence:
    if not claim.spec.of:
        return ev.NothingToCompute()
    ours = computed.value(claim)
    if ours.value is None:
        return ev.NoValue(ours.reasons)
    if not claim.printed:
        return ev.Agrees() if ours.value == claim.spec.printed else ev.Differs()
    if claim.printed.matches(ours.value):
        is_off = abs(ours.value - claim.printed.value) > 0.5
        return ev.Agrees(by_last_zeros=is_off and bool(claim.printed.rounded_zeros))
    is_close = claim.spec.approximate and claim.printed.is_close(ours.value)
    return _our_limit(claim, ours, computed) or ev.Differs(is_close)


def _our_limit(claim: Claim, ours: Value, computed: Computed) -> ev.Evidence | None:
    """Why a number that differs from ours says nothing against the paper."""
    assert claim.printed and claim.formula
    printed = claim.printed
    run = computed.run_of(claim)
    if printed.is_percentage and not printed.in_points and _has_a_hundred(claim.formula):
        return ev.PercentCountsTwice(ours.value / 100)
    for convention in conventions(run, claim.formula):
        if convention.meaning is Meaning.OF_SHARES and printed.matches(
            run.number(convention.applied_to(claim.formula))
        ):
            return ev.AgreesUnderConvention(convention)
    if ours.ends_before_peak and printed.value > ours.value:
        return ev.PeakComesLater(run.scenario.model.time)
    return None


def _has_a_hundred(formula: Formula) -> bool:
    return any(part.op == "mul" and number(100) in part.args for part in formula.parts())
