"""A config folder: its settings, and which papers and scenarios it has. Each is loaded when it is first asked for."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hivrepro.inputs.folders.folder import Folder
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.paper import Paper
from hivrepro.inputs.paper_loading import load_paper
from hivrepro.inputs.scenario_loading import ScenarioLoader
from hivrepro.inputs.schema import Settings, validate
from hivrepro.model.scenario import Scenario
from hivrepro.paths import CONFIG, SHIPPED_CONFIG

COMMAND_LINE = "the command line (--config)"


class Project:
    """`papers` are those to build, by default all."""

    def __init__(
        self, folder: str | Path = SHIPPED_CONFIG, papers: Sequence[str] | None = None, only_adds: bool = False
    ) -> None:
        self.folder = Path(folder)
        self.files = Folder(self.folder, only_adds)
        self.loader = ScenarioLoader(self.folder, self.files)
        self.selected = papers
        self._papers: dict[str, Paper] = {}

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
        return [paper for paper in self.papers if not self.paper(paper).claims]

    @property
    def labels(self) -> dict[str, str]:
        """What each paper of the build is called on pages."""
        return {paper: self.paper(paper).spec.label for paper in self.papers}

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
            return self.scenario(scenario).paper in ("", *self.papers)
        return True

    def paper(self, name: str) -> Paper:
        if name not in self._papers:
            self._papers[name] = load_paper(name, self.loader)
        return self._papers[name]

    def scenario(self, name: str, file: object = "scenario", key: str = "") -> Scenario:
        """One of scenarios/, or a paper's, named as 'paper/scenario'. `file` and `key` say who asked, for the error."""
        if "/" not in name and name in self.files.own("scenarios"):
            return self.loader.of_file(self.files.find("scenarios", name))
        return self.loader.of_paper(name, file, key)

    @property
    def settings_file(self) -> Path:
        return self.files.find("", "config")

    def settings(self, overrides: dict[str, Any] | None = None) -> Settings:
        """config.yaml, with what Snakemake's --config and --configfile give laid over it."""
        settings = validate(Settings, read_yaml(self.settings_file), self.settings_file)
        if not overrides:
            return settings
        return validate(Settings, _merged(settings.model_dump(), overrides), COMMAND_LINE)

    def files_read(self) -> set[Path]:
        """Once the project is checked, these are all the files of a build but its settings."""
        paths = self.loader.files_read()
        for paper in self._papers.values():
            paths |= {*paper.files, paper.snapshot_file}
        return paths


def _is_config(folder: Path) -> bool:
    return (folder / "papers").is_dir() or (folder / "models").is_dir()


def _merged(below: Any, above: Any) -> Any:
    """`above` laid over `below`, key by key at every level."""
    if not isinstance(below, dict) or not isinstance(above, dict):
        return above
    merged = dict(below)
    for key, value in above.items():
        merged[key] = _merged(below.get(key), value)
    return merged
