"""Everything that is asked of one scenario. What the model lacks is None with a reason; a failing solver raises."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hivrepro.analysis import reasons
from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.runs.simulation import SMALLEST, Run, integrate, output_years
from hivrepro.analysis.steady.equilibria import Equilibria, growth_rate
from hivrepro.analysis.steady.roots import Attempt, residual
from hivrepro.errors import SolverError
from hivrepro.model import events
from hivrepro.model.scenario import Scenario

_FOR_EVER = 100_000.0
Sizes = dict[str, Any]
"""Persons by state. At an equilibrium, a state that only counts and never settles has None."""


class Solution:
    """R0 and the equilibria are for the parameters in force at the end of the run."""

    def __init__(self, scenario: Scenario, solved: "Iterable[Solution]" = ()) -> None:
        """If its base is among the `solved`, that is not run again."""
        self._others = solved
        self.scenario, self.model, self.system = scenario, scenario.model, system_of(scenario.model)

    @cached_property
    def final_parameters(self) -> dict[str, float]:
        """The scenario's, unless an event sets one from the states."""
        if not events.set_in_run(self.model) & self.model.in_rates & set(self.model.parameter):
            return self.scenario.final_parameters
        return dict(zip(self.model.parameter, self.run.parameters[:, -1].tolist(), strict=False))

    @cached_property
    def solved(self) -> Equilibria:
        return Equilibria.of(self.scenario, self.final_parameters)

    @property
    def r0(self) -> float | None:
        return None if math.isnan(value := float(self.solved.r0[0])) else value

    @property
    def disease_free(self) -> Sizes | None:
        return self._sizes(self.solved.disease_free)

    @property
    def equilibrium(self) -> Sizes | None:
        return self._sizes(self.solved.stable)

    def required(self, quantity: str) -> Any:
        """`r0`, `disease_free` or `equilibrium`; a SolverError with the reason where the model has none."""
        if (value := getattr(self, quantity)) is None:
            raise SolverError(f"{self.scenario.name}: {' '.join(reasons.of_equilibria(self.solved))}")
        return value

    @property
    def second_equilibrium(self) -> Sizes | None:
        """Another stable endemic equilibrium, if one is found from a large or from a small epidemic."""
        live, first = self.system.live, self.solved.stable
        for attempt in (Attempt(0.5, 4.0, 4.0, 60), Attempt(1e-3, 4.0, 2.0, 60)) if self.equilibrium else ():
            other = self.solved.endemic_from(attempt)
            stable = growth_rate(self.system, other, self.solved.p)[0] < 0
            if stable and not np.allclose(other[live], first[live], rtol=1e-3, atol=1e-7 * first[live].max()):
                return self._sizes(other)
        return None

    @property
    def residual(self) -> float:
        return float(residual(self.system, self.solved.stable, self.solved.p)[0])

    @property
    def growth_rate(self) -> float:
        """The largest real part of an eigenvalue at the stable equilibrium."""
        return float(growth_rate(self.system, self.solved.stable, self.solved.p)[0])

    @cached_property
    def years(self) -> Array:
        return output_years(self.scenario)

    @cached_property
    def unchecked(self) -> Run:
        return integrate(self.scenario, self.years)

    @cached_property
    def run(self) -> Run:
        if lost := reasons.beyond_doubles(self.model, self.unchecked):
            raise SolverError(f"{self.scenario.name}: {lost}")
        return self.unchecked

    @cached_property
    def path(self) -> dict[str, Array]:
        """Each state at `years`. Where a double cannot hold one, it is NaN if it comes back and 0 if it does not."""
        states, logs = self.run.states.copy(), self.run.logs
        too_small = np.isfinite(logs) & (logs < SMALLEST)
        returns = np.maximum.accumulate(logs[:, ::-1], axis=1)[:, ::-1] >= SMALLEST
        states[self.system.infected] = np.where(too_small, np.where(returns, np.nan, 0.0), states[self.system.infected])
        return self.system.named(states)

    @property
    def final(self) -> dict[str, float]:
        return {name: float(sizes[-1]) for name, sizes in self.path.items()}

    def infected(self, state: Sizes) -> Any:
        return sum(state[name] for name in self.model.infected if state[name] is not None)

    @property
    def has_infections(self) -> bool:
        return any(self.system.infection_ends)

    @cached_property
    def infections(self) -> dict[str, Array]:
        """At `years`: new infections in a unit of time, all of them so far, and the share infected."""
        incidence, population = self.system.observed(self.run.states, self.run.parameters)
        infected = self.infected(self.path)
        with np.errstate(all="ignore"):
            prevalence = infected / population if self.model.infected else population * np.nan
        known = 1.0 if self.has_infections else np.nan
        incidence = np.where(np.isnan(infected) & (incidence < math.exp(SMALLEST)), np.nan, incidence)
        return {"incidence": incidence * known, "cumulative": self.run.cumulative * known, "prevalence": prevalence}

    @property
    def total_infections(self) -> float | None:
        return float(self.run.cumulative[-1]) if self.has_infections else None

    @cached_property
    def base(self) -> "Solution | None":
        """The base, run for as long as this scenario."""
        if not self.scenario.base:
            return None
        base = self.scenario.base.until(self.scenario.years)
        return next((other for other in self._others if other.scenario == base), None) or Solution(base)

    @cached_property
    def averted(self) -> float | None:
        """The base's new infections less this scenario's, over the same years."""
        if self.base is None or self.total_infections is None or not self.base.has_infections:
            return None
        try:
            return float(self.base.unchecked.cumulative[-1]) - self.total_infections
        except SolverError:
            return None

    @cached_property
    def outcome(self) -> str:
        """Where the run goes if it is never stopped, found by running it and not from R0."""
        if not self.solved.steady[0]:
            return "elsewhere"
        years = max(_FOR_EVER, 10 * self.scenario.years)
        end = integrate(replace(self.scenario, years=years), np.array([years]), relative=1e-9).states
        live, size = self.system.live, np.abs(end[self.system.live]).max(initial=0.0)
        if self.model.infected and end[np.intersect1d(live, self.system.infected)].sum() <= 1e-13 * size:
            free = self.solved.disease_free
            away = self.solved.is_isolated[0] and not np.allclose(end[live], free[live], rtol=1e-6, atol=1e-13 * size)
            return "elsewhere" if away else "disease-free"
        return (
            "endemic" if np.allclose(end[live], self.solved.stable[live], rtol=1e-6, atol=1e-13 * size) else "elsewhere"
        )

    @property
    def notes(self) -> list[str]:
        """Why each missing quantity is missing, and what could mislead."""
        notes = reasons.of_equilibria(self.solved) + reasons.of_run(self.model, self.run)
        if not self.has_infections:
            notes.append(reasons.NO_INFECTIONS)
        elif self.base and self.averted is None:
            notes.append(f"averted: the base has no count of new infections up to {self.scenario.years:g}.")
        return notes

    def summary(self) -> dict[str, Any]:
        return {
            "R0": self.r0,
            "disease_free": self.disease_free,
            "equilibrium": self.equilibrium,
            "final": self.final,
            "infections": self.total_infections,
            **({"averted": self.averted} if self.base else {}),
            "notes": self.notes,
        }

    def _sizes(self, column: Array) -> Sizes | None:
        if np.isnan(column[self.system.live]).any() or np.isnan(column).all():
            return None
        return {n: None if math.isnan(v) else v for n, v in zip(self.model.state, column[:, 0].tolist(), strict=True)}
