"""The entry page and the pages behind it, and the cross-check page."""

import platform
from contextlib import suppress
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from hivrepro import __version__, files
from hivrepro.audit import account, gate, ledger, verdicts
from hivrepro.audit.rows import Row
from hivrepro.exchange.crosscheck import table
from hivrepro.inputs import robustness_plan
from hivrepro.inputs.folders.folder import yaml_files
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Robustness
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.present.site import summaries
from hivrepro.present.site.markup import fill
from hivrepro.present.site.notebook_parts import SHOWS, parts_of
from hivrepro.text import listing

_PACKAGES = ("numpy", "scipy", "sympy", "matplotlib", "SALib", "snakemake", "papermill", "python-libsbml")


def write_index(project: Project, results: Path, formats: list[str], ranges: dict[str, Any]) -> None:
    """Write the entry page and those behind it.

    Other files may lie in results/ from earlier settings. Only those of this build get a link.
    """
    robustness_figures = robustness_plan.figures(project, Robustness.model_validate(ranges))
    common = content(project, results, has_robustness=bool(robustness_figures))
    common.update(
        root="",
        formats=formats,
        figures_in_order=summaries.figures_in_order,
        drawn={paper: project.figures(paper) for paper in project.papers},
        robustness_figures=robustness_figures,
    )
    pages = {
        "index": _of_the_entry_page(project, results, common["rows"]),
        "gallery": _of_the_gallery(project, results),
        "mismatches": {},
        "ledger": _of_the_ledger(project, common["rows"]),
        "notebooks": {"scenarios": {name: project.own(name) for name in project.scenarios}},
    }
    for page, own in pages.items():
        name = f"{page}.html"
        files.write(results / name, fill(name, page=page, **common, **own))


def _of_the_entry_page(project: Project, results: Path, rows: list[Row]) -> dict[str, Any]:
    shipped_papers = list(yaml_files(SHIPPED_CONFIG / "papers"))
    if project.papers == shipped_papers:
        subject = "Three papers on HIV and commercial sex"
    else:
        subject = listing(project.paper(paper).label for paper in project.papers)

    scenarios = []
    for name in project.scenarios:
        summary = files.read_json(results / "scenarios" / name / "summary.json")
        scenario = project.own(name)
        scenarios.append((name, scenario, summaries.of_scenario(summary, bool(scenario.baseline))))

    crosscheck = None
    if (results / table.FILE).exists():
        crosscheck = table.overview(table.read(results))

    return {
        "title": f"{subject}, rebuilt and checked",
        "faults": gate.faults(project, results, rows),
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
        for name in project.paper(paper).tables:
            tables[paper, name] = (results / paper / "tables" / f"{name}.md").read_text("utf-8")
    shipped = yaml_files(SHIPPED_CONFIG / "papers")
    unseen = [label for paper, label in project.labels.items() if paper in shipped]
    return {"unseen": unseen, "tables": tables, "table_key": account.KEY_OF_TABLES}


def _of_the_ledger(project: Project, rows: list[Row]) -> dict[str, Any]:
    first_with: dict[str, Row] = {}
    for row in rows:
        first_sentence, _, _ = row.evidence.partition(". ")
        first_with.setdefault(first_sentence, row)
    return {
        "first_with": first_with,
        "paper_labels": project.labels,
        "verdict_labels": {verdict: verdict.replace("_", " ") for verdict in verdicts.MEANINGS},
    }


def write_crosscheck(results: Path) -> None:
    rows = table.read(results)
    page = fill("crosscheck.html", root="", rows=rows, overview=table.overview(rows), limit=table.LIMIT)
    files.write(results / "crosscheck.html", page)


def content(project: Project, results: Path, has_robustness: bool) -> dict[str, Any]:
    """What every template that shows the ledger can use."""
    rows = ledger.compile_ledger(project, results)

    def rows_at(paper: str, figure_or_table: str) -> list[Row]:
        return [row for row in rows if row.paper == paper and figure_or_table in row.claim.at]

    answers = []
    if has_robustness:
        answers = files.read_json(results / "robustness" / "answers.json")
    return {
        "rows": rows,
        "papers": {paper: project.paper(paper) for paper in project.papers},
        "on_conclusions": account.on_conclusions(rows, project.labels) if rows else [],
        "on_numbers": account.on_numbers(rows),
        "on_rounding": account.on_rounding(rows),
        "findings": account.findings(rows),
        "unjudged": account.unjudged(rows),
        "worked_out": _worked_out(project, results),
        "count": partial(ledger.count, rows),
        "sizes": account.sizes,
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
        for part in parts_of(files.read_json(results / "notebooks" / f"{paper}.ipynb")):
            found |= {(paper, anchor.removeprefix(SHOWS)) for anchor in part.anchors if anchor.startswith(SHOWS)}
    return found
