"""What the rules run: `python -m hivrepro.build.jobs NAME ARGUMENT...`. Each job imports only what it needs."""

import gc
import io
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from hivrepro import files
from hivrepro.errors import Problem
from hivrepro.paths import CONFIG, RESULTS

if TYPE_CHECKING:
    from hivrepro.analysis.design import Design
    from hivrepro.inputs.project import Project

_JOBS: dict[str, Callable[..., None]] = {}


def job(function: Callable[..., None]) -> Callable[..., None]:
    _JOBS[function.__name__] = function
    return function


@job
def run_notebook(source: str, parameters: str, executed: str, log: str) -> None:
    # jsonschema would load this optional checker of IRIs, which comes with JupyterLab and takes three seconds.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    import nbformat

    from hivrepro.build.runner import execute
    from hivrepro.present.site.notebook_page import render_notebook

    notebook, path = execute(Path(source), json.loads(parameters), Path(log)), Path(executed)
    page = render_notebook(notebook, path.relative_to(RESULTS))
    files.write(path, nbformat.writes(notebook) + "\n")
    files.write(path.with_suffix(".html"), page)


@job
def write_ledger(output: str) -> None:
    from hivrepro.audit import ledger

    files.write(Path(output), ledger.as_csv(ledger.compile_ledger(_project(), RESULTS)))


@job
def check(strict: str, output: str) -> None:
    from hivrepro.audit.check import check

    files.write(Path(output), check(_project(), RESULTS, strict == "True"))


@job
def renew_snapshots() -> None:
    from hivrepro.audit.snapshots import renew

    renew(_project(), RESULTS)


@job
def export_paper(paper: str) -> None:
    from hivrepro.exchange.write import write_paper

    write_paper(_project(), paper, RESULTS / paper)


@job
def export_scenario(file: str, sbml: str) -> None:
    from hivrepro.exchange.write import write_scenario

    project = _project()
    write_scenario(project, project.read_scenario(Path(file)), Path(sbml).parent)


@job
def compare_simulators() -> None:
    from hivrepro.exchange.crosscheck import compare, table
    from hivrepro.present.site.pages import write_crosscheck

    table.write(RESULTS, compare.compare_all(_project(), RESULTS))
    write_crosscheck(RESULTS)


@job
def judge_simulators(required: str) -> None:
    from hivrepro.exchange.crosscheck import table

    print(table.judge(table.read(RESULTS), required == "True"))


@job
def sample_sweep(settings: str, model: str, points: str) -> None:
    import numpy as np

    np.save(points, _design(settings, model).points())


@job
def solve_sweep(settings: str, model: str, points: str, part: str, parts: str, output: str) -> None:
    import numpy as np

    np.save(output, _design(settings, model).evaluate(np.load(points, mmap_mode="r"), int(part) - 1, int(parts)))


@job
def merge_sweep(output: str, *parts: str) -> None:
    import numpy as np

    np.save(output, np.concatenate([np.load(part, mmap_mode="r") for part in parts]))


@job
def draw_dag(snakefile: str, output: str) -> None:
    from hivrepro.present.site import dag

    files.write(Path(output), dag.to_svg(dag.rule_graph(snakefile)))


@job
def write_index(*inputs: str) -> None:
    from hivrepro.present.site.pages import write_index

    write_index(_project(), RESULTS, {Path(path) for path in inputs})


@job
def update_docs() -> None:
    from hivrepro.present.site.pages import write_docs

    write_docs(_project(), RESULTS, Path("docs"))


def _project() -> "Project":
    from hivrepro.inputs.project import Project

    return Project(CONFIG)


def _design(settings: str, model: str) -> "Design":
    from hivrepro.analysis.design import Design
    from hivrepro.inputs.schema import Robustness

    return Design(_project(), Robustness.model_validate_json(settings), model)


if __name__ == "__main__":
    gc.set_threshold(100_000)  # Imports make many objects and free none; frequent collections only slow them.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    try:
        _JOBS[sys.argv[1]](*sys.argv[2:])
    except Problem as problem:
        sys.exit(f"hivrepro: {problem}")
    gc.freeze()
