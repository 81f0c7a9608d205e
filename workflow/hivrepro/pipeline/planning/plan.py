"""What the rules need to know about a project: its checked config, and the settings of each job."""

import json
import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from hivrepro import outputs
from hivrepro.errors import Problem, suggest
from hivrepro.inputs import article_plan, guides, robustness_plan
from hivrepro.inputs.checks import notebook_parameters
from hivrepro.inputs.project import Project
from hivrepro.inputs.project_checks import check_project
from hivrepro.inputs.schema import Settings
from hivrepro.paths import CONFIG, RESULTS
from hivrepro.pipeline import launch
from hivrepro.pipeline.planning import internals
from hivrepro.pipeline.planning.sources import Sources, notebook_for

_BYTES_PER_NUMBER = 8
_MB_OF_LIBRARIES = 1000


def open_project(config: Path, overrides: dict[str, Any]) -> tuple[Project, Settings]:
    """Read and check all of a config folder. `overrides` take the place of keys of its config.yaml."""
    project = Project(config)
    settings = project.settings(overrides)
    project.selected = list(dict.fromkeys(settings.papers))
    check_project(project, settings, overrides)
    return project, settings


class Build:
    """One build's config, and what follows from it.

    `home` is the working folder, or the prefix when another workflow uses ours as a module. The results go there, and
    config is read from there if it has any.
    """

    def __init__(self, workflow: Any, overrides: dict[str, Any], home: Path) -> None:
        """Ends the process with a short message if anything in config is wrong."""
        self._workflow = workflow
        self.home = home
        self.config_dir = home / CONFIG
        if not self.config_dir.is_dir():
            self.config_dir = CONFIG
        self.results_dir = home / RESULTS
        try:
            self.project, self.settings = open_project(self.config_dir, overrides)
            self.sources = Sources(self.project, self.settings, home)
            for notebook in self.settings.notebook_inputs:
                self.sources.declared_for(notebook)  # Refuses a pattern that matches no file.
        except Problem as problem:
            sys.exit(f"hivrepro: {problem}")
        self.papers = self.project.papers
        self.scenarios = self.project.scenarios
        self.formats = list(dict.fromkeys(["png", *self.settings.figures.formats]))
        self.sweeps = robustness_plan.sweeps(self.project, self.settings.robustness)
        self.robustness_figures = robustness_plan.figures(self.project, self.settings.robustness)
        self.why_no_article = article_plan.why_not(self.project, self.settings.robustness)
        self.guides = guides.of(self.project)

    @property
    def job_options(self) -> list[str]:
        """What every job is told before its command."""
        folders = ["--config-dir", str(self.config_dir), "--results-dir", str(self.results_dir)]
        return [*folders, "--papers", " ".join(self.papers), "--has-article", str(not self.why_no_article)]

    def job_command(self, withdraws_pass: bool = False) -> Callable[..., str]:
        """The start of every job's command, as a param.

        Snakemake reruns a job whose params change, unless the param is a function of `input`. So this is one: the
        command holds absolute paths and the stamp of the job's files, and a moved folder should not be built again.
        """
        python = "python" if internals.uses_conda(self._workflow) else sys.executable
        start = shlex.join([python, "-P", launch.__file__, *self.job_options])
        if withdraws_pass:
            start = shlex.join(["rm", "-f", str(self.results_dir / "check.txt")]) + f" && {start}"

        def command(wildcards: Any, input: Iterable[str], output: Iterable[str]) -> str:
            paths = [Path(name) for name in input]
            read = [path for path in paths if not path.is_relative_to(self.results_dir)]
            stamp = self.sources.stamp(str(path.absolute()) for path in read)
            options = ["--sources", json.dumps(list(map(str, read))), "--stamp", stamp]
            if any(name.endswith(outputs.PROVENANCE_SUFFIX) for name in output):
                options += ["--outputs", json.dumps(list(map(str, output)))]
            return f"{start} {shlex.join(options)}"

        return command

    def results_of(self, job: str) -> outputs.Paths | None:
        """What a job saves besides its notebook, where config decides that. None for any other job."""
        match job.split("/"):
            case [paper] if paper in self.papers:
                return self._figures_and_tables(paper, paper) | {"computed": [f"{paper}/{outputs.VALUES}"]}
            case ["what_ifs", name] if name in self.settings.what_ifs:
                return self._figures_and_tables(job, self.settings.what_ifs[name].paper)
            case ["exports", paper] if paper in self.papers:
                return outputs.of_exports(paper, self.project.paper(paper).spec.exported)
            case ["scenarios", _]:
                return outputs.of_scenario(job, self.formats)
            case ["build", "robustness"]:
                drawn = outputs.of_figures_and_tables("robustness", list(self.robustness_figures), [], self.formats)
                return drawn | {"computed": [f"robustness/{outputs.VALUES}", "robustness/answers.json"]}
        return None

    def _figures_and_tables(self, folder: str, name: str) -> outputs.Paths:
        paper = self.project.paper(name)
        return outputs.of_figures_and_tables(folder, paper.drawn, list(paper.spec.tables), self.formats)

    def parameters(self, notebook: str, **more: Any) -> str:
        """What papermill passes to a notebook, as JSON: the folders, the build's settings, and its own."""
        declared = notebook_parameters.declared(notebook_for(self.project, notebook))
        offered = {
            "config_dir": str(self.config_dir),
            "results_dir": str(self.results_dir),
            "formats": self.formats,
            "dpi": self.settings.figures.dpi,
            "paper": notebook,
            "papers": self.papers,
        }
        passed = {}
        for name, value in offered.items():
            if name in declared or name.endswith("_dir"):
                passed[name] = value
        passed.update(self.own_settings(notebook))
        passed.update(more)
        return json.dumps(passed)

    def parameters_of_what_if(self, name: str) -> str:
        """Those of its paper's notebook, with the new values, and its own folder in place of the paper's."""
        what_if = self.settings.what_ifs[name]
        passed = json.loads(self.parameters(what_if.paper))
        del passed["results_dir"]
        return json.dumps(passed | {"what_if": what_if.set, "what_if_dir": str(self.results_dir / "what_ifs" / name)})

    def notebook_setting(self, notebook: str, name: str) -> Any:
        """One parameter of a notebook: from config.yaml, or else the notebook's default."""
        defaults = notebook_parameters.declared(notebook_for(self.project, notebook))
        return self.own_settings(notebook).get(name, defaults[name])

    def ranges(self, sweeps: Iterable[str]) -> dict[str, Any]:
        """The settings of these sweeps, without the number of jobs, on which no result depends."""
        settings = self.settings.robustness.model_dump(exclude={"jobs"})
        settings["models"] = {name: settings["models"][name] for name in sweeps}
        return settings

    def sweep_base(self, sweep: str) -> str:
        """The name of the scenario that a sweep varies."""
        _require_known("sweep", sweep, self.sweeps)
        return self.settings.robustness.models[sweep].base

    def config_of_scenario(self, wildcards: Any) -> list[str]:
        _require_known("scenario", wildcards.scenario, self.scenarios)
        return self.sources.config_of_scenario(wildcards.scenario)

    def config_of_sweep(self, wildcards: Any) -> list[str]:
        return self.sources.config_of_scenario(self.sweep_base(wildcards.model))

    def crosscheck_once_asked_for(self, wildcards: Any) -> list[str]:
        """Once the cross-check has been asked for it stays part of the site, and is kept as fresh as the rest."""
        is_asked_for = "crosscheck" in internals.targets(self._workflow)
        was_asked_for = (self.results_dir / "crosscheck.csv").exists()
        if is_asked_for or was_asked_for:
            return ["results/crosscheck.csv", "results/crosscheck.html"]
        return []

    def sweep_mb(self, sweep: str, parts: int = 1) -> int:
        """Memory for a job that holds a sweep, or one part of it: its design and its results, each three times over."""
        ranges = self.settings.robustness.models[sweep]
        varied = len(ranges.within_factor) + len(ranges.between)
        states = len(self.project.scenario(ranges.base).initial)

        rows = self.settings.robustness.samples * (varied + 2)  # Saltelli's design, for Sobol indices.
        columns = varied + states + 1  # The last is R0.
        megabytes = 3 * rows * columns * _BYTES_PER_NUMBER // 10**6
        return _MB_OF_LIBRARIES + megabytes // parts

    def own_settings(self, notebook: str) -> dict[str, Any]:
        given = self.settings.notebooks.get(notebook)
        return notebook_parameters.from_config(notebook_for(self.project, notebook), given, self.project.settings_file)


def _require_known(kind: str, name: str, names: list[str]) -> None:
    """Check a wildcard's value, which comes from a target that the user typed."""
    if name not in names:
        sys.exit(f"hivrepro: this build has no {kind} '{name}'; {suggest(name, names)}")
