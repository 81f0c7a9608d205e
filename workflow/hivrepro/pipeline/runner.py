"""Runs a notebook with papermill in this environment's own kernel, and saves it with reproducible bytes."""

import logging
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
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
from hivrepro.paths import LAUNCH

_LONGEST_SOCKET_PATH = 90
_KEPT_METADATA = ("kernelspec", "language_info")
_TAGS_OF_PAPERMILLS_CELLS = {"injected-parameters", "papermill-error-cell-tag"}
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")


class _OwnKernel(AsyncKernelManager):
    """Starts this interpreter, whatever kernelspec a user has installed under the name python3."""

    @property
    def kernel_spec(self) -> KernelSpec:
        command = [sys.executable, "-P", str(LAUNCH), "kernel", "-f", "{connection_file}"]
        return KernelSpec(argv=command, language="python")


class _Execution:
    """How far papermill got with a notebook."""

    def __init__(self) -> None:
        self.notebook: Any = None
        self.started_cells: list[Any] = []
        self.exception = ""

    def on_notebook_start(self, notebook: Any) -> None:
        self.notebook = notebook

    def on_cell_execute(self, cell: Any, cell_index: int) -> None:
        self.started_cells.append(cell)


def run(source: Path, parameters: dict[str, Any], saved: Path, log: Path) -> None:
    """Run the notebook and save it. If it fails, save it beside `log` as far as it got, and raise a Problem."""
    _refuse_unknown(source, parameters)
    os.environ[IN_BUILD] = "1"
    execution = _execute(source, parameters)
    if not execution.started_cells:
        raise Problem(f"{source.name} could not be started: {execution.exception}\nLog: {log}")

    notebook = execution.notebook
    failure = _failure(execution)
    if failure:
        kept = log.with_suffix(".failed.ipynb")
        files.write(kept, nbformat.writes(notebook))
        raise Problem(f"{source.name} failed {failure}\nLog: {log}\nThe notebook as far as it ran: {kept}")

    _make_reproducible(notebook)
    _make_runnable_in(saved.parent, notebook, parameters)
    files.write(saved, nbformat.writes(notebook) + "\n")


def _refuse_unknown(source: Path, parameters: dict[str, Any]) -> None:
    known = declared(source)
    for name in parameters:
        if name not in known:
            cause = f"the notebook has no such parameter; {suggest(name, known)}"
            raise InputError(source, f"parameters.{name}", cause)


def _execute(source: Path, parameters: dict[str, Any]) -> _Execution:
    logging.getLogger("papermill").setLevel(logging.ERROR)
    execution = _Execution()
    with _scratch() as config:
        try:
            papermill.execute_notebook(
                nbformat.read(source, as_version=4),
                output_path=None,
                parameters=parameters,
                kernel_name="python3",
                progress_bar=False,
                autosave_cell_every=0,
                on_notebook_start=execution.on_notebook_start,
                on_cell_execute=execution.on_cell_execute,
                stderr_file=sys.stderr,
                kernel_manager_class=_OwnKernel,
                config=config,
                shutdown_kernel="immediate",
                start_timeout=600,
                iopub_timeout=600,
            )
        except Exception as error:  # A kernel can fail in any way; which cell it was is read from the notebook.
            execution.exception = f"{type(error).__name__}: {error}"
    return execution


@contextmanager
def _scratch() -> Iterator[Config]:
    """A private folder for what the kernel would keep at home, and for its sockets: parallel kernels race for ports."""
    with tempfile.TemporaryDirectory(prefix="hivrepro") as folder:
        os.environ.update(IPYTHONDIR=folder, JUPYTER_RUNTIME_DIR=folder)
        config = Config()
        sockets = str(Path(folder, "k"))
        if os.name == "posix" and len(os.fsencode(sockets)) < _LONGEST_SOCKET_PATH:
            config.KernelManager.transport = "ipc"
            config.KernelManager.ip = sockets
        yield config


def _failure(execution: _Execution) -> str:
    """Where and why the run stopped; empty if it did not.

    The cells' outputs are searched first, since papermill calls a run good that `sys.exit(0)` cut short.
    """
    notebook = execution.notebook
    for cell in execution.started_cells:
        for output in cell.outputs:
            if output.output_type != "error":
                continue
            if output.ename == "KeyboardInterrupt":
                raise KeyboardInterrupt
            traceback = "\n".join(output.traceback)
            print(_TERMINAL_COLOUR.sub("", traceback), file=sys.stderr)
            return f"{_place_of(cell, notebook)}: {output.ename}: {output.evalue}"

    if execution.exception:
        last_cell = execution.started_cells[-1]
        return f"{_place_of(last_cell, notebook)}: {execution.exception}"

    code_cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if len(execution.started_cells) < len(code_cells):
        raise KeyboardInterrupt  # papermill swallows it.
    return ""


def _place_of(cell: Any, notebook: Any) -> str:
    """The cell's number in the user's own file, which lacks the cells that papermill adds, and its first line."""
    position = notebook.cells.index(cell)
    number = 0
    for earlier in notebook.cells[: position + 1]:
        tags = earlier.metadata.get("tags", [])
        if _TAGS_OF_PAPERMILLS_CELLS.isdisjoint(tags):
            number += 1
    first_line = cell.source.strip().splitlines()[0]
    return f"in cell {number} ({first_line[:60]})"


def _make_reproducible(notebook: Any) -> None:
    """Drop what differs between two runs: times, random ids, paths, and warnings, which are in the log."""
    notebook.metadata = {name: notebook.metadata[name] for name in _KEPT_METADATA if name in notebook.metadata}
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        kept = {name: cell.metadata[name] for name in ("alt",) if name in cell.metadata}
        cell.metadata = {"tags": cell.metadata.get("tags", []), **kept}
        if cell.cell_type == "code":
            cell.outputs = _joined([output for output in cell.outputs if output.get("name") != "stderr"])


def _joined(outputs: list[Any]) -> list[Any]:
    """Printed text arrives in pieces that the clock cuts. Pieces that follow each other become one.

    nbclient's `coalesce_streams` would also move later text above a cell's figures.
    """
    joined: list[Any] = []
    for is_text, neighbours in groupby(outputs, key=lambda output: output.output_type == "stream"):
        if is_text:
            text = "".join(piece.text for piece in neighbours)
            joined.append(nbformat.v4.new_output("stream", name="stdout", text=text))
        else:
            joined += neighbours
    return joined


def _make_runnable_in(folder: Path, notebook: Any, parameters: dict[str, Any]) -> None:
    """Rewrite the cell of parameters, so that the saved notebook can be run again where it lies."""
    from_there = dict(parameters)
    for name, value in parameters.items():
        if name.endswith("_dir"):
            from_there[name] = os.path.relpath(value, folder)
    saves_to = "what_if_dir" if "what_if_dir" in parameters else "results_dir"
    if saves_to not in parameters:
        return
    from_there[saves_to] = None

    for cell in notebook.cells:
        if "injected-parameters" in cell.metadata.tags:
            cell.source = PythonTranslator.codify(from_there)
            cell.source += f"# The build also set {saves_to}. Without it, running this notebook again saves nothing."
