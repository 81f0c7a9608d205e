"""Runs Snakemake in a copy of a process that has loaded it already, which saves about a second on each run."""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

PROCESSES = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
LIBRARIES = "snakemake.cli snakemake.workflow snakemake.executors.local smart_open pydantic.main pydantic.types yaml"
multiprocessing.set_forkserver_preload(LIBRARIES.split())


def snakemake(arguments, folder, environment):
    """Its exit status, and what it printed on both streams."""
    with tempfile.NamedTemporaryFile() as printed:
        process = PROCESSES.Process(target=_main, args=(arguments, folder, environment, printed.name))
        process.start()
        process.join()
        return process.exitcode, Path(printed.name).read_text("utf-8")


def _main(arguments, folder, environment, printed):
    from snakemake.cli import main

    descriptor = os.open(printed, os.O_WRONLY | os.O_APPEND)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(descriptor, stream.fileno())
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = filter(None, [environment.get("PYTHONPATH")])
    sys.argv = ["snakemake", *arguments]
    main(arguments)
