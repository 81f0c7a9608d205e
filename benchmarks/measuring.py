"""Timing one command, and the largest process that it starts."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

_BYTES_PER_UNIT_OF_MAXRSS = 1 if sys.platform == "darwin" else 1024
_SECONDS_BETWEEN_LOOKS = 0.05


class Measured(NamedTuple):
    seconds: float
    peak_mb: float
    output: str


def measure(folder: Path, *arguments: str | Path, watch: bool = False, status: int = 0) -> Measured:
    """Run Python in `folder`, which is to end with `status`.

    With `watch`, the peak also covers descendants that the command does not wait for.
    """
    command = [sys.executable, *arguments]
    environment = dict(os.environ, OPENBLAS_NUM_THREADS="1")  # As Snakemake sets it for a job.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    sizes: list[int] = []
    ended = threading.Event()

    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=errors)
        if watch:
            watcher = threading.Thread(target=_record_sizes, args=(psutil.Process(process.pid), sizes, ended))
            watcher.start()
        _, ending, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        ended.set()

        process.returncode = os.waitstatus_to_exitcode(ending)
        if process.returncode != status:
            errors.seek(0)
            sys.exit(f"{arguments} failed:\n{errors.read()[-3000:]}")

        sizes.append(usage.ru_maxrss * _BYTES_PER_UNIT_OF_MAXRSS)
        output.seek(0)
        return Measured(seconds, max(sizes) / 1e6, output.read())


def _record_sizes(root: psutil.Process, sizes: list[int], ended: threading.Event) -> None:
    while not ended.wait(_SECONDS_BETWEEN_LOOKS):
        with suppress(psutil.Error):  # A process has ended since it was listed.
            for process in root.children(recursive=True):
                sizes.append(process.memory_info().rss)
