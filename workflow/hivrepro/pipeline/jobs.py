"""The commands that the rules run, as `{params.run} COMMAND`. Each imports only what it needs."""

import gc
import io
import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hivrepro import files
from hivrepro.errors import Problem
from hivrepro.pipeline import provenance

if TYPE_CHECKING:
    from hivrepro.analysis.sweeps.design import Design
    from hivrepro.inputs.project import Project

FILE = click.Path(path_type=Path)
config_dir = click.option("--config-dir", type=FILE, required=True)
results_dir = click.option("--results-dir", type=FILE, required=True)
papers = click.option("--papers", type=str.split, required=True, help="Names, with spaces between them.")
output = click.option("--output", type=FILE, required=True)
ranges = click.option("--ranges", type=json.loads, required=True, help="The key `robustness` of config.yaml, as JSON.")


@click.group()
def commands() -> None:
    """The jobs of hivrepro's workflow."""


def main(arguments: list[str]) -> None:
    gc.set_threshold(100_000)  # Imports make many objects and free none; frequent collections only slow them.
    os.environ["MPLBACKEND"] = "agg"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    try:
        commands(arguments, "launch.py")
    except Problem as problem:
        sys.exit(f"hivrepro: {problem}")
    finally:
        gc.freeze()  # Spares the process a last collection.


def _project(config_dir: Path, papers: list[str] | None = None) -> "Project":
    from hivrepro.inputs.project import Project

    return Project(config_dir, papers)


def _design(config_dir: Path, ranges: dict[str, Any]) -> "Design":
    from hivrepro.analysis.sweeps.design import Design
    from hivrepro.inputs.schema import Robustness

    (model,) = ranges["models"]
    return Design(_project(config_dir), Robustness.model_validate(ranges), model)


@commands.command()
@click.argument("source", type=FILE)
@click.argument("executed", type=FILE)
@click.option("--parameters", required=True, help="For papermill, as JSON.")
@click.option("--log", type=FILE, required=True, help="A notebook that fails is saved beside this file.")
def notebook(source: Path, executed: Path, parameters: str, log: Path) -> None:
    """Run a notebook with papermill."""
    # jsonschema would load this optional checker of IRIs, which comes with JupyterLab and takes three seconds.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    from hivrepro.pipeline.runner import run

    run(source, json.loads(parameters), executed, log)


@commands.command(context_settings={"ignore_unknown_options": True})
@click.argument("options", nargs=-1)
def kernel(options: tuple[str, ...]) -> None:
    """Serve as the kernel of `notebook`. The options are ipykernel's."""
    from hivrepro.pipeline.kernel import serve

    serve(list(options))


@commands.command("provenance")
@click.argument("evidence", type=FILE, nargs=-1)
@click.option("--made-from", required=True)
@output
def write_provenance(evidence: tuple[Path, ...], made_from: str, output: Path) -> None:
    """Write down what a notebook's evidence was made from, for `check`."""
    provenance.write(output, made_from, evidence)


@commands.command()
@config_dir
@results_dir
@papers
@output
def ledger(config_dir: Path, results_dir: Path, papers: list[str], output: Path) -> None:
    """Set each printed value beside ours."""
    from hivrepro.audit.ledger import as_csv, compile_ledger

    project = _project(config_dir, papers)
    rows = compile_ledger(project, results_dir)
    files.write(output, as_csv(rows))


@commands.command()
@config_dir
@results_dir
@papers
@click.option("--strict", type=bool, required=True)
@click.option("--evidence", type=json.loads, required=True, help="What each notebook must have been made from.")
@click.option("--made-from", required=True)
@output
def check(
    config_dir: Path,
    results_dir: Path,
    papers: list[str],
    strict: bool,
    evidence: dict[str, str],
    made_from: str,
    output: Path,
) -> None:
    """Fail unless every verdict and figure is as config expects."""
    from hivrepro.audit.check import check

    provenance.require(results_dir, evidence)
    verdict = check(_project(config_dir, papers), results_dir, strict)
    files.write(output, provenance.signed(verdict, made_from))


@commands.command()
@config_dir
@results_dir
@papers
def renew_snapshots(config_dir: Path, results_dir: Path, papers: list[str]) -> None:
    """Take today's figures as those to hold later builds to."""
    from hivrepro.audit.snapshots import renew

    renew(_project(config_dir, papers), results_dir)


@commands.command()
@config_dir
@papers
@click.option("--settings", type=json.loads, required=True, help="The key `calibration` of config.yaml, as JSON.")
@click.option("--reach", type=float, required=True)
@click.option("--processes", type=int, default=1)
@output
def calibrate(
    config_dir: Path, papers: list[str], settings: dict[str, Any], reach: float, processes: int, output: Path
) -> None:
    """Measure how often the search for causes is wrong."""
    from hivrepro.audit.calibration.measurement import calibrate

    project = _project(config_dir, papers)
    measured = calibrate(project, reach=reach, processes=processes, **settings)
    files.write_json(output, measured)
    headline = {key: value for key, value in measured.items() if not isinstance(value, dict)}
    print(json.dumps(headline, indent=1))


@commands.command()
@config_dir
@results_dir
@click.option("--paper", required=True)
def export_paper(config_dir: Path, results_dir: Path, paper: str) -> None:
    """Write a paper's runs as SBML and XPPAUT files, and as a COMBINE archive."""
    from hivrepro.audit.scaled_runs import all_runs, shown
    from hivrepro.exchange.write import write_paper

    project = _project(config_dir)
    spec = project.paper(paper)
    write_paper(spec, all_runs(project, paper), shown(spec), results_dir / paper)


@commands.command()
@config_dir
@results_dir
@click.option("--scenario", required=True)
def export_scenario(config_dir: Path, results_dir: Path, scenario: str) -> None:
    """Write one of the user's scenarios as an SBML and an XPPAUT file."""
    from hivrepro.exchange.write import write_scenario

    project = _project(config_dir)
    write_scenario(project, project.own(scenario), results_dir / "scenarios" / scenario)


@commands.command()
@config_dir
@results_dir
@papers
def compare_simulators(config_dir: Path, results_dir: Path, papers: list[str]) -> None:
    """Run every export in each simulator that is installed."""
    from hivrepro.audit.scaled_runs import all_runs, shown
    from hivrepro.exchange.crosscheck import compare, table

    project = _project(config_dir, papers)
    rows: list[table.Comparison] = []
    for paper in papers:
        spec = project.paper(paper)
        runs = all_runs(project, paper)
        folder = results_dir / paper
        for name, run in runs.items():
            rows += compare.compare_exports(run, folder / "models" / f"{name}.sbml")
        rows += compare.compare_archive(spec, runs, shown(spec), folder / f"{paper}.omex")
    for name in project.scenarios:
        exported = results_dir / "scenarios" / name / "model.sbml"
        rows += compare.compare_exports(project.own(name), exported)
    table.write(results_dir, rows)


@commands.command()
@results_dir
@click.option("--required", type=bool, required=True, help="Whether a missing simulator is a failure.")
def judge_simulators(results_dir: Path, required: bool) -> None:
    """Fail if a simulator differs from us."""
    from hivrepro.exchange.crosscheck import table

    print(table.judge(table.read(results_dir), required))


@commands.command()
@config_dir
@ranges
@output
def sample_sweep(config_dir: Path, ranges: dict[str, Any], output: Path) -> None:
    """Draw a sweep's points."""
    import numpy as np

    np.save(output, _design(config_dir, ranges).points())


@commands.command()
@click.argument("points", type=FILE)
@config_dir
@ranges
@click.option("--part", type=int, required=True)
@click.option("--parts", type=int, required=True)
@output
def solve_sweep(points: Path, config_dir: Path, ranges: dict[str, Any], part: int, parts: int, output: Path) -> None:
    """Solve one part of a sweep."""
    import numpy as np

    design = _design(config_dir, ranges)
    all_points = np.load(points, mmap_mode="r")
    solved = design.evaluate(all_points, part - 1, parts)
    np.save(output, solved)


@commands.command()
@click.argument("parts", type=FILE, nargs=-1)
@output
def merge_sweep(parts: tuple[Path, ...], output: Path) -> None:
    """Join the parts of a sweep."""
    import numpy as np

    solved = [np.load(part, mmap_mode="r") for part in parts]
    np.save(output, np.concatenate(solved))


@commands.command()
@click.argument("executed", type=FILE)
@click.argument("page", type=FILE)
@results_dir
def page(executed: Path, page: Path, results_dir: Path) -> None:
    """Render an executed notebook as a page of the site."""
    from hivrepro.present.site.notebook_page import render_notebook

    content = files.read_json(executed)
    html = render_notebook(content, executed.relative_to(results_dir))
    files.write(page, html)


@commands.command()
@config_dir
@papers
@output
def explorer(config_dir: Path, papers: list[str], output: Path) -> None:
    """Write the explorer."""
    from hivrepro.present.explorer.page import explorer_page

    files.write(output, explorer_page(_project(config_dir, papers)))


@commands.command()
@config_dir
@results_dir
@papers
@click.option("--formats", type=str.split, required=True)
@ranges
def index(config_dir: Path, results_dir: Path, papers: list[str], formats: list[str], ranges: dict[str, Any]) -> None:
    """Write the entry page."""
    from hivrepro.present.site.pages import write_index

    write_index(_project(config_dir, papers), results_dir, formats, ranges)


@commands.command()
@results_dir
def crosscheck_page(results_dir: Path) -> None:
    """Write the cross-check's table as a page."""
    from hivrepro.present.site.pages import write_crosscheck

    write_crosscheck(results_dir)


@commands.command()
@click.option("--graph", type=json.loads, required=True, help="Each rule with the rules that it needs, as JSON.")
@output
def dag(graph: dict[str, list[str]], output: Path) -> None:
    """Draw the workflow's rules."""
    from hivrepro.present.site.dag import to_svg

    files.write(output, to_svg({rule: set(needs) for rule, needs in graph.items()}))


@commands.command()
@config_dir
@results_dir
@papers
def docs(config_dir: Path, results_dir: Path, papers: list[str]) -> None:
    """Rewrite the generated pages and figures in docs/."""
    from hivrepro.present.site.docs import write_docs

    write_docs(_project(config_dir, papers), results_dir, Path("docs"))
