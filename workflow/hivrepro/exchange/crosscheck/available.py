"""Which simulators are installed. The Snakefile asks, so this imports none of them."""

import shutil
from importlib.util import find_spec

ROADRUNNER, XPPAUT, TELLURIUM = "libRoadRunner", "XPPAUT", "Tellurium"


def installed() -> dict[str, bool]:
    return {
        ROADRUNNER: bool(find_spec("roadrunner")),
        XPPAUT: bool(shutil.which("xppaut")),
        TELLURIUM: bool(find_spec("tellurium")),
    }
