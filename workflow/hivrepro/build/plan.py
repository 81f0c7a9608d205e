"""What the Snakefile needs to know about a project: its checked config, its jobs, and their files."""

import shlex
import sys
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from hivrepro.build import start
from hivrepro.build.steps import RECORDS, Steps
from hivrepro.errors import Problem
from hivrepro.inputs import notebook_parameters, robustness
from hivrepro.inputs.project import Project
from hivrepro.inputs.references import check_project
from hivrepro.inputs.schema import Settings
from hivrepro.paths import CONFIG, NOTEBOOKS, PACKAGE, RESULTS, ROOT
from hivrepro.text import label_of


def open_project(config: Path, overrides: dict[str, Any]) -> tuple[Project, Settings]:
    """With all of it read and checked."""
    project = Project(config)
    settings = project.settings(overrides)
    project.selected = list(dict.fromkeys(settings.papers))
    check_project(project, settings)
    return project, settings


class Build:
    def __init__(self, workflow: Any, overrides: dict[str, Any]) -> None:
        """Ends the process with a short message if anything in config is wrong."""
        # As a module with a prefix, the workflow keeps its results there, and its config too if there is one.
        self.home = Path(workflow.modifier.path_modifier.prefix or "")
        self.config, self.results = self.home / CONFIG if (self.home / CONFIG).is_dir() else CONFIG, self.home / RESULTS
        self.overrides, self.search_path = overrides, str(PACKAGE.parent) if ROOT.parent != PACKAGE else ""
        self.in_conda = any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)
        try:
            self.project, self.settings = open_project(self.config, overrides)
        except Problem as problem:
            sys.exit(f"hivrepro: {problem}")
        self.papers, self.scenarios = self.project.papers, self.project.scenarios
        self.formats = list(dict.fromkeys(["png", *self.settings.figures.formats]))
        self.sweeps = robustness.sweeps(self.project, self.settings.robustness)
        self.robustness_figures = robustness.figures(self.project, self.settings.robustness)
        common = {"config": str(self.config), "results": str(self.results)}
        self.steps = Steps(self.home, common, self.project.answers)
        self.notebooks: list[str] = []
        """Each executed notebook's place under results/, without its suffix."""

    @property
    def python(self) -> str:
        """The command that runs a job: this interpreter, or with conda the rule's, with this very package."""
        if not self.in_conda:
            search_path = f"PYTHONPATH={shlex.quote(self.search_path)} " if self.search_path else ""
            return f"{search_path}{shlex.join(start.command('hivrepro.build.jobs'))}"
        # The package alone is lent to that environment, and not the libraries that are installed beside it.
        link = (self.home / RECORDS / "path" / PACKAGE.name).absolute()
        if link.resolve() != PACKAGE:
            link.parent.mkdir(parents=True, exist_ok=True)
            link.unlink(missing_ok=True)
            link.symlink_to(PACKAGE)
        return f"PYTHONPATH={shlex.quote(str(link.parent))} python -P -m hivrepro.build.jobs"

    def shell(self, echo: bool = False) -> str:
        """Every rule's command. What the job prints goes to the rule's log, and with `echo` to the terminal too."""
        command = self.python.replace("{", "{{").replace("}", "}}") + " {params.order:q} {log:q} {output:q} "
        return command + ("2>&1 | tee {log:q}" if echo else "> {log:q} 2>&1")

    def notebook(self, name: str, place: str = "", **more: Any) -> dict[str, Any]:
        """The arguments of the job that runs a notebook. A paper without one of its own gets the general one."""
        source = name if (NOTEBOOKS / f"{name}.ipynb").exists() else "paper"
        path = NOTEBOOKS / f"{source}.ipynb"
        given = notebook_parameters.from_config(path, self.settings.notebooks.get(name), self.project.settings_file)
        offered = {"formats": self.formats, "dpi": self.settings.figures.dpi, "paper": name, "papers": self.papers}
        given |= {key: value for key, value in offered.items() if key in notebook_parameters.declared(path)}
        self.notebooks.append(place := place or f"notebooks/{name}")
        return {"source": source, "place": place, "parameters": given | more}

    def notebook_setting(self, notebook: str, name: str) -> Any:
        path = NOTEBOOKS / f"{notebook}.ipynb"
        given = notebook_parameters.from_config(path, self.settings.notebooks.get(notebook), self.project.settings_file)
        return given.get(name, notebook_parameters.declared(path)[name])

    def ranges(self, sweeps: Iterable[str]) -> dict[str, Any]:
        """The settings of these sweeps, without the number of jobs, on which no result depends."""
        every = self.settings.robustness.model_dump(exclude={"jobs"})
        return every | {"models": {name: every["models"][name] for name in sweeps}}

    def sweep_mb(self, sweep: str, parts: int = 1) -> int:
        """Memory for a job that holds a sweep, or one part of it: its design and its results, each a few times over."""
        spec = self.settings.robustness.models[sweep]
        varied, states = len(spec.within_factor) + len(spec.between), len(self.project.any_scenario(spec.base).initial)
        return 1000 + self.settings.robustness.samples * (varied + 2) * (varied + states + 1) * 8 * 3 // 10**6 // parts

    def crosscheck_page(self, targets: Collection[str]) -> list[str]:
        """Once asked for, the cross-check stays part of the site, and is kept as fresh as the rest."""
        return [f"{RESULTS}/crosscheck.html"] * ("crosscheck" in targets or (self.results / "crosscheck.csv").exists())

    def shown(
        self, folder: str, category: str, figures: Iterable[str], tables: Iterable[str] = ()
    ) -> list[tuple[str, dict[str, Any]]]:
        """The files that `snakemake --report` carries, each with its arguments for report()."""
        paths = {name: f"figures/{name}.png" for name in figures} | {name: f"tables/{name}.csv" for name in tables}
        captions = (self.results / folder / "captions").absolute()
        about = {"category": category.replace("{", "(").replace("}", ")")}
        return [
            (
                f"{RESULTS}/{folder}/{path}",
                about | {"caption": str(captions / f"{name}.rst"), "labels": {"Output": label_of(name)}},
            )
            for name, path in paths.items()
        ]

    def beside(self, folder: str, figures: Collection[str], tables: Collection[str] = ()) -> list[str]:
        """The other files of those figures and tables."""
        paths = [f"figures/{name}.{suffix}" for name in figures for suffix in self.formats[1:]]
        paths += [f"data/{name}.csv" for name in figures]
        paths += [f"tables/{name}.{suffix}" for name in tables for suffix in ("md", "tex")]
        paths += [f"captions/{name}.rst" for name in (*figures, *tables)]
        return [f"{RESULTS}/{folder}/{path}" for path in paths]


def rule_graph(rules: Iterable[Any], last: str) -> dict[str, list[str]]:
    """Each rule that `last` rests on, with the rules that it needs. Wildcards are taken for any value."""
    every = {rule.name: rule for rule in rules}
    makers = {str(path): name for name, rule in every.items() for path in rule.output}
    patterns = [(path.regex(), name) for name, rule in every.items() for path in rule.output if "{" in path]

    def makers_of(path: Any) -> set[str]:
        if path in makers:
            return {makers[path]}
        if "{" in path and (found := {name for made, name in makers.items() if path.regex().match(made)}):
            return found
        return set([name for pattern, name in patterns if pattern.match(path)][:1])

    graph: dict[str, list[str]] = {}
    pending = [last] if last in every else []  # A workflow that uses ours as a module may rename the rules.
    while pending:
        if (name := pending.pop()) not in graph:
            paths = (path for path in every[name].input if not callable(path))
            graph[name] = sorted(set().union(*map(makers_of, paths)))
            pending += graph[name]
    return graph
