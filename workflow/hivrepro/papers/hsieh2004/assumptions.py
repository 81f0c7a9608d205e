"""Making sampled parameters meet what section 2 assumes of them."""

from typing import Any

import numpy as np

from hivrepro.model.model import Values

_FALLING = (
    ("c_f2", "c_f1"),
    ("c_m2", "c_m1"),
    ("cbar_f2", "cbar_f1"),
    ("cbar_m2", "cbar_m1"),
    ("beta_f11", "beta_f12", "beta_f21", "beta_f22"),
    ("beta_m11", "beta_m12", "beta_m21", "beta_m22"),
    ("p22", "p21"),
)


def conforming(p: Values) -> dict[str, Any]:
    """Sampled sets with their values sorted into the assumed order."""
    in_order = dict(p)
    for names in _FALLING:
        values = np.broadcast_arrays(*(p[name] for name in names))
        largest_first = np.sort(values, axis=0)[::-1]
        in_order.update(zip(names, largest_first, strict=True))
    return in_order
