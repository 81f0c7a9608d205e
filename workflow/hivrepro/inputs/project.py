"""A config folder, read on demand. Each part is checked against the schema as it is read."""

from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.scenarios import resolve, yaml_files
from hivrepro.inputs.schema import DataSpec, File, PaperSpec, PublishedSpec, ScenarioSpec, Settings, validate
from hivrepro.inputs.series import Point, read_series
from hivrepro.inputs.yaml_file import read_yaml
from hivrepro.model.scenario import Scenario
from hivrepro.models import MODELS
from hivrepro.paths import SHIPPED_CONFIG

_Spec = TypeVar("_Spec", bound=File)


class Project:
    def __init__(self, folder: str | Path = SHIPPED_CONFIG) -> None:
        self.folder = Path(folder)
        self._scenarios: dict[str, Scenario] = {}
        self._specs: dict[Path, Any] = {}

    @classmethod
    def around(cls, scenario_file: Path) -> "Project":
        """The config folder whose scenarios/ holds this file, or else the shipped one."""
        folder = scenario_file.absolute().parent.parent
        inside = scenario_file.absolute().parent.name == "scenarios" and yaml_files(folder / "papers")
        return cls(folder) if inside else cls()

    @cached_property
    def paper_files(self) -> dict[str, Path]:
        if found := yaml_files(self.folder / "papers"):
            return found
        raise InputError(self.folder / "papers", "", "holds no paper; `hivrepro run DIR` sets up a config folder")

    @cached_property
    def scenario_files(self) -> dict[str, Path]:
        return yaml_files(self.folder / "scenarios")

    @cached_property
    def settings_file(self) -> Path:
        return yaml_files(self.folder).get("config", self.folder / "config.yaml")

    @cached_property
    def _published_files(self) -> dict[str, Path]:
        return yaml_files(self.folder / "published")

    def published_file(self, paper: str) -> Path:
        return self._published_files.get(paper, self.folder / "published" / f"{paper}.yaml")

    def snapshot_file(self, paper: str) -> Path:
        return self.folder / "snapshots" / f"{paper}.json"

    def data_file(self, data: DataSpec) -> Path:
        return self.folder / "data" / data.file

    def paper(self, name: str) -> PaperSpec:
        return self._read(PaperSpec, self.paper_files[name])

    def published(self, paper: str) -> PublishedSpec:
        return self._read(PublishedSpec, self.published_file(paper))

    def series(self, data: DataSpec) -> list[Point]:
        return read_series(self.data_file(data), data.unit == "percent", list(data.groups))

    def figures(self, paper: str) -> list[str]:
        """The figures that can be drawn: all but the data figures whose file has no points."""
        return [name for name, spec in self.paper(paper).figures.items() if not spec.data or self.series(spec.data)]

    def settings(self, overrides: dict[str, Any] | None = None) -> Settings:
        """config.yaml, with what Snakemake's --config and --configfile give laid over it."""
        settings = self._read(Settings, self.settings_file)
        if not overrides:
            return settings
        return validate(Settings, _merged(settings.model_dump(), overrides), "--config")

    def scenario(self, name: str, file: object = "scenario", key: str = "", seen: tuple[str, ...] = ()) -> Scenario:
        """A paper's scenario, such as hsieh2006/fig02. `file` and `key` say who asked, for the error."""
        if name not in self._scenarios:
            paper, _, short = name.partition("/")
            if paper not in self.paper_files or short not in self.paper(paper).scenarios:
                known = [f"{p}/{s}" for p in self.paper_files for s in self.paper(p).scenarios]
                raise InputError(file, key, f"unknown scenario '{shorten(name)}'; {suggest(name, known)}")
            if name in seen:
                raise InputError(file, key, f"{name} is its own base")
            file, prefix, spec = self.paper_files[paper], f"scenarios.{short}.", self.paper(paper)
            if spec.model not in MODELS:
                raise InputError(file, "model", f"unknown model '{spec.model}'; {suggest(spec.model, MODELS)}")
            base = spec.scenarios[short].base
            start = self.scenario(base, file, f"{prefix}base", (*seen, name)) if base else MODELS[spec.model]
            self._scenarios[name] = resolve(spec.scenarios[short], name, start, file, prefix)
        return self._scenarios[name]

    def own_scenario(self, data: dict[str, Any], name: str, file: object) -> Scenario:
        spec = validate(ScenarioSpec, data, file)
        if not spec.base:
            raise InputError(file, "base", "is missing; name the scenario to start from, such as hsieh2006/fig02")
        return resolve(spec, name, self.scenario(spec.base, file, "base"), file)

    def read_scenario(self, path: Path) -> Scenario:
        return self.own_scenario(read_yaml(path), path.stem, path)

    def files_behind(self, *scenarios: Scenario) -> list[Path]:
        """The papers' files that these scenarios take values from."""
        papers = {step.name.partition("/")[0] for s in scenarios for step in s.lineage if "/" in step.name}
        return [self.paper_files[paper] for paper in sorted(papers)]

    def _read(self, schema: type[_Spec], path: Path) -> _Spec:
        if path not in self._specs:
            self._specs[path] = validate(schema, read_yaml(path), path)
        return self._specs[path]


def _merged(below: Any, above: Any) -> Any:
    if isinstance(below, dict) and isinstance(above, dict):
        return below | {key: _merged(below.get(key), value) for key, value in above.items()}
    return above
