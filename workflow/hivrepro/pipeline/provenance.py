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
    """Save the checksum of each file of evidence, by its name in results/. `path` lies in results/evidence/."""
    results = path.parents[1]
    checksums = {}
    for file in evidence:
        name = file.relative_to(results).as_posix()
        checksums[name] = files.checksum_of(file)
    files.write_json(path, {"made_from": made_from, "evidence": checksums})


def outdated(results: Path, expected: Mapping[str, str]) -> list[Path]:
    """The provenance files that are not as expected. `expected` has the checksum of each notebook's params."""
    paths = []
    for notebook, made_from in expected.items():
        path = results / "evidence" / f"{notebook}.provenance.json"
        if not _is_current(path, made_from):
            paths.append(path)
    return paths


def discard_outdated(results: Path, expected: Mapping[str, str]) -> list[Path]:
    """With one of its outputs missing, Snakemake runs a notebook again."""
    paths = outdated(results, expected)
    for path in paths:
        path.unlink(missing_ok=True)
    return paths


def require(results: Path, expected: Mapping[str, str]) -> None:
    """Raise a Problem unless all evidence is current."""
    discarded = discard_outdated(results, expected)
    if discarded:
        notebooks = ", ".join(path.name.removesuffix(".provenance.json") for path in discarded)
        raise Problem(
            f"There is no verdict: the results of {notebooks} were not made from the files as they are. "
            "Build again, and they will be."
        )


def signed(verdict: str, made_from: str) -> str:
    return verdict + _LAST_LINE.format(made_from)


def is_signed(check: Path, made_from: str) -> bool:
    try:
        return check.read_text("utf-8").endswith(_LAST_LINE.format(made_from))
    except (OSError, UnicodeError):
        return False


def _is_current(path: Path, made_from: str) -> bool:
    """Whether a provenance file names these params, and its evidence has not been altered since."""
    results = path.parents[1]
    try:
        stored = files.read_json(path)
        for name, checksum in stored["evidence"].items():
            if files.checksum_of(results / name) != checksum:
                return False
        return stored["made_from"] == made_from
    except (OSError, ValueError, KeyError):
        return False
