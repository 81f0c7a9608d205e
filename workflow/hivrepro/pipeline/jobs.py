"""The commands that the rules run, as `{params.run} COMMAND`. Each imports only what it needs."""

import gc
import io
import json
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from hivrepro import files
from hivrepro.errors import Problem
from hivrepro.outputs import EXPORT
from hivrepro.paths import CONFIG, RESULTS
from hivrepro.pipeline import provenance, stamps

if TYPE_CHECKING:
    from hivrepro.analysis.sweeps.design import Design
    from hivrepro.inputs.project import Project

FILE = click.Path(path_type=Path)
output = click.option("--output", type=FILE, required=True)
ranges = click.option("--ranges", type=json.loads, required=True, help="The key `robustness` of config.yaml, as JSON.")


class Job(NamedTuple):
    """What every job is told."""

    config: Path
    results: Path
    papers: list[str]
    has_article: bool
    sources: list[str]
    stamp: str
    outputs: list[str]
    made_from: str

    def project(self) -> "Project":
        from hivrepro.inputs.project import Project

        return Project(self.config, self.papers)

    def require_unedited(self) -> None:
        """Otherwise the job would be recorded as made from files that it did not read."""
        if not self.stamp:
            return
        of_sources = [stamps.of_file(Path(name)) for name in self.sources]
        if stamps.joined([stamps.of_surroundings(self.config), *of_sources]) != self.stamp:
            raise Problem(stamps.EDITED_DURING_BUILD)


@click.group()
@click.option("--config-dir", type=FILE, default=CONFIG)
@click.option("--results-dir", type=FILE, default=RESULTS)
@click.option("--papers", type=str.split, default="", help="Names, with spaces between them.")
@click.option("--has-article", type=bool, default=False, help="Whether the pages link to it.")
@click.option("--sources", type=json.loads, default="[]", help="The job's inputs that no job makes, as JSON.")
@click.option("--stamp", default="", help="Of those files and the code, when the job was planned.")
@click.option("--outputs", type=json.loads, default="[]", help="Of a job that records its provenance, as JSON.")
@click.option("--made-from", default="", help="The rule's param of that name, for that record.")
@click.pass_context
def commands(context: click.Context, config_dir: Path, results_dir: Path, **options: Any) -> None:
    """The jobs of hivrepro's workflow."""
    context.obj = Job(config_dir, results_dir, **options)
    context.obj.require_unedited()


@commands.result_callback()
@click.pass_obj
def after_each_job(job: Job, result: None, **options: Any) -> None:
    """Write down what the job's outputs were made from and what they hold, for `check`."""
    job.require_unedited()
    if job.outputs:
        provenance.write(job.results, map(Path, job.outputs), job.made_from)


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


def _design(job: Job, ranges: dict[str, Any]) -> "Design":
    from hivrepro.analysis.sweeps.design import Design
    from hivrepro.inputs.schema import Robustness

    (model,) = ranges["models"]
    return Design(job.project(), Robustness.model_validate(ranges), model)


@commands.command()
@click.argument("source", type=FILE)
@click.argument("executed", type=FILE)
@click.option("--parameters", required=True, help="For papermill, as JSON.")
@click.option("--log", type=FILE, required=True, help="A notebook that fails is saved beside this file.")
def papermill(source: Path, executed: Path, parameters: str, log: Path) -> None:
    """Run a notebook with papermill."""
    # jsonschema would load this optional checker of IRIs, which comes with JupyterLab and takes three seconds.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    from hivrepro.pipeline.runner import run

    run(source, json.loads(parameters), executed, log)


@commands.command(context_settings={"ignore_unknown_options": True})
@click.argument("options", nargs=-1)
def kernel(options: tuple[str, ...]) -> None:
    """Serve as the kernel of `papermill`. The options are ipykernel's."""
    from hivrepro.pipeline.kernel import serve

    serve(list(options))


@commands.command(context_settings={"ignore_unknown_options": True})
@click.argument("file", type=FILE)
@click.argument("options", nargs=-1)
@click.pass_obj
def script(job: Job, file: Path, options: tuple[str, ...]) -> None:
    """Run the command `main` of a file in workflow/scripts."""
    sys.path.insert(0, str(file.absolute().parent))
    import_module(file.stem).main(list(options), obj=job, standalone_mode=False)


@commands.command()
@output
@click.pass_obj
def ledger(job: Job, output: Path) -> None:
    """Set each printed value beside ours."""
    from hivrepro.present.ledger.ledger import as_csv, compile_ledger

    project = job.project()
    rows = compile_ledger(project, job.results)
    files.write(output, as_csv(rows))


@commands.command()
@click.option("--strict", type=bool, required=True)
@click.option("--evidence", type=json.loads, required=True, help="What each job must have been made from.")
@output
@click.pass_obj
def check(job: Job, strict: bool, evidence: dict[str, str], output: Path) -> None:
    """Fail unless every verdict and figure is as config expects."""
    from hivrepro.present.ledger import edits
    from hivrepro.present.ledger.gate import check

    provenance.require(job.results, evidence)
    project = job.project()
    verdict = check(project, job.results, strict)
    job.require_unedited()
    edits.record_pass(project, job.results)
    files.write(output, provenance.sealed(verdict, job.made_from))


@commands.command()
@click.pass_obj
def renew_snapshots(job: Job) -> None:
    """Take today's figures as those to hold later builds to."""
    from hivrepro.audit.snapshots import renew

    renew(job.project(), job.results)


@commands.command()
@click.argument("paper")
@click.pass_obj
def export_paper(job: Job, paper: str) -> None:
    """Write a paper's runs as SBML and XPPAUT files, and as a COMBINE archive."""
    from hivrepro.audit.scaled_runs import all_runs, shown
    from hivrepro.exchange.write import write_paper

    project = job.project()
    spec = project.paper(paper).spec
    write_paper(spec, all_runs(project, paper), shown(spec), job.results / paper)


@commands.command()
@click.option("--scenario", required=True)
@click.pass_obj
def export_scenario(job: Job, scenario: str) -> None:
    """Write one of the user's scenarios as an SBML and an XPPAUT file."""
    from hivrepro.exchange.write import write_scenario

    project = job.project()
    write_scenario(project, project.scenario(scenario), job.results / "scenarios" / scenario)


@commands.command()
@click.pass_obj
def compare_simulators(job: Job) -> None:
    """Run every export in each simulator that is installed."""
    from hivrepro.audit.scaled_runs import all_runs, shown
    from hivrepro.exchange.crosscheck import compare, table

    project = job.project()
    rows: list[table.Comparison] = []
    for paper in job.papers:
        spec = project.paper(paper).spec
        runs = all_runs(project, paper)
        folder = job.results / paper
        for name, run in runs.items():
            rows += compare.compare_exports(run, folder / EXPORT.format(name=name, format="sbml"))
        rows += compare.compare_archive(spec, runs, shown(spec), folder / f"{paper}.omex")
    for name in project.scenarios:
        exported = job.results / "scenarios" / name / "model.sbml"
        rows += compare.compare_exports(project.scenario(name), exported)
    table.write(job.results, rows)


@commands.command()
@click.option("--required", type=bool, required=True, help="Whether a missing simulator is a failure.")
@click.pass_obj
def judge_simulators(job: Job, required: bool) -> None:
    """Fail if a simulator differs from us."""
    from hivrepro.exchange.crosscheck import table

    print(table.judge(table.read(job.results), required))


@commands.command()
@ranges
@output
@click.pass_obj
def sample_sweep(job: Job, ranges: dict[str, Any], output: Path) -> None:
    """Draw a sweep's points."""
    import numpy as np

    np.save(output, _design(job, ranges).points())


@commands.command()
@click.argument("points", type=FILE)
@ranges
@click.option("--part", type=int, required=True)
@click.option("--parts", type=int, required=True)
@output
@click.pass_obj
def solve_sweep(job: Job, points: Path, ranges: dict[str, Any], part: int, parts: int, output: Path) -> None:
    """Solve one part of a sweep."""
    import numpy as np

    design = _design(job, ranges)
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
@click.pass_obj
def page(job: Job, executed: Path, page: Path) -> None:
    """Render an executed notebook as a page of the site."""
    from hivrepro.present.site.notebook_page import render_notebook

    content = files.read_json(executed)
    html = render_notebook(content, executed.relative_to(job.results), job.has_article)
    files.write(page, html)


@commands.command()
@output
@click.pass_obj
def explorer(job: Job, output: Path) -> None:
    """Write the explorer."""
    from hivrepro.present.explorer.page import explorer_page

    files.write(output, explorer_page(job.project(), job.has_article))


@commands.command()
@click.option("--formats", type=str.split, required=True)
@ranges
@click.option("--what-ifs", type=json.loads, required=True, help="That key of config.yaml, as JSON.")
@click.option("--guides", type=json.loads, required=True, help="The title of each by its name, as JSON.")
@click.pass_obj
def index(job: Job, formats: list[str], ranges: dict[str, Any], **listed: dict[str, Any]) -> None:
    """Write the entry page."""
    from hivrepro.present.site.pages import Extras, write_index

    write_index(job.project(), job.results, formats, ranges, Extras(job.has_article, **listed))


@commands.command()
@click.option("--format", "suffix", required=True, help="That of the figures to take.")
@ranges
@click.pass_obj
def article(job: Job, suffix: str, ranges: dict[str, Any]) -> None:
    """Gather the article's values, and typeset it."""
    from hivrepro.present.article.typesetting import write_article

    write_article(job.project(), job.results, suffix, ranges)


@commands.command()
@click.pass_obj
def crosscheck_page(job: Job) -> None:
    """Write the cross-check's table as a page."""
    from hivrepro.present.site.pages import write_crosscheck

    write_crosscheck(job.results, job.has_article)


@commands.command()
@click.option("--graph", type=json.loads, required=True, help="Each rule with the rules that it needs, as JSON.")
@output
def dag(graph: dict[str, list[str]], output: Path) -> None:
    """Draw the workflow's rules."""
    from hivrepro.present.site.dag import to_svg

    files.write(output, to_svg({rule: set(needs) for rule, needs in graph.items()}))
