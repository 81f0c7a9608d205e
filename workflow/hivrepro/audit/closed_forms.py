"""A paper's own formulas, if it has any, and two helpers for writing them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hivrepro.inputs.paper_code import PaperCode
from hivrepro.model.model import Values

Rounding = Mapping[str, Any]
"""The decimals that named intermediates are rounded to, as in a calculation done in stages. NaN is for all of them."""


@np.errstate(all="ignore")
def closed_forms(code: PaperCode, parameters: Values, rounding: Rounding | None = None) -> dict[str, Any]:
    """The value of each of the paper's own formulas, by name."""
    arrays = {name: np.asarray(value) for name, value in parameters.items()}
    return code.closed_forms(arrays, rounding)


def choose(condition: Any, then: Any, otherwise: Any) -> Any:
    """An `if` that works on arrays, and on SymPy's symbols with a plain condition."""
    if isinstance(condition, bool):
        return then if condition else otherwise
    return np.where(condition, then, otherwise)


def rounded(value: Any, name: str, rounding: Rounding | None) -> Any:
    """An intermediate value, rounded if `rounding` names it."""
    if not rounding or name not in rounding:
        return value
    scale = 10.0 ** rounding[name]
    return np.where(np.isnan(scale), value, np.rint(value * scale) / scale)
