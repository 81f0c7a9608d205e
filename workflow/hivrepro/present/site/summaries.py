"""The sentences and the choices of the entry page. A count of zero gets no words."""

from collections.abc import Mapping, Sequence
from typing import Any

from hivrepro.audit import ledger
from hivrepro.audit.rows import Row
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Verdict
from hivrepro.plugins import offered
from hivrepro.text import at_start_and_end, count, listing, sentence

_MOST_FEATURED = 3
_OF_THE_REST: dict[Verdict, tuple[str, str]] = {
    "explained": ("has a likely cause", "have a likely cause"),
    "approximate": ("is approximate and close", "are approximate and close"),
    "not_reproduced": ("has no accepted cause", "have no accepted cause"),
    "no_data": ("has no value of ours to compare with", "have no value of ours to compare with"),
}


def headline(rows: Sequence[Row]) -> dict[str, str] | None:
    """The entry page's first sentence, in two parts. It counts the printed numbers, or else the other claims."""
    numbers = [row for row in rows if row.kind == "number"]
    if numbers:
        return _headline_of_numbers(numbers)
    if rows:
        return _headline_of_claims(rows)
    return None


def _headline_of_numbers(numbers: Sequence[Row]) -> dict[str, str]:
    reproduced = _reproduced(numbers)
    if reproduced == 1:
        verb = "comes out at its"
    elif len(numbers) == 1:
        verb = "does not come out at its"
    else:
        verb = "come out at their"
    subject = _so_many_of(reproduced, len(numbers), "printed number")
    return {"count": subject, "text": f"{verb} printed digits from the printed parameters."}


def _headline_of_claims(claims: Sequence[Row]) -> dict[str, str]:
    reproduced = _reproduced(claims)
    if reproduced == 1:
        verb = "holds"
    elif len(claims) == 1:
        verb = "is not reproduced"
    else:
        verb = "hold"
    return {"count": _so_many_of(reproduced, len(claims), "claim"), "text": f"{verb}."}


def _reproduced(rows: Sequence[Row]) -> int:
    return sum(row.verdict == "reproduced" for row in rows)


def _so_many_of(part: int, whole: int, noun: str) -> str:
    if whole == 1:
        return f"The one {noun}"
    return f"{part or 'None'} of the {whole} {noun}s"


def rest_of_the_numbers(rows: Sequence[Row]) -> str:
    """What became of the numbers that are not reproduced."""
    counts = ledger.count(rows, "number")
    total = sum(counts.values())
    parts = []
    for verdict, (singular, plural) in _OF_THE_REST.items():
        if counts[verdict] == 1:
            parts.append(f"1 {singular}")
        elif counts[verdict] > 1:
            parts.append(f"{counts[verdict]} {plural}")

    sentences = []
    if parts and counts["reproduced"]:
        sentences.append(f"Of the others, {listing(parts)}.")
    elif parts and total > 1:
        sentences.append(f"{listing(parts)}.")

    innocent = sum(bool(row.innocent) for row in rows)
    if innocent:
        is_the_only_one = total - counts["reproduced"] == 1
        subject = "The mismatch" if is_the_only_one else f"{innocent} of these"
        sentences.append(f"{subject} may come from rounding in print alone, which is no fault of the authors.")
    return " ".join(sentences)


def what_holds(project: Project, paper: str, rows: Sequence[Row]) -> str:
    """The summary in the paper's file; or counts, once a claim is not as expected and the summary might be untrue."""
    of_paper = [row for row in rows if row.paper == paper]
    summary = project.published(paper).summary
    if summary and not any(row.surprise for row in of_paper):
        return summary

    parts = []
    for kind, label in ledger.KINDS.items():
        counts = ledger.count(of_paper, kind)
        if counts["reproduced"]:
            parts.append(f"{counts['reproduced']} of {sum(counts.values())} {label}")
    if not parts:
        return ""
    return f"{sentence(listing(parts))}."


def featured(project: Project, rows: Sequence[Row]) -> list[Row]:
    """The numbers that the papers feature; or else the first that differs and the first that does not."""
    numbers = [row for row in rows if row.kind == "number"]
    chosen = [row for row in numbers if row.key in project.published(row.paper).featured]
    if chosen:
        return chosen[:_MOST_FEATURED]
    differing = [row for row in numbers if row.verdict not in ("reproduced", "no_data")]
    agreeing = [row for row in numbers if row.verdict == "reproduced"]
    return differing[:1] + agreeing[:1]


def cover(project: Project) -> tuple[str, str] | None:
    """The paper and the name of the figure at the top: one that a paper chooses, or else the first of a run."""
    chosen = []
    of_runs = []
    others = []
    for paper in project.papers:
        for name in project.figures(paper):
            if name == offered(paper, "outputs", "ON_THE_COVER"):
                chosen.append((paper, name))
            elif project.paper(paper).figures[name].runs:
                of_runs.append((paper, name))
            else:
                others.append((paper, name))
    candidates = chosen + of_runs + others
    return candidates[0] if candidates else None


def of_scenario(summary: Mapping[str, Any]) -> list[str]:
    """Sentences on a user's scenario, from its summary.json."""
    sentences = []
    r0 = at_start_and_end(summary["R0_start"], summary["R0"])
    if r0:
        sentences.append(f"R0 = {r0}.")
    for key, label in (("infections", "New infections"), ("averted", "Averted")):
        if summary.get(key) is not None:
            sentences.append(f"{label}: {count(summary[key])}.")
    return sentences
