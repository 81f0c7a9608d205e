"""A printed number or a stated outcome against our value, before any cause is looked for."""

from hivrepro.audit import evidence as ev
from hivrepro.audit.computed import Computed, Value
from hivrepro.audit.conventions import Meaning, conventions
from hivrepro.audit.witnesses import root_taken, witnesses_agree
from hivrepro.inputs.paper import Claim
from hivrepro.model.formula import Formula, number
from hivrepro.model.quantities import RootChoice, uses, with_root_choice


def compared(claim: Claim, computed: Computed) -> ev.Evidence:
    if not claim.spec.of:
        return ev.NothingToCompute()
    ours = computed.value(claim)
    if ours.value is None:
        return ev.NoValue(ours.reasons)
    if not claim.printed:
        return ev.Agrees() if ours.value == claim.spec.printed else _on_other_outcome(claim, computed)
    if claim.printed.matches(ours.value):
        is_off = abs(ours.value - claim.printed.value) > 0.5
        return ev.Agrees(by_last_zeros=is_off and bool(claim.printed.rounded_zeros))
    if claim.scale != 1 and claim.printed.matches(ours.value * claim.scale):
        return ev.AgreesWithoutScale(ours.value * claim.scale)
    is_close = claim.spec.approximate and claim.printed.is_close(ours.value)
    return _at_earlier_root(claim, computed) or _our_limit(claim, ours, computed) or ev.Differs(is_close)


def _on_other_outcome(claim: Claim, computed: Computed) -> ev.Evidence:
    is_on_the_limit = claim.scenario and claim.spec.measure == "outcome"
    limit = Formula("equilibrium", (number(1),))
    if is_on_the_limit and not witnesses_agree(limit, computed.run_of(claim)):
        return ev.WitnessesDisagree()
    return ev.Differs()


def _at_earlier_root(claim: Claim, computed: Computed) -> ev.Evidence | None:
    """A number that an earlier release reproduced stays reproduced."""
    assert claim.printed and claim.formula
    if not any(part.op == "endemic" and part.value is None for part in claim.formula.parts()):
        return None
    run = computed.run_of(claim)
    formula = with_root_choice(claim.formula, RootChoice(by_infected_alone=True))
    value = run.number(formula)
    if not claim.printed.matches(value):
        return None
    root = root_taken(formula, run)
    if not root:
        return None
    return ev.AgreesAtEarlierRoot(value, tuple(name for name, size in root.sizes.items() if not size))


def _our_limit(claim: Claim, ours: Value, computed: Computed) -> ev.Evidence | None:
    """Why a number that differs from ours says nothing against the paper."""
    assert claim.printed and claim.formula
    printed = claim.printed
    run = computed.run_of(claim)
    if claim.is_label_in_doubt:
        return ev.LabelInDoubt()
    if printed.is_percentage and not printed.in_points and _has_a_hundred(claim.formula):
        return ev.PercentCountsTwice(ours.value / 100)
    for convention in conventions(run, claim.formula):
        if convention.meaning is Meaning.OF_SHARES and printed.matches(
            run.number(convention.applied_to(claim.formula))
        ):
            return ev.AgreesUnderConvention(convention)
    if ours.ends_before_peak and printed.value > ours.value:
        return ev.PeakComesLater(run.scenario.model.time)
    if uses(claim.formula, "endemic_count") and printed.value > ours.value:
        return ev.FewerRoots()
    return None if witnesses_agree(claim.formula, run) else ev.WitnessesDisagree()


def _has_a_hundred(formula: Formula) -> bool:
    return any(part.op == "mul" and number(100) in part.args for part in formula.parts())
