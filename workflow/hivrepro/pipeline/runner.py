"""Runs a notebook with papermill in this environment's own kernel, and saves it with reproducible bytes."""

import logging
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from papermill.translators import PythonTranslator
from traitlets.config import Config

from hivrepro import files
from hivrepro.errors import InputError, Problem, suggest
from hivrepro.inputs.checks.notebook_parameters import IN_BUILD, declared
from hivrepro.pipeline import launch

_LONGEST_SOCKET_PATH = 90
_KEPT_METADATA = ("kernelspec", "language_info")


class _OwnKernel(AsyncKernelManager):
    """Starts this interpreter, whatever kernelspec a user has installed under the name python3."""

    @property
    def kernel_spec(self) -> KernelSpec:
        command = [sys.executable, "-P", launch.__file__, "kernel", "-f", "{connection_file}"]
        return KernelSpec(argv=command, language="python")


def run(source: Path, parameters: dict[str, Any], saved: Path, log: Path) -> None:
    """In the saved notebook the folders are given from its own, so that it can be run again where it lies."""
    os.environ[IN_BUILD] = "1"
    notebook = _execute(source, parameters, log)
    folders = {
        name: os.path.relpath(value, saved.parent) for name, value in parameters.items() if name.endswith("_dir")
    }
    for cell in notebook.cells:
        if "injected-parameters" in cell.metadata.tags:
            cell.source = PythonTranslator.codify(parameters | folders | {"results_dir": None})
            cell.source += "# The build also set results_dir. Without it, running this notebook again saves nothing."
    files.write(saved, nbformat.writes(notebook) + "\n")


def _execute(source: Path, parameters: dict[str, Any], log: Path) -> Any:
    """The executed notebook. If it fails, it is saved beside `log` as far as it got, and a Problem is raised."""
    known = declared(source)
    for name in parameters.keys() - known.keys():
        raise InputError(source, f"parameters.{name}", f"the notebook has no such parameter; {suggest(name, known)}")
    logging.getLogger("papermill").setLevel(logging.ERROR)
    failure = ""
    running: list[Any] = []
    started: list[Any] = []
    with _scratch() as config:
        try:
            papermill.execute_notebook(
                nbformat.read(source, 4),
                None,
                parameters,
                kernel_name="python3",
                progress_bar=False,
                autosave_cell_every=0,
                on_notebook_start=lambda notebook: running.append(notebook),
                on_cell_execute=lambda cell, cell_index: started.append(cell),
                stderr_file=sys.stderr,
                kernel_manager_class=_OwnKernel,
                config=config,
                shutdown_kernel="immediate",
                start_timeout=600,
                iopub_timeout=600,
            )
        except Exception as error:  # A kernel can fail in any way; which cell it was is read from the notebook.
            failure = f"{type(error).__name__}: {error}"
    if not started:
        raise Problem(f"{source.name} could not be started: {failure}\nLog: {log}")
    notebook = running[0]
    if (
        not failure
        and len(started) < sum(cell.cell_type == "code" for cell in notebook.cells)
        and not _fault(notebook, started, "")
    ):
        raise KeyboardInterrupt  # papermill swallows it.
    if fault := _fault(notebook, started, failure):
        files.write(kept := log.with_suffix(".failed.ipynb"), nbformat.writes(notebook))
        raise Problem(f"{source.name} failed {fault}\nLog: {log}\nThe notebook as far as it ran: {kept}")
    return _without_traces(notebook)


@contextmanager
def _scratch() -> Iterator[Config]:
    """A private folder for what the kernel would keep at home, and for its sockets: parallel kernels race for ports."""
    with tempfile.TemporaryDirectory(prefix="hivrepro") as name:
        os.environ.update(IPYTHONDIR=name, JUPYTER_RUNTIME_DIR=name)
        config, sockets = Config(), os.fsencode(Path(name, "k"))
        if os.name == "posix" and len(sockets) < _LONGEST_SOCKET_PATH:
            config.KernelManager.transport, config.KernelManager.ip = "ipc", os.fsdecode(sockets)
        yield config


def _fault(notebook: Any, started: list[Any], failure: str) -> str:
    """Where and why the run stopped; empty if it did not. papermill calls a run good that `sys.exit(0)` cut short."""
    errors = [(cell, output) for cell in started for output in cell.outputs if output.output_type == "error"]
    if errors:
        cell, error = errors[0]
        if error.ename == "KeyboardInterrupt":
            raise KeyboardInterrupt
        print(re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback)), file=sys.stderr)
        failure = f"{error.ename}: {error.evalue}"
    elif failure:
        cell = started[-1]
    else:
        return ""
    added = {"injected-parameters", "papermill-error-cell-tag"}
    number = sum(not added & set(c.metadata.get("tags", [])) for c in notebook.cells[: notebook.cells.index(cell) + 1])
    return f"in cell {number} ({cell.source.strip().splitlines()[0][:60]}): {failure}"


def _without_traces(notebook: Any) -> Any:
    """Drop what differs between two runs: times, random ids, paths, and warnings, which are in the log."""
    notebook.metadata = {name: notebook.metadata[name] for name in _KEPT_METADATA if name in notebook.metadata}
    for number, cell in enumerate(notebook.cells, 1):
        cell.id, cell.metadata = f"cell-{number}", {"tags": cell.metadata.get("tags", [])}
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    return notebook
