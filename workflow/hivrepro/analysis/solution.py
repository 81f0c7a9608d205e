"""Everything that is asked of one scenario, checked: a solver that fails raises, and gives no number."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hivrepro.analysis.equilibria import Attempt, Equilibria, growth_rate, residual
from hivrepro.analysis.simulation import output_years, trajectory
from hivrepro.analysis.system import Array
from hivrepro.errors import SolverError
from hivrepro.model.scenario import Scenario

_FOR_EVER = 100_000.0


class Solution:
    """R0 and the equilibria are for the parameters in force at the end of the run."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.model = scenario, scenario.model
        self.solved = Equilibria(scenario.model, scenario.final_parameters)

    @property
    def r0(self) -> float:
        return float(self._found(self.solved.r0, "no disease-free equilibrium was found")[0])

    @property
    def disease_free(self) -> dict[str, float]:
        return self._state(self._found(self.solved.disease_free, "no disease-free equilibrium was found"))

    @property
    def equilibrium(self) -> dict[str, float]:
        cause = f"R0 is {self.r0:.4g}, but no stable equilibrium was found (the run may keep oscillating)"
        return self._state(self._found(self.solved.stable, cause))

    @property
    def second_equilibrium(self) -> dict[str, float] | None:
        """Another stable endemic equilibrium, if one is found from a large or from a small epidemic."""
        for attempt in (Attempt(0.5, 4.0, 4.0, 60), Attempt(1e-3, 4.0, 2.0, 60)):
            other = self.solved.endemic_from(attempt)
            stable = growth_rate(self.solved.system, other, self.solved.p)[0] < 0
            if stable and not np.allclose(other, self.solved.stable, rtol=1e-3, atol=1):
                return self._state(other)
        return None

    @property
    def residual(self) -> float:
        return float(residual(self.solved.system, self.solved.stable, self.solved.p)[0])

    @property
    def growth_rate(self) -> float:
        """The largest real part of an eigenvalue at the stable equilibrium."""
        return float(growth_rate(self.solved.system, self.solved.stable, self.solved.p)[0])

    @cached_property
    def years(self) -> Array:
        return output_years(self.scenario)

    @cached_property
    def path(self) -> dict[str, Array]:
        """Each state at `years`."""
        return self.solved.system.named(trajectory(self.scenario, self.years))

    @property
    def final(self) -> dict[str, float]:
        return {name: float(sizes[-1]) for name, sizes in self.path.items()}

    def infected(self, state: dict[str, Any]) -> Any:
        return sum(state[name] for name in self.model.infected)

    @cached_property
    def outcome(self) -> str:
        """Where the run goes if it is never stopped, found by running it and not from R0."""
        end = self._state(trajectory(replace(self.scenario, years=_FOR_EVER), np.array([_FOR_EVER])))
        for name, target in (("disease-free", "disease_free"), ("endemic", "equilibrium")):
            if np.allclose(list(end.values()), list(getattr(self, target).values()), rtol=1e-6, atol=1e-6):
                return name
        return "elsewhere"

    def summary(self) -> dict[str, Any]:
        return {"R0": self.r0, "disease_free": self.disease_free, "equilibrium": self.equilibrium, "final": self.final}

    def _state(self, column: Array) -> dict[str, float]:
        return dict(zip(self.model.state, column[:, 0].tolist(), strict=True))

    def _found(self, values: Array, cause: str) -> Array:
        if not np.isfinite(values).all():
            raise SolverError(f"{self.scenario.name}: the solver failed: {cause}")
        return values
