"""The code, notebooks and config that rules name as their inputs, and the checksum of their content.

Rules declare coarsely: too much costs a rerun, and too little could pass a stale result. A test watches what each job
really opens.
"""

import glob
import py_compile
from collections.abc import Iterable
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path

from hivrepro import files
from hivrepro.errors import InputError
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Settings
from hivrepro.paths import NOTEBOOKS, PACKAGE

_CODE = (".py", ".js", ".css", ".html", ".md", ".svg", ".json", ".yaml")


class Sources:
    """A path in `home`, the working folder or a module's prefix, is given from there, as Snakemake takes it."""

    def __init__(self, project: Project, settings: Settings, home: Path) -> None:
        self._project = project
        self._settings = settings
        self._home = home.resolve()
        self._checksums: dict[str, str] = {}
        self._config_at_start = self._config_listing()

    def code(self, *parts: str) -> list[str]:
        """All files in these folders of the package, or those that match a pattern such as *.py."""
        found: set[Path] = set()
        for part in parts:
            found.update(PACKAGE.glob(part if "." in part else f"{part}/**/*"))
        own = (path for path in found if path.suffix in _CODE and "/." not in f"/{path.relative_to(PACKAGE)}")
        return self._named(own)

    def code_of_papers(self, *papers: str) -> list[str]:
        """The package's folder for each paper that has one, and for each paper that it builds on."""
        scenarios = (scenario for paper in papers for scenario in self._project.scenarios_of(paper).values())
        built_on = {step.paper for scenario in scenarios for step in scenario.lineage}
        return self.code("papers/__init__.py", *(f"papers/{paper}" for paper in built_on))

    def notebook(self, name: str) -> str:
        """A paper without a notebook of its own gets the general one."""
        return self._name(notebook_for(name))

    def declared_for(self, notebook: str) -> list[str]:
        """The further files that config.yaml lists for a notebook under `notebook_inputs`."""
        found: list[Path] = []
        for pattern in self._settings.notebook_inputs.get(notebook, []):
            matches = [Path(pattern)] if Path(pattern).exists() else _matching(pattern)
            if not matches:
                key = f"notebook_inputs.{notebook}"
                raise InputError(self._project.settings_file, key, f"no file matches '{pattern}'")
            for match in matches:
                found += match.rglob("*") if match.is_dir() else [match]
        return self._named(path for path in found if path.is_file())

    def config_of_papers(self, *papers: str) -> list[str]:
        """For each paper: its runs with their bases and models, its data, and what it prints."""
        return self._config(path for paper in papers for path in self._project.files_of_paper(paper))

    def config_of_scenario(self, name: str) -> list[str]:
        """The file of a scenario, and those of its model and its bases."""
        return self._config(self._project.any_scenario(name).files)

    def snapshots(self, *papers: str) -> list[str]:
        return self._config(self._project.snapshot_file(paper) for paper in papers)

    def settings_file(self) -> list[str]:
        return self._config([self._project.settings_file])

    def all_config(self) -> list[str]:
        """All that the build has read of config, for the pages that show a little of everything."""
        return self._config(self._project.files_read())

    def checksum(self, *inputs: str | Iterable[str]) -> str:
        """Of the content of these files. It is the same wherever the package and the folder lie."""
        names = {name for each in inputs for name in ([each] if isinstance(each, str) else each)}
        passed_over = set(self._named(self._project.files.passed_over))
        lines = {f"{Path(name).name} {self._checksum_of(name)}" for name in names - passed_over}
        return files.checksum("\n".join(sorted(lines)))

    def changed(self, names: Iterable[str]) -> bool:
        """Whether one of these files was edited since the build began, or config has gained or lost a file."""
        edited = any(self._checksum_of(name) != files.checksum_of(self._home / name) for name in names)
        return edited or self._config_listing() != self._config_at_start

    def _checksum_of(self, name: str) -> str:
        if name not in self._checksums:
            self._checksums[name] = files.checksum_of(self._home / name)
        return self._checksums[name]

    def _config(self, paths: Iterable[Path]) -> list[str]:
        compared = (other for path in paths for other in self._project.files.compared_with(path))
        return self._named(path for path in compared if path.is_file())

    def _config_listing(self) -> list[Path]:
        return sorted(path for part in ("papers", "published", "snapshots") for path in self._files_in(part))

    def _files_in(self, part: str) -> list[Path]:
        return [path for path in (self._project.folder / part).glob("[!.]*") if path.suffix in (*_CODE, ".yml")]

    def _named(self, paths: Iterable[Path]) -> list[str]:
        return sorted({self._name(path) for path in paths})

    def _name(self, path: Path) -> str:
        path = path.absolute()
        return str(path.relative_to(self._home) if path.is_relative_to(self._home) else path)


def notebook_for(name: str) -> Path:
    own = NOTEBOOKS / f"{name}.ipynb"
    return own if own.exists() else NOTEBOOKS / "paper.ipynb"


def compile_by_content() -> None:
    """Python trusts its compiled copy of a file whose date and size are as before. Have it check content instead."""
    for source in PACKAGE.rglob("*.py"):
        compiled = Path(cache_from_source(str(source)))
        with suppress(OSError):  # It is not compiled yet, or the package cannot be written to.
            with compiled.open("rb") as file:
                is_checked_by_date = file.read(5).endswith(b"\0")
            if is_checked_by_date:
                compiled.unlink()
                py_compile.compile(str(source), invalidation_mode=py_compile.PycInvalidationMode.CHECKED_HASH, quiet=2)


def _matching(pattern: str) -> list[Path]:
    return [Path(name) for name in glob.glob(pattern, recursive=True)]  # noqa: PTH207 (the pattern may be absolute)
