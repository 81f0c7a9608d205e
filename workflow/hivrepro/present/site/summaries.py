"""The sentences and the choices of the entry page. A count of zero gets no words."""

from collections.abc import Mapping, Sequence
from typing import Any

from hivrepro.inputs.paper_files.output_kinds import DataFigure
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.inputs.project import Project
from hivrepro.present.ledger import ledger
from hivrepro.present.ledger.rows import Row
from hivrepro.text import at_start_and_end, count, listing, sentence

_MOST_FEATURED = 3


def what_holds(project: Project, paper: str, rows: Sequence[Row]) -> str:
    """The summary in the paper's file; or counts, once a claim is not as expected and the summary might be untrue."""
    of_paper = [row for row in rows if row.paper == paper]
    summary = project.paper(paper).published.summary
    if summary and not any(row.is_surprise for row in of_paper):
        return summary

    parts = []
    for kind in ledger.KINDS:
        counts = ledger.count(of_paper, kind)
        if counts["reproduced"]:
            parts.append(f"{counts['reproduced']} of {ledger.so_many(sum(counts.values()), kind)}")
    if not parts:
        return ""
    return f"{sentence(listing(parts))}."


def featured(project: Project, rows: Sequence[Row]) -> list[Row]:
    """The numbers that the papers feature; or else the one that differs most, and the first that does not differ."""
    numbers = [row for row in rows if row.kind == "number"]
    chosen = [row for row in numbers if row.key in project.paper(row.paper).published.featured]
    if chosen:
        return chosen[:_MOST_FEATURED]
    differing = sorted((row for row in numbers if row.is_mismatch), key=lambda row: -row.size)
    agreeing = [row for row in numbers if row.verdict == "reproduced"]
    return differing[:1] + agreeing[:1]


def cover(project: Project) -> tuple[str, str] | None:
    """The paper and the name of the figure at the top: one that a paper chooses, or else the first of a run."""
    chosen = []
    of_runs = []
    others = []
    for paper in sorted(project.papers, key=lambda paper: paper in project.studies):
        for name in project.paper(paper).drawn:
            if name == project.paper(paper).code.on_the_cover:
                chosen.append((paper, name))
            elif project.paper(paper).spec.figures[name].runs:
                of_runs.append((paper, name))
            else:
                others.append((paper, name))
    candidates = chosen + of_runs + others
    return candidates[0] if candidates else None


def figures_in_order(paper: PaperSpec) -> list[str]:
    """Runs come first, then diagrams, and last any plots of data."""
    figures = paper.figures
    return sorted(figures, key=lambda name: (isinstance(figures[name], DataFigure), not figures[name].runs))


def of_scenario(summary: Mapping[str, Any], has_baseline: bool) -> list[str]:
    """Sentences on a user's scenario, from its summary.json."""
    sentences = []
    r0 = at_start_and_end(summary["R0_start"], summary["R0"])
    if r0:
        sentences.append(f"R0 = {r0}.")
    if summary["infections"] is not None:
        sentences.append(f"New infections: {count(summary['infections'])}.")
    if has_baseline and summary["averted"] is not None:
        sentences.append(f"Averted: {count(summary['averted'])}.")
    return sentences
