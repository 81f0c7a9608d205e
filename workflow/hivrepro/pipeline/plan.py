"""What the rules need to know about a project: its checked config, and the settings of each job."""

import json
import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from hivrepro.errors import Problem, suggest
from hivrepro.inputs import robustness
from hivrepro.inputs.checks import notebook_parameters
from hivrepro.inputs.checks.references import check_project
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Settings
from hivrepro.paths import CONFIG, RESULTS
from hivrepro.pipeline import internals, launch
from hivrepro.pipeline.sources import Sources, notebook_for


def open_project(config: Path, overrides: dict[str, Any]) -> tuple[Project, Settings]:
    """With all of it read and checked."""
    project = Project(config)
    settings = project.settings(overrides)
    project.selected = list(dict.fromkeys(settings.papers))
    check_project(project, settings)
    return project, settings


def job_command(in_conda: bool) -> Callable[..., str]:
    """As a function of `input`, which Snakemake takes for no setting, so a folder that moves stays current."""
    python = "python" if in_conda else sys.executable
    return lambda wildcards, input: shlex.join([python, "-P", launch.__file__])


class Build:
    """As a module with a prefix, `home` is that prefix. The results go there, and config lies there if it has any."""

    def __init__(self, workflow: Any, overrides: dict[str, Any]) -> None:
        """Ends the process with a short message if anything in config is wrong."""
        self._workflow = workflow
        home = internals.module_prefix(workflow)
        self.home = home
        self.config_dir = home / CONFIG if (home / CONFIG).is_dir() else CONFIG
        self.results_dir = home / RESULTS
        try:
            self.project, self.settings = open_project(self.config_dir, overrides)
            self.sources = Sources(self.project, self.settings, home)
            for notebook in self.settings.notebook_inputs:
                self.sources.declared_for(notebook)
        except Problem as problem:
            sys.exit(f"hivrepro: {problem}")
        self.papers = self.project.papers
        self.scenarios = self.project.scenarios
        self.formats = list(dict.fromkeys(["png", *self.settings.figures.formats]))
        self.sweeps = robustness.sweeps(self.project, self.settings.robustness)
        self.robustness_figures = robustness.figures(self.project, self.settings.robustness)

    def parameters(self, notebook: str, **more: Any) -> str:
        """What papermill passes to a notebook, as JSON: the folders, the build's settings, and its own."""
        declared = notebook_parameters.declared(notebook_for(notebook))
        offered = {
            "config_dir": str(self.config_dir),
            "results_dir": str(self.results_dir),
            "formats": self.formats,
            "dpi": self.settings.figures.dpi,
            "paper": notebook,
            "papers": self.papers,
        }
        taken = {name: value for name, value in offered.items() if name in declared or name.endswith("_dir")}
        return json.dumps(taken | self._own_settings(notebook) | more)

    def notebook_setting(self, notebook: str, name: str) -> Any:
        default = notebook_parameters.declared(notebook_for(notebook))[name]
        return self._own_settings(notebook).get(name, default)

    def ranges(self, sweeps: Iterable[str]) -> dict[str, Any]:
        """The settings of these sweeps, without the number of jobs, on which no result depends."""
        every = self.settings.robustness.model_dump(exclude={"jobs"})
        return every | {"models": {name: every["models"][name] for name in sweeps}}

    def sweep_base(self, sweep: str) -> str:
        return self.settings.robustness.models[_known("sweep", sweep, self.sweeps)].base

    def config_of_scenario(self, wildcards: Any) -> list[str]:
        return self.sources.config_of_scenario(_known("scenario", wildcards.scenario, self.scenarios))

    def config_of_sweep(self, wildcards: Any) -> list[str]:
        return self.sources.config_of_scenario(self.sweep_base(wildcards.model))

    def crosscheck_once_asked_for(self, wildcards: Any) -> list[str]:
        """From then on it stays part of the site, and is kept as fresh as the rest."""
        if "crosscheck" in internals.targets(self._workflow) or (self.results_dir / "crosscheck.csv").exists():
            return ["results/crosscheck.csv", "results/crosscheck.html"]
        return []

    def sweep_mb(self, sweep: str, parts: int = 1) -> int:
        """Memory for a job that holds a sweep, or one part of it: its design and its results, each three times over."""
        ranges = self.settings.robustness.models[sweep]
        varied = len(ranges.within_factor) + len(ranges.between)
        states = len(self.project.any_scenario(ranges.base).initial)
        rows = self.settings.robustness.samples * (varied + 2)
        size = rows * (varied + states + 1) * 8
        return 1000 + 3 * size // 10**6 // parts

    def _own_settings(self, notebook: str) -> dict[str, Any]:
        given = self.settings.notebooks.get(notebook)
        return notebook_parameters.from_config(notebook_for(notebook), given, self.project.settings_file)


def verbatim(text: str) -> Callable[[Any], str]:
    """A param that may hold braces. Snakemake would take them for wildcards, except in what a function returns."""
    return lambda wildcards: text


def _known(kind: str, name: str, names: list[str]) -> str:
    """For a wildcard's value, which comes from a target that the user typed."""
    if name not in names:
        sys.exit(f"hivrepro: this build has no {kind} '{name}'; {suggest(name, names)}")
    return name
