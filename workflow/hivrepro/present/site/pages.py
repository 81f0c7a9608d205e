"""The entry page, the cross-check page, and the generated pages of docs/."""

import platform
from collections.abc import Collection
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hivrepro import __version__, files
from hivrepro.audit import ledger, verdicts
from hivrepro.exchange.crosscheck import table
from hivrepro.inputs.project import Project
from hivrepro.models import MODELS
from hivrepro.present.robustness_outputs import FIGURES as ROBUSTNESS_FIGURES
from hivrepro.present.site.markup import fill

_PACKAGES = ("numpy", "scipy", "sympy", "matplotlib", "SALib", "snakemake", "papermill", "python-libsbml")
_IN_DOCS = (("hsieh2004", "fig11"), ("hsieh2006", "fig02"), ("kaur2014", "fig03"))


def write_index(project: Project, results: Path, made: Collection[Path]) -> None:
    """`made` are the files of this build. Others may lie in results/ from earlier settings, and get no link."""
    scenarios = [
        (name, project.read_scenario(path), files.read_json(results / "scenarios" / name / "summary.json"))
        for name, path in project.scenario_files.items()
    ]
    page = fill(
        "index.html",
        **_content(project, results),
        root="",
        made=lambda path: results / path in made,
        robustness_figures=ROBUSTNESS_FIGURES,
        scenarios=scenarios,
        crosscheck=table.overview(table.read(results)) if results / table.FILE in made else None,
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
    return {
        "results.md": fill("results.md", **_content(project, results), shown=_IN_DOCS),
        "parameters.md": fill("parameters.md", models=MODELS.values(), project=project),
    }


def write_docs(project: Project, results: Path, docs: Path) -> None:
    for name, text in generated_docs(project, results).items():
        files.write(docs / name, text)
    for paper, name in _IN_DOCS:
        files.write(
            docs / "figures" / f"{paper}_{name}.png", (results / paper / "figures" / f"{name}.png").read_bytes()
        )


def _content(project: Project, results: Path) -> dict[str, Any]:
    rows = ledger.compile_ledger(project, results)
    return {
        "rows": rows,
        "papers": {paper: project.paper(paper) for paper in project.paper_files},
        "findings": {paper: _findings(project, paper, rows) for paper in project.paper_files},
        "count": lambda kind=None, paper=None: ledger.count(rows, kind, paper),
        "rows_at": lambda paper, name: [row for row in rows if row.paper == paper and name in row.claim.at],
        "kinds": ledger.KINDS,
        "meanings": verdicts.MEANINGS,
        "answers": files.read_json(results / "robustness" / "answers.json"),
    }


def _findings(project: Project, paper: str, rows: list[ledger.Row]) -> list[dict[str, Any]]:
    """The findings whose rows came out as config expects; the text of any other would be untrue."""
    own, found = [row for row in rows if row.paper == paper], []
    for name, finding in project.published(paper).findings.items():
        behind = [row for row in own if row.claim.finding == name]
        if behind and not any(row.surprise for row in behind):
            texts = {part: ledger.quote_numbers(getattr(finding, part), own) for part in ("headline", "text")}
            found.append({**finding.model_dump(), **texts, "name": name, "rows": behind})
    return found
