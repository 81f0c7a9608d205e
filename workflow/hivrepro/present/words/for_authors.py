"""The evidence on a claim as a paper's authors need it: without our keys, our totals, or advice for the typist."""

from hivrepro.audit import evidence as ev
from hivrepro.audit.judge import Judged
from hivrepro.inputs.paper import Paper
from hivrepro.present.words import numbers, slips, statements
from hivrepro.text import joined, sentence


def for_authors(paper: Paper, judged: Judged) -> str:
    evidence, printed = judged.evidence, judged.claim.printed
    if isinstance(evidence, ev.NoValue):
        return f"We have no value: {statements.why_no_verdict(evidence, with_advice=False)}."
    sentences = [numbers.on_value(judged)]
    match evidence:
        case ev.Counterexample():
            sentences += [f"It does not hold for {statements.where_it_fails(evidence)}."]
            sentences += [statements.on_root(evidence.root), statements.on_correction(evidence)]
        case ev.Caused(cause):
            sentences.append(f"The printed value is consistent with {slips.of_cause(paper, cause)}.")
        case ev.Differs(is_close, readings):
            sentences += ["The paper calls the value approximate, and ours is near it."] if is_close else []
            sentences += [numbers.on_reading(reading, printed) for reading in readings if printed]
        case ev.NoVerdict() if judged.claim.kind != "statement" and judged.ours.value is not None:
            sentences.append(f"{sentence(numbers.why_no_verdict(evidence, printed))}.")
        case ev.NoVerdict() if not isinstance(evidence, ev.PaperLeavesOpen):
            sentences.append(f"{sentence(statements.why_no_verdict(evidence, with_advice=False))}.")
        case _ if judged.claim.kind == "statement":
            sentences.append(statements.on_statement(evidence))
    return joined(*sentences)
