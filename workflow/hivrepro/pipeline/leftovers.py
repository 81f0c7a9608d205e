"""Removing results that config no longer asks for, lest they pass for current. A file that we did not write is left."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from hivrepro.pipeline.plan import Build

_FORMATS = ("png", "pdf", "svg")
_OF_A_SCENARIO = (
    "infections.csv",
    "timeseries.csv",
    "summary.json",
    "summary.txt",
    "notebook.ipynb",
    "notebook.html",
    "model.sbml",
    "model.ode",
)


def remove_leftovers(build: Build) -> None:
    _clear_scenarios(build)
    _clear_papers(build)
    _remove(_figures_and_tables(build.results_dir / "robustness", build.robustness_figures, build.formats))


def _clear_scenarios(build: Build) -> None:
    existing = build.project.files.own("scenarios")
    for folder in build.results_dir.glob("scenarios/*/"):
        if folder.name in existing:
            _remove(_scenario_figures(folder, but=build.formats))
        else:
            _remove(_scenario_figures(folder))
            _remove(folder / name for name in _OF_A_SCENARIO)
            evidence = build.results_dir / "evidence"
            _remove(evidence / part / f"{folder.name}.provenance.json" for part in ("scenarios", "exports/scenarios"))


def _clear_papers(build: Build) -> None:
    """A paper that is in config, and only left out of this build, keeps its results."""
    project = build.project
    for values in build.results_dir.glob("*/values.json"):
        folder = values.parent
        paper = folder.name
        if paper in build.papers:
            spec = project.paper(paper)
            kept = [*project.figures(paper), *spec.tables]
            _remove(_figures_and_tables(folder, kept, build.formats))
            _remove(_exports(folder, but=spec.exported))
        elif paper not in project.files.names("papers"):
            is_our_folder = (folder / f"{paper}.omex").exists()
            if is_our_folder:
                _remove(_all_of_paper(build.results_dir, paper))


def _scenario_figures(folder: Path, but: Collection[str] = ()) -> list[Path]:
    """A scenario's two figures, in all formats but these."""
    paths = []
    for suffix in _FORMATS:
        if suffix not in but:
            paths += [folder / f"figure.{suffix}", folder / f"infections.{suffix}"]
    return paths


def _figures_and_tables(folder: Path, kept: Collection[str] = (), formats: Collection[str] = ()) -> list[Path]:
    """All files of the figures and tables that are not `kept`, and of the kept ones those not in `formats`.

    Each that a notebook saved has a caption, which tells ours from the user's files.
    """
    paths = []
    for caption in folder.glob("captions/*.rst"):
        name = caption.stem
        if name in kept:
            paths += [folder / f"figures/{name}.{suffix}" for suffix in _FORMATS if suffix not in formats]
            continue
        paths += [folder / f"figures/{name}.{suffix}" for suffix in _FORMATS]
        paths += [folder / f"tables/{name}.{suffix}" for suffix in ("csv", "md", "tex")]
        paths += [folder / f"data/{name}.csv", caption]
    return paths


def _exports(folder: Path, but: Collection[str] = ()) -> list[Path]:
    """The XPPAUT and SBML files that we exported, of all runs but these."""
    paths = []
    for ode in folder.glob("models/*.ode"):
        if ode.stem not in but and b"exported by hivrepro" in ode.read_bytes():
            paths += [ode, ode.with_suffix(".sbml")]
    return paths


def _all_of_paper(results: Path, paper: str) -> list[Path]:
    folder = results / paper
    return [
        *_figures_and_tables(folder),
        *_exports(folder),
        folder / "values.json",
        folder / f"{paper}.omex",
        results / f"notebooks/{paper}.ipynb",
        results / f"notebooks/{paper}.html",
        results / f"evidence/{paper}.provenance.json",
        results / f"evidence/exports/{paper}.provenance.json",
    ]


def _remove(paths: Iterable[Path]) -> None:
    """Remove these files, and the folders that this leaves empty."""
    present = [path for path in paths if path.is_file()]
    for path in present:
        path.unlink()

    folders = {path.parent for path in present}
    for folder in sorted(folders, reverse=True):  # The deepest first.
        with suppress(OSError):  # It is not empty.
            folder.rmdir()
