"""What section 3.3 assumes of the parameters."""

from typing import Any

import numpy as np

from hivrepro.model.model import Values

ASSUMED = ("beta4 >= beta3",)


def conforming(p: Values) -> dict[str, Any]:
    """Sampled sets with their values sorted into the assumed order."""
    return {**p, "beta3": np.minimum(p["beta3"], p["beta4"]), "beta4": np.maximum(p["beta3"], p["beta4"])}
