"""A project's config, read on demand. Each part is checked against the schema as it is read."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.folders.folder import SUFFIXES, Folder
from hivrepro.inputs.formats.series import Point, read_series
from hivrepro.inputs.formats.text import is_file, names_beside, read_text
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.model_files.layers import read_model
from hivrepro.inputs.paper_files.pasted_tables import PastedTable, read_table
from hivrepro.inputs.paper_files.reading import completed, read_paper
from hivrepro.inputs.scenarios import is_complete, resolve
from hivrepro.inputs.schema import DataSpec, File, PaperSpec, PublishedSpec, ScenarioSpec, Settings, validate
from hivrepro.model.model import Model
from hivrepro.model.scenario import Scenario
from hivrepro.paths import CONFIG, SHIPPED_CONFIG

_Spec = TypeVar("_Spec", bound=File)


class Project:
    """`papers` are those to build, by default all."""

    def __init__(
        self, folder: str | Path = SHIPPED_CONFIG, papers: Sequence[str] | None = None, only_adds: bool = False
    ) -> None:
        self.folder = Path(folder)
        self.files = Folder(self.folder, only_adds)
        self.selected = papers
        self._specs: dict[Path, Any] = {}
        self._papers: dict[str, tuple[PaperSpec, PublishedSpec | None]] = {}
        self._published: dict[str, PublishedSpec] = {}
        self._pasted: dict[str, dict[str, PastedTable]] = {}
        self._models: dict[Path, Model] = {}
        self._scenarios: dict[str, Scenario] = {}

    @classmethod
    def around(cls, file: Path | None = None) -> "Project":
        """The project whose scenarios/ holds this file. Else the shipped config, with what a nearby one adds."""
        home = file.absolute().parent if file else Path.cwd()
        if file and home.name == "scenarios" and _is_config(home.parent):
            return cls(home.parent)
        nearby = (folder for folder in (home / CONFIG, CONFIG) if _is_config(folder))
        return cls(next(nearby, SHIPPED_CONFIG), only_adds=True)

    @property
    def papers(self) -> list[str]:
        return list(self.selected or self.files.own("papers") or self.files.names("papers"))

    @property
    def scenarios(self) -> list[str]:
        return [name for name in self.files.own("scenarios") if self.builds(name)]

    def builds(self, scenario: str) -> bool:
        """A build has its papers' scenarios, the user's, and each shipped example whose paper it has."""
        if "/" in scenario:
            return scenario.partition("/")[0] in self.papers
        if scenario not in self.files.own("scenarios"):
            return False
        return not self.files.is_ours("scenarios", scenario) or self.own(scenario).paper in self.papers

    def file(self, part: str, name: str) -> Path:
        """The claims of a paper in one file are in that file."""
        if part == "published" and self._is_in_one_file(name):
            part = "papers"
        return self.files.find(part, name)

    @property
    def settings_file(self) -> Path:
        return self.file("", "config")

    def settings(self, overrides: dict[str, Any] | None = None) -> Settings:
        """config.yaml, with what Snakemake's --config and --configfile give laid over it."""
        settings = self._read(Settings, self.settings_file)
        if not overrides:
            return settings
        return validate(Settings, _merged(settings.model_dump(), overrides), "--config")

    def paper(self, name: str) -> PaperSpec:
        return self._paper_file(name)[0]

    def published(self, paper: str) -> PublishedSpec:
        """With a number for each cell of its pasted tables."""
        if paper not in self._published:
            spec, written = self._paper_file(paper)
            separate = self.files.own("published").get(paper)
            if written and separate and paper not in self.files.outside:
                raise InputError(
                    separate, "", f"papers/{paper} holds claims too; keep them all in one of the two files"
                )
            if not written:
                path = self.file("published", paper)
                written = PublishedSpec() if self._is_in_one_file(paper) else self._read(PublishedSpec, path)
            cells = {key: cell for table in self.pasted_tables(paper).values() for key, cell in table.claims.items()}
            self._published[paper] = completed(written, cells, list(spec.scenarios))
        return self._published[paper]

    def pasted_tables(self, paper: str) -> dict[str, PastedTable]:
        if paper not in self._pasted:
            tables = self.paper(paper).tables
            self._pasted[paper] = {name: self._pasted_table(paper, name) for name in tables if tables[name].is_pasted}
        return self._pasted[paper]

    def data_file(self, paper: str, name: str, key: str) -> Path:
        """A file that a paper names under `key`: by a path from the paper's file, or else in data/."""
        file = self.file("papers", paper)
        for path in (file.parent / name.replace("\\", "/"), self.folder / "data" / name):
            if is_file(path):
                return path
        near = suggest(Path(name).name, names_beside(file, "*.[cCtT][sS][vV]"))
        raise InputError(file, key, f"there is no file {shorten(name)} beside this one or in data/; {near}")

    def corrected(self, paper: str) -> tuple[PublishedSpec, dict[str, str]] | None:
        """Where a user's edited copy is in force: the package's newer file, and the copy's first verdicts."""
        if self._is_in_one_file(paper):
            return None
        self.file("published", paper)
        name = f"published/{paper}.yaml"
        if name not in self.files.copies.kept:
            return None
        shipped = completed(self._read(PublishedSpec, SHIPPED_CONFIG / name), {}, [])
        return shipped, self.files.copies.manifest["verdicts"]

    def snapshot_file(self, paper: str) -> Path:
        return self.files.find_file("snapshots", f"{paper}.json")

    def snapshot(self, paper: str) -> dict[str, Any] | None:
        path = self.snapshot_file(paper)
        if not path.exists():
            return None
        try:
            stored = json.loads(read_text(path))
            return {name: {column: list(kept) for column, kept in stored[name].items()} for name in stored}
        except (ValueError, TypeError, AttributeError) as error:
            raise InputError(path, "", f"broken JSON: {error}; restore the file, or delete it") from None

    def series(self, data: DataSpec) -> list[Point]:
        return read_series(self.files.find_file("data", data.file), data.unit == "percent", list(data.groups))

    def figures(self, paper: str) -> list[str]:
        """The figures that can be drawn: all but the data figures whose file has no points."""
        return [name for name, spec in self.paper(paper).figures.items() if not spec.data or self.series(spec.data)]

    def model(self, name: str, file: Path, key: str = "model") -> Model:
        """By its name in models/, or by a path from `file`, which asks for it under `key`."""
        path = self._model_file(name, file, key)
        if path not in self._models:
            self._models[path] = read_model(path, self._model_file)
        return self._models[path]

    def scenario(self, name: str, file: object = "scenario", key: str = "", seen: tuple[str, ...] = ()) -> Scenario:
        """A paper's scenario, as 'paper/scenario'. `file` and `key` say who asked, for the error."""
        if name not in self._scenarios:
            if name in seen:
                raise InputError(file, key, f"{name} is its own base")
            paper, _, short = name.partition("/")
            if paper not in self.files.names("papers") or short not in self.paper(paper).scenarios:
                raise InputError(file, key, f"unknown scenario '{shorten(name)}'; {suggest(name, self._all_names())}")
            spec = self.paper(paper)
            self._scenarios[name] = self.laid_over(
                spec.scenarios[short],
                name,
                self.file("papers", paper),
                f"scenarios.{short}.",
                (*seen, name),
                spec.model,
            )
        return self._scenarios[name]

    def scenarios_of(self, paper: str) -> dict[str, Scenario]:
        return {name: self.scenario(f"{paper}/{name}") for name in self.paper(paper).scenarios}

    def own(self, name: str) -> Scenario:
        """A scenario of scenarios/."""
        return self.laid_over(self.written(name), name, self.file("scenarios", name))

    def written(self, name: str) -> ScenarioSpec:
        return self._read(ScenarioSpec, self.file("scenarios", name))

    def any_scenario(self, name: str, file: object = "scenario", key: str = "") -> Scenario:
        if "/" not in name and name in self.files.own("scenarios"):
            return self.own(name)
        return self.scenario(name, file, key)

    def read_scenario(self, path: Path) -> Scenario:
        """The file itself, even where it is an unedited copy of a shipped one."""
        return self.laid_over(validate(ScenarioSpec, read_yaml(path), path), path.stem, path)

    def laid_over(
        self, spec: ScenarioSpec, name: str, file: Path, prefix: str = "", seen: tuple[str, ...] = (), model: str = ""
    ) -> Scenario:
        """A scenario as written, over its base and its model. `model` is its paper's, if it has one."""
        base = None
        if spec.base:
            paper = name.partition("/")[0]
            is_sibling = bool(model) and spec.base in self.paper(paper).scenarios
            base = self.scenario(f"{paper}/{spec.base}" if is_sibling else spec.base, file, f"{prefix}base", seen)
        if spec.model:
            own = self.model(spec.model, file, f"{prefix}model")
        elif base and (not model or base.paper == name.partition("/")[0]):
            own = base.model
        elif model:
            own = self.model(model, file)
        else:
            raise InputError(file, "base", "is missing; name a paper's scenario to start from, or give 'model'")
        example = None
        if not base and own.example and not is_complete(spec, own):
            example = self._example(own, file, prefix, seen)
        read = [file, *own.files, *(path for other in (base, example) if other for path in other.files)]
        scenario = resolve(spec, name, own, base, file, prefix, example)
        return replace(scenario, files=tuple(dict.fromkeys(read)))

    def files_of_paper(self, paper: str) -> set[Path]:
        """All that its runs, figures and claims are read from."""
        scenarios = list(self.scenarios_of(paper).values())
        scenarios += [self.scenario(each.start) for each in self.published(paper).variants.values() if each.start]
        data = [spec.data.file for spec in self.paper(paper).figures.values() if spec.data]
        outputs = self.paper(paper).figures | self.paper(paper).tables
        return {
            *(self.data_file(paper, own, key) for key, spec in outputs.items() if (own := spec.file or spec.points)),
            self.file("published", paper),
            *(path for scenario in scenarios for path in scenario.files),
            *(self.files.find_file("data", name) for name in data),
        }

    def files_read(self) -> set[Path]:
        """Once the project is checked, these are all the files of a build."""
        return {
            *self._specs,
            *(self.file("papers", paper) for paper in self._papers),
            *(path for model in self._models.values() for path in model.files),
            *(path for paper in self.papers for path in self.files_of_paper(paper)),
            *map(self.snapshot_file, self.papers),
        }

    def _paper_file(self, name: str) -> tuple[PaperSpec, PublishedSpec | None]:
        if name not in self._papers:
            self._papers[name] = read_paper(self.file("papers", name))
        return self._papers[name]

    def _is_in_one_file(self, paper: str) -> bool:
        spec, written = self._paper_file(paper)
        if written or paper in self.files.outside:
            return True
        has_table = any(table.is_pasted for table in spec.tables.values())
        return has_table and not self.files.find("published", paper).exists()

    def _pasted_table(self, paper: str, name: str) -> PastedTable:
        spec, file = self.paper(paper).tables[name], self.file("papers", paper)
        if not spec.formula or bool(spec.file) == bool(spec.csv):
            raise InputError(file, f"tables.{name}", "a pasted table needs a 'formula', and either 'file' or 'csv'")
        text = spec.csv
        if spec.file:
            file = self.data_file(paper, spec.file, f"tables.{name}.file")
            text = read_text(file)
        scenarios = self.scenarios_of(paper)
        symbols = {symbol for scenario in scenarios.values() for symbol in scenario.model.symbols}
        return read_table(name, spec, text, scenarios, symbols, file)

    def _example(self, model: Model, file: Path, prefix: str, seen: tuple[str, ...]) -> Scenario | None:
        try:
            return self.scenario(model.example, file, f"{prefix}model: example", seen)
        except InputError:
            if not seen:
                raise
            return None  # In a paper, the example may be this very scenario, or build on it.

    def _all_names(self) -> list[str]:
        return [f"{paper}/{name}" for paper in self.files.names("papers") for name in self.paper(paper).scenarios]

    def _model_file(self, name: str, file: Path, key: str) -> Path:
        if not _is_path(name):
            if name in self.files.names("models"):
                return self.files.find("models", name)
            beside = [f"{name}{suffix}" for suffix in SUFFIXES if is_file(file.parent / f"{name}{suffix}")]
            hint = suggest(name, [other for other in beside if other != file.name] or self.files.names("models"))
            raise InputError(file, key, f"unknown model '{shorten(name)}'; {hint}")
        path = file.parent / name.replace("\\", "/")
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(file, key, "must be a YAML file; SBML comes in by one with the keys 'sbml' and 'infected'")
        from_scenarios = self.folder / "scenarios" / name
        if not is_file(path) and key == "model" and is_file(from_scenarios):
            return from_scenarios  # A scenario that was saved from the explorer may lie anywhere.
        if not is_file(path):
            near = suggest(path.name, names_beside(path, "*.y*ml") + self.files.names("models"))
            raise InputError(file, key, f"there is no file {shorten(str(path), 200)}; {near}")
        return path

    def _read(self, schema: type[_Spec], path: Path) -> _Spec:
        if path not in self._specs:
            self._specs[path] = validate(schema, read_yaml(path), path)
        return self._specs[path]


def _is_config(folder: Path) -> bool:
    return (folder / "papers").is_dir() or (folder / "models").is_dir()


def _is_path(name: str) -> bool:
    return Path(name).suffix.lower() in (*SUFFIXES, ".xml", ".sbml") or "/" in name or "\\" in name


def _merged(below: Any, above: Any) -> Any:
    if isinstance(below, dict) and isinstance(above, dict):
        return below | {key: _merged(below.get(key), value) for key, value in above.items()}
    return above
