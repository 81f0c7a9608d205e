"""The papers' closed forms, one module a paper, kept apart from the general analysis that checks them.

The formulas are plain arithmetic on named values, so they take floats, arrays or SymPy symbols. Each
module has `closed_forms(parameters, rounding)`, which gives its quantities by name, and `INTERMEDIATES`,
the quantities that `rounding` may cut to a number of decimals, as in a calculation done in stages.
"""

from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

Rounding = Mapping[str, int]


def formulas_of(paper: str) -> ModuleType | SimpleNamespace:
    """The module of a paper's closed forms. A paper need not have one."""
    if find_spec(f"{__name__}.{paper}"):
        return import_module(f"{__name__}.{paper}.formulas")
    return SimpleNamespace(INTERMEDIATES=(), closed_forms=lambda parameters, rounding=None: {})


def choose(condition: Any, then: Any, otherwise: Any) -> Any:
    if isinstance(condition, bool):
        return then if condition else otherwise
    return np.where(condition, then, otherwise)


def rounded(value: Any, name: str, rounding: Rounding | None) -> Any:
    return np.round(value, rounding[name]) if rounding and name in rounding else value
