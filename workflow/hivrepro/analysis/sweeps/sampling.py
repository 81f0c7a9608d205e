"""Ranges of parameters around a scenario, and the sets that points of the unit cube stand for."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.model.scenario import Scenario


@dataclass(frozen=True)
class Ranges:
    """Log-uniform within a factor of the base's value, or uniform between bounds; `one_minus` ties a pair."""

    base: Scenario
    within_factor: dict[str, float]
    between: dict[str, tuple[float, float]] = field(default_factory=dict)
    one_minus: dict[str, str] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return [*self.within_factor, *self.between]

    def at(self, points: Array) -> dict[str, Any]:
        """`points` has a row for each set and a column for each of `names`."""
        u, p = dict(zip(self.names, np.ascontiguousarray(points.T), strict=True)), self.base.final_parameters
        sampled = {name: p[name] * factor ** (2 * u[name] - 1) for name, factor in self.within_factor.items()}
        sampled |= {name: low + (high - low) * u[name] for name, (low, high) in self.between.items()}
        return self.tied(sampled)

    def tied(self, values: dict[str, Any]) -> dict[str, Any]:
        """The base's parameters with `values` in their place, and the tied ones following."""
        p = self.base.final_parameters | values
        return p | {name: 1 - p[other] for name, other in self.one_minus.items()}
