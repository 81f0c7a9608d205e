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
    results, project = build.results_dir, build.project
    for folder in (results / "scenarios").glob("*/"):
        if folder.name in project.files.own("scenarios"):
            _remove(_scenario_figures(folder, but=build.formats))
        else:
            _remove([*_scenario_figures(folder), *(folder / name for name in _OF_A_SCENARIO)])
    for values in results.glob("*/values.json"):
        paper = values.parent.name
        if paper in build.papers:
            spec = project.paper(paper)
            _remove(_figures_and_tables(values.parent, [*project.figures(paper), *spec.tables], build.formats))
            _remove(_exports(values.parent, but=spec.exported))
        elif paper not in project.files.names("papers") and (values.parent / f"{paper}.omex").exists():
            _remove(_all_of_paper(results, paper))
    _remove(_figures_and_tables(results / "robustness", build.robustness_figures, build.formats))


def _scenario_figures(folder: Path, but: Collection[str] = ()) -> list[Path]:
    formats = [suffix for suffix in _FORMATS if suffix not in but]
    return [folder / f"{name}.{suffix}" for name in ("figure", "infections") for suffix in formats]


def _figures_and_tables(folder: Path, kept: Collection[str] = (), formats: Collection[str] = ()) -> list[Path]:
    """Each that a notebook saved has a caption, which tells ours from the user's files."""
    found = []
    for caption in folder.glob("captions/*.rst"):
        name = caption.stem
        is_kept = name in kept
        found += [folder / f"figures/{name}.{suffix}" for suffix in _FORMATS if not (is_kept and suffix in formats)]
        if not is_kept:
            found += [folder / f"tables/{name}.{suffix}" for suffix in ("csv", "md", "tex")]
            found += [folder / f"data/{name}.csv", caption]
    return found


def _exports(folder: Path, but: Collection[str] = ()) -> list[Path]:
    dropped = [path for path in folder.glob("models/*.ode") if path.stem not in but]
    ours = [path for path in dropped if b"exported by hivrepro" in path.read_bytes()]
    return [path.with_suffix(suffix) for path in ours for suffix in (".ode", ".sbml")]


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
    ]


def _remove(paths: Iterable[Path]) -> None:
    """Also the folders that this leaves empty."""
    present = [path for path in paths if path.is_file()]
    for path in present:
        path.unlink()
    for folder in sorted({path.parent for path in present}, reverse=True):
        with suppress(OSError):
            folder.rmdir()
