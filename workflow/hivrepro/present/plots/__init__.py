"""Figures. Each function returns a Plot: the figure and the numbers that it shows."""

import os
import sys
from contextlib import suppress

# Matplotlib refuses to load if MPLBACKEND names a backend that it has dropped. Our figures need none.
if "matplotlib" not in sys.modules and os.environ.get("MPLBACKEND"):
    _backend = os.environ.pop("MPLBACKEND")
    import matplotlib

    os.environ["MPLBACKEND"] = _backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend
