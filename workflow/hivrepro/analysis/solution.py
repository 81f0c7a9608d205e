"""Everything that is asked of one scenario. What the model lacks is None with a reason; a failing solver raises."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from hivrepro.analysis import notes
from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.runs.integration import logarithm
from hivrepro.analysis.runs.simulation import SMALLEST, Run, integrate, output_years
from hivrepro.analysis.steady.bistability import other_endemic_state
from hivrepro.analysis.steady.equilibria import is_endemic
from hivrepro.analysis.steady.infection_free import InfectionFree, at_start, why_no_r0, why_nothing_to_count
from hivrepro.analysis.steady.limits import STILL_CHANGING, Limit, limit_of
from hivrepro.analysis.steady.seeds import seeded
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.errors import SolverError
from hivrepro.model import events, population
from hivrepro.model.scenario import Scenario
from hivrepro.text import count, listing

Sizes = dict[str, Any]
"""Persons by state. At an equilibrium, a state that only counts and never settles has None."""

_TRACE = 1e-10
"""The share of the susceptible who are infected, to see where a trace would lead."""
_LARGEST_TOTAL_OF_SHARES = 2 + 1e-9
"""A model in shares adds up to 1, or to 2 with a second species."""


class Solution:
    """docs/method.md defines the quantities."""

    def __init__(self, scenario: Scenario, solved: "Iterable[Solution]" = ()) -> None:
        """If its base is among the `solved`, that is not run again."""
        self.scenario = scenario
        self.model = scenario.model
        self.system = system_of(scenario.model)
        self._others = solved

    # The run

    @cached_property
    def years(self) -> Array:
        return output_years(self.scenario)

    @cached_property
    def unchecked(self) -> Run:
        return integrate(self.scenario, self.years)

    @cached_property
    def run(self) -> Run:
        if lost := notes.beyond_doubles(self.model, self.unchecked):
            raise SolverError(f"{self.scenario.name}: {lost}")
        return self.unchecked

    @cached_property
    def path(self) -> dict[str, Array]:
        """Each state at `years`. Where a double cannot hold one, it is NaN if it comes back and 0 if it does not."""
        states, logs, infected = self.run.states.copy(), self.run.logs, self.system.infected
        too_small = np.isfinite(logs) & (logs < SMALLEST)
        returns = np.maximum.accumulate(logs[:, ::-1], axis=1)[:, ::-1] >= SMALLEST
        states[infected] = np.where(too_small, np.where(returns, np.nan, 0.0), states[infected])
        return self.system.named(states)

    @property
    def final(self) -> dict[str, float]:
        return {name: float(sizes[-1]) for name, sizes in self.path.items()}

    @cached_property
    def final_parameters(self) -> dict[str, float]:
        """The scenario's, unless an event sets one from the states."""
        if not events.set_in_run(self.model) & set(self.model.parameter):
            return self.scenario.final_parameters
        return dict(zip(self.model.parameter, self.unchecked.parameters[:, -1].tolist(), strict=False))

    @cached_property
    def in_shares(self) -> bool:
        """Whether the states are shares of a population rather than persons."""
        counted = self.unchecked.states[np.union1d(self.system.live, self.system.infected)]
        return bool(counted.sum(axis=0).max(initial=0.0) <= _LARGEST_TOTAL_OF_SHARES) and counted.size > 0

    # Without infection

    @cached_property
    def free(self) -> InfectionFree:
        return InfectionFree(self.scenario, self.final_parameters)

    @property
    def disease_free(self) -> Sizes | None:
        return self._sizes(self.free.limit.states)

    @property
    def r0(self) -> float | None:
        return self.free.r0

    @property
    def r0_start(self) -> float | None:
        return self._r0_start[0]

    @cached_property
    def _r0_start(self) -> tuple[float | None, str]:
        """With its note."""
        scenario = self.scenario
        if why_nothing_to_count(self.model):
            return None, ""
        free = self.free
        if scenario.timeline or self.model.has_time:
            start = at_start(scenario)
            free = InfectionFree(start, start.parameters)
        if free.limit.states is not None:
            return free.r0, "" if free.why_no_r0 in ("", self.free.why_no_r0) else f"R0_start: {free.why_no_r0}."
        threshold = Threshold(free.system, free.start, free.parameters)
        if reason := why_no_r0(threshold):
            return None, f"R0_start: {reason}."
        note = "R0_start is taken at the initial state without infection, since no disease-free state is steady."
        return float(threshold.r0[0]), note

    # Where the run goes

    @property
    def is_ever_infected(self) -> bool:
        return bool(np.isfinite(self.unchecked.logs).any())

    @cached_property
    def limit(self) -> Limit:
        """If nobody is infected in the run, this is where a trace of infection would lead."""
        free = self.free
        if self.is_ever_infected or not self.model.infected or free.limit.states is None:
            limit = limit_of(self.system, self.unchecked)
            return limit._replace(states=None, reason="the population dies out") if self._dies_out(limit) else limit
        if free.threshold.growth[0] <= 0:
            return free.limit
        states = seeded(self.system, np.nan_to_num(free.limit.states)[:, None], _TRACE)
        parameters = free.limit.parameters
        start = Run(parameters[-1], states, logarithm(states[self.system.infected]), np.zeros(1), parameters)
        return limit_of(self.system, start)

    @property
    def equilibrium(self) -> Sizes | None:
        return self._sizes(self.limit.states)

    @property
    def outcome(self) -> str:
        """Where the run itself goes if it is never stopped: endemic, disease-free or elsewhere."""
        states = (self.limit if self.is_ever_infected else self.free.limit).states
        if states is None:
            return "elsewhere"
        return "endemic" if is_endemic(self.system, states) else "disease-free"

    @cached_property
    def other_stable_state(self) -> Sizes | None:
        """An endemic one if that is found, or else the disease-free one if it is stable and the run goes elsewhere."""
        reached, free = self.limit.states, self.free.limit.states
        if reached is None or not np.isin(self.system.infected, self.system.live).any():
            return None
        other = other_endemic_state(self.system, reached, free, self.limit.parameters)
        if other is None and is_endemic(self.system, reached) and self.free.threshold.growth[0] < 0:
            other = free
        return self._sizes(other)

    def required(self, quantity: str) -> Any:
        """`r0`, `disease_free` or `equilibrium`; a SolverError with the reason where the model has none."""
        value = getattr(self, quantity)
        if value is None:
            reasons = self.notes_on_equilibrium if quantity == "equilibrium" else self.notes_on_r0
            raise SolverError(f"{self.scenario.name}: {' '.join(reasons)}")
        return value

    # Counting infections

    def infected(self, state: Sizes) -> Any:
        """The persons of interest in all infected states."""
        return sum(state[name] for name in population.infected_persons(self.model) if state[name] is not None)

    @property
    def has_infections(self) -> bool:
        return self.system.counts_infections

    @cached_property
    def infections(self) -> dict[str, Array]:
        """At `years`: new infections in a unit of time, all of them so far, and the share infected."""
        unknown = np.full(self.years.size, np.nan)
        prevalence = unknown if self.why_no_prevalence else np.minimum(self._prevalence, 1.0)
        if not self.has_infections:
            return {"incidence": unknown, "cumulative": unknown, "prevalence": prevalence}
        incidence = self.system.incidence(self.run.states, self.run.parameters)
        is_lost = np.isnan(self.infected(self.path)) & (incidence < math.exp(SMALLEST))
        incidence = np.where(is_lost, np.nan, incidence)
        return {"incidence": incidence, "cumulative": self.run.cumulative, "prevalence": prevalence}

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

    # Why a quantity is missing, and what could mislead. A note on a missing one starts with its key in the summary.

    @property
    def notes_on_r0(self) -> list[str]:
        """And on the disease-free state."""
        free, model = self.free, self.model
        if free.limit.states is None and free.why_no_r0 == free.limit.reason:
            return [f"R0 and disease_free: {free.why_no_r0}."]
        found = [] if free.limit.states is not None else [f"disease_free: {free.limit.reason}."]
        if free.why_no_r0:
            return [*found, f"R0: {free.why_no_r0}."]
        if unmarked := [model.states[row].name for row in free.threshold.unmarked]:
            found.append(
                f"R0 counts {listing(unmarked)} as infected, or it would leave out the infections caused by "
                f"{listing(unmarked)}. Mark as infected every state that leads back to infection."
            )
        if free.r0 == 0:
            found.append(
                "R0 is 0: among very few infected persons, no chain of infection leads back to where it began."
            )
        return found

    @property
    def notes_on_r0_start(self) -> list[str]:
        note = self._r0_start[1]
        return [note] if note else []

    @property
    def notes_on_equilibrium(self) -> list[str]:
        equilibrium, reason = self.equilibrium, self.limit.reason
        if equilibrium is None:
            return [f"equilibrium: {'' if reason == STILL_CHANGING else 'no stable equilibrium was found; '}{reason}."]
        found = []
        if endless := [name for name, size in equilibrium.items() if size is None]:
            found.append(f"equilibrium of {listing(endless)}: nobody leaves, so the count grows without end.")
        if other := self.other_stable_state:
            if is_endemic(self.system, np.array([size or 0.0 for size in other.values()])):
                found.append(
                    f"A second stable equilibrium has {count(self.infected(other))} infected, so the start matters."
                )
            else:
                found.append("The disease-free state is stable too: a second stable equilibrium, so the start matters.")
        return found

    @property
    def notes_on_run(self) -> list[str]:
        return notes.on_run(self.model, self.run, self.in_shares) + notes.on_units(self.model)

    @property
    def notes_on_counts(self) -> list[str]:
        found = [f"prevalence: {self.why_no_prevalence}."] if self.why_no_prevalence and self.model.infected else []
        if not self.has_infections:
            found.append(notes.NO_INFECTIONS)
        return found

    @property
    def notes(self) -> list[str]:
        found = self.notes_on_r0 + self.notes_on_r0_start + self.notes_on_equilibrium
        found += self.notes_on_run + self.notes_on_counts
        if self.has_infections and self.base and self.averted is None:
            found.append(f"averted: the base has no count of new infections up to {self.scenario.years:g}.")
        return found

    def summary(self) -> dict[str, Any]:
        summary = {
            "R0": self.r0,
            "R0_start": self.r0_start,
            "disease_free": self.disease_free,
            "equilibrium": self.equilibrium,
            "final": self.final,
            "infections": self.total_infections,
        }
        if self.base:
            summary["averted"] = self.averted
        return summary | {"notes": self.notes}

    @cached_property
    @np.errstate(all="ignore")
    def _prevalence(self) -> Array:
        infected = sum(self.path[name] for name in population.prevalent(self.model))
        return infected / self.system.value(self.model.population, self.run.states, self.run.parameters)

    @property
    def why_no_prevalence(self) -> str:
        model = self.model
        if not model.infected:
            return "no state is infected"
        if not population.has_known_size(model):
            return "the susceptible are no state of this model, so its size is unknown; give it as 'population'"
        if (self._prevalence > 1 + 1e-9).any():
            return "the infected come to more than the model's 'population'; list the states to count under 'persons'"
        return ""

    def _dies_out(self, limit: Limit) -> bool:
        """With nobody left, a rate such as S I / N has no value, so that is no equilibrium."""
        if limit.states is None or np.nan_to_num(limit.states).any():
            return False
        return not np.isfinite(self.system.rates(np.nan_to_num(limit.states)[:, None], limit.parameters)).all()

    def _sizes(self, states: Array | None) -> Sizes | None:
        if states is None:
            return None
        sizes = zip(self.model.state, states.tolist(), strict=True)
        return {name: None if math.isnan(size) else size for name, size in sizes}
