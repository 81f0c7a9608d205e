"""`python launch.py JOB OPTION...` runs a job of jobs.py, with the package that this file belongs to.

A checkout and a conda environment have no hivrepro installed, or another release, so it is loaded by its path.
During a build, preload.py runs the same command sooner. This file imports little, since every job starts with it.
"""

import importlib.util
import json
import os
import socket
import sys

PRELOADED = "HIVREPRO_PRELOADED"
"""The variable that holds the address of preload.py's socket, while a build has one."""
INTERRUPTED = 130
AFTER_INTERRUPT = "hivrepro: interrupted; run the same command again to go on\n"
_STANDARD_STREAMS = [0, 1, 2]
_PACKAGE = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))


def run_here(arguments: list[str], package: str = _PACKAGE) -> None:
    """Load the package from its folder, and run the job in this process."""
    spec = importlib.util.spec_from_file_location("hivrepro", os.path.join(package, "__init__.py"))
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    sys.modules["hivrepro"] = module
    spec.loader.exec_module(module)

    from hivrepro.pipeline.jobs import main

    main(arguments)


def run_preloaded(arguments: list[str]) -> int | None:
    """Hand the job to preload.py. Gives its exit status, or None where no process is there to take it."""
    request = json.dumps([os.getcwd(), dict(os.environ), arguments, _PACKAGE])
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.connect(os.environ[PRELOADED])
        socket.send_fds(connection, [b"."], _STANDARD_STREAMS)
        connection.sendall(request.encode() + b"\n")
        answer = connection.recv(1)
    except (KeyError, OSError):
        return None
    if not answer:  # The job's process died.
        return 1
    return answer[0]


if __name__ == "__main__":
    try:
        status = run_preloaded(sys.argv[1:])
        if status is None:
            run_here(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    sys.exit(status)
