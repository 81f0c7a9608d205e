"""The notebooks and config that rules name as their inputs, and the checksum of those and of the code.

Rules declare coarsely: too much costs a rerun, and too little could pass a stale result. A test watches what each job
really opens.
"""

import glob
from collections.abc import Iterable, Sequence
from pathlib import Path

from hivrepro import files
from hivrepro.errors import InputError
from hivrepro.inputs.paper_code import code_named
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Settings
from hivrepro.paths import NOTEBOOKS, PACKAGE
from hivrepro.pipeline import stamps
from hivrepro.pipeline.package_files import files_of_package
from hivrepro.pipeline.planning.libraries import library_versions


class Sources:
    """Lists of files for the rules' inputs.

    `home` is the working folder, or a module's prefix. A file inside it is named from there, as Snakemake expects.
    """

    def __init__(self, project: Project, settings: Settings, home: Path) -> None:
        self._project = project
        self._settings = settings
        self._home = home.resolve()
        self._checksums: dict[str, str] = {}
        self._of_code: dict[str, str] = {}
        self._stamps: dict[str, str] = {}
        self._surroundings = stamps.of_surroundings(project.folder)
        self._snapshots_at_start = self._snapshot_listing()

    def made_from(self, code: Sequence[str], inputs: Sequence[str] = (), *settings: object) -> str:
        """A rule's param: the parts of the package that its job uses, and then a checksum of all that it depends on."""
        parts = sorted(set(code))
        checksums = [self._checksum_of_code(part) for part in parts]
        described = [*checksums, library_versions(), self.checksum(inputs), *map(str, settings)]
        return " ".join([*parts, files.checksum("\n".join(described))])

    def code_of_papers(self, *papers: str) -> list[str]:
        """The package's folder for each paper, and for each paper that it builds on."""
        folders = {"papers/__init__.py"}
        for paper in papers:
            for scenario in self._project.paper(paper).scenarios.values():
                folders.update(f"papers/{ancestor.paper}" for ancestor in scenario.lineage)
        return sorted(folder for folder in folders if (PACKAGE / folder).exists())

    def notebook(self, name: str) -> str:
        """A paper without a notebook of its own gets the general one."""
        return self._name(notebook_for(self._project, name))

    def declared_for(self, notebook: str) -> list[str]:
        """The further files that config.yaml lists for a notebook under `notebook_inputs`."""
        found: list[Path] = []
        for pattern in self._settings.notebook_inputs.get(notebook, []):
            matches = _matching(pattern)
            if not matches:
                key = f"notebook_inputs.{notebook}"
                raise InputError(self._project.settings_file, key, f"no file matches '{pattern}'")
            for match in matches:
                if match.is_dir():
                    found += match.rglob("*")
                else:
                    found.append(match)
        return self.named(path for path in found if path.is_file())

    def config_of_papers(self, *papers: str) -> list[str]:
        """For each paper: its runs with their bases and models, its data, and what it prints."""
        paths: list[Path] = []
        for paper in papers:
            paths += self._project.paper(paper).files
        return self._config(paths)

    def config_of_scenario(self, name: str) -> list[str]:
        """The file of a scenario, and those of its model and its bases."""
        return self._config(self._project.scenario(name).files)

    def snapshots(self, *papers: str) -> list[str]:
        return self._config(self._project.paper(paper).snapshot_file for paper in papers)

    def settings_file(self) -> list[str]:
        return self._config([self._project.settings_file])

    def all_config(self) -> list[str]:
        """All that the build has read of config but its settings, for the pages that show a little of everything."""
        return self._config(self._project.files_read() - {self._project.settings_file})

    def named(self, paths: Iterable[Path]) -> list[str]:
        return sorted({self._name(path) for path in paths})

    def checksum(self, inputs: Iterable[str]) -> str:
        """One checksum for the content of all these files. It is the same wherever the package and the folder lie."""
        names = set(inputs)
        names.difference_update(self.named(self._project.files.passed_over))

        lines = {f"{Path(name).name} {self._checksum_of(name)}" for name in names}
        return files.checksum("\n".join(sorted(lines)))

    def stamp(self, names: Iterable[str]) -> str:
        """Of these files and their surroundings, as they were before their checksums were taken."""
        return stamps.joined([self._surroundings, *map(self._stamp_of, names)])

    def changed(self, names: Iterable[str]) -> bool:
        """Whether one of these files or the code was edited since the build began, or config gained or lost a file."""
        for name in names:
            if self._checksum_of(name) != files.checksum_of(self._home / name):
                return True
        has_other_snapshots = self._snapshot_listing() != self._snapshots_at_start
        return has_other_snapshots or stamps.of_surroundings(self._project.folder) != self._surroundings

    def _stamp_of(self, name: str) -> str:
        path = str((self._home / name).resolve())
        if path not in self._stamps:
            self._stamps[path] = stamps.of_file(Path(path))
        return self._stamps[path]

    def _checksum_of_code(self, part: str) -> str:
        if part not in self._of_code:
            lines = [f"{path.name} {files.checksum_of(path)}" for path in files_of_package(part)]
            self._of_code[part] = files.checksum("\n".join(lines))
        return self._of_code[part]

    def _checksum_of(self, name: str) -> str:
        """A file's checksum when it was first asked for."""
        if name not in self._checksums:
            self._stamp_of(name)  # First, so that no edit can fall between the checksum and the stamp.
            self._checksums[name] = files.checksum_of(self._home / name)
        return self._checksums[name]

    def _config(self, paths: Iterable[Path]) -> list[str]:
        """These config files, and those that were compared with them to choose which to read."""
        compared: list[Path] = []
        for path in paths:
            compared += self._project.files.compared_with(path)
        return self.named(path for path in compared if path.is_file())

    def _snapshot_listing(self) -> list[Path]:
        return sorted(self._project.folder.glob("snapshots/[!.]*.json"))

    def _name(self, path: Path) -> str:
        path = path.absolute()
        if path.is_relative_to(self._home):
            path = path.relative_to(self._home)
        return str(path)


def notebook_for(project: Project, name: str) -> Path:
    """The notebook of one of our papers is not for another paper whose file has the same name."""
    own = NOTEBOOKS / f"{name}.ipynb"
    is_a_namesake = name in project.papers and project.paper(name).code is not code_named(name)
    return own if own.exists() and not is_a_namesake else NOTEBOOKS / "paper.ipynb"


def _matching(pattern: str) -> list[Path]:
    """The file of that very name, or else those that match it as a pattern."""
    if Path(pattern).exists():
        return [Path(pattern)]
    return [Path(name) for name in glob.glob(pattern, recursive=True)]  # noqa: PTH207 (the pattern may be absolute)
