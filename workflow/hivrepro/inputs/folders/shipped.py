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
from hivrepro.inputs.formats.text_file import read_text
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
    """The files of a config folder that get copied, by their path within it."""
    found = {}
    for path in sorted(config.rglob("*.*")):
        within = path.relative_to(config)
        is_hidden = any(part.startswith(".") for part in within.parts)
        if not is_hidden and within != Path(MANIFEST):
            found[within.as_posix()] = path
    return found


def manifest_of(config: Path) -> dict[str, Any]:
    """Each file's fingerprint, and each verdict that is expected other than `reproduced`."""
    fingerprints = {name: fingerprint(path) for name, path in shipped_files(config).items()}
    verdicts = {}
    for path in sorted(config.glob("published/[!.]*.yaml")):
        for (kind, key), claim in _claims_in(path).items():
            if "expect" in claim:
                verdicts[f"{path.stem}/{kind}/{key}"] = claim["expect"]
    return {"files": fingerprints, "verdicts": verdicts}


def _claims_in(path: Path) -> dict[tuple[str, str], dict[str, Any]]:
    """The claims of a file as they are written, by their kind and key."""
    written = read_yaml(path)
    claims = {}
    for kind in ("number", "outcome", "statement"):
        section = written.get(f"{kind}s")
        if isinstance(section, dict):
            for key, claim in section.items():
                claims[kind, key] = claim
    return claims


def set_up(config: Path) -> bool:
    """Copy the shipped config to a folder that has no config.yaml, and say whether it did. No file is overwritten."""
    if any(config.glob("config.y*ml")):
        return False
    sources = shipped_files(SHIPPED_CONFIG)
    sources["config.yaml"] = sources.pop("config.yaml")  # It goes last, since it marks the folder as complete.
    try:
        if not (config / MANIFEST).exists():
            files.write_json(config / MANIFEST, manifest_of(SHIPPED_CONFIG))
        for name, source in sources.items():
            target = config / name
            is_there = any(target.parent.glob(f"{target.stem}.*"))  # Perhaps as .yml.
            if not is_there:
                files.write(target, source.read_bytes())
    except OSError as error:
        raise InputError(config.parent, "", f"cannot be set up as a project folder: {error.strerror}") from None
    return True


class Copies:
    """A config folder's copies of shipped files.

    Of those that the package has since changed, `yielded` has the unedited ones and `kept` the edited ones.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.yielded: set[str] = set()
        self.kept: dict[str, Path] = {}

    @cached_property
    def manifest(self) -> dict[str, dict[str, str]]:
        path = self.folder / MANIFEST
        if not path.is_file():
            path = _BEFORE_MANIFESTS
        try:
            stored = json.loads(read_text(path))
            return {"files": dict(stored["files"]), "verdicts": dict(stored["verdicts"])}
        except (ValueError, KeyError, TypeError):
            cause = "is damaged; restore it, or delete it to keep all your copies in force"
            raise InputError(path, "", cause) from None

    def is_unedited(self, own: Path, shipped: Path) -> bool:
        name = shipped.relative_to(SHIPPED_CONFIG).as_posix()
        when_copied = self.manifest["files"].get(name)
        return fingerprint(own) in (when_copied, fingerprint(shipped))

    def in_force(self, own: Path, shipped: Path) -> Path:
        """Which of two files, that are both there, is to be read."""
        of_package = fingerprint(shipped)
        of_user = fingerprint(own)
        if of_user == of_package:
            return own

        name = shipped.relative_to(SHIPPED_CONFIG).as_posix()
        when_copied = self.manifest["files"].get(name)
        if of_user == when_copied:
            self.yielded.add(name)
            return shipped
        if of_package != when_copied:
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

        notice = f"hivrepro has newer files than {self.folder}. {'; '.join(parts)}."
        for name in sorted(self.kept):
            if name.startswith("published/"):
                notice += self._missed_claims(name)
        return notice

    def _missed_claims(self, name: str) -> str:
        of_user = _claims_in(self.kept[name])
        of_package = _claims_in(SHIPPED_CONFIG / name)
        missed = [key for kind, key in of_package if (kind, key) not in of_user]
        if not missed:
            return ""
        return f" Your {name} lacks these claims of the installed one, so they are not checked: {listing(missed)}."
