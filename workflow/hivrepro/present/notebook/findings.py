"""What a paper's notebook says first: which conclusions stand, and how near the printed numbers come out."""

from collections.abc import Sequence
from urllib.parse import quote

from hivrepro.audit.computed import Computed
from hivrepro.audit.judge import judge
from hivrepro.inputs.paper_code import NO_CODE
from hivrepro.present.ledger import account, ledger
from hivrepro.present.ledger.records import records_of
from hivrepro.present.ledger.rows import Row
from hivrepro.present.words.verdicts import LABELS
from hivrepro.text import counted, for_markdown, label_of, markdown_table, with_minus

_MOST_LISTED = 8


def rows_so_far(computed: Computed) -> list[Row]:
    """The paper's rows before the search for causes, with each statement as config records it."""
    records = records_of(computed, judge(computed.paper, computed=computed))
    return ledger.rows_of(computed.paper, records, is_new=computed.paper.code is NO_CODE)


def findings(rows: Sequence[Row], paper: str, label: str) -> str:
    """As Markdown. A statement whose verdict config does not record yet is left to the notebook that tries it."""
    known = [row for row in rows if row.kind != "statement" or row.recorded]
    sentences = account.summary(known, {paper: label})
    blocks = ["## Findings", *map(for_markdown, sentences)]
    if len(known) < len(rows):
        left_out = counted(len(rows) - len(known), "statement")
        blocks.append(f"That leaves out {left_out}: see [the notebook on theorems](theorems.html).")

    listed = [finding for finding in account.findings(known) if finding.has_verdict]
    if listed:
        header = ["Largest gap", "Finding", "Consequence"]
        blocks.append(markdown_table(header, map(_of_finding, listed)))

    others = [row for row in account.unjudged(known) if row.kind == "number"]
    if others:
        blocks.append("These numbers differ most:" if len(others) > _MOST_LISTED else "These numbers differ:")
        blocks.append(numbers_table(others[:_MOST_LISTED]))
    observations = rows[0].overall.observations
    if observations:
        blocks.append("These are no faults, but a reader should know them:")
        blocks.append("".join(f"- {for_markdown(observation)}\n" for observation in observations))
    return "\n\n".join(blocks)


def numbers_table(rows: Sequence[Row]) -> str:
    lines = []
    for row in rows:
        claim = f"number/{row.key}"
        if row.verdict == "reproduced":
            gap = "same digits"
        elif row.verdict == "no_data":
            gap = link_to_ledger(row.paper, "no value", claim)
        else:
            gap = link_to_ledger(row.paper, row.shown_gap or "differs", claim)
        run = for_markdown(label_of(row.scenario))
        printed, ours = with_minus(row.shown("printed")), with_minus(row.shown("ours"))
        lines.append((for_markdown(row.quantity), run, printed, ours or "–", gap))
    return markdown_table(["Quantity", "Run", "Printed", "Ours", "Gap"], lines)


def link_to_ledger(paper: str, markdown: str, claim: str) -> str:
    anchor = quote(f"{paper}/{claim}")
    return f"[{markdown}](../ledger.html#{anchor})"


def address(row: Row) -> str:
    """From a notebook's page to the row's finding, or else to the row itself."""
    if row.finding:
        return f"../mismatches.html#{quote(f'{row.paper}-{row.spec.finding}')}"
    return f"../ledger.html#{quote(row.id)}"


def _of_finding(finding: account.Finding) -> tuple[str, str, str]:
    largest = finding.largest
    link = f"[{for_markdown(finding.title)}]({address(largest)})"
    return largest.shown_gap or "–", link, LABELS[finding.consequence]
