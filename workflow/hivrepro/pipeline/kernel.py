"""The kernel of a build's notebook."""

import os
import sys
from typing import Any

_INLINE = "module://matplotlib_inline.backend_inline"


def serve(options: list[str]) -> None:
    # A kernel that nobody types into needs no debugger, completion or history.
    sys.modules.update(debugpy=None, jedi=None)  # type: ignore[call-overload]

    # A cell's own figures are shown as in Jupyter. Matplotlib may be preloaded, and then reads the variable no more.
    os.environ["MPLBACKEND"] = _INLINE
    if "matplotlib" in sys.modules:
        sys.modules["matplotlib"].rcParams["backend"] = _INLINE

    os.environ.pop("PYTHONSTARTUP", None)  # The user's own start-up file would change what a saved notebook prints.

    import zmq
    from ipykernel.kernelapp import IPKernelApp

    class Kernel(IPKernelApp):
        def init_iopub(self, context: Any) -> None:
            context.setsockopt(zmq.SNDHWM, 0)  # Otherwise output is dropped when a cell prints faster than it is read.
            super().init_iopub(context)

    Kernel.launch_instance([*options, "--HistoryManager.enabled=False"])
