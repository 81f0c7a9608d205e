"""Making sampled parameters meet what section 3.3 assumes of them."""

from typing import Any

import numpy as np

from hivrepro.model.model import Values


def conforming(p: Values) -> dict[str, Any]:
    """Sampled sets with their values sorted into the assumed order."""
    return {**p, "beta3": np.minimum(p["beta3"], p["beta4"]), "beta4": np.maximum(p["beta3"], p["beta4"])}
