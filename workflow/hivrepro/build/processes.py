"""The processes of a build: the warm one that forks its jobs, and ending them all on Ctrl-C."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from hivrepro.build import start
from hivrepro.paths import PACKAGE

_SECONDS_TO_END = 3


class Processes:
    def __init__(self) -> None:
        self._warm: subprocess.Popen[bytes] | None = None

    def warm_up(self, search_path: str) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="hivrepro")  # Only its owner can reach the socket.
        # One thread for each job, as Snakemake would set it.
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MPLBACKEND": "agg"}
        environment["PYTHONPATH"] = search_path or environment.get("PYTHONPATH", "")
        # The folder's path may be too long for a socket.
        with socket.socket(socket.AF_UNIX) as listening, suppress(OSError):
            listening.bind(address := str(Path(self._scratch.name, "warm")))
            listening.listen(1000)
            self._warm = subprocess.Popen(
                [sys.executable, "-P", str(PACKAGE / "build" / "warm.py"), str(listening.fileno())],
                env=environment,
                pass_fds=[listening.fileno()],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            os.environ[start.ADDRESS] = address

    def cool_down(self) -> None:
        if self._warm:
            with suppress(subprocess.TimeoutExpired):
                self._warm.communicate(timeout=_SECONDS_TO_END)
            self._scratch.cleanup()

    def end_on_interrupt(self) -> None:
        """Snakemake's own way would report each running job as a failure."""
        with suppress(ValueError):  # Only the main thread may ask.
            if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
                signal.signal(signal.SIGINT, self._interrupted)

    def _interrupted(self, *_: object) -> NoReturn:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        terminal, silence = os.dup(2), os.open(os.devnull, os.O_WRONLY)
        for stream in (1, 2):
            os.dup2(silence, stream)
        import psutil

        family = psutil.Process().children(recursive=True)
        for process in family:
            with suppress(psutil.Error):
                process.send_signal(signal.SIGINT)  # So that each job clears away its scratch folder.
        self.cool_down()
        for process in [*psutil.wait_procs(family, timeout=1)[1], *psutil.Process().children(recursive=True)]:
            with suppress(psutil.Error):
                process.kill()
        os.write(terminal, b"hivrepro: interrupted; run the same command again to go on\n")
        os._exit(130)
