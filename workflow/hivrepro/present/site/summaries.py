"""The sentences and the choices of the entry page. A count of zero gets no words."""

from collections.abc import Mapping, Sequence
from typing import Any

from hivrepro.audit import ledger
from hivrepro.audit.rows import Row
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Verdict
from hivrepro.plugins import offered
from hivrepro.text import count, listing, sentence

_MOST_FEATURED = 3
_OF_THE_REST: dict[Verdict, tuple[str, str]] = {
    "explained": ("has a likely cause", "have a likely cause"),
    "approximate": ("is approximate and close", "are approximate and close"),
    "not_reproduced": ("has no accepted cause", "have no accepted cause"),
    "no_data": ("has no value of ours to compare with", "have no value of ours to compare with"),
}


def headline(rows: Sequence[Row]) -> dict[str, str] | None:
    """Of the printed numbers; or of the other claims, where there are no numbers."""
    numbers = [row for row in rows if row.kind == "number"]
    counted = numbers or rows
    if not counted:
        return None
    good = sum(row.verdict == "reproduced" for row in counted)
    what = "printed number" if numbers else "claim"
    if len(counted) == 1:
        words = f"The one {what}"
        verb = (
            ("comes out" if numbers else "holds") if good else ("does not come out" if numbers else "is not reproduced")
        )
    else:
        words = f"{good or 'None'} of the {len(counted)} {what}s"
        verb = ("come{} out" if numbers else "hold{}").format("s" if good == 1 else "")
    digits = (
        f" at {'its' if 1 in (good, len(counted)) else 'their'} printed digits from the printed parameters"
        if numbers
        else ""
    )
    return {"count": words, "text": f"{verb}{digits}."}


def rest_of_the_numbers(rows: Sequence[Row]) -> str:
    counts = ledger.count(rows, "number")
    parts = [
        f"{counts[verdict]} {words[counts[verdict] > 1]}" for verdict, words in _OF_THE_REST.items() if counts[verdict]
    ]
    text = f"Of the others, {listing(parts)}." if parts and counts["reproduced"] else ""
    if parts and not text and sum(counts.values()) > 1:
        text = f"{listing(parts)}."
    if innocent := sum(bool(row.innocent) for row in rows):
        which = "The mismatch" if sum(counts.values()) - counts["reproduced"] == 1 else f"{innocent} of these"
        text += f" {which} may come from rounding in print alone, which is no fault of the authors."
    return text.strip()


def what_holds(project: Project, paper: str, rows: Sequence[Row]) -> str:
    """The paper's own summary is left out once a claim surprises, since it might then be untrue."""
    own = [row for row in rows if row.paper == paper]
    summary = project.published(paper).summary
    if summary and not any(row.surprise for row in own):
        return summary
    counts = {label: ledger.count(own, kind) for kind, label in ledger.KINDS.items()}
    parts = [
        f"{tally['reproduced']} of {sum(tally.values())} {label}"
        for label, tally in counts.items()
        if tally["reproduced"]
    ]
    return f"{sentence(listing(parts))}." if parts else ""


def featured(project: Project, rows: Sequence[Row]) -> list[Row]:
    """The numbers that the papers feature; or else the first that differs and the first that does not."""
    numbers = [row for row in rows if row.kind == "number"]
    chosen = [row for row in numbers if row.key in project.published(row.paper).featured]
    differing = [row for row in numbers if row.verdict not in ("reproduced", "no_data")]
    agreeing = [row for row in numbers if row.verdict == "reproduced"]
    return chosen[:_MOST_FEATURED] or differing[:1] + agreeing[:1]


def cover(project: Project) -> tuple[str, str] | None:
    """The paper and the name of the figure at the top."""
    figures = [(paper, name) for paper in project.papers for name in project.figures(paper)]
    chosen = [(paper, name) for paper, name in figures if name == offered(paper, "outputs", "ON_THE_COVER")]
    of_runs = [(paper, name) for paper, name in figures if project.paper(paper).figures[name].runs]
    return next(iter(chosen + of_runs + figures), None)


def of_scenario(summary: Mapping[str, Any]) -> list[str]:
    """From its summary.json."""
    start, end = (None if summary[key] is None else f"{summary[key]:.4f}" for key in ("R0_start", "R0"))
    values = [f"{value} at the {when}" for value, when in ((start, "start"), (end, "end")) if value]
    sentences = [f"R0 = {end if start == end else listing(values)}."] if values else []
    for key, label in (("infections", "New infections"), ("averted", "Averted")):
        if summary.get(key) is not None:
            sentences.append(f"{label}: {count(summary[key])}.")
    return sentences
