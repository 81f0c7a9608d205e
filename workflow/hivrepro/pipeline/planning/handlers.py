"""What happens before and after a build's jobs: the lock, the old verdict, and the closing lines."""

import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import Any

from hivrepro.errors import WARNING
from hivrepro.pipeline import launch, stamps
from hivrepro.pipeline.package_files import compile_by_content
from hivrepro.pipeline.planning import internals
from hivrepro.pipeline.planning.leftovers import remove_leftovers, remove_results_of
from hivrepro.pipeline.planning.passing import Pass, Withdrawn
from hivrepro.pipeline.planning.plan import Build
from hivrepro.pipeline.planning.processes import Processes

_WHOLE_BUILDS = {"all", "crosscheck"}
_EDITED_DURING_BUILD = f"hivrepro: {stamps.EDITED_DURING_BUILD}"
_CLOCK_GRAIN = 0.02
"""Seconds by which a file's date may lag behind the clock."""
_VERDICT_FILES = ("check.txt", "claims.csv", "index.html", "gallery.html", "mismatches.html", "ledger.html")


class Handlers:
    """The Snakefile's `onstart`, `onsuccess` and `onerror`, and what it does as soon as it is read."""

    def __init__(self, workflow: Any, build: Build, passed: Pass, processes: Processes) -> None:
        self._workflow = workflow
        self._build = build
        self._pass = passed
        self._processes = processes
        self._started = time.time()

    def on_read(self, may_change_results: bool, withdrawn: Withdrawn) -> None:
        """Whenever Snakemake reads the workflow: also as a module, and when there turns out to be nothing to do."""
        is_top_level = internals.is_top_level(self._workflow)
        if not is_top_level:
            self._processes.leave_interrupt_to_snakemake()
        if not may_change_results:
            return
        self._pass.restore_if_true(withdrawn)
        if not is_top_level:  # A module has no `onstart`.
            _take_lock(self._build.home)
        self._pass.discard_other_altered_results()
        compile_by_content()
        if is_top_level:
            internals.shorten_log(self._workflow)

    def on_start(self) -> None:
        _take_lock(self._build.home)
        self._started = time.time() - _CLOCK_GRAIN
        remove_leftovers(self._build)

        if not internals.runs_locally(self._workflow):
            self._processes.leave_interrupt_to_snakemake()
            return
        if self._build.settings.preload and not internals.uses_conda(self._workflow):
            self._processes.start_preloading()

    def on_success(self) -> None:
        targets = internals.targets(self._workflow)
        is_whole_build = targets <= _WHOLE_BUILDS
        if not is_whole_build:
            self._render_new_notebooks()
        self._processes.stop_preloading()
        self._repeat_warnings()

        if internals.only_touches(self._workflow):
            self._pass.discard_outdated_evidence()
        was_edited = self._pass.withdraw_if_edited()
        if was_edited:
            self._withdraw_article()

        if is_whole_build:
            self._print_verdict()
        elif was_edited and "check" in targets:
            sys.exit(_EDITED_DURING_BUILD)

    def on_error(self) -> None:
        self._processes.stop_preloading()
        self._pass.withdraw_if_edited()
        if not self._pass.path.exists():
            self._withdraw_article()
        if self._pass.lacks_evidence():  # An earlier build's verdicts must not pass for this one's.
            for name in _VERDICT_FILES:
                path = self._build.results_dir / name
                path.unlink(missing_ok=True)

        self._repeat_warnings()
        for log, text in self._new_logs().items():
            failure = _failure_in(text)
            if failure:
                print(f"\n{log}:\n{failure}", file=sys.stderr, flush=True)

    def _withdraw_article(self) -> None:
        """It says that the check has passed."""
        remove_results_of(self._build.results_dir, "build/article")

    def _print_verdict(self) -> None:
        if self._pass.path.exists():
            verdict = self._pass.path.read_text("utf-8")
            page = self._build.results_dir / "index.html"
            why_not = self._build.why_no_article
            on_article = f"There is no article, since {why_not}.\n" if why_not else ""
            print(f"\n{verdict}{on_article}Open {page.absolute()}", flush=True)
        elif internals.leaves_jobs_out(self._workflow):
            print("\nThe check has not run on the files as they are now, so there is no verdict yet.", flush=True)
        else:
            sys.exit(_EDITED_DURING_BUILD)

    def _new_logs(self) -> dict[Path, str]:
        """The text of each log that this build has written."""
        folder = self._build.home / "logs"
        texts = {}
        for log in sorted(folder.rglob("*.log")):
            if log.stat().st_mtime >= self._started:
                texts[log] = log.read_text("utf-8", errors="replace")
        return texts

    def _repeat_warnings(self) -> None:
        """Show each warning of the logs once, since nobody opens the logs of a build that passed."""
        shown = set()
        for text in self._new_logs().values():
            for line in text.splitlines():
                if line.startswith(WARNING) and line not in shown:
                    print(line, file=sys.stderr, flush=True)
                    shown.add(line)

    def _render_new_notebooks(self) -> None:
        """A target such as `rebuild_kaur2014` gives the notebook's page too, by the command of `render_notebook`.

        The page is no output of that rule, or an edit to the site's style would run the notebook. Snakemake has no
        record of such a page, so it is dated before its notebook, and the next whole build makes it again.
        """
        results = self._build.results_dir
        notebooks = [*results.glob("notebooks/*.ipynb"), *results.glob("*/*/notebook.ipynb")]
        for notebook in notebooks:
            page = notebook.with_suffix(".html")
            ran_at = notebook.stat().st_mtime
            has_page = page.exists() and page.stat().st_mtime >= ran_at
            if ran_at >= self._started and not has_page:
                job = [*self._build.job_options, "page", str(notebook), str(page)]
                subprocess.run([sys.executable, "-P", launch.__file__, *job], check=False)
                if page.exists():
                    os.utime(page, (ran_at - 1, ran_at - 1))


@cache
def _take_lock(home: Path) -> object:
    """Refuse a second build at once. Unlike Snakemake's own lock, this one ends with a killed process.

    The cache keeps the lock, also while Snakemake reads a module again.
    """
    from filelock import FileLock, Timeout

    lock = FileLock(home / ".snakemake" / "hivrepro.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        sys.exit("hivrepro: another build is running in this folder; wait for it to end")
    return lock


def _failure_in(text: str) -> str:
    """The part of a log that says why its job failed: from our own message on, or else from Python's traceback."""
    for mark in ("hivrepro: ", "Traceback"):
        if mark in text:
            start = text.index(mark)
            return text[start:].strip()
    return ""
