"""Removing results that config no longer asks for, lest they pass for current.

A file goes only if a job has it on record, and it still holds what that job wrote.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from hivrepro import files, outputs
from hivrepro.pipeline import provenance
from hivrepro.pipeline.planning.plan import Build


def remove_leftovers(build: Build) -> None:
    results = build.results_dir
    for job in provenance.names(results):
        if _is_gone(build, job):
            remove_results_of(results, job)
        elif wanted := build.results_of(job):
            kept = {results / path for paths in wanted.values() for path in paths}
            written = provenance.recorded(results, job)
            _remove(_unaltered({path: written[path] for path in written.keys() - kept}))


def remove_results_of(results: Path, job: str) -> None:
    _remove([*_unaltered(provenance.recorded(results, job)), *_notebook_and_page(results, job)])
    provenance.discard(results, [job])


def _is_gone(build: Build, job: str) -> bool:
    """Whether its file has left config. A paper that is only left out of this build keeps its results."""
    match job.removeprefix("exports/").split("/"):
        case ["scenarios", scenario]:
            return scenario not in build.project.files.own("scenarios")
        case ["what_ifs", what_if]:
            return what_if not in build.settings.what_ifs
        case ["build", "article"]:
            return bool(build.why_no_article)
        case [paper] if paper not in outputs.TOPICS:
            return paper not in build.project.files.names("papers")
    return False


def _notebook_and_page(results: Path, job: str) -> list[Path]:
    """They are on no record, since readers run a notebook where it lies."""
    if job.startswith(("exports/", "build/")):
        return []
    return [results / outputs.notebook_of(job, suffix) for suffix in ("ipynb", "html")]


def _unaltered(checksums: dict[Path, str]) -> list[Path]:
    return [path for path, checksum in checksums.items() if files.checksum_of(path) == checksum]


def _remove(paths: Iterable[Path]) -> None:
    """Remove these files, and the folders that this leaves empty."""
    present = [path for path in paths if path.is_file()]
    for path in present:
        path.unlink()

    folders = {path.parent for path in present}
    for folder in sorted(folders, reverse=True):  # The deepest first.
        with suppress(OSError):  # It is not empty.
            folder.rmdir()
