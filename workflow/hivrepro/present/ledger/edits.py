"""Which config files have been edited, so that a failed check can say where to look."""

import subprocess
from pathlib import Path

from hivrepro import files
from hivrepro.inputs.folders.shipped import shipped_files
from hivrepro.inputs.project import Project
from hivrepro.paths import SHIPPED_CONFIG

_LAST_PASS = "evidence/.last_pass.json"
"""It is no result, and no output of a rule: Snakemake would delete one before the check that needs it."""


def record_pass(project: Project, results: Path) -> None:
    checksums = {name: files.checksum_of(path) for name, path in _checked_files(project).items()}
    files.write_json(results / _LAST_PASS, checksums)


def edited_files(project: Project, results: Path | None) -> tuple[list[Path], str]:
    """The files that differ from the nearest state that is known, and that state in words."""
    checked = _checked_files(project)
    if results and (results / _LAST_PASS).is_file():
        passed = _read_pass(results)
        edited = [path for name, path in checked.items() if passed.get(name) not in (None, files.checksum_of(path))]
        if edited:
            return edited, "the last build that passed"
    if project.files.is_shipped:
        return _uncommitted(list(checked.values())), "the last commit"

    shipped = shipped_files(SHIPPED_CONFIG)
    copies = {name: path for name, path in checked.items() if name in shipped and path.is_relative_to(project.folder)}
    edited = [path for name, path in copies.items() if not project.files.copies.is_unedited(path, shipped[name])]
    return edited, "what hivrepro ships"


def _checked_files(project: Project) -> dict[str, Path]:
    """Those that the verdicts rest on, by their folder and name, as in models/sir.yaml."""
    paths = set()
    for paper in project.papers:
        paths |= {*project.paper(paper).files, project.paper(paper).snapshot_file}
    return {f"{path.parent.name}/{path.name}": path for path in sorted(paths) if path.is_file()}


def _read_pass(results: Path) -> dict[str, str]:
    try:
        return dict(files.read_json(results / _LAST_PASS))
    except (ValueError, TypeError):  # It is damaged, and says nothing.
        return {}


def _uncommitted(paths: list[Path]) -> list[Path]:
    """In a clone the config is the shipped one, so only git knows what it held. Without git, nothing is known."""
    command = ["git", "diff", "--name-only", "--relative", "-z", "HEAD", "--", "."]
    try:
        listed = subprocess.run(command, cwd=SHIPPED_CONFIG, capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return []
    changed = {SHIPPED_CONFIG / name for name in listed.split("\0")}
    return [path for path in paths if path.resolve() in changed]
