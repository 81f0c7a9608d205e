"""The entry page and the pages behind it, and the cross-check page."""

import platform
from contextlib import suppress
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NamedTuple

from hivrepro import __version__, files, outputs
from hivrepro.errors import shorten
from hivrepro.exchange.crosscheck import table
from hivrepro.inputs import robustness_plan
from hivrepro.inputs.folders.folder import yaml_files
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Robustness
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.present.ledger import account, gate, ledger
from hivrepro.present.ledger.rows import Row
from hivrepro.present.site import summaries
from hivrepro.present.site.markup import fill
from hivrepro.present.site.notebook_parts import SHOWS, parts_of
from hivrepro.present.words import verdicts
from hivrepro.text import label_of, listing

_PACKAGES = ("numpy", "scipy", "sympy", "matplotlib", "SALib", "snakemake", "papermill", "python-libsbml")


class Extras(NamedTuple):
    """What else the build has for the pages to link to."""

    has_article: bool
    what_ifs: dict[str, Any]
    guides: dict[str, str]


def write_index(project: Project, results: Path, formats: list[str], ranges: dict[str, Any], extras: Extras) -> None:
    """Write the entry page and those behind it.

    Other files may lie in results/ from earlier settings. Only those of this build get a link.
    """
    robustness_figures = robustness_plan.figures(project, Robustness.model_validate(ranges))
    common = content(project, results, has_robustness=bool(robustness_figures))
    common.update(
        extras._asdict(),
        root="",
        formats=formats,
        figures_in_order=summaries.figures_in_order,
        drawn={paper: project.paper(paper).drawn for paper in project.papers},
        robustness_figures=robustness_figures,
        captions={paper: files.read_json(results / paper / outputs.VALUES)["captions"] for paper in project.papers},
    )
    faults = gate.faults(project, results, common["rows"])
    if faults:  # The check fails, and so no article is made.
        common["has_article"] = False
    pages = {
        "index": _of_the_entry_page(project, results, common["rows"]) | {"faults": faults},
        "gallery": _of_the_gallery(project, results),
        "mismatches": {},
        "ledger": _of_the_ledger(project, common["rows"]),
        "notebooks": {"scenarios": {name: project.scenario(name) for name in project.scenarios}},
    }
    for page, own in pages.items():
        name = f"{page}.html"
        files.write(results / name, fill(name, page=page, **common, **own))


def _of_the_entry_page(project: Project, results: Path, rows: list[Row]) -> dict[str, Any]:
    shipped_papers = list(yaml_files(SHIPPED_CONFIG / "papers"))
    papers = [paper for paper in project.papers if paper not in project.studies]
    if papers == shipped_papers:
        title = "Three papers on HIV and commercial sex, rebuilt and checked"
    elif papers:
        title = f"{listing(project.labels[paper] for paper in papers)}, rebuilt and checked"
    else:
        title = listing(project.labels.values())

    scenarios = []
    for name in project.scenarios:
        summary = files.read_json(results / "scenarios" / name / "summary.json")
        scenario = project.scenario(name)
        scenarios.append((name, scenario, summaries.of_scenario(summary, bool(scenario.baseline))))

    crosscheck = None
    if (results / table.FILE).exists():
        crosscheck = table.overview(table.read(results))

    return {
        "title": title,
        "featured": summaries.featured(project, rows),
        "cover": summaries.cover(project),
        "holds": {paper: summaries.what_holds(project, paper, rows) for paper in project.papers},
        "scenarios": scenarios,
        "crosscheck": crosscheck,
        "versions": _versions(),
    }


def _versions() -> dict[str, str]:
    versions = {"hivrepro": __version__, "Python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):  # A job's own conda environment has no Snakemake.
            versions[package] = version(package)
    return versions


def _of_the_gallery(project: Project, results: Path) -> dict[str, Any]:
    tables = {}
    for paper in project.papers:
        for name in project.paper(paper).spec.tables:
            markdown = (results / paper / outputs.TABLE.format(name=name, format="md")).read_text("utf-8")
            tables[paper, name] = markdown.replace("](../../", "](")  # Its links start from its own folder.
    shipped = yaml_files(SHIPPED_CONFIG / "papers")
    unseen = [label for paper, label in project.labels.items() if paper in shipped]
    return {"unseen": unseen, "tables": tables}


def _of_the_ledger(project: Project, rows: list[Row]) -> dict[str, Any]:
    first_with: dict[str, Row] = {}
    for row in rows:
        first_sentence, _, _ = row.evidence.partition(". ")
        first_with.setdefault(first_sentence, row)
    return {
        "first_with": first_with,
        "paper_labels": {row.paper: project.labels[row.paper] for row in rows},
        "place_labels": {name: label_of(name) for name in sorted({name for row in rows for name in row.spec.at})},
        "finding_labels": _finding_labels(rows),
        "verdict_labels": {verdict: verdict.replace("_", " ") for verdict in verdicts.MEANINGS},
    }


def _finding_labels(rows: list[Row]) -> dict[str, str]:
    """By name. Two papers may each have a finding of that name."""
    titles: dict[str, list[str]] = {}
    for finding in account.findings(rows):
        titles.setdefault(finding.name, []).append(finding.title)
    return {name: shorten("; ".join(its_titles), 70) for name, its_titles in titles.items()}


def write_crosscheck(results: Path, has_article: bool) -> None:
    rows = table.read(results)
    shown = {"rows": rows, "overview": table.overview(rows), "limit": table.LIMIT}
    page = fill("crosscheck.html", root="", has_article=has_article, **shown)
    files.write(results / "crosscheck.html", page)


def content(project: Project, results: Path, has_robustness: bool) -> dict[str, Any]:
    """What every template that shows the ledger can use."""
    rows = ledger.compile_ledger(project, results)

    def rows_at(paper: str, figure_or_table: str) -> list[Row]:
        return [row for row in rows if row.paper == paper and figure_or_table in row.spec.at]

    answers = []
    beside = {}
    if has_robustness:
        beside = files.read_json(results / "robustness" / outputs.VALUES)["beside"]
        answers = files.read_json(results / "robustness" / "answers.json")
    return {
        "rows": rows,
        "papers": {paper: project.paper(paper).spec for paper in project.papers},
        "studies": project.studies,
        "on_conclusions": account.on_conclusions(rows, project.labels),
        "verdicts": account.own_verdicts(rows),
        "beside": beside,
        "observations": {row.paper: row.overall.observations for row in rows if row.overall.observations},
        "on_numbers": account.on_numbers(rows),
        "on_rounding": account.on_rounding(rows),
        "findings": account.findings(rows),
        "unjudged": account.unjudged(rows),
        "worked_out": _worked_out(project, results),
        "searched": _anchors(results, "mismatches"),
        "count": partial(ledger.count, rows),
        "sizes": account.sizes,
        "cumulative_sizes": account.cumulative_sizes,
        "size_labels": account.SIZES,
        "rows_at": rows_at,
        "kinds": ledger.KINDS,
        "meanings": verdicts.MEANINGS,
        "consequences": verdicts.LABELS,
        "answers": answers,
    }


def _worked_out(project: Project, results: Path) -> set[tuple[str, str]]:
    """The paper and the name of each finding that the paper's notebook works out in a few cells."""
    found = set()
    for paper in project.papers:
        found |= {
            (paper, anchor.removeprefix(SHOWS)) for anchor in _anchors(results, paper) if anchor.startswith(SHOWS)
        }
    return found


def _anchors(results: Path, notebook: str) -> set[str]:
    parts = parts_of(files.read_json(results / outputs.notebook_of(notebook)))
    return {anchor for part in parts for anchor in part.anchors}
