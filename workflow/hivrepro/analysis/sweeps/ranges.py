"""Ranges of parameters around a scenario, and the sets that points of the unit cube stand for."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.variation import Variation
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
        """The sampled parameters at these points, which have a row for each set and a column for each of `names`."""
        columns = np.ascontiguousarray(points.T)
        quantile = dict(zip(self.names, columns, strict=True))
        printed = self.base.final_parameters

        sampled = {}
        for name, factor in self.within_factor.items():
            sampled[name] = printed[name] * factor ** (2 * quantile[name] - 1)
        for name, (low, high) in self.between.items():
            sampled[name] = low + (high - low) * quantile[name]
        return self.tied(sampled)

    def tied(self, values: dict[str, Any]) -> dict[str, Any]:
        """These values, with the tied ones following."""
        parameters = self.base.final_parameters | values
        return values | {name: 1 - parameters[other] for name, other in self.one_minus.items()}

    def parameters_at(self, points: Array) -> dict[str, Any]:
        """All the parameters, also those that are not sampled."""
        final = Variation.at_the_end(self.base, self.at(points)).final
        return {name: final[name] for name in self.base.parameters}
