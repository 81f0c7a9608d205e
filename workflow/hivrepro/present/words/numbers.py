"""The evidence on a printed number or a stated outcome, in sentences."""

from hivrepro.audit import evidence as ev
from hivrepro.audit.evidence import Innocent, Reading
from hivrepro.audit.judge import Judged
from hivrepro.audit.mismatches.inquiry import Unmet
from hivrepro.errors import shorten
from hivrepro.inputs.formats.printed import Printed
from hivrepro.present.words import statements
from hivrepro.present.words.conventions import if_r0_is
from hivrepro.present.words.reasons import in_words
from hivrepro.text import counted, joined, listing, signed_percent

INNOCENT = {
    Innocent.DECIMAL_COMMA: "decimal comma",
    Innocent.THOUSANDS_POINT: "thousands point",
    Innocent.ANOTHER_R0: "another R0",
    Innocent.CUT_OFF: "cut off",
    Innocent.ROUNDED_PARTS: "rounded parts",
    Innocent.ROUNDED_PARAMETERS: "rounded parameters",
}
"""Their names in the ledger."""
_MOST_NAMED = 8


def on_value(judged: Judged) -> str:
    """Why we have none; or what a reader must know of ours."""
    if isinstance(judged.evidence, ev.NoValue):
        return "; ".join(map(in_words, judged.evidence.reasons))
    scenario, printed = judged.claim.scenario, judged.claim.printed
    sentences = []
    if scenario and judged.ours.ends_before_peak:
        end = f"{scenario.model.time} {scenario.years:g}"
        sentences.append(f"The run ends before the peak, at {end}, so ours is only the largest value so far.")
    if printed and judged.evidence == ev.Agrees(by_last_zeros=True):
        sentences.append(f"Its last zeros are taken as rounding, to the nearest {printed.unit:,.0f}.")
    if isinstance(judged.evidence, ev.AgreesWithoutScale):
        sentences.append("It agrees without the scale in its heading, which the formula or the model may hold already.")
    if isinstance(judged.evidence, ev.AgreesAtEarlierRoot):
        lacking = judged.evidence.without
        sentences.append(f"It agrees at the endemic root without {listing(lacking)}, which has the most infected.")
        sentences.append("Another root has more positive states.")
    return joined(*sentences, statements.on_root(judged.root))


def advice_on(evidence: ev.Evidence) -> str:
    """For whoever typed the paper's file."""
    match evidence:
        case ev.AgreesAtEarlierRoot(without=states):
            return f"To say that the paper means this one, add without: [{', '.join(states)}]."
        case ev.LabelInDoubt():
            return "The note on its table says how to settle that."
        case ev.PercentCountsTwice():
            return "Leave out the factor or the sign %."
        case ev.PeakComesLater(unit):
            return f"Lengthen the run with '{unit}s'."
        case ev.Differs(readings=[Reading(as_read=Printed() as other)]):
            return f"Then write {other.text}."
    return ""


def why_no_verdict(evidence: ev.Evidence, printed: Printed | None) -> str:
    """For a number or an outcome of which we have a value."""
    match evidence:
        case ev.PercentCountsTwice(share) if printed:
            agrees = ", with which it agrees" if printed.matches(share) else ""
            return (
                f"the formula has a factor of 100, and {printed} is read as {printed.value:g}, so the percent counts "
                f"twice. Without one of the two, ours is {printed.like(share)}{agrees}"
            )
        case ev.AgreesUnderConvention(convention):
            return f"it agrees {if_r0_is(convention)}, a convention that is also in use"
        case ev.LabelInDoubt():
            return "it differs, but we may have misread what the label of its row or column means"
        case ev.PeakComesLater():
            return "the printed value may be the later peak"
    return statements.why_no_verdict(evidence)


def on_reading(reading: Reading, printed: Printed) -> str:
    match reading:
        case Reading(Innocent.DECIMAL_COMMA):
            return f"If the comma in {printed.typed} is a decimal comma, it agrees."
        case Reading(Innocent.THOUSANDS_POINT):
            return f"If the point in {printed.typed} parts thousands, it agrees."
        case Reading(Innocent.ANOTHER_R0, convention=convention) if convention:
            return f"It agrees {if_r0_is(convention)}, which is also in use."
        case Reading(Innocent.CUT_OFF):
            return "Our value gives the printed digits when it is cut off rather than rounded."
        case Reading(Innocent.ROUNDED_PARTS):
            return "Our parts give the printed sum when each is rounded first."
    return _on_rounded_parameters(reading)


def on_acceptance(caused: ev.Caused, key: str) -> str:
    """The search's totals for a cause. `key` is that of the number; an outcome has none."""
    cause = caused.cause
    others = [given for given in cause.gives if given != key]
    if key not in cause.gives:
        basis = shorten(listing(others), 200)
    elif others:
        basis = f"this and {len(others)} more"
    else:
        basis = "this number"

    text = f"The search accepts that on {basis}, with {cause.chance:.2g} hits expected by chance."
    if cause.breaks:
        text += f" Made throughout, it would break these reproduced numbers: {shorten(listing(cause.breaks), 300)}."
    if caused.weaker_hits:
        text += f" {counted(caused.weaker_hits, 'other slip')} would give this number, but fit the paper less well."
    return text


def on_search(searched: ev.Searched, lists_kinds: bool) -> str:
    slips = sum(tried.slips for tried in searched.tallies)
    expected = sum(tried.expected for tried in searched.tallies)
    text = f"We tried {counted(slips, 'small change')} that the authors might have made"
    if lists_kinds:
        text += f" ({'; '.join(dict.fromkeys(tried.kind for tried in searched.tallies))})"
    if searched.hits:
        text += f", and {searched.hits:,} gave the printed digits, where chance alone would give {expected:.2g}."
        text += " That does not single out a cause."
    else:
        text += ", and none gave the printed digits."
    if searched.most_parameters is not None:
        text += f" To bound the time, only the {searched.most_parameters} most influential parameters were changed."
    return text


def on_unmet(unmet: Unmet) -> str:
    printed = unmet.claim.printed
    assert printed
    gives = printed.like(unmet.value, 1)
    return f"variants.{unmet.variant}.evidence: it gives {gives} for {unmet.claim.key}, not {printed}"


def _on_rounded_parameters(reading: Reading) -> str:
    """It says what moved, so that a reader can judge whether the authors' values might really have been these."""
    moves = []
    for parameter, value in reading.moved.items():
        change = signed_percent((value - parameter.value) / abs(parameter.value))
        moves.append(f"{parameter.name} from {parameter.value:g} to {value:.7g} ({change})")
    if len(moves) > _MOST_NAMED:
        moves[_MOST_NAMED:] = [f"{len(moves) - _MOST_NAMED} more, each by no more of its rounding"]

    extent = "this number and every reproduced one, though none was found that gives all mismatches"
    if reading.gives_all:
        extent = "all the paper's numbers at once"
    text = f"One set of parameters, each within its printed rounding, gives {extent}. It moves {listing(moves)}."
    if reading.enough_alone:
        enough = listing(f"{parameter.name} = {parameter.value:g}" for parameter in reading.enough_alone)
        text += f" The rounding of one is enough to cover the gap: {shorten(enough, 200)}."
    return text
