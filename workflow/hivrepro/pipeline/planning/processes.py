"""The processes of a build: the one that preloads the libraries, and ending them all on Ctrl-C."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from hivrepro.pipeline import launch

_SECONDS_TO_END = 3
_STDOUT, _STDERR = 1, 2


class Processes:
    def __init__(self) -> None:
        self._preloader: subprocess.Popen[bytes] | None = None
        self._snakemakes_handler = signal.getsignal(signal.SIGINT)

    def start_preloading(self) -> None:
        if sys.platform != "linux":  # On macOS, a fork of a process that has loaded these libraries may crash.
            return
        self._scratch = tempfile.TemporaryDirectory(prefix="hivrepro")  # Only its owner can reach the socket.
        address = str(Path(self._scratch.name, "preload"))
        one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}  # As Snakemake sets it for a job.
        with socket.socket(socket.AF_UNIX) as listening:
            try:
                listening.bind(address)
            except OSError:  # The path is too long for a socket, so each job loads its own libraries.
                return
            listening.listen(1000)
            script = Path(launch.__file__).with_name("preload.py")
            self._preloader = subprocess.Popen(
                [sys.executable, str(script), str(listening.fileno())],
                env=os.environ | one_thread | {"MPLBACKEND": "agg"},
                pass_fds=[listening.fileno()],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        os.environ[launch.PRELOADED] = address

    def stop_preloading(self) -> None:
        if self._preloader:
            with suppress(subprocess.TimeoutExpired):
                self._preloader.communicate(timeout=_SECONDS_TO_END)
            self._scratch.cleanup()

    def end_on_interrupt(self) -> None:
        """End every job on Ctrl-C, with one line. Snakemake would give a traceback, or a failure for each job."""
        if self._snakemakes_handler is not signal.SIG_IGN:
            with suppress(ValueError):  # Only the main thread may ask.
                signal.signal(signal.SIGINT, self._interrupted)

    def leave_interrupt_to_snakemake(self) -> None:
        with suppress(ValueError):
            signal.signal(signal.SIGINT, self._snakemakes_handler)

    def _interrupted(self, signal_number: int, frame: object) -> NoReturn:
        import psutil

        signal.signal(signal.SIGINT, signal.SIG_IGN)
        terminal = _silence_output()
        children = psutil.Process().children(recursive=True)
        for process in children:
            with suppress(psutil.Error):
                process.send_signal(signal.SIGINT)  # So that each job clears away its scratch folder.
        self.stop_preloading()
        _, survivors = psutil.wait_procs(children, timeout=1)
        newcomers = psutil.Process().children(recursive=True)
        for process in survivors + newcomers:
            with suppress(psutil.Error):
                process.kill()
        os.write(terminal, launch.AFTER_INTERRUPT.encode())
        os._exit(launch.INTERRUPTED)


def _silence_output() -> int:
    """Discard all that this process prints from now on. Gives a descriptor that still reaches the terminal."""
    terminal = os.dup(_STDERR)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, _STDOUT)
    os.dup2(nowhere, _STDERR)
    return terminal
