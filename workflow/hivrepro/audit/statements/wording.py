"""The words for a counterexample, and for the sets in which a statement holds."""

import numpy as np

from hivrepro.analysis.quantities.arithmetic import SOLVED
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.audit.statements.counterexamples import Example
from hivrepro.audit.statements.results import settings
from hivrepro.audit.statements.sampling import REACH, Sampler
from hivrepro.audit.statements.statement import Statement, Tally
from hivrepro.errors import shorten
from hivrepro.inputs.claims.vocabulary import Vocabulary
from hivrepro.model.formula import COMPARISONS, Formula, conjuncts
from hivrepro.model.printing import as_text
from hivrepro.model.quantities import R0, uses
from hivrepro.text import listing


def place_of(example: Example, sampler: Sampler) -> str:
    place = "the scenario's own values"
    if example.values:
        place = f"a counterexample, the scenario's values with {shorten(settings(example.values), 400)}"
        (distance,) = sampler.distance({name: np.array([value]) for name, value in example.values.items()})
        if distance > REACH:
            place += f" (up to a factor of {distance:,.0f} from the printed ones)"
    if example.start:
        place += f", started from {shorten(settings(example.start), 400)}"
    return place


def sides(holds: str, vocabulary: Vocabulary, run: OneScenario) -> str:
    """The two sides of the statement's most telling comparison, by name."""
    written = [part for part in conjuncts(vocabulary.parsed(holds)) if part.op in COMPARISONS]
    if not written:
        return ""
    comparison = _most_telling(written, vocabulary, run)
    values = [run.number(vocabulary.resolved(side)) for side in comparison.args]
    digits = _digits_to_tell_apart(*values)
    named = [(side, value) for side, value in zip(comparison.args, values, strict=True) if side.op != "number"]
    return " and ".join(f"{shorten(as_text(side), 80)} is {value:.{digits}g}" for side, value in named)


def several_roots(statement: Statement, run: OneScenario) -> str:
    """A caution, for the paper may speak of another root than `endemic` does."""
    count = run.number(Formula("endemic_count")) if uses(statement.holds, "endemic") else 0
    if count > 1:
        return f" We find {count:.0f} endemic roots there, and endemic() is the one with the most infected."
    return ""


def tested_on(statement: Statement, sampler: Sampler, solved: ManySets, tally: Tally) -> str:
    """One sentence that accounts for every set."""
    text = f"Tested on {solved.size:,} seeded parameter sets"
    if sampler.ranges:
        text += ", with " + listing(f"{name} from {low:g} to {high:g}" for name, (low, high) in sampler.ranges.items())
    if sampler.ranges is None and sampler.kept_at_zero:
        text += f", with {shorten(listing(sampler.kept_at_zero), 200)} kept at 0 as in the scenario"
    text += f": it holds in {tally.hold.sum():,}"
    r0 = solved.value(R0)[tally.hold] if sampler.reference.is_quick(R0) else np.empty(0)
    if np.isfinite(r0).any():
        text += f", {np.sum(r0 < 1 - SOLVED):,} with R0 below 1 and {np.sum(r0 > 1 + SOLVED):,} above"

    has_a_meaning = statement.has_a_meaning(solved)
    others = {
        "do not meet the condition": ~tally.meet & has_a_meaning,
        "lose a population, or have no steady one": ~has_a_meaning,
        "have sides too close to tell": tally.tie,
        "lie too far off for us to get a value": tally.lack,
    }
    for words, marks in others.items():
        if marks.any():
            text += f"; {marks.sum():,} {words}"
    return text + "."


def _most_telling(comparisons: list[Formula], vocabulary: Vocabulary, run: OneScenario) -> Formula:
    """The first that fails; else the first that we cannot decide; else the first."""
    undecided = []
    for comparison in comparisons:
        holds = run.number(vocabulary.resolved(comparison))
        if holds == 0:
            return comparison
        if np.isnan(holds):
            undecided.append(comparison)
    return undecided[0] if undecided else comparisons[0]


def _digits_to_tell_apart(left: float, right: float) -> int:
    for digits in range(5, 8):
        if f"{left:.{digits}g}" != f"{right:.{digits}g}":
            return digits
    return 5
