"""Which file is in force in a folder that `hivrepro run` set up: the user's copy, or the installed package's.

The folder's manifest says what each copy held when it was made. One that still holds that was never edited, and
yields to the package's. So does one that is missing.
"""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

from hivrepro import files
from hivrepro.errors import InputError
from hivrepro.inputs.formats.text import read_text
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.text import listing

MANIFEST = "shipped.json"
_BEFORE_MANIFESTS = Path(__file__).with_name("first_release.json")
"""The manifest of the folders that the first release made, which wrote none."""


def fingerprint(path: Path) -> str:
    """The same for a file that was only saved again, with other line ends or in another encoding."""
    return files.checksum(read_text(path).rstrip("\n"))


def shipped_files(config: Path) -> dict[str, Path]:
    found = {path.relative_to(config).as_posix(): path for path in sorted(config.rglob("*.*"))}
    return {name: path for name, path in found.items() if "/." not in f"/{name}" and name != MANIFEST}


def manifest_of(config: Path) -> dict[str, Any]:
    """Each file's fingerprint, and each verdict that is expected other than `reproduced`."""
    verdicts = {
        f"{path.stem}/{kind}/{key}": claim["expect"]
        for path in sorted(config.glob("published/*.yaml"))
        for kind in ("number", "outcome", "statement")
        for key, claim in (read_yaml(path).get(f"{kind}s") or {}).items()
        if "expect" in claim
    }
    return {"files": {name: fingerprint(path) for name, path in shipped_files(config).items()}, "verdicts": verdicts}


def set_up(config: Path) -> bool:
    """Copy the shipped config to a folder that has no config.yaml. A file that is there is never touched."""
    if any(config.glob("config.y*ml")):
        return False
    try:
        if not (config / MANIFEST).exists():
            files.write_json(config / MANIFEST, manifest_of(SHIPPED_CONFIG))
        # config.yaml goes last: it marks the folder as complete.
        for name, source in sorted(shipped_files(SHIPPED_CONFIG).items(), key=lambda entry: entry[0] == "config.yaml"):
            if not any((target := config / name).parent.glob(f"{target.stem}.*")):
                files.write(target, source.read_bytes())
    except OSError as error:
        raise InputError(config.parent, "", f"cannot be set up as a project folder: {error.strerror}") from None
    return True


class Copies:
    """A config folder's copies of shipped files. It keeps those where the package's now differs."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.yielded: set[str] = set()
        self.kept: dict[str, Path] = {}

    @cached_property
    def manifest(self) -> dict[str, dict[str, str]]:
        path = own if (own := self.folder / MANIFEST).is_file() else _BEFORE_MANIFESTS
        try:
            stored = json.loads(read_text(path))
            return {part: dict(stored[part]) for part in ("files", "verdicts")}
        except (ValueError, KeyError, TypeError):
            raise InputError(
                path, "", "is damaged; restore it, or delete it to keep all your copies in force"
            ) from None

    def is_unedited(self, own: Path, shipped: Path) -> bool:
        name = shipped.relative_to(SHIPPED_CONFIG).as_posix()
        return fingerprint(own) in (self.manifest["files"].get(name), fingerprint(shipped))

    def in_force(self, own: Path, shipped: Path) -> Path:
        """Of two files that are both there."""
        name, ours, theirs = shipped.relative_to(SHIPPED_CONFIG).as_posix(), fingerprint(shipped), fingerprint(own)
        if theirs == ours:
            return own
        copied = self.manifest["files"].get(name)
        if theirs == copied:
            self.yielded.add(name)
            return shipped
        if copied != ours:
            self.kept[name] = own
        return own

    def notice(self) -> str:
        """One line, or nothing if no shipped file that was read has changed since the folder was made."""
        parts = []
        if self.yielded:
            parts.append(f"{listing(sorted(self.yielded))} (never edited): the installed version is used")
        if self.kept:
            parts.append(f"{listing(sorted(self.kept))} (edited): yours stays in force")
        if not parts:
            return ""
        missed = [self._missed_claims(name) for name in sorted(self.kept) if name.startswith("published/")]
        return f"hivrepro has newer files than {self.folder}. {'; '.join(parts)}.{''.join(missed)}"

    def _missed_claims(self, name: str) -> str:
        theirs, ours = read_yaml(self.kept[name]), read_yaml(SHIPPED_CONFIG / name)
        kinds = ("numbers", "outcomes", "statements")
        missed = [key for kind in kinds for key in ours.get(kind) or {} if key not in (theirs.get(kind) or {})]
        if not missed:
            return ""
        return f" Your {name} lacks these claims of the installed one, so they are not checked: {listing(missed)}."
