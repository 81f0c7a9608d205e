"""The one place where a claim gets its verdict."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from hivrepro.audit import evidence as ev
from hivrepro.audit.computed import Computed, Value
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.audit.printed_values import compared
from hivrepro.audit.statements.by_code import tested_by_code
from hivrepro.audit.statements.by_formula import FormulaTest, Pools
from hivrepro.audit.statements.sampling import Sampling
from hivrepro.audit.witnesses import root_taken
from hivrepro.inputs.paper import Claim, Paper
from hivrepro.inputs.paper_files.claim_kinds import KINDS, Kind, Verdict

Progress = Callable[[Sequence[Any]], Iterable[Any]]


@dataclass(frozen=True)
class Judged:
    claim: Claim
    ours: Value
    evidence: ev.Evidence
    verdict: Verdict
    root: ev.Root | None = None
    """The one that the claim reads in its own scenario, if that has several."""


def judge(
    paper: Paper,
    kinds: Sequence[Kind] = KINDS,
    computed: Computed | None = None,
    sampling: Sampling | None = None,
    progress: Progress = iter,
) -> list[Judged]:
    """The paper's claims of these kinds, each with its evidence and its verdict. No statement's depends on another.

    Without `sampling` a statement stands as config records it. A mismatch is not yet `looked_into`.
    """
    computed = computed or Computed(paper)
    pools = Pools(sampling) if sampling else None
    judged = []
    for claim in progress(paper.claims_of(*kinds)):
        ours = computed.value(claim)
        if claim.kind == "statement":
            evidence = _on_statement(claim, computed, pools)
        else:
            evidence = compared(claim, computed)
        if isinstance(evidence, ev.AgreesAtEarlierRoot | ev.AgreesWithoutScale):
            ours = Value(evidence.value)
        names_own_root = not isinstance(evidence, ev.AsRecorded | ev.AgreesAtEarlierRoot | ev.Counterexample)
        root = root_taken(claim.formula, computed.run_of(claim)) if claim.formula and names_own_root else None
        judged.append(Judged(claim, ours, evidence, verdict_of(evidence), root))
    return judged


def looked_into(judged: Sequence[Judged], causes: Causes, progress: Progress = iter) -> list[Judged]:
    """With the cause or the innocent readings of each number and outcome that differs. This can take long."""
    found = {}
    for each in progress([each for each in judged if isinstance(each.evidence, ev.Differs)]):
        evidence = causes.behind(each.claim, each.evidence)
        found[each.claim] = replace(each, evidence=evidence, verdict=verdict_of(evidence))
    return [found.get(each.claim, each) for each in judged]


def verdict_of(evidence: ev.Evidence) -> Verdict:
    match evidence:
        case ev.AsRecorded(verdict):
            return verdict
        case ev.Holds():
            return "reproduced"
        case ev.Caused() | ev.Misprint(corrected=ev.Holds()) | ev.Counterexample(corrections=[_, *_]):
            return "explained"
        case ev.Differs(is_close=True):
            return "approximate"
        case ev.Fails():
            return "not_reproduced"
    return "no_data"


def _on_statement(claim: Claim, computed: Computed, pools: Pools | None) -> ev.Evidence:
    if not pools:
        return ev.AsRecorded(claim.spec.expect)
    if claim.formula:
        return FormulaTest(computed, claim, pools).evidence()
    return tested_by_code(computed.paper, claim.key, pools.sampling)
