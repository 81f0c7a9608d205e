"""The evidence on a statement, in sentences."""

from collections.abc import Sequence

from hivrepro.audit import evidence as ev
from hivrepro.audit.evidence import Change, Doubt, Edit, Evidence, Side
from hivrepro.audit.statements.by_formula import FEWEST_SETS
from hivrepro.audit.statements.sampling import REACH
from hivrepro.errors import shorten
from hivrepro.inputs.formats.printed import Printed
from hivrepro.model.formula import name
from hivrepro.model.printing import as_text
from hivrepro.present.words.conventions import if_r0_is
from hivrepro.present.words.reasons import in_words
from hivrepro.text import joined, listing, settings

_MOST_CORRECTIONS = 3
_BY_OWN_NUMBERS = {
    True: "Refuted by the paper's own numbers",
    False: "Refuted by a counterexample that meets the paper's assumptions",
}
_DOUBTS = {
    Doubt.NO_SET_ADMITTED: "no set that was drawn met the model's constraints",
    Doubt.CONDITION_NOT_MET: "the scenario's own values do not meet the condition",
    Doubt.ONLY_AT_THE_END: "it fails at the end of this run, but not in a longer one",
    Doubt.UNSETTLED: "it fails at the end of this run, which has not settled however long we follow it",
    Doubt.UNCONFIRMED: "it failed in {some:,} seeded sets, but a full run confirmed none of those tried",
    Doubt.TOO_FEW_SETS: f"of {{total:,}} seeded sets, {{some:,}} met the condition, and {FEWEST_SETS} are needed",
    Doubt.TOO_MANY_TIES: "in {some:,} of {total:,} sets the sides are too close to tell",
}
_EDITS = {
    Change.SYMBOL: "{new} in place of {part}",
    Change.EACH_SYMBOL: "{new} in place of each {part}",
    Change.TO_PLUS: "+ in place of − before {part}",
    Change.TO_MINUS: "− in place of + before {part}",
    Change.FACTOR: "the factor {new} on {part}",
    Change.DIVISOR: "the factor 1/{new} on {part}",
    Change.COMPLEMENT: "the factor (1 − {new}) on {part}",
    Change.TERM_ADDED: "the term + {new} after {part}",
    Change.TERM_SUBTRACTED: "the term − {new} after {part}",
}


def on_statement(evidence: Evidence) -> str:
    match evidence:
        case ev.Holds():
            return _on_holding(evidence)
        case ev.Fails():
            return _on_failing(evidence)
        case ev.PaperLeavesOpen(what):
            return what
        case ev.NoVerdict():
            return f"No verdict: {why_no_verdict(evidence)}."
    return ""


def advice_on(evidence: Evidence) -> str:
    """What the person who typed the paper's file can do about a statement without a verdict."""
    match evidence:
        case ev.NothingToCompute():
            return "Give it 'holds'."
        case ev.FailsOnlyWithOurR0():
            return "Write the paper's own R0 into the statement."
        case ev.WithinRounding():
            return "If the values are not rounded, say so with 'exact'."
        case ev.FailsOnlyAboveOne():
            return "If that is a share, say so in the model with 'unit: fraction'; if not, give its 'range'."
        case ev.HiddenInSets():
            return "If the paper leaves such sets out, say so in 'given'."
        case ev.InDoubt(Doubt.ONLY_AT_THE_END):
            return "Name the time, with at(…)."
    return ""


def correction_in(evidence: Evidence) -> str:
    """What makes a false statement hold; empty if nothing that we tried does."""
    match evidence:
        case ev.Misprint(correction=correction, corrected=ev.Holds()):
            return correction
        case ev.Counterexample(corrections=edits):
            named = list(map(_on_edit, edits[:_MOST_CORRECTIONS]))
            others = f", or {len(edits) - len(named)} more" if len(edits) > len(named) else ""
            return ", or else ".join(named) + others
    return ""


def where_it_fails(example: ev.Counterexample) -> str:
    place = "the scenario's own values"
    if example.values:
        place = f"the scenario's values with {settings(example.values)}"
        if example.distance > REACH:
            place += f" (up to a factor of {example.distance:,.0f} from the printed ones)"
    if example.start:
        place += f", started from {settings(example.start)}"
    return f"{place}: {on_sides(example.sides) or 'the statement is false there'}"


def on_correction(example: ev.Counterexample) -> str:
    if not example.corrections:
        return ""
    sets = f"{example.sets_for_corrections:,} seeded parameter sets"
    return f"It holds with {correction_in(example)}. That was tested on {sets}."


def on_root(root: ev.Root | None) -> str:
    if not root:
        return ""
    sizes = {state: float(f"{size:.5g}") for state, size in root.sizes.items()}
    return f"We find {root.of} endemic roots there, and take the one with {settings(sizes)}."


def on_sides(sides: Sequence[Side]) -> str:
    """Each by name, with the digits that tell them apart."""
    digits = _digits_that_differ(sides)
    named = [side for side in sides if side.written.op != "number"]
    if not digits and len(named) == 2:
        return f"{as_text(named[0].written)} and {as_text(named[1].written)} are equal, at {named[0].value:.5g}"
    return " and ".join(f"{as_text(side.written)} is {side.value:.{digits or 5}g}" for side in named)


def _digits_that_differ(sides: Sequence[Side]) -> int | None:
    """The fewest, from 5 on. None where the sides are equal."""
    for digits in range(5, 12):
        shown = {f"{side.value:.{digits}g}" for side in sides}
        if len(shown) > 1:
            return digits
    return None


def why_no_verdict(evidence: Evidence, with_advice: bool = True) -> str:
    match evidence:
        case ev.InDoubt(doubt, some, total):
            return _DOUBTS[doubt].format(some=some, total=total)
        case ev.NoValue(reasons):
            return "; ".join(in_words(reason, with_advice) for reason in reasons)
        case ev.FewerRoots():
            return "it would hold with more endemic roots than we find, and we cannot be sure that we have found all"
        case ev.WitnessesDisagree():
            return "it differs by our value, but the run and the roots of the equations do not bear each other out"
        case ev.NothingToCompute():
            return "no check is written for this statement"
        case ev.ProofFailed(what, is_symbolic=True):
            return f"our symbolic proof failed. It was to show: {what.removesuffix('.')}"
        case ev.ProofFailed(what):
            return f"the example that we have on record does not show what it is meant to: {what.removesuffix('.')}"
        case ev.FailsOnlyWithOurR0(convention):
            return f"it fails with our R0, but holds {if_r0_is(convention)}"
        case ev.WithinRounding(sides, rounded):
            values = [each.text if isinstance(each, Printed) else f"{each.name} = {each.value:g}" for each in rounded]
            return (
                f"{on_sides(sides)}, and rounding in print can account for that gap ({shorten(listing(values), 200)})"
            )
        case ev.TooCloseInScenario(sides):
            return f"the sides are too close to tell: {on_sides(sides)}"
        case ev.FailsOnlyAboveOne(names):
            return f"it fails only where {' or '.join(names)} is above 1"
        case ev.HiddenInSets(without_value, meeting, reason):
            hidden = f"it has no value in {without_value:,} of {meeting:,} sets, and those could hide a failure"
            return f"{hidden}. In one of them, {in_words(reason, with_advice)}"
    raise TypeError(evidence)


def _on_holding(evidence: Evidence) -> str:
    match evidence:
        case ev.Proof(what):
            return f"Proved symbolically: {what}"
        case ev.HoldsInSamples(samples, what):
            return f"Tested on {samples:,} seeded samples: {what}"
        case ev.HoldsInExample(what, is_ours):
            return f"Shown by an example of ours: {what}" if is_ours else f"Tested on the paper's own numbers: {what}"
        case ev.HoldsInScenario(sides):
            return f"Tested on the paper's own numbers: {on_sides(sides) or 'as stated'}."
        case ev.HoldsUnderConvention(convention):
            return f"It holds {if_r0_is(convention)}, a convention that is also in use. With ours it does not."
        case ev.HoldsInSets():
            return _on_sets(evidence)
    raise TypeError(evidence)


def _on_failing(evidence: Evidence) -> str:
    match evidence:
        case ev.Refutation(what, by_own_numbers):
            return f"{_BY_OWN_NUMBERS[by_own_numbers]}: {what}"
        case ev.FailingSamples(failing, samples, first, by_own_numbers):
            fail = f"{failing:,} of {samples:,} seeded samples fail"
            return f"{_BY_OWN_NUMBERS[by_own_numbers]}: {fail}. The first is {settings(first)}."
        case ev.Misprint(as_printed, correction, ev.Holds() as corrected):
            return f"{on_statement(as_printed)} It holds with {correction}. {on_statement(corrected)}"
        case ev.Misprint(as_printed, correction):
            return f"{on_statement(as_printed)} Nor is it shown to hold with {correction}."
        case ev.Counterexample(values=values):
            opening = "Refuted by a counterexample," if values else "Refuted by"
            return joined(f"{opening} {where_it_fails(evidence)}.", on_root(evidence.root), on_correction(evidence))
    raise TypeError(evidence)


def _on_sets(tested: ev.HoldsInSets) -> str:
    """One sentence that accounts for every set."""
    counts = tested.counts
    text = f"Tested on {counts.drawn:,} seeded parameter sets"
    if tested.ranges:
        text += ", with " + listing(f"{key} from {low:g} to {high:g}" for key, (low, high) in tested.ranges.items())
    if tested.ranges is None and tested.kept_at_zero:
        text += f", with {shorten(listing(tested.kept_at_zero), 200)} kept at 0 as in the scenario"

    text += f": it holds in {counts.hold:,}"
    if counts.below_and_above:
        below, above = counts.below_and_above
        if below and above:
            text += f", of which {below:,} with R0 below 1 and {above:,} above"
        elif counts.hold in (below, above):
            text += f", all with R0 {'above' if above else 'below'} 1"
    others = {
        "do not meet the condition": counts.outside_condition,
        "lose a population, or have no steady one": counts.without_population,
        "have sides too close to tell": counts.tied,
        "lie too far off for us to get a value": counts.without_value,
    }
    return text + "".join(f"; {count:,} {words}" for words, count in others.items() if count) + "."


def _on_edit(edit: Edit) -> str:
    words = _EDITS[edit.change].format(new=edit.new, part=as_text(edit.part))
    if edit.change is Change.TERM_SUBTRACTED and edit.part.op == "add" and name(edit.new) in edit.part.args:
        words = f"the term {edit.new} left out of {as_text(edit.part)}"
    if edit.within:
        words += f" in {as_text(edit.within)}"
    return f"{words}, in {edit.definition}" if edit.definition else words
