"""The kernel of a build's notebook: `python -m hivrepro.build.kernel -f CONNECTION_FILE`."""

import gc
import sys
from typing import Any

from hivrepro import reads

if __name__ == "__main__":
    # A kernel that nobody types into needs no debugger or completion, and frees little that it makes.
    gc.set_threshold(100_000)
    sys.modules.update(debugpy=None, jedi=None)  # type: ignore[call-overload]

    import zmq
    from ipykernel.kernelapp import IPKernelApp

    class Kernel(IPKernelApp):
        def init_iopub(self, context: Any) -> None:
            context.setsockopt(zmq.SNDHWM, 0)  # Otherwise output is dropped when a cell prints faster than it is read.
            super().init_iopub(context)

        def start(self) -> None:
            reads.watch()
            super().start()

    Kernel.launch_instance()
