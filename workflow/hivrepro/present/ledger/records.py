"""A judged claim in words."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from hivrepro.audit import evidence as ev
from hivrepro.audit.computed import Computed
from hivrepro.audit.judge import Judged
from hivrepro.audit.mismatches.inquiry import Unmet
from hivrepro.inputs.paper import Claim, Paper
from hivrepro.inputs.paper_files.claim_kinds import Verdict
from hivrepro.present import scenario_keys
from hivrepro.present.words import numbers, slips, statements


@dataclass(frozen=True)
class Record:
    verdict: Verdict
    computed: Any = ""
    """Our number or word; of a statement, holds, refuted or not checked."""
    remark: str = ""
    """Why we have no value, or what a reader must know of ours."""
    note: str = ""
    """How the verdict was reached."""
    advice: str = ""
    """For whoever typed the paper's file."""
    search: str = ""
    """The totals of the search for a cause. Pages leave them to the notebook of mismatches."""
    variant: str = ""
    description: str = ""
    """The variant in words."""
    variant_value: Any = ""
    chance: float | None = None
    innocent: str = ""
    """The readings of a mismatch under which it is no fault of the authors."""
    example: Mapping[str, Any] = field(default_factory=dict)
    """A statement's counterexample, as the keys of a scenario."""
    is_our_limit: bool = False
    """Whether it lacks a verdict for a reason that lies with us."""
    was_a_mismatch: bool = False
    """Whether an earlier release called it one, by a rule that we have since corrected."""


@dataclass(frozen=True)
class Records:
    """All that is known of one paper."""

    claims: Mapping[str, Record]
    quoted: Mapping[str, float | None]
    unmet: Sequence[str] = ()
    """The named causes that do not give their printed values."""
    searched: bool = True


def records_of(
    computed: Computed, judged: Iterable[Judged], unmet: Iterable[Unmet] = (), searched: bool = False
) -> Records:
    paper = computed.paper
    claims = {each.claim.name: record_of(paper, each) for each in judged}
    quoted = {key: computed.quoted(key) for key in paper.quoted}
    return Records(claims, quoted, list(map(numbers.on_unmet, unmet)), searched)


def record_of(paper: Paper, judged: Judged) -> Record:
    if judged.claim.kind == "statement":
        return _of_statement(paper, judged)
    claim, evidence = judged.claim, judged.evidence
    ours = "" if judged.ours.value is None else judged.ours.value
    record = Record(
        judged.verdict,
        ours,
        numbers.on_value(judged),
        advice=numbers.advice_on(evidence),
        is_our_limit=isinstance(evidence, ev.NoValue | ev.FewerRoots | ev.WitnessesDisagree),
        was_a_mismatch=_was_a_mismatch(evidence),
    )
    if isinstance(evidence, ev.Caused):
        return _with_cause(paper, claim, evidence, record)
    if isinstance(evidence, ev.Differs) and claim.printed:
        return _without_cause(paper, claim, evidence, record)
    if judged.verdict == "no_data" and ours != "":
        return replace(record, note=f"No verdict: {numbers.why_no_verdict(evidence, claim.printed)}.")
    return record


def _was_a_mismatch(evidence: ev.Evidence) -> bool:
    return evidence in (ev.Agrees(by_last_zeros=True), ev.FewerRoots(), ev.WitnessesDisagree(), ev.LabelInDoubt())


def _with_cause(paper: Paper, claim: Claim, caused: ev.Caused, record: Record) -> Record:
    cause = caused.cause
    description = slips.of_cause(paper, cause)
    name = "" if cause.rivals else slips.name_of(paper, cause.slip)
    return replace(
        record,
        note=f"Consistent with {description}.",
        search=numbers.on_acceptance(caused, claim.key if claim.printed else ""),
        variant=name or description,
        description=description,
        variant_value=caused.value,
        chance=cause.chance,
        innocent=numbers.INNOCENT[ev.Innocent.CUT_OFF] if cause.slip.cut_off else "",
    )


def _without_cause(paper: Paper, claim: Claim, differs: ev.Differs, record: Record) -> Record:
    assert claim.printed
    if differs.lead:
        name, value = differs.lead
        record = replace(
            record, variant=name, description=paper.published.variants[name].description, variant_value=value
        )
    return replace(
        record,
        note=" ".join(numbers.on_reading(reading, claim.printed) for reading in differs.readings),
        search=numbers.on_search(differs.searched, lists_kinds=not differs.readings) if differs.searched else "",
        innocent="; ".join(numbers.INNOCENT[reading.sort] for reading in differs.readings),
    )


def _of_statement(paper: Paper, judged: Judged) -> Record:
    evidence = judged.evidence
    if isinstance(evidence, ev.AsRecorded):
        return Record(judged.verdict)
    correction = statements.correction_in(evidence)
    return Record(
        judged.verdict,
        computed=_OF_STATEMENT[judged.verdict],
        remark=statements.on_root(judged.root),
        note=statements.on_statement(evidence),
        was_a_mismatch=_was_a_mismatch(evidence),
        advice=statements.advice_on(evidence),
        variant=correction,
        description=correction,
        variant_value="holds" if correction else "",
        example=scenario_keys.of_counterexample(paper, evidence) if isinstance(evidence, ev.Counterexample) else {},
        is_our_limit=judged.verdict == "no_data" and not isinstance(evidence, ev.PaperLeavesOpen),
    )


_OF_STATEMENT = {"reproduced": "holds", "explained": "refuted", "not_reproduced": "refuted", "no_data": "not checked"}
