"""What the rules run: `python -m hivrepro.build.jobs ORDER LOG OUTPUT...`. Each job imports only what it needs."""

import gc
import io
import json
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from hivrepro import files, reads
from hivrepro.build import receipts
from hivrepro.errors import Problem
from hivrepro.paths import NOTEBOOKS

if TYPE_CHECKING:
    from hivrepro.analysis.design import Design
    from hivrepro.inputs.project import Project

_JOBS: dict[str, Callable[..., None]] = {}


class Place(NamedTuple):
    """Where a job works. Each job takes this, and then the arguments that its rule gives."""

    config: Path
    results: Path
    log: Path
    outputs: list[Path]

    def project(self, papers: list[str] | None = None) -> "Project":
        from hivrepro.inputs.project import Project

        return Project(self.config, papers)

    def design(self, ranges: dict[str, Any]) -> "Design":
        from hivrepro.analysis.design import Design
        from hivrepro.inputs.schema import Robustness

        return Design(self.project(), Robustness.model_validate(ranges), *ranges["models"])


def job(function: Callable[..., None]) -> Callable[..., None]:
    _JOBS[function.__name__] = function
    return function


@job
def run_notebook(at: Place, source: str, place: str, parameters: dict[str, Any]) -> None:
    # jsonschema would load this optional checker of IRIs, which comes with JupyterLab and takes three seconds.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    from hivrepro.build.runner import run

    folders = {"config_dir": str(at.config), "results_dir": str(at.results)}
    run(NOTEBOOKS / f"{source}.ipynb", folders | parameters, at.results / f"{place}.ipynb", at.log)


@job
def render_notebook(at: Place, place: str) -> None:
    from hivrepro.present.site.notebook_page import render_notebook

    notebook = Path(f"{place}.ipynb")
    files.write(at.outputs[0], render_notebook(files.read_json(at.results / notebook), notebook))


@job
def write_ledger(at: Place, papers: list[str]) -> None:
    from hivrepro.audit import ledger

    files.write(at.outputs[0], ledger.as_csv(ledger.compile_ledger(at.project(papers), at.results)))


@job
def check(at: Place, papers: list[str], strict: bool) -> None:
    from hivrepro.audit.check import check

    files.write(at.outputs[0], check(at.project(papers), at.results, strict))


@job
def renew_snapshots(at: Place, papers: list[str]) -> None:
    from hivrepro.audit.snapshots import renew

    renew(at.project(papers), at.results)


@job
def calibrate(at: Place, papers: list[str], **settings: Any) -> None:
    from hivrepro.audit.calibration import calibrate

    found = calibrate(at.project(papers), **settings)
    files.write_json(at.outputs[0], found)
    print("False values explained: {false_explained:.1%}. Planted slips found: {planted_found:.1%}.".format(**found))


@job
def export_paper(at: Place, paper: str) -> None:
    from hivrepro.audit.scaled_runs import all_runs, shown
    from hivrepro.exchange.write import write_paper

    spec = (project := at.project()).paper(paper)
    write_paper(spec, all_runs(project, paper), shown(spec), at.results / paper)


@job
def export_scenario(at: Place, name: str) -> None:
    from hivrepro.exchange.write import write_scenario

    project = at.project()
    write_scenario(project, project.own(name), at.outputs[0].parent)


@job
def compare_simulators(at: Place, papers: list[str], scenarios: list[str], installed: dict[str, bool]) -> None:
    """`installed` is only there so that installing a simulator makes the table out of date."""
    from hivrepro.audit.scaled_runs import all_runs, shown
    from hivrepro.exchange.crosscheck import compare, table

    project, found = at.project(), list[table.Comparison]()
    for paper in papers:
        spec, runs = project.paper(paper), all_runs(project, paper)
        for name, run in runs.items():
            found += compare.compare_exports(run, at.results / paper / "models" / f"{name}.sbml")
        found += compare.compare_archive(spec, runs, shown(spec), at.results / paper / f"{paper}.omex")
    for name in scenarios:
        found += compare.compare_exports(project.own(name), at.results / "scenarios" / name / "model.sbml")
    table.write(at.results, found)


@job
def render_crosscheck(at: Place) -> None:
    from hivrepro.present.site.pages import write_crosscheck

    write_crosscheck(at.results)


@job
def judge_simulators(at: Place, required: bool) -> None:
    from hivrepro.exchange.crosscheck import table

    print(table.judge(table.read(at.results), required))


@job
def sample_sweep(at: Place, ranges: dict[str, Any]) -> None:
    import numpy as np

    np.save(at.outputs[0], at.design(ranges).points())


@job
def solve_sweep(at: Place, ranges: dict[str, Any], part: int, parts: int) -> None:
    import numpy as np

    points = np.load(at.outputs[0].with_name("points.npy"), mmap_mode="r")
    np.save(at.outputs[0], at.design(ranges).evaluate(points, part - 1, parts))


@job
def merge_sweep(at: Place, parts: int) -> None:
    import numpy as np

    paths = (at.outputs[0].with_name(f"part{part}of{parts}.npy") for part in range(1, parts + 1))
    np.save(at.outputs[0], np.concatenate([np.load(path, mmap_mode="r") for path in paths]))


@job
def draw_dag(at: Place, graph: dict[str, list[str]]) -> None:
    from hivrepro.present.site import dag

    files.write(at.outputs[0], dag.to_svg({rule: set(needs) for rule, needs in graph.items()}))


@job
def write_explorer(at: Place, papers: list[str]) -> None:
    from hivrepro.present.explorer.page import explorer_page

    files.write(at.outputs[0], explorer_page(at.project(papers)))


@job
def write_index(at: Place, papers: list[str], **parts: Any) -> None:
    from hivrepro.present.site.pages import write_index

    write_index(at.project(papers), at.results, **parts)


@job
def update_docs(at: Place, papers: list[str]) -> None:
    from hivrepro.present.site.pages import write_docs

    write_docs(at.project(papers), at.results, Path("docs"))


def main(order_text: str, log: str, *outputs: str) -> None:
    order, started = json.loads(order_text), time.time_ns()
    gc.set_threshold(100_000)  # Imports make many objects and free none; frequent collections only slow them.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    with tempfile.TemporaryDirectory(prefix="hivrepro") as scratch:
        trace = Path(scratch, "reads")
        os.environ.update({reads.TRACE: json.dumps([str(trace), order["config"]]), "MPLBACKEND": "agg"})
        reads.watch()
        at = Place(Path(order["config"]), Path(order["results"]), Path(log), list(map(Path, outputs)))
        _JOBS[order["job"]](at, **order["arguments"])
        receipts.write(order, trace, outputs, started)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except Problem as problem:
        sys.exit(f"hivrepro: {problem}")
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
