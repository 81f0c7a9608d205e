"""The entry page, the cross-check page, and the generated pages of docs/."""

import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hivrepro import __version__, files
from hivrepro.audit import check, ledger, verdicts
from hivrepro.exchange.crosscheck import table
from hivrepro.inputs import robustness
from hivrepro.inputs.folders.folder import yaml_files
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Robustness
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.plugins import offered
from hivrepro.present.site.markup import fill
from hivrepro.text import listing

_PACKAGES = ("numpy", "scipy", "sympy", "matplotlib", "SALib", "snakemake", "papermill", "python-libsbml")


def write_index(project: Project, results: Path, formats: list[str], ranges: dict[str, Any]) -> None:
    """Other files may lie in results/ from earlier settings. Only those of this build get a link."""
    scenarios = [
        (name, project.own(name), files.read_json(results / "scenarios" / name / "summary.json"))
        for name in project.scenarios
    ]
    figures = robustness.figures(project, Robustness.model_validate(ranges))
    content = _content(project, results, bool(figures))
    are_ours = project.papers == list(yaml_files(SHIPPED_CONFIG / "papers"))
    labels = listing(spec.label for spec in content["papers"].values())
    page = fill(
        "index.html",
        **content,
        root="",
        title=f"{'Three papers on HIV and commercial sex' if are_ours else labels}, rebuilt and checked",
        faults=check.faults(project, results, content["rows"]),
        formats=formats,
        drawn={paper: project.figures(paper) for paper in project.papers},
        unseen=[spec.label for paper, spec in content["papers"].items() if offered(paper, "outputs", "IN_DOCS")],
        robustness_figures=figures,
        scenarios=scenarios,
        crosscheck=table.overview(table.read(results)) if (results / table.FILE).exists() else None,
        versions={"hivrepro": __version__, "Python": platform.python_version(), **{p: version(p) for p in _PACKAGES}},
    )
    files.write(results / "index.html", page)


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


def _findings(project: Project, paper: str, rows: list[ledger.Row]) -> list[dict[str, Any]]:
    """The findings whose rows came out as config expects; the text of any other would be untrue."""
    behind: dict[str, list[ledger.Row]] = {name: [] for name in project.published(paper).findings}
    for row in (
        row
        for row in rows
        if row.paper == paper and row.claim.finding and not (row.finding is None and row.verdict == "reproduced")
    ):
        behind.setdefault(row.claim.finding or "", []).append(row)
    told = {name: own for name, own in behind.items() if own and all(row.finding for row in own)}
    return [{**own[0].finding.model_dump(), "name": name, "rows": own} for name, own in told.items() if own[0].finding]
