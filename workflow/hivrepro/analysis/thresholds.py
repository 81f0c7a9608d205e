"""What happens as transmission is scaled: on all paths, on one group's, or on each of two cycles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hivrepro.analysis.equilibria import Equilibria, growth_rate
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.sweep import sweep
from hivrepro.analysis.system import Array, stack, system_of
from hivrepro.errors import SolverError
from hivrepro.model.model import Model, Values, scaled
from hivrepro.model.scenario import Change, Scenario


@dataclass(frozen=True)
class Level:
    """The stable equilibrium along a common factor on the β's. `marks` are (factor, infected) by label."""

    label: str
    threshold: float
    factors: Array
    infected: Array
    growth: Array
    disease_free_growth: Array
    marks: dict[str, tuple[float, float]]


def level(label: str, scenarios: Mapping[str, Scenario]) -> Level:
    """The curve of the first scenario. The others must differ from it by a common factor on the β's alone."""
    base = next(iter(scenarios.values()))
    model, p, r0 = base.model, base.final_parameters, Solution(base).r0
    factors = np.union1d(np.geomspace(0.1, 4, 160), [1 / r0])
    solved, marks = Equilibria(model, scaled(p, model.transmission, factors)), {}
    for name, scenario in scenarios.items():
        run = Solution(scenario)
        on_curve = scaled(p, model.transmission, run.r0 / r0)
        if not np.allclose(list(on_curve.values()), list(scenario.final_parameters.values()), atol=0):
            raise ValueError(f"{scenario.name} differs from {base.name} by more than a factor on the β's")
        marks[name] = (run.r0 / r0, run.infected(run.equilibrium))
    growth = growth_rate(solved.system, solved.stable, solved.p)
    return Level(label, 1 / r0, factors, solved.infected, growth, solved.disease_free_growth, marks)


class Targeting:
    """Each of `targets` (its β's by name) lowered in every sampled set. Shares are of the endemic sets."""

    def __init__(self, model: Model, samples: Values, targets: Mapping[str, tuple[str, ...]], factor: float) -> None:
        self.names = list(targets)
        r0, _ = _solve(model, samples)
        self.sets, self.endemic = len(r0), r0 > 1
        if not self.endemic.any():
            raise SolverError("no sampled set is endemic; widen the ranges under 'robustness' in config.yaml")
        self.infected = np.array([_solve(model, scaled(samples, b, factor))[1] for b in targets.values()])[
            :, self.endemic
        ]
        self.r0_at_zero = np.array([_solve(model, scaled(samples, b, 0))[0] for b in targets.values()])[:, self.endemic]
        self.unsolved = int(np.isnan(self.infected).any(axis=0).sum())
        self.reduction = 1 - 1 / r0[self.endemic]
        """The smallest cut in all β's that brings R0 to 1, since R0 is proportional to their common factor."""

    @property
    def in_order(self) -> float:
        """How often the targets rank in the order given, fewest infected first."""
        return float((np.diff(self.infected, axis=0) > 0).all(axis=0).mean())

    @property
    def best(self) -> dict[str, float]:
        return dict(zip(self.names, (self.infected == self.infected.min(axis=0)).mean(axis=1).tolist(), strict=True))

    @property
    def suffices(self) -> dict[str, float]:
        return dict(zip(self.names, (self.r0_at_zero < 1).mean(axis=1).tolist(), strict=True))

    @property
    def any_suffices(self) -> float:
        return float((self.r0_at_zero < 1).any(axis=0).mean())


class TwoCycles:
    """A scenario with one change, that change replaced by a factor on each of two separate cycles."""

    def __init__(self, scenario: Scenario, across: Sequence[str], up: Sequence[str]) -> None:
        self.scenario, self.cycles = scenario, (tuple(across), tuple(up))
        self.factors = np.linspace(0, 1, 101)
        x, y = (grid.ravel() for grid in np.meshgrid(self.factors, self.factors))
        self.r0 = self._r0(x, y).reshape(len(self.factors), -1)
        self.thresholds = (1 / self._r0(1, 0)[0], 1 / self._r0(0, 1)[0])
        self.printed = [scenario.final_parameters[betas[0]] / scenario.parameters[betas[0]] for betas in self.cycles]

    def run(self, across: float, up: float) -> Solution:
        factors = dict.fromkeys(self.cycles[0], across) | dict.fromkeys(self.cycles[1], up)
        return Solution(replace(self.scenario, changes=(Change(self.scenario.changes[0].at, scale=factors),)))

    def _r0(self, across: Array | float, up: Array | float) -> Array:
        p = scaled(scaled(self.scenario.parameters, self.cycles[0], across), self.cycles[1], up)
        return Equilibria(self.scenario.model, p).r0


def _solve(model: Model, sets: Values) -> tuple[Array, Array]:
    """R0 and the number infected."""
    p = stack(sets, list(model.parameter))
    found = sweep(model, lambda rows: dict(zip(model.parameter, p[:, rows], strict=True)), range(p.shape[1]))
    return found[:, 0], found[:, 1 + system_of(model).infected].sum(axis=1)
