"""Models and scenarios by their names or paths, each laid over what it builds on."""

from dataclasses import replace
from pathlib import Path

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.folders.folder import SUFFIXES, Folder
from hivrepro.inputs.formats.text_file import is_file, names_beside
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.model_files.layers import read_model
from hivrepro.inputs.paper_files.claim_kinds import PublishedSpec
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.inputs.paper_files.reading import read_paper
from hivrepro.inputs.scenarios import is_complete, resolve
from hivrepro.inputs.schema import ScenarioSpec, validate
from hivrepro.model.model import Model
from hivrepro.model.scenario import Scenario


class ScenarioLoader:
    """Where a method takes `file` and `key`, they say who asked, for the error.

    `seen` are the scenarios that are being read and wait for this one, so that a circle of bases is found.
    """

    def __init__(self, folder: Path, files: Folder) -> None:
        self.folder = folder
        self.files = files
        self._papers: dict[str, tuple[PaperSpec, PublishedSpec | None]] = {}
        self._models: dict[Path, Model] = {}
        self._scenarios: dict[str | Path, Scenario] = {}

    def paper_file(self, name: str) -> tuple[PaperSpec, PublishedSpec | None]:
        """As written: the paper, and its claims if they are in the same file."""
        if name not in self._papers:
            self._papers[name] = read_paper(self.files.find("papers", name))
        return self._papers[name]

    def spec(self, paper: str) -> PaperSpec:
        spec, _ = self.paper_file(paper)
        return spec

    def model(self, name: str, file: Path, key: str = "model") -> Model:
        """By its name in models/, or by a path from `file`, which asks for it under `key`."""
        path = self._model_file(name, file, key)
        if path not in self._models:
            self._models[path] = read_model(path, self._model_file)
        return self._models[path]

    def of_paper(self, name: str, file: object = "scenario", key: str = "", seen: tuple[str, ...] = ()) -> Scenario:
        """A paper's scenario, named as 'paper/scenario'."""
        if name in self._scenarios:
            return self._scenarios[name]
        if name in seen:
            raise InputError(file, key, f"{name} is its own base")
        paper, _, short_name = name.partition("/")
        if paper not in self.files.names("papers") or short_name not in self.spec(paper).scenarios:
            raise InputError(file, key, f"unknown scenario '{shorten(name)}'; {suggest(name, self._all_names())}")

        spec = self.spec(paper)
        scenario = self.laid_over(
            spec.scenarios[short_name],
            name,
            file=self.files.find("papers", paper),
            prefix=f"scenarios.{short_name}.",
            seen=(*seen, name),
            papers_model=spec.model,
        )
        self._scenarios[name] = replace(scenario, exact=frozenset(filter(spec.is_exact, scenario.parameters)))
        return self._scenarios[name]

    def of_file(self, path: Path) -> Scenario:
        """The scenario of this very file, even where it is an unedited copy of a shipped one."""
        if path not in self._scenarios:
            self._scenarios[path] = self.laid_over(validate(ScenarioSpec, read_yaml(path), path), path.stem, path)
        return self._scenarios[path]

    def laid_over(
        self,
        spec: ScenarioSpec,
        name: str,
        file: Path,
        prefix: str = "",
        seen: tuple[str, ...] = (),
        papers_model: str = "",
    ) -> Scenario:
        """A scenario as written, over its base and its model. `prefix` leads each key in errors."""
        paper = name.partition("/")[0]
        base = None
        if spec.base:
            is_sibling = papers_model and spec.base in self.spec(paper).scenarios
            name_of_base = f"{paper}/{spec.base}" if is_sibling else spec.base
            base = self.of_paper(name_of_base, file, f"{prefix}base", seen)

        if spec.model:
            model = self.model(spec.model, file, f"{prefix}model")
        elif base and (not papers_model or base.paper == paper):
            model = base.model
        elif papers_model:
            model = self.model(papers_model, file)
        else:
            raise InputError(file, "base", "is missing; name a paper's scenario to start from, or give 'model'")

        example = None
        if not base and model.example and not is_complete(spec, model):
            example = self._example(model, file, prefix, seen)
        scenario = resolve(spec, name, model, base, file, prefix, example)

        read_from = [file, *model.files]
        for other in (base, example):
            if other:
                read_from += other.files
        return replace(scenario, files=tuple(dict.fromkeys(read_from)))

    def files_read(self) -> set[Path]:
        paths = {self.files.find("papers", paper) for paper in self._papers}
        paths |= {path for model in self._models.values() for path in model.files}
        return paths | {path for scenario in self._scenarios.values() for path in scenario.files}

    def _example(self, model: Model, file: Path, prefix: str, seen: tuple[str, ...]) -> Scenario | None:
        try:
            return self.of_paper(model.example, file, f"{prefix}model: example", seen)
        except InputError:
            if not seen:
                raise
            return None  # In a paper, the example may be this very scenario, or build on it.

    def _all_names(self) -> list[str]:
        names = []
        for paper in self.files.names("papers"):
            names += [f"{paper}/{name}" for name in self.spec(paper).scenarios]
        return names

    def _model_file(self, name: str, file: Path, key: str) -> Path:
        if _is_path(name):
            return self._model_file_by_path(name, file, key)
        known = self.files.names("models")
        if name in known:
            return self.files.find("models", name)

        with_suffix = [name + suffix for suffix in SUFFIXES]
        beside = [other for other in with_suffix if other != file.name and is_file(file.parent / other)]
        raise InputError(file, key, f"unknown model '{shorten(name)}'; {suggest(name, beside or known)}")

    def _model_file_by_path(self, name: str, file: Path, key: str) -> Path:
        path = file.parent / name.replace("\\", "/")
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(file, key, "must be a YAML file; SBML comes in by one with the keys 'sbml' and 'infected'")
        if is_file(path):
            return path
        from_scenarios = self.folder / "scenarios" / name
        if key == "model" and is_file(from_scenarios):
            return from_scenarios  # A scenario that was saved from the explorer may lie anywhere.

        near = suggest(path.name, names_beside(path, "*.y*ml") + self.files.names("models"))
        raise InputError(file, key, f"there is no file {shorten(str(path), 200)}; {near}")


def _is_path(name: str) -> bool:
    has_suffix = Path(name).suffix.lower() in (*SUFFIXES, ".xml", ".sbml")
    return has_suffix or "/" in name or "\\" in name
