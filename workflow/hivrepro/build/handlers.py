"""What happens around a build's jobs: the lock, clearing away what is out of date, and the last lines on the screen."""

import json
import shlex
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from hivrepro.build import receipts
from hivrepro.build.plan import Build, open_project
from hivrepro.build.processes import Processes
from hivrepro.errors import Problem

_BEHIND_THE_CHECK = ("rebuild_", "examine_", "write_ledger", "check")
_WORTH_WARMING = 2
"""Notebooks to run. With fewer, loading every library first would cost more than it saves."""
_OF_A_SCENARIO = ("figure.*", "infections.*", "summary.*", "timeseries.csv", "notebook.*", "model.*")


class Handlers:
    def __init__(self, build: Build) -> None:
        self.build, self.steps, self.results, self.started = build, build.steps, build.results, time.time()
        self.processes = Processes()

    def start(self, local: bool) -> None:
        """Refuse a second build at once. Unlike Snakemake's own lock, this one ends with a killed process."""
        from filelock import FileLock, Timeout

        self._lock = FileLock(Path(".snakemake", "hivrepro.lock"))
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            sys.exit("hivrepro: another build is running in this folder; wait for it to end")
        self.started = time.time() - 0.02
        if local:  # On a cluster, Snakemake has jobs to cancel.
            self.processes.end_on_interrupt()
        self._withdraw_a_stale_check()
        self._remove_orphans()
        stale = [
            step
            for step, order in self.steps.orders.items()
            if order["job"] == "run_notebook" and not self.steps.is_current(step)
        ]
        if local and len(stale) >= _WORTH_WARMING and sys.platform == "linux" and not self.build.in_conda:
            self.processes.warm_up(self.build.search_path)

    def succeed(self, whole: bool) -> None:
        """`whole` says that the targets were those of a whole build."""
        self._inspect_again()
        self._render_pages()
        self.processes.cool_down()
        if self._withdraw_a_stale_check():
            if whole:
                print("\nThe check has not run on the files as they are now, so there is no verdict yet.", flush=True)
        elif whole:
            page = f"Open {(self.results / 'index.html').absolute()}" * self._are_current("write_index")
            print(f"\n{(self.results / 'check.txt').read_text('utf-8')}{page}", flush=True)

    def fail(self) -> None:
        """When a notebook behind the ledger has failed, an earlier run's verdicts must not pass for this one's."""
        self.processes.cool_down()
        self._inspect_again()
        self._withdraw_a_stale_check()
        if not self._are_current("rebuild_", "examine_"):
            for name in ("claims.csv", "index.html"):
                (self.results / name).unlink(missing_ok=True)
        for log in sorted((self.build.home / "logs").rglob("*.log")):
            if log.stat().st_mtime >= self.started:
                text = log.read_text("utf-8", errors="replace")
                for start in [text.find(mark) for mark in ("hivrepro: ", "Traceback") if mark in text][:1]:
                    print(f"\n{log}:\n{text[start:].strip()}", file=sys.stderr, flush=True)

    def _inspect_again(self) -> None:
        """Config may have been edited while the jobs ran."""
        try:
            answers = open_project(self.build.config, self.build.overrides)[0].answers
        except Problem:
            answers = {}
        self.steps.inspector = receipts.Inspector(answers)

    def _are_current(self, *prefixes: str) -> bool:
        own = [step for step in self.steps.orders if step.startswith(prefixes)]
        outputs = (name for step in own for name in self.steps.receipt(step).get("outputs", ()))
        return all(map(self.steps.is_current, own)) and all(Path(name).exists() for name in outputs)

    def _withdraw_a_stale_check(self) -> bool:
        if stale := not self._are_current(*_BEHIND_THE_CHECK):
            (self.results / "check.txt").unlink(missing_ok=True)
        return stale

    def _remove_orphans(self) -> None:
        """The results of a scenario or a paper whose file is gone. A file that we did not write is left."""
        project = self.build.project
        for folder in (self.results / "scenarios").glob("*/"):
            if folder.name not in project.files.own("scenarios"):
                names = {pattern: pattern.partition(".")[0] for pattern in _OF_A_SCENARIO}
                _remove([path for pattern, stem in names.items() for path in folder.glob(pattern) if path.stem == stem])
        for path in self.steps.records.glob("*.json"):
            receipt = receipts.read_receipt(path)
            arguments = receipt.get("order", {}).get("arguments", {})
            paper = arguments.get("paper") or arguments.get("parameters", {}).get("paper")
            if paper and paper not in project.files.names("papers"):
                _remove([*map(Path, receipt["outputs"]), self.results / "notebooks" / f"{paper}.html", path])

    def _render_pages(self) -> None:
        """A notebook that was asked for alone still gets its page."""
        for place in self.build.notebooks:
            step, notebook = f"render_notebook {place}", self.results / f"{place}.ipynb"
            page = notebook.with_suffix(".html")
            if (
                notebook.exists()
                and notebook.stat().st_mtime >= self.started
                and not (page.exists() and self.steps.is_current(step))
            ):
                arguments = shlex.join([json.dumps(self.steps.orders[step]), "", str(page)])
                subprocess.run(f"{self.build.python} {arguments}", shell=True, check=False)


def _remove(paths: list[Path]) -> None:
    for path in paths:
        path.unlink(missing_ok=True)
    for folder in sorted({folder for path in paths for folder in path.parents[:2]}, reverse=True):
        with suppress(OSError):
            folder.rmdir()
