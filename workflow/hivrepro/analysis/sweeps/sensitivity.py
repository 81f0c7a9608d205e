"""How much each parameter matters: locally by elasticities, and over its range by Sobol indices."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from SALib.analyze import sobol

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.sweeps.design import Design
from hivrepro.analysis.sweeps.ranges import Ranges
from hivrepro.analysis.sweeps.sweep import converged
from hivrepro.errors import SolverError
from hivrepro.model.formula import Formula
from hivrepro.model.quantities import R0


class Index(NamedTuple):
    """First-order and total index, each with the half-width of its 95% interval."""

    parameter: str
    first: float
    first_margin: float
    total: float
    total_margin: float


@dataclass(frozen=True)
class Sweep:
    design: Design
    points: Array
    found: Array

    @classmethod
    def of(cls, design: Design, folder: str | None) -> "Sweep":
        """The sweep that the workflow's jobs left in `folder`, or with no folder, one made here."""
        if folder:
            points = np.load(Path(folder, design.name, "points.npy"), mmap_mode="r")
            found = np.load(Path(folder, design.name, "solved.npy"), mmap_mode="r")
            return cls(design, points, found)
        points = design.points()
        return cls(design, points, design.evaluate(points))

    @property
    def outputs(self) -> dict[str, Array]:
        infected = self.found[:, 1 + system_of(self.design.model).infected].sum(axis=1)
        outputs = {"R0": np.array(self.found[:, 0])}
        has_a_level = np.nan_to_num(infected).any() or not np.isnan(infected).any()
        if has_a_level:
            outputs["number infected"] = infected
        return outputs

    @property
    def unsolved(self) -> int:
        return int((~converged(self.design.model, self.found)).sum())

    @property
    def samples(self) -> dict[str, Any]:
        """The design's independent sets, without the rows that mix two of them."""
        return self.design.ranges.parameters_at(self.points[:: self.design.stride])

    def indices(self, output: str) -> list[Index]:
        """Largest total index first."""
        values = self.outputs[output]
        unsolved = int(np.isnan(values).sum())
        if unsolved:
            raise SolverError(
                f"{unsolved:,} of {len(values):,} {self.design.name} sets have no {output} that the solver "
                "could find. Sobol indices need every set; narrow the ranges under 'robustness' in config.yaml."
            )
        if not np.ptp(values):
            return [Index(name, 0.0, 0.0, 0.0, 0.0) for name in self.design.ranges.names]
        # SALib takes a seed of 0 for none.
        found = sobol.analyze(self.design.problem, values, calc_second_order=False, seed=self.design.seed + 1)
        columns = (found[name].tolist() for name in ("S1", "S1_conf", "ST", "ST_conf"))
        indices = map(Index, self.design.ranges.names, *columns)
        return sorted(indices, key=lambda index: index.total, reverse=True)


def elasticities(ranges: Ranges) -> dict[str, float]:
    """d log R0 / d log parameter at the base, as a claim has it; largest first. A tied parameter moves too."""
    base = OneScenario(Solution(ranges.base))

    def elasticity(name: str) -> float:
        found = base.number(Formula("elasticity", (R0,), name))
        for follower, leader in ranges.one_minus.items():
            if leader == name:
                slope = base.number(Formula("derivative", (R0,), follower))
                found -= slope * base.parameters[name] / base.number(R0)
        return found

    rounded = np.round([elasticity(name) for name in ranges.names], 7) + 0.0  # Adding zero turns −0 into 0.
    by_name = dict(zip(ranges.names, rounded.tolist(), strict=True))
    largest_first = sorted(by_name, key=lambda name: abs(by_name[name]), reverse=True)
    return {name: by_name[name] for name in largest_first}
