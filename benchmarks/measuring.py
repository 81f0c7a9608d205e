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


class Measured(NamedTuple):
    seconds: float
    peak_mb: float
    output: str


def measure(folder: Path, *arguments: str | Path, watch: bool = False) -> Measured:
    """Run Python in `folder`. With `watch`, the peak also covers descendants that the command does not wait for."""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # As Snakemake sets it for a job.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start, sizes, ended = time.perf_counter(), [0], threading.Event()
        process = subprocess.Popen(
            [sys.executable, *arguments], cwd=folder, env=environment, stdout=output, stderr=errors
        )
        if watch:
            threading.Thread(target=_sample, args=(psutil.Process(process.pid), sizes, ended)).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        ended.set()
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{arguments} failed:\n{errors.read()[-3000:]}")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Measured(seconds, max(peak, *sizes) / 1e6, output.read())


def _sample(root: psutil.Process, sizes: list[int], ended: threading.Event) -> None:
    while not ended.wait(0.05):
        with suppress(psutil.Error):
            for process in root.children(recursive=True):
                sizes.append(process.memory_info().rss)
