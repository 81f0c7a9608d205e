"""A project's config, read on demand. Each part is checked against the schema as it is read."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from hivrepro import reads
from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.folder import SUFFIXES, Folder
from hivrepro.inputs.models import read_model
from hivrepro.inputs.scenarios import resolve
from hivrepro.inputs.schema import DataSpec, File, PaperSpec, PublishedSpec, ScenarioSpec, Settings, validate
from hivrepro.inputs.series import Point, read_series
from hivrepro.inputs.text import read_text
from hivrepro.inputs.yaml_file import read_yaml
from hivrepro.model.model import Model
from hivrepro.model.scenario import Scenario
from hivrepro.paths import CONFIG, SHIPPED_CONFIG

_Spec = TypeVar("_Spec", bound=File)
_Found = TypeVar("_Found")


class Project:
    """`papers` are those to build, by default all. `answers` has a digest of everything that was asked for."""

    def __init__(
        self, folder: str | Path = SHIPPED_CONFIG, papers: Sequence[str] | None = None, only_adds: bool = False
    ) -> None:
        self.folder, self.files, self.selected = Path(folder), Folder(Path(folder), only_adds), papers
        self.answers: dict[str, str] = {}
        self._found: dict[str, Any] = {}
        self._parsed: dict[Path, Any] = {}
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
        if self.selected:
            return list(self.selected)
        return self._ask("papers", lambda: list(self.files.own("papers")) or self.files.names("papers"))

    @property
    def scenarios(self) -> list[str]:
        """The user's, and each shipped example whose paper is built."""
        names = self._ask(
            "scenarios", lambda: {n: self.files.is_ours("scenarios", n) for n in self.files.own("scenarios")}
        )
        return [name for name, ours in names.items() if not ours or self.own(name).paper in self.papers]

    def file(self, part: str, name: str) -> Path:
        with reads.answering(self.folder):
            return self.files.find(part, name)

    @property
    def settings_file(self) -> Path:
        return self.file("", "config")

    def settings(self, overrides: dict[str, Any] | None = None) -> Settings:
        """config.yaml, with what Snakemake's --config and --configfile give laid over it."""
        settings = self._spec(Settings, "", "config")
        return validate(Settings, _merged(settings.model_dump(), overrides), "--config") if overrides else settings

    def paper(self, name: str) -> PaperSpec:
        return self._spec(PaperSpec, "papers", name)

    def published(self, paper: str) -> PublishedSpec:
        return self._spec(PublishedSpec, "published", paper)

    def corrected(self, paper: str) -> tuple[PublishedSpec, dict[str, str]] | None:
        """Where a user's edited copy is in force: the package's newer file, and the copy's first verdicts."""

        def find() -> tuple[PublishedSpec, dict[str, str]] | None:
            self.files.find("published", paper)
            if (name := f"published/{paper}.yaml") not in self.files.copies.kept:
                return None
            return self._parse(PublishedSpec, SHIPPED_CONFIG / name), self.files.copies.manifest["verdicts"]

        return self._ask(f"corrected {paper}", find)

    def snapshot(self, paper: str) -> dict[str, Any] | None:
        def find() -> Any:
            if not (path := self.files.find_file("snapshots", f"{paper}.json")).exists():
                return None
            try:
                stored = json.loads(read_text(path))
                return {name: {column: list(kept) for column, kept in stored[name].items()} for name in stored}
            except (ValueError, TypeError, AttributeError) as error:
                raise InputError(path, "", f"broken JSON: {error}; restore the file, or delete it") from None

        return self._ask(f"snapshot {paper}", find)

    def series(self, data: DataSpec) -> list[Point]:
        def find() -> list[Point]:
            return read_series(self.files.find_file("data", data.file), data.unit == "percent", list(data.groups))

        return self._ask(f"data {data.file} {data.unit} {list(data.groups)}", find)

    def figures(self, paper: str) -> list[str]:
        """The figures that can be drawn: all but the data figures whose file has no points."""
        return [name for name, spec in self.paper(paper).figures.items() if not spec.data or self.series(spec.data)]

    def model(self, name: str, file: Path, key: str = "model") -> Model:
        """By its name in models/, or by a path from `file`, which asks for it under `key`."""

        def find() -> Model:
            return read_model(self._model_file(name, file, key), self._model_file)

        asker = f" from {file.parent.name}/{file.name}" * _is_path(name)
        return self._ask(
            f"model {name}{asker}", find, lambda model: repr([vars(model)[f] for f in model.__match_args__])
        )

    def scenario(self, name: str, file: object = "scenario", key: str = "", seen: tuple[str, ...] = ()) -> Scenario:
        """A paper's scenario, as 'paper/scenario'. `file` and `key` say who asked, for the error."""
        if name not in self._scenarios:
            if name in seen:
                raise InputError(file, key, f"{name} is its own base")
            model, spec = self._ask(f"scenario {name}", lambda: self._in_paper(name, file, key))
            paper, _, short = name.partition("/")
            path, prefix = self.file("papers", paper), f"scenarios.{short}."
            self._scenarios[name] = self.laid_over(spec, name, path, prefix, (*seen, name), model)
        return self._scenarios[name]

    def own(self, name: str) -> Scenario:
        """A scenario of scenarios/."""
        return self.laid_over(self.written(name), name, self.file("scenarios", name))

    def written(self, name: str) -> ScenarioSpec:
        return self._spec(ScenarioSpec, "scenarios", name)

    def any_scenario(self, name: str, file: object = "scenario", key: str = "") -> Scenario:
        return (
            self.own(name)
            if "/" not in name and name in self.files.own("scenarios")
            else self.scenario(name, file, key)
        )

    def read_scenario(self, path: Path) -> Scenario:
        """The file itself, even where it is an unedited copy of a shipped one."""
        return self.laid_over(validate(ScenarioSpec, read_yaml(path), path), path.stem, path)

    def laid_over(
        self, spec: ScenarioSpec, name: str, file: Path, prefix: str = "", seen: tuple[str, ...] = (), model: str = ""
    ) -> Scenario:
        """A scenario as written, over its base and its model. `model` is its paper's, if it has one."""
        if not (spec.base or spec.model or model):
            raise InputError(file, "base", "is missing; name a paper's scenario to start from, or give 'model'")
        base = self.scenario(spec.base, file, f"{prefix}base", seen) if spec.base else None
        if spec.model or model:
            # In a paper, a scenario keeps the model of a base from the same paper.
            same = base and not spec.model and base.paper == name.partition("/")[0]
            own = (
                base.model
                if base and same
                else self.model(spec.model or model, file, f"{prefix * bool(spec.model)}model")
            )
        elif base:
            own = base.model
        example = None
        if not base and own.example:
            with suppress(*[InputError] * bool(seen)):  # The example itself, and its bases, give all their values.
                example = self.scenario(own.example, file, f"{prefix}model: example", seen)
        return resolve(spec, name, own, base, file, prefix, example)

    def _in_paper(self, name: str, file: object, key: str) -> tuple[str, ScenarioSpec]:
        def scenarios(paper: str) -> dict[str, ScenarioSpec]:
            return self._parse(PaperSpec, self.files.find("papers", paper)).scenarios

        paper, _, short = name.partition("/")
        if paper not in (papers := self.files.names("papers")) or short not in scenarios(paper):
            known = [f"{p}/{s}" for p in papers for s in scenarios(p)]
            raise InputError(file, key, f"unknown scenario '{shorten(name)}'; {suggest(name, known)}")
        return self._parse(PaperSpec, self.files.find("papers", paper)).model, scenarios(paper)[short]

    def _model_file(self, name: str, file: Path, key: str) -> Path:
        if not _is_path(name):
            if name in self.files.names("models"):
                return self.files.find("models", name)
            beside = [f"{name}{suffix}" for suffix in SUFFIXES if (file.parent / f"{name}{suffix}").is_file()]
            hint = suggest(name, [n for n in beside if n != file.name] or self.files.names("models"))
            raise InputError(file, key, f"unknown model '{shorten(name)}'; {hint}")
        path = file.parent / name.replace("\\", "/")
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(file, key, "must be a YAML file; SBML comes in by one with the keys 'sbml' and 'infected'")
        if not path.is_file():
            near = suggest(path.name, [other.name for other in path.parent.glob("*.y*ml")] + self.files.names("models"))
            raise InputError(file, key, f"there is no file {shorten(str(path), 200)}; {near}")
        return path

    def _spec(self, schema: type[_Spec], part: str, name: str) -> _Spec:
        def find() -> _Spec:
            return self._parse(schema, self.files.find(part, name))

        return self._ask(f"{part}/{name}", find, lambda _: read_text(self.files.find(part, name)))

    def _parse(self, schema: type[_Spec], path: Path) -> _Spec:
        if path not in self._parsed:
            self._parsed[path] = validate(schema, read_yaml(path), path)
        return self._parsed[path]

    def _ask(self, question: str, find: Callable[[], _Found], text: Callable[[_Found], str] = repr) -> _Found:
        if question not in self._found:
            with reads.answering(self.folder):
                self._found[question] = find()
                self.answers[question] = reads.digest(text(self._found[question]))
            reads.answered(self.folder, question, self.answers[question])
        return self._found[question]


def _is_config(folder: Path) -> bool:
    return (folder / "papers").is_dir() or (folder / "models").is_dir()


def _is_path(name: str) -> bool:
    return Path(name).suffix.lower() in (*SUFFIXES, ".xml", ".sbml") or "/" in name or "\\" in name


def _merged(below: Any, above: Any) -> Any:
    if isinstance(below, dict) and isinstance(above, dict):
        return below | {key: _merged(below.get(key), value) for key, value in above.items()}
    return above
