"""A paper's own formulas, if it has any, and two helpers for writing them."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from hivrepro.model.model import Values
from hivrepro.plugins import offered

Rounding = Mapping[str, int]
"""The decimals that named intermediates are cut to, as in a calculation done in stages."""


@cache
def _formulas(paper: str) -> Any:
    return offered(paper, "formulas", "closed_forms")


@np.errstate(all="ignore")
def closed_forms(paper: str, parameters: Values, rounding: Rounding | None = None) -> dict[str, Any]:
    if (formulas := _formulas(paper)) is None:
        return {}
    return formulas({name: np.asarray(value) for name, value in parameters.items()}, rounding)


def choose(condition: Any, then: Any, otherwise: Any) -> Any:
    if isinstance(condition, bool):
        return then if condition else otherwise
    return np.where(condition, then, otherwise)


def rounded(value: Any, name: str, rounding: Rounding | None) -> Any:
    return np.round(value, rounding[name]) if rounding and name in rounding else value
