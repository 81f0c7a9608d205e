"""A project's config, read on demand. Each part is checked against the schema as it is read."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.earlier_releases import Newer, newer_claims
from hivrepro.inputs.folders.folder import SUFFIXES, Folder
from hivrepro.inputs.formats.series import Point, read_series
from hivrepro.inputs.formats.text_file import is_file, names_beside, read_text
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.model_files.layers import read_model
from hivrepro.inputs.paper import Paper
from hivrepro.inputs.paper_files.claim_kinds import PublishedSpec
from hivrepro.inputs.paper_files.output_kinds import DataFigure, DataSpec, FormulaFigure, PastedTableSpec
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.inputs.paper_files.pasted_tables import PastedTable, read_table
from hivrepro.inputs.paper_files.reading import completed, read_paper
from hivrepro.inputs.scenarios import is_complete, resolve
from hivrepro.inputs.schema import File, ScenarioSpec, Settings, validate
from hivrepro.model.model import Model
from hivrepro.model.scenario import Scenario
from hivrepro.paths import CONFIG, SHIPPED_CONFIG
from hivrepro.plugins import NO_CODE, PaperCode, code_named

_Spec = TypeVar("_Spec", bound=File)


class Project:
    """A config folder. `papers` are those to build, by default all.

    Where a method takes `file` and `key`, they say who asked, for the error. `seen` are the scenarios that are being
    read and wait for this one, so that a circle of bases is found.
    """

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
        self._read_papers: dict[str, Paper] = {}
        self._models: dict[Path, Model] = {}
        self._scenarios: dict[str, Scenario] = {}

    @classmethod
    def around(cls, file: Path | None = None) -> "Project":
        """The project whose scenarios/ holds this file. Else the shipped config, with what a nearby one adds."""
        home = file.absolute().parent if file else Path.cwd()
        if file and home.name == "scenarios" and _is_config(home.parent):
            return cls(home.parent)
        for nearby in (home / CONFIG, CONFIG):
            if _is_config(nearby):
                return cls(nearby, only_adds=True)
        return cls(SHIPPED_CONFIG, only_adds=True)

    @property
    def papers(self) -> list[str]:
        return list(self.selected or self.files.own("papers") or self.files.names("papers"))

    @property
    def studies(self) -> list[str]:
        """Those of `papers` that make no claim. They are built like papers, and have no row in the ledger."""
        return [paper for paper in self.papers if not self.published(paper).has_claims]

    @property
    def labels(self) -> dict[str, str]:
        """What each paper of the build is called on pages."""
        return {paper: self.paper(paper).label for paper in self.papers}

    @property
    def scenarios(self) -> list[str]:
        return [name for name in self.files.own("scenarios") if self.builds(name)]

    def builds(self, scenario: str) -> bool:
        """A build has its papers' scenarios, the user's, and each shipped example unless it lacks its paper."""
        paper, slash, _ = scenario.partition("/")
        if slash:
            return paper in self.papers
        if scenario not in self.files.own("scenarios"):
            return False
        if self.files.is_ours("scenarios", scenario):
            return self.own(scenario).paper in ("", *self.papers)
        return True

    def file(self, part: str, name: str) -> Path:
        """The file of that name in a folder of config. The claims of a paper in one file are in that file."""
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
        return validate(Settings, _merged(settings.model_dump(), overrides), "the command line (--config)")

    def read(self, name: str) -> Paper:
        """All of a paper, as one value."""
        if name not in self._read_papers:
            self._read_papers[name] = Paper(
                name=name,
                spec=self.paper(name),
                published=self.published(name),
                scenarios=self.scenarios_of(name),
                tables=self._pasted_tables(name),
                code=self.code(name),
                file=self.file("papers", name),
                claims_file=self.file("published", name),
                newer=self._newer(name),
                elsewhere=self.scenario,
            )
        return self._read_papers[name]

    def code(self, paper: str) -> PaperCode:
        """A paper's own code. A user's paper has none, even if its file has the name of one of ours."""
        code = code_named(paper)
        if code is NO_CODE:
            return code
        models = [scenario.model for scenario in self.scenarios_of(paper).values()]
        has_its_model = bool(models) and models[0].state.keys() >= set(code.states)
        is_that_paper = self.paper(paper).title == code.title or not self._is_in_one_file(paper)
        return code if has_its_model and is_that_paper else NO_CODE

    def paper(self, name: str) -> PaperSpec:
        spec, _ = self._paper_file(name)
        return spec

    def published(self, paper: str) -> PublishedSpec:
        """A paper's claims, with a number for each cell of its pasted tables."""
        if paper not in self._published:
            written = self._claims_as_written(paper)
            cells = {}
            for table in self._pasted_tables(paper).values():
                cells.update(table.claims)
            newer = self._newer(paper)
            if newer:
                written = newer.with_formulas(written)
            self._published[paper] = completed(written, cells, list(self.paper(paper).scenarios))
        return self._published[paper]

    def _pasted_tables(self, paper: str) -> dict[str, PastedTable]:
        if paper not in self._pasted:
            self._pasted[paper] = {
                name: self._pasted_table(paper, name, table)
                for name, table in self.paper(paper).tables.items()
                if isinstance(table, PastedTableSpec)
            }
        return self._pasted[paper]

    def data_file(self, paper: str, name: str, key: str) -> Path:
        """A file that a paper names under `key`: by a path from the paper's file, or else in data/."""
        file = self.file("papers", paper)
        for path in (file.parent / name.replace("\\", "/"), self.folder / "data" / name):
            if is_file(path):
                return path
        near = suggest(Path(name).name, names_beside(file, "*.[cCtT][sS][vV]"))
        raise InputError(file, key, f"there is no file {shorten(name)} beside this one or in data/; {near}")

    def snapshot_file(self, paper: str) -> Path:
        own = self.folder / "snapshots" / f"{paper}.json"
        return own if self.code(paper) is NO_CODE else self.files.find_file("snapshots", own.name)

    def snapshot(self, paper: str) -> dict[str, Any] | None:
        """By figure and by column, the values that a build is held to. None if the paper has none."""
        path = self.snapshot_file(paper)
        if not path.exists():
            return None
        try:
            stored = json.loads(read_text(path))
            snapshot = {}
            for figure in stored:
                snapshot[figure] = {column: list(values) for column, values in stored[figure].items()}
            return snapshot
        except (ValueError, TypeError, AttributeError) as error:
            raise InputError(path, "", f"broken JSON: {error}; restore the file, or delete it") from None

    def series(self, data: DataSpec, tell: Callable[[str], object] = str) -> list[Point]:
        path = self.files.find_file("data", data.file)
        return read_series(path, percent=data.unit == "percent", groups=list(data.groups), tell=tell)

    def figures(self, paper: str) -> list[str]:
        """The figures that can be drawn: all but the data figures whose file has no points."""
        figures = self.paper(paper).figures.items()
        return [name for name, spec in figures if not isinstance(spec, DataFigure) or self.series(spec.data)]

    def model(self, name: str, file: Path, key: str = "model") -> Model:
        """By its name in models/, or by a path from `file`, which asks for it under `key`."""
        path = self._model_file(name, file, key)
        if path not in self._models:
            self._models[path] = read_model(path, self._model_file)
        return self._models[path]

    def scenario(self, name: str, file: object = "scenario", key: str = "", seen: tuple[str, ...] = ()) -> Scenario:
        """A paper's scenario, named as 'paper/scenario'."""
        if name in self._scenarios:
            return self._scenarios[name]
        if name in seen:
            raise InputError(file, key, f"{name} is its own base")
        paper, _, short_name = name.partition("/")
        if paper not in self.files.names("papers") or short_name not in self.paper(paper).scenarios:
            raise InputError(file, key, f"unknown scenario '{shorten(name)}'; {suggest(name, self._all_names())}")

        spec = self.paper(paper)
        scenario = self.laid_over(
            spec.scenarios[short_name],
            name,
            file=self.file("papers", paper),
            prefix=f"scenarios.{short_name}.",
            seen=(*seen, name),
            papers_model=spec.model,
        )
        self._scenarios[name] = replace(scenario, exact=frozenset(filter(spec.is_exact, scenario.parameters)))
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
        """The scenario of this very file, even where it is an unedited copy of a shipped one."""
        spec = validate(ScenarioSpec, read_yaml(path), path)
        return self.laid_over(spec, path.stem, path)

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
            is_sibling = papers_model and spec.base in self.paper(paper).scenarios
            name_of_base = f"{paper}/{spec.base}" if is_sibling else spec.base
            base = self.scenario(name_of_base, file, f"{prefix}base", seen)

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

    def files_of_paper(self, paper: str) -> set[Path]:
        """All that its runs, figures and claims are read from."""
        spec = self.paper(paper)
        paths = {self.file("published", paper)}
        for scenario in self.scenarios_of(paper).values():
            paths.update(scenario.files)
        for variant in self.published(paper).variants.values():
            if variant.start:
                paths.update(self.scenario(variant.start).files)
        for key, output in (spec.figures | spec.tables).items():
            if isinstance(output, DataFigure):
                paths.add(self.files.find_file("data", output.data.file))
            elif isinstance(output, FormulaFigure) and output.points:
                paths.add(self.data_file(paper, output.points, key))
            elif isinstance(output, PastedTableSpec) and output.file:
                paths.add(self.data_file(paper, output.file, key))
        return paths

    def files_read(self) -> set[Path]:
        """Once the project is checked, these are all the files of a build."""
        paths = set(self._specs)
        for paper in self._papers:
            paths.add(self.file("papers", paper))
        for model in self._models.values():
            paths.update(model.files)
        for paper in self.papers:
            paths.update(self.files_of_paper(paper))
            paths.add(self.snapshot_file(paper))
        return paths

    def _newer(self, paper: str) -> Newer | None:
        if self._is_in_one_file(paper):
            return None
        self.file("published", paper)  # Finding it is what compares the two copies.
        return newer_claims(self.files.copies, paper)

    def _paper_file(self, name: str) -> tuple[PaperSpec, PublishedSpec | None]:
        if name not in self._papers:
            self._papers[name] = read_paper(self.file("papers", name))
        return self._papers[name]

    def _claims_as_written(self, paper: str) -> PublishedSpec:
        _, in_papers_file = self._paper_file(paper)
        if in_papers_file:
            separate = self.files.own("published").get(paper)
            if separate and paper not in self.files.outside:
                cause = f"papers/{paper} holds claims too; keep them all in one of the two files"
                raise InputError(separate, "", cause)
            return in_papers_file
        if self._is_in_one_file(paper):
            return PublishedSpec()
        return self._read(PublishedSpec, self.file("published", paper))

    def _is_in_one_file(self, paper: str) -> bool:
        spec, claims = self._paper_file(paper)
        if claims or paper in self.files.outside:
            return True
        is_ours = bool(spec.title) and spec.title == code_named(paper).title  # Then its claims must not go missing.
        return not is_ours and not self.files.find("published", paper).exists()

    def _pasted_table(self, paper: str, name: str, spec: PastedTableSpec) -> PastedTable:
        file = self.file("papers", paper)
        text = spec.csv
        if spec.file:
            file = self.data_file(paper, spec.file, f"tables.{name}.file")
            text = read_text(file)
        definitions = self._claims_as_written(paper).definitions
        return read_table(name, spec, text, self.scenarios_of(paper), definitions, file)

    def _example(self, model: Model, file: Path, prefix: str, seen: tuple[str, ...]) -> Scenario | None:
        try:
            return self.scenario(model.example, file, f"{prefix}model: example", seen)
        except InputError:
            if not seen:
                raise
            return None  # In a paper, the example may be this very scenario, or build on it.

    def _all_names(self) -> list[str]:
        names = []
        for paper in self.files.names("papers"):
            names += [f"{paper}/{name}" for name in self.paper(paper).scenarios]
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

    def _read(self, schema: type[_Spec], path: Path) -> _Spec:
        if path not in self._specs:
            self._specs[path] = validate(schema, read_yaml(path), path)
        return self._specs[path]


def _is_config(folder: Path) -> bool:
    return (folder / "papers").is_dir() or (folder / "models").is_dir()


def _is_path(name: str) -> bool:
    has_suffix = Path(name).suffix.lower() in (*SUFFIXES, ".xml", ".sbml")
    return has_suffix or "/" in name or "\\" in name


def _merged(below: Any, above: Any) -> Any:
    """`above` laid over `below`, key by key at every level."""
    if not isinstance(below, dict) or not isinstance(above, dict):
        return above
    merged = dict(below)
    for key, value in above.items():
        merged[key] = _merged(below.get(key), value)
    return merged
