"""What a job's results were made from and what they held, so that neither old nor altered ones can pass the check.

After `--touch`, with `--rerun-triggers mtime` or without its records, Snakemake takes a stale file for current, and it
never looks into an output. So a job writes down its param `made_from`, and the checksum of each of its results.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hivrepro import files
from hivrepro.errors import Problem, shorten
from hivrepro.outputs import PROVENANCE_SUFFIX, provenance_of
from hivrepro.text import listing

_LAST_LINE = "Checked against code, config and libraries with the checksum {}.\n"


def checksum_in(made_from: str) -> str:
    """The param ends with it."""
    return made_from.split()[-1]


def write(results: Path, outputs: Iterable[Path], made_from: str) -> None:
    """One of the outputs is the provenance itself. A notebook is left out, since readers run it where it lies."""
    checksums = {}
    for file in outputs:
        if file.name.endswith(PROVENANCE_SUFFIX):
            path = file
        elif file.suffix != ".ipynb":
            checksums[file.relative_to(results).as_posix()] = files.checksum_of(file)
    files.write_json(path, {"made_from": checksum_in(made_from), "evidence": checksums})


def names(results: Path) -> list[str]:
    """Of all jobs that have left a provenance: its path in results/evidence, without the suffix."""
    folder = results / "evidence"
    return [
        path.relative_to(folder).as_posix().removesuffix(PROVENANCE_SUFFIX)
        for path in folder.rglob(f"[!.]*{PROVENANCE_SUFFIX}")
    ]


def recorded(results: Path, name: str) -> dict[Path, str]:
    """The results of this job, each with the checksum of what it wrote."""
    return {results / file: checksum for file, checksum in _read(results, name)["evidence"].items()}


def altered(results: Path, name: str) -> list[str]:
    """The results of this job that are not as it wrote them."""
    written = _read(results, name)["evidence"]
    return [file for file, checksum in written.items() if files.checksum_of(results / file) != checksum]


def outdated(results: Path, expected: Mapping[str, str]) -> list[str]:
    """The jobs whose results were made from something else than `expected` says, or have been altered since."""
    found = []
    for name, made_from in expected.items():
        if _read(results, name)["made_from"] != made_from or altered(results, name):
            found.append(name)
    return found


def discard(results: Path, jobs: Iterable[str]) -> None:
    """With one of its outputs missing, Snakemake runs a job again."""
    for name in jobs:
        _path(results, name).unlink(missing_ok=True)


def require(results: Path, expected: Mapping[str, str]) -> None:
    """Raise a Problem unless all evidence is current."""
    jobs = outdated(results, expected)
    if not jobs:
        return
    message = f"There is no verdict: the results of {', '.join(jobs)} were not made from the files as they are."
    changed = [file for name in jobs for file in altered(results, name)]
    if changed:
        message += f" Altered since a job wrote them: {shorten(listing(changed), 600)}."
    discard(results, jobs)
    raise Problem(f"{message} Build again, and they will be made anew.")


def sealed(verdict: str, made_from: str) -> str:
    """The last line's checksum takes in the text above it, so that an edited pass is no pass."""
    return verdict + _LAST_LINE.format(files.checksum(verdict + made_from))


def is_sealed(content: bytes, made_from: str) -> bool:
    text = content.decode(errors="replace")
    verdict = "".join(text.splitlines(keepends=True)[:-1])
    return text == sealed(verdict, made_from)


def _path(results: Path, name: str) -> Path:
    return results / provenance_of(name)


def _read(results: Path, name: str) -> dict[str, Any]:
    """A provenance that is missing or damaged was made from nothing."""
    try:
        stored = files.read_json(_path(results, name))
        return {"made_from": stored["made_from"], "evidence": dict(stored["evidence"])}
    except (OSError, ValueError, KeyError, TypeError):
        return {"made_from": None, "evidence": {}}
