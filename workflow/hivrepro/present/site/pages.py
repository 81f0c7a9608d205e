"""The entry page and the pages behind it, the cross-check page, and the generated pages of docs/."""

import html
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hivrepro import __version__, files
from hivrepro.audit import check, ledger, verdicts
from hivrepro.audit.rows import Row
from hivrepro.exchange.crosscheck import table
from hivrepro.inputs import robustness
from hivrepro.inputs.folders.folder import yaml_files
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Robustness
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.plugins import offered
from hivrepro.present.site import summaries
from hivrepro.present.site.markup import fill
from hivrepro.text import listing

_PACKAGES = ("numpy", "scipy", "sympy", "matplotlib", "SALib", "snakemake", "papermill", "python-libsbml")


def write_index(project: Project, results: Path, formats: list[str], ranges: dict[str, Any]) -> None:
    """Other files may lie in results/ from earlier settings. Only those of this build get a link."""
    figures = robustness.figures(project, Robustness.model_validate(ranges))
    content = _content(project, results, bool(figures))
    content |= {
        "root": "",
        "formats": formats,
        "drawn": {paper: project.figures(paper) for paper in project.papers},
        "robustness_figures": figures,
    }
    pages = {
        "index": _of_the_entry_page(project, results, content["rows"]),
        "gallery": _of_the_gallery(project, results),
        "mismatches": {},
        "ledger": {},
    }
    for page, own in pages.items():
        files.write(results / f"{page}.html", fill(f"{page}.html", page=page, **content, **own))


def _of_the_entry_page(project: Project, results: Path, rows: list[Row]) -> dict[str, Any]:
    are_ours = project.papers == list(yaml_files(SHIPPED_CONFIG / "papers"))
    labels = listing(project.paper(paper).label for paper in project.papers)
    scenarios = [
        (name, project.own(name), summaries.of_scenario(files.read_json(results / "scenarios" / name / "summary.json")))
        for name in project.scenarios
    ]
    versions = {"hivrepro": __version__, "Python": platform.python_version()}
    return {
        "title": f"{'Three papers on HIV and commercial sex' if are_ours else labels}, rebuilt and checked",
        "faults": check.faults(project, results, rows),
        "headline": summaries.headline(rows),
        "rest_of_the_numbers": summaries.rest_of_the_numbers(rows),
        "featured": summaries.featured(project, rows),
        "cover": summaries.cover(project),
        "holds": {paper: summaries.what_holds(project, paper, rows) for paper in project.papers},
        "scenarios": scenarios,
        "crosscheck": table.overview(table.read(results)) if (results / table.FILE).exists() else None,
        "versions": versions | {package: version(package) for package in _PACKAGES},
    }


def _of_the_gallery(project: Project, results: Path) -> dict[str, Any]:
    names = [(paper, name) for paper in project.papers for name in project.paper(paper).tables]
    return {
        "unseen": [project.paper(paper).label for paper in project.papers if offered(paper, "outputs", "IN_DOCS")],
        "tables": {(paper, name): _read_table(results / paper / "tables" / f"{name}.md") for paper, name in names},
    }


def _read_table(path: Path) -> tuple[list[str], list[tuple[str, list[tuple[str, str]]]]]:
    """The headings, and each row's label with its printed value and ours in each column."""
    lines = path.read_text("utf-8").splitlines()
    header, _, *rows = ([html.unescape(cell.strip()) for cell in line[1:-1].split("|")] for line in lines)
    headings = [header[0] or "Row", *(heading.removesuffix(" printed") for heading in header[1::2])]
    return headings, [(label, list(zip(cells[::2], cells[1::2], strict=True))) for label, *cells in rows]


def write_crosscheck(results: Path) -> None:
    rows = table.read(results)
    files.write(
        results / "crosscheck.html",
        fill("crosscheck.html", root="", rows=rows, overview=table.overview(rows), limit=table.LIMIT),
    )


def generated_docs(project: Project, results: Path) -> dict[str, str]:
    """The pages of docs/ that are written from the ledger and from the models, by file name."""
    scenarios = [
        project.scenario(f"{paper}/{name}") for paper in project.papers for name in project.paper(paper).scenarios
    ]
    return {
        "results.md": fill("results.md", **_content(project, results, True), shown=_in_docs(project)),
        "parameters.md": fill("parameters.md", models=dict.fromkeys(s.model for s in scenarios), scenarios=scenarios),
    }


def write_docs(project: Project, results: Path, docs: Path) -> None:
    for name, text in generated_docs(project, results).items():
        files.write(docs / name, text)
    for paper, name in _in_docs(project):
        files.write(
            docs / "figures" / f"{paper}_{name}.png", (results / paper / "figures" / f"{name}.png").read_bytes()
        )


def _in_docs(project: Project) -> list[tuple[str, str]]:
    return [(paper, name) for paper in project.papers if (name := offered(paper, "outputs", "IN_DOCS"))]


def _content(project: Project, results: Path, has_robustness: bool) -> dict[str, Any]:
    rows = ledger.compile_ledger(project, results)
    return {
        "rows": rows,
        "papers": {paper: project.paper(paper) for paper in project.papers},
        "findings": {paper: _findings(project, paper, rows) for paper in project.papers},
        "count": lambda kind=None, paper=None: ledger.count(rows, kind, paper),
        "rows_at": lambda paper, name: [row for row in rows if row.paper == paper and name in row.claim.at],
        "kinds": ledger.KINDS,
        "meanings": verdicts.MEANINGS,
        "answers": files.read_json(results / "robustness" / "answers.json") if has_robustness else [],
    }


def _findings(project: Project, paper: str, rows: list[Row]) -> list[dict[str, Any]]:
    """The findings whose rows came out as config expects; the text of any other would be untrue."""
    behind: dict[str, list[Row]] = {name: [] for name in project.published(paper).findings}
    for row in rows:
        has_come_right = row.finding is None and row.verdict == "reproduced"
        if row.paper == paper and row.claim.finding and not has_come_right:
            behind.setdefault(row.claim.finding, []).append(row)
    found = []
    for name, own in behind.items():
        if own and own[0].finding and all(row.finding for row in own):
            found.append(own[0].finding.model_dump() | {"name": name, "rows": own})
    return found
