"""What the check's evidence was made from, so that no option of Snakemake can pass off old evidence as new.

After `--touch`, with `--rerun-triggers mtime` or without its records, Snakemake takes a stale file for current. So each
notebook behind the check writes down its rule's params, and the check compares them with those of today.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hivrepro import files
from hivrepro.errors import Problem

_LAST_LINE = "Checked against code, config and libraries with the checksum {}.\n"


def checksum_of_params(*params: Any) -> str:
    return files.checksum("\n".join(map(str, params)))


def write(path: Path, made_from: str, evidence: Iterable[Path]) -> None:
    """`path` lies in results/evidence/, and names the evidence from results/."""
    results = path.parents[1]
    checksums = {file.relative_to(results).as_posix(): files.checksum_of(file) for file in evidence}
    files.write_json(path, {"made_from": made_from, "evidence": checksums})


def outdated(results: Path, expected: Mapping[str, str]) -> list[Path]:
    """`expected` has the checksum of each notebook's params. Gives the provenance files that do not bear it out."""
    paths = {notebook: results / "evidence" / f"{notebook}.provenance.json" for notebook in expected}
    return [path for notebook, path in paths.items() if not _holds(path, expected[notebook])]


def discard_outdated(results: Path, expected: Mapping[str, str]) -> list[Path]:
    """With one of its outputs missing, Snakemake runs a notebook again."""
    paths = outdated(results, expected)
    for path in paths:
        path.unlink(missing_ok=True)
    return paths


def require(results: Path, expected: Mapping[str, str]) -> None:
    stale = [path.name.partition(".")[0] for path in discard_outdated(results, expected)]
    if stale:
        raise Problem(
            f"There is no verdict: the results of {', '.join(stale)} were not made from the files as they are. "
            "Build again, and they will be."
        )


def signed(verdict: str, made_from: str) -> str:
    return verdict + _LAST_LINE.format(made_from)


def is_signed(check: Path, made_from: str) -> bool:
    try:
        return check.read_text("utf-8").endswith(_LAST_LINE.format(made_from))
    except (OSError, UnicodeError):
        return False


def _holds(path: Path, made_from: str) -> bool:
    try:
        stored = files.read_json(path)
        checksums = stored["evidence"].items()
        is_unaltered = all(files.checksum_of(path.parents[1] / name) == checksum for name, checksum in checksums)
        return is_unaltered and stored["made_from"] == made_from
    except (OSError, ValueError, KeyError):
        return False
