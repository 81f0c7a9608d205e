"""A process that has the libraries loaded, and forks each job and kernel of one build.

Loading them takes longer than most jobs do. This process holds no code of the package and no result, and it ends with
its build. `start.py` is its client, and runs a job by itself wherever there is no such process.
"""

import gc
import json
import os
import runpy
import select
import signal
import socket
import socketserver
import sys
import threading
import traceback
from importlib import import_module

_LIBRARIES = (
    *("numpy", "scipy.integrate", "pandas", "mpmath", "pydantic.main", "pydantic.types", "yaml", "tqdm", "papermill"),
    *("matplotlib.figure", "matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf", "ipykernel.kernelapp"),
    *("SALib.sample.sobol", "SALib.analyze.sobol", "jinja2", "mistune", "latex2mathml.converter"),
    *("pygments.lexers.python", "pygments.formatters.html"),
)


class _Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    max_children = request_queue_size = 1000


class _Job(socketserver.StreamRequestHandler):
    """In the forked process: become what the client would have been."""

    def handle(self) -> None:
        for number, descriptor in enumerate(socket.recv_fds(self.connection, 1, 3)[1]):
            os.dup2(descriptor, number)
            os.close(descriptor)
        streams = [open(number, "w", buffering=1, errors="backslashreplace", closefd=False) for number in (1, 2)]  # noqa: SIM115
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__ = streams  # type: ignore[misc]
        folder, environment, (module, *sys.argv[1:]) = json.loads(self.rfile.readline())
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=_end_when_closed, args=[self.connection.fileno()], daemon=True).start()
        self.connection.sendall(bytes([_run(module)]))
        os._exit(0)


def _run(module: str) -> int:
    try:
        runpy.run_module(module, run_name="__main__", alter_sys=True)
        return 0
    except SystemExit as leaving:
        if isinstance(leaving.code, str):
            print(leaving.code, file=sys.stderr)
        return leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()


def _end_when_closed(descriptor: int) -> None:
    os.read(descriptor, 1)
    os._exit(1)


def serve(listening: int) -> None:
    """Until the build closes this process's input. Clients that come early wait in the socket's queue."""
    gc.disable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Nobody types into these kernels; and jsonschema's optional checker of IRIs takes seconds to load.
    sys.modules.update(debugpy=None, jedi=None, rfc3987_syntax=None)  # type: ignore[call-overload]
    for library in _LIBRARIES:
        import_module(library)
    gc.freeze()
    gc.enable()
    server = _Server("", _Job, bind_and_activate=False)
    server.socket = socket.socket(fileno=listening)
    while sys.stdin not in select.select([server, sys.stdin], [], [])[0]:
        server.handle_request()
        server.collect_children()
    server.server_close()  # It waits for the jobs, each of which ends with its client.


if __name__ == "__main__":
    serve(int(sys.argv[1]))
    os._exit(0)
