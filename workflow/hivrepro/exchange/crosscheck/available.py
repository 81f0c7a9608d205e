"""Which simulators are installed. This imports none of them."""

import shutil
from importlib.util import find_spec

ROADRUNNER = "libRoadRunner"
XPPAUT = "XPPAUT"
TELLURIUM = "Tellurium"


def installed() -> dict[str, bool]:
    return {
        ROADRUNNER: bool(find_spec("roadrunner")),
        XPPAUT: bool(shutil.which("xppaut")),
        TELLURIUM: bool(find_spec("tellurium")),
    }
