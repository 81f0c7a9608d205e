"""What happens as transmission is scaled: the stable equilibrium along one factor."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.equilibria import Equilibria, growth_rate
from hivrepro.analysis.variation import Variation
from hivrepro.model.model import scaled
from hivrepro.model.scenario import Scenario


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
    transmission = base.model.transmission
    parameters = base.final_parameters
    r0 = Solution(base).required("r0")

    marks = {}
    for name, scenario in scenarios.items():
        run = Solution(scenario)
        factor = run.required("r0") / r0
        on_curve = scaled(parameters, transmission, factor)
        if not np.allclose(list(on_curve.values()), list(scenario.final_parameters.values()), atol=0):
            raise ValueError(f"{scenario.name} differs from {base.name} by more than a factor on the β's")
        marks[name] = (factor, run.infected(run.required("equilibrium")))

    factors = np.union1d(np.geomspace(0.1, 4, 160), [1 / r0])
    solved = Equilibria.of(Variation.at_the_end(base, {name: parameters[name] * factors for name in transmission}))
    growth = growth_rate(solved.system, solved.stable, solved.p)
    return Level(label, 1 / r0, factors, solved.infected, growth, solved.disease_free_growth, marks)
