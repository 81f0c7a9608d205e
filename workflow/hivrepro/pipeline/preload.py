"""A fork server: it loads the libraries once, and runs each `launch.py` command of one build in a copy of itself.

Loading them takes longer than most jobs do. This process holds no code of the package and no result, and it ends with
its build. The setting `preload: false` turns it off.
"""

import gc
import json
import os
import select
import signal
import socket
import socketserver
import sys
import threading
import traceback
from importlib import import_module

import launch  # The file beside this one.

# libSBML comes first: on import it searches every module that is loaded already.
_LIBRARIES = """
    libsbml libsedml
    numpy scipy.integrate pandas mpmath pydantic.main pydantic.types yaml click tqdm papermill ipykernel.kernelapp
    matplotlib.figure matplotlib.backends.backend_agg matplotlib.backends.backend_pdf
    SALib.sample.sobol SALib.analyze.sobol
    jinja2 mistune latex2mathml.converter pygments.lexers.python pygments.formatters.html
"""
_STDOUT, _STDERR = 1, 2


class _Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    max_children = 1000
    request_queue_size = 1000


class _Job(socketserver.StreamRequestHandler):
    """In the forked process: take over the client's streams, folder and environment, and run its command."""

    def handle(self) -> None:
        _, streams, _, _ = socket.recv_fds(self.connection, bufsize=1, maxfds=3)
        _take_over(streams)
        folder, environment, arguments, package = json.loads(self.rfile.readline())
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        watcher = threading.Thread(target=_end_with_client, args=[self.connection.fileno()], daemon=True)
        watcher.start()
        status = _run(arguments, package)
        sys.stdout.flush()
        sys.stderr.flush()
        self.connection.sendall(bytes([status]))
        os._exit(0)


def _take_over(streams: list[int]) -> None:
    for number, descriptor in enumerate(streams):
        os.dup2(descriptor, number)
        os.close(descriptor)
    sys.stdout = os.fdopen(_STDOUT, "w", buffering=1, errors="backslashreplace", closefd=False)
    sys.stderr = os.fdopen(_STDERR, "w", buffering=1, errors="backslashreplace", closefd=False)
    sys.__stdout__ = sys.stdout  # type: ignore[misc]
    sys.__stderr__ = sys.stderr  # type: ignore[misc]


def _run(arguments: list[str], package: str) -> int:
    """Run a job, and give the exit status that Python would."""
    try:
        launch.run_here(arguments, package)
    except SystemExit as leaving:
        if isinstance(leaving.code, str):
            print(leaving.code, file=sys.stderr)
            return 1
        return leaving.code or 0
    except KeyboardInterrupt:
        return launch.INTERRUPTED
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


def _end_with_client(descriptor: int) -> None:
    """The client sends nothing more, so this read returns only when it is gone."""
    os.read(descriptor, 1)
    os._exit(1)


def serve(listening: int) -> None:
    """Take jobs until the build closes this process's input. Clients that come early wait in the socket's queue."""
    gc.disable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Nobody types into these kernels; and jsonschema's optional checker of IRIs takes seconds to load.
    sys.modules.update(debugpy=None, jedi=None, rfc3987_syntax=None)  # type: ignore[call-overload]
    for library in _LIBRARIES.split():
        import_module(library)
    gc.freeze()
    gc.enable()
    server = _Server("", _Job, bind_and_activate=False)
    server.socket = socket.socket(fileno=listening)
    while True:
        ready, _, _ = select.select([server, sys.stdin], [], [])
        if sys.stdin in ready:
            break
        server.handle_request()
        server.collect_children()
    server.server_close()  # It waits for the jobs, each of which ends with its client.


if __name__ == "__main__":
    sys.path.remove(os.path.dirname(launch.__file__))  # Our modules' names must not hide a library's.
    serve(int(sys.argv[1]))
    os._exit(0)
