"""The entry page and the pages behind it, the cross-check page, and the generated pages of docs/."""

import html
import platform
from contextlib import suppress
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NamedTuple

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


class _Table(NamedTuple):
    """Each row has its label, and in each column the printed value and ours."""

    headings: list[str]
    rows: list[tuple[str, list[tuple[str, str]]]]


def write_index(project: Project, results: Path, formats: list[str], ranges: dict[str, Any]) -> None:
    """Write the entry page and the three behind it.

    Other files may lie in results/ from earlier settings. Only those of this build get a link.
    """
    robustness_figures = robustness.figures(project, Robustness.model_validate(ranges))
    common = _content(project, results, has_robustness=bool(robustness_figures))
    common.update(
        root="",
        formats=formats,
        drawn={paper: project.figures(paper) for paper in project.papers},
        robustness_figures=robustness_figures,
    )
    pages = {
        "index": _of_the_entry_page(project, results, common["rows"]),
        "gallery": _of_the_gallery(project, results),
        "mismatches": {},
        "ledger": _of_the_ledger(project),
    }
    for page, content in pages.items():
        name = f"{page}.html"
        files.write(results / name, fill(name, page=page, **common, **content))


def _of_the_entry_page(project: Project, results: Path, rows: list[Row]) -> dict[str, Any]:
    shipped_papers = list(yaml_files(SHIPPED_CONFIG / "papers"))
    if project.papers == shipped_papers:
        subject = "Three papers on HIV and commercial sex"
    else:
        subject = listing(project.paper(paper).label for paper in project.papers)

    scenarios = []
    for name in project.scenarios:
        summary = files.read_json(results / "scenarios" / name / "summary.json")
        scenarios.append((name, project.own(name), summaries.of_scenario(summary)))

    crosscheck = None
    if (results / table.FILE).exists():
        crosscheck = table.overview(table.read(results))

    return {
        "title": f"{subject}, rebuilt and checked",
        "faults": check.faults(project, results, rows),
        "headline": summaries.headline(rows),
        "rest_of_the_numbers": summaries.rest_of_the_numbers(rows),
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
            tables[paper, name] = _read_table(results / paper / "tables" / f"{name}.md")
    unseen = [project.paper(paper).label for paper, _ in _in_docs(project)]
    return {"unseen": unseen, "tables": tables}


def _of_the_ledger(project: Project) -> dict[str, Any]:
    return {
        "paper_labels": {paper: project.paper(paper).label for paper in project.papers},
        "verdict_labels": {verdict: verdict.replace("_", " ") for verdict in verdicts.MEANINGS},
    }


def _read_table(path: Path) -> _Table:
    """Read a table that a paper's notebook saved as Markdown, with two columns for each of the paper's."""
    header, _rule, *body = path.read_text("utf-8").splitlines()
    corner, *columns = _cells_of(header)
    headings = [corner or "Row"]
    headings += [heading.removesuffix(" printed") for heading in columns[::2]]

    rows = []
    for line in body:
        label, *cells = _cells_of(line)
        printed = cells[::2]
        ours = cells[1::2]
        rows.append((label, list(zip(printed, ours, strict=True))))
    return _Table(headings, rows)


def _cells_of(line: str) -> list[str]:
    inside = line.removeprefix("|").removesuffix("|")
    return [html.unescape(cell.strip()) for cell in inside.split("|")]


def write_crosscheck(results: Path) -> None:
    rows = table.read(results)
    page = fill("crosscheck.html", root="", rows=rows, overview=table.overview(rows), limit=table.LIMIT)
    files.write(results / "crosscheck.html", page)


def generated_docs(project: Project, results: Path) -> dict[str, str]:
    """The pages of docs/ that are written from the ledger and from the models, by file name."""
    scenarios = []
    for paper in project.papers:
        scenarios += [project.scenario(f"{paper}/{name}") for name in project.paper(paper).scenarios]
    models = dict.fromkeys(scenario.model for scenario in scenarios)
    content = _content(project, results, has_robustness=True)
    return {
        "results.md": fill("results.md", **content, shown=_in_docs(project)),
        "parameters.md": fill("parameters.md", models=models, scenarios=scenarios),
    }


def write_docs(project: Project, results: Path, docs: Path) -> None:
    for name, text in generated_docs(project, results).items():
        files.write(docs / name, text)
    for paper, name in _in_docs(project):
        figure = results / paper / "figures" / f"{name}.png"
        files.write(docs / "figures" / f"{paper}_{name}.png", figure.read_bytes())


def _in_docs(project: Project) -> list[tuple[str, str]]:
    """Each paper that has a figure in docs/, with that figure's name."""
    shown = []
    for paper in project.papers:
        name = offered(paper, "outputs", "IN_DOCS")
        if name:
            shown.append((paper, name))
    return shown


def _content(project: Project, results: Path, has_robustness: bool) -> dict[str, Any]:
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
        "findings": {paper: _findings(project, paper, rows) for paper in project.papers},
        "count": partial(ledger.count, rows),
        "rows_at": rows_at,
        "kinds": ledger.KINDS,
        "meanings": verdicts.MEANINGS,
        "answers": answers,
    }


def _findings(project: Project, paper: str, rows: list[Row]) -> list[dict[str, Any]]:
    """The findings whose rows came out as config expects; the text of any other would be untrue."""
    rows_of_finding: dict[str, list[Row]] = {name: [] for name in project.published(paper).findings}
    for row in rows:
        has_come_right = row.finding is None and row.verdict == "reproduced"
        if row.paper == paper and row.claim.finding and not has_come_right:
            rows_of_finding.setdefault(row.claim.finding, []).append(row)

    findings = []
    for name, behind_it in rows_of_finding.items():
        finding = behind_it[0].finding if behind_it else None
        if finding and all(row.finding for row in behind_it):
            findings.append({**finding.model_dump(), "name": name, "rows": behind_it})
    return findings
