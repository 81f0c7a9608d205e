"""Finding the files of a config folder, which lies over the config that ships with the package."""

from pathlib import Path

from hivrepro.errors import InputError
from hivrepro.inputs.folders.shipped import MANIFEST, Copies
from hivrepro.paths import SHIPPED_CONFIG

SUFFIXES = (".yaml", ".yml")


def yaml_files(folder: Path) -> dict[str, Path]:
    """The YAML files in a folder by name. Hidden files and editors' lock files are passed over."""
    found: dict[str, Path] = {}
    ignoring_case: dict[str, Path] = {}
    for path in sorted(folder.glob("*")):
        if path.suffix.lower() not in SUFFIXES or path.name.startswith((".", "~$")):
            continue
        twin = ignoring_case.get(path.stem.casefold())
        if twin:
            raise InputError(path, "", f"has the same name as {twin.name}; rename one")
        ignoring_case[path.stem.casefold()] = path
        found[path.stem] = path
    return found


class Folder:
    """A config folder. A `part` is one of its folders, such as papers or models.

    With `only_adds`, it serves just the names that the shipped config lacks.
    """

    def __init__(self, path: Path, only_adds: bool = False) -> None:
        self.path = path
        self.only_adds = only_adds
        self.copies = Copies(path)
        self.outside: dict[str, Path] = {}
        """Papers by name whose file lies elsewhere. They stand before any other of that name."""
        self.is_shipped = path.resolve() == SHIPPED_CONFIG
        self.passed_over: set[Path] = set()
        """The files that are read only to tell which of two copies is in force."""
        self._compared: dict[Path, list[Path]] = {}
        self._chosen: dict[Path, Path] = {}
        self._listed: dict[Path, dict[str, Path]] = {}

    def own(self, part: str) -> dict[str, Path]:
        """The folder's own YAML files, by name."""
        return self._list(self.path / part)

    def names(self, part: str) -> list[str]:
        """The names of the folder's files and of the package's."""
        names = {*self._list(SHIPPED_CONFIG / part), *self.own(part)}
        if part == "papers":
            names.update(self.outside)
        return sorted(names)

    def find(self, part: str, name: str) -> Path:
        """The YAML file in force, or where it would lie. `name` has no suffix."""
        if part == "papers" and name in self.outside:
            return self.outside[name]
        shipped = self._list(SHIPPED_CONFIG / part).get(name)
        if shipped and self.only_adds:
            return shipped
        own = self.own(part).get(name, self.path / part / f"{name}.yaml")
        return self._choose(own, shipped)

    def find_file(self, part: str, file: str) -> Path:
        return self._choose(self.path / part / file, SHIPPED_CONFIG / part / file)

    def is_ours(self, part: str, name: str) -> bool:
        """Whether this is a shipped file, as we ship it."""
        shipped = self._list(SHIPPED_CONFIG / part).get(name)
        return shipped is not None and self.copies.is_unedited(self.find(part, name), shipped)

    def compared_with(self, path: Path) -> list[Path]:
        """A file in force, and those that were read to find that it is."""
        return self._compared.get(path, [path])

    def _choose(self, own: Path, shipped: Path | None) -> Path:
        """Which of the two is in force. Either may be missing."""
        if self.is_shipped or shipped is None or not shipped.is_file():
            return own
        if not own.exists() or self.only_adds:
            return shipped
        if own not in self._chosen:
            chosen = self.copies.in_force(own, shipped)
            compared = [own, shipped, self.path / MANIFEST]
            self._chosen[own] = chosen
            self._compared[chosen] = compared
            self.passed_over.update(path for path in compared if path != chosen)
        return self._chosen[own]

    def _list(self, folder: Path) -> dict[str, Path]:
        if folder not in self._listed:
            self._listed[folder] = yaml_files(folder)
        return self._listed[folder]
