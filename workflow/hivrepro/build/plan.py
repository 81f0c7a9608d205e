"""What the Snakefile needs to know about a project: its checked config, and the files behind each rule."""

import json
import shlex
import sys
import time
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from hivrepro.errors import Problem
from hivrepro.inputs import notebook_parameters
from hivrepro.inputs.project import Project
from hivrepro.inputs.references import check_project
from hivrepro.paths import CONFIG, NOTEBOOKS, PACKAGE, RESULTS, ROOT
from hivrepro.text import label_of


def job(arguments: str, echo: bool = False) -> str:
    """A rule's shell command: a job of jobs.py, run by this interpreter with this very package.

    What it prints goes to the rule's log, and with `echo` to the terminal too.
    """
    search_path = f"PYTHONPATH={shlex.quote(str(PACKAGE.parent))} " if ROOT.parent != PACKAGE else ""
    python = f"{search_path}{shlex.quote(sys.executable)}".replace("{", "{{").replace("}", "}}")
    return f"{python} -P -m hivrepro.build.jobs {arguments} " + ("2>&1 | tee {log:q}" if echo else "> {log:q} 2>&1")


class Build:
    def __init__(self, overrides: dict[str, Any]) -> None:
        """Ends the process with a short message if anything in config is wrong."""
        self.project = Project(CONFIG)
        try:
            self.settings = self.project.settings(overrides)
            check_project(self.project, self.settings)
        except Problem as problem:
            sys.exit(f"hivrepro: {problem}")
        self.papers = list(self.project.paper_files)
        self.scenarios = list(self.project.scenario_files)
        self.formats = list(dict.fromkeys(["png", *self.settings.figures.formats]))
        self.source = [path for path in sorted(PACKAGE.rglob("*.*")) if _is_source(path.relative_to(PACKAGE))]
        self.paper_files = list(self.project.paper_files.values())
        self.published_files = [self.project.published_file(paper) for paper in self.papers]
        self.snapshot_files = [path for paper in self.papers if (path := self.project.snapshot_file(paper)).exists()]

    def config_of_paper(self, paper: str) -> list[Path]:
        scenarios = [self.project.scenario(f"{paper}/{name}") for name in self.project.paper(paper).scenarios]
        return [*self.project.files_behind(*scenarios), self.project.published_file(paper), *self._data_files(paper)]

    def config_of_scenario(self, name: str) -> list[Path]:
        path = self.project.scenario_files[name]
        return [path, *self.project.files_behind(self.project.read_scenario(path))]

    def config_of_sweep(self, model: str) -> list[Path]:
        return self.project.files_behind(self.project.scenario(self.settings.robustness.models[model].base))

    def shown(
        self, folder: str, category: str, figures: Iterable[str], tables: Iterable[str] = ()
    ) -> list[tuple[str, dict[str, Any]]]:
        """The files that `snakemake --report` carries, each with its arguments for report()."""
        paths = {name: f"figures/{name}.png" for name in figures} | {name: f"tables/{name}.csv" for name in tables}
        return [
            (
                f"{RESULTS}/{folder}/{path}",
                {
                    "caption": str((RESULTS / folder / "captions" / f"{name}.rst").absolute()),
                    "category": category,
                    "labels": {"Output": label_of(name)},
                },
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

    def parameters(self, notebook: str, **more: Any) -> Any:
        """For a rule's `params`: what papermill passes to a notebook, as JSON. A function, so braces stay braces."""
        path = NOTEBOOKS / f"{notebook}.ipynb"
        given = notebook_parameters.from_config(path, self.settings.notebooks.get(notebook), self.project.settings_file)
        if "formats" in notebook_parameters.declared(path):
            given |= {"formats": self.formats, "dpi": self.settings.figures.dpi}
        values = {"config_dir": str(CONFIG), "results_dir": str(RESULTS), **given, **more}
        return lambda wildcards: json.dumps(values | dict(wildcards.items()))

    @property
    def robustness(self) -> dict[str, Any]:
        """Without the number of jobs, on which no result depends."""
        return self.settings.robustness.model_dump(exclude={"jobs"})

    def lock(self) -> None:
        """Refuse a second build at once. Unlike Snakemake's own lock, this one ends with a killed process."""
        from filelock import FileLock, Timeout

        self._started = time.time() - 1
        self._lock = FileLock(Path(".snakemake", "hivrepro.lock"))
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            sys.exit("hivrepro: another build is running in this folder; wait for it to end")

    @staticmethod
    def withdraw(verdicts: Iterable[str], unless: Iterable[str]) -> None:
        """When a notebook behind the ledger has failed, an earlier run's verdicts must not pass for this one's."""
        if not all(Path(path).exists() for path in unless):
            for path in verdicts:
                Path(path).unlink(missing_ok=True)

    def failures(self) -> str:
        """Why the jobs of this run failed, from their logs."""
        reasons = []
        for log in sorted(Path("logs").rglob("*.log")):
            if log.stat().st_mtime >= self._started:
                text = log.read_text("utf-8", errors="replace")
                starts = [text.find(mark) for mark in ("hivrepro: ", "Traceback") if mark in text]
                reasons += [f"\n{log}:\n{text[start:].strip()}" for start in starts[:1]]
        return "\n".join(reasons)

    def closing_lines(self) -> str:
        return f"\n{(RESULTS / 'check.txt').read_text('utf-8')}Open {(RESULTS / 'index.html').absolute()}"

    def _data_files(self, paper: str) -> list[Path]:
        return [self.project.data_file(f.data) for f in self.project.paper(paper).figures.values() if f.data]


def _is_source(path: Path) -> bool:
    return path.suffix in (".py", ".html", ".css", ".js", ".md", ".svg") and path.parts[0] != "bundle"
