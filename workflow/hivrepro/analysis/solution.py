"""Everything that is asked of one scenario. What the model lacks is None with a reason; a failing solver raises."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.reasons import NoValue, Reason, Why
from hivrepro.analysis.runs.integration import logarithm
from hivrepro.analysis.runs.simulation import SMALLEST, Run, integrate, output_years
from hivrepro.analysis.steady.at_a_state import conserved_totals
from hivrepro.analysis.steady.endemic import differs, stable_roots
from hivrepro.analysis.steady.equilibria import is_endemic
from hivrepro.analysis.steady.infection_free import InfectionFree, at_start, put_back, why_no_r0, why_nothing_to_count
from hivrepro.analysis.steady.seeds import seeded
from hivrepro.analysis.steady.settling import Limit, limit_of
from hivrepro.analysis.steady.shares import in_shares
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.errors import SolverError
from hivrepro.model import events, population
from hivrepro.model.scenario import Scenario

Sizes = dict[str, Any]
"""Persons by state. At an equilibrium, a state that only counts and never settles has None."""

_TRACE = 1e-10
"""The share of the susceptible who are infected, to see where a trace would lead."""
_LARGEST_TOTAL_OF_SHARES = 2 + 1e-9
"""A model in shares adds up to 1, or to 2 with a second species."""


class AtStart(NamedTuple):
    """R0 for the parameters at the start."""

    r0: float | None
    why_no_r0: Reason | None = None
    is_of_initial_state: bool = False
    """Whether it is taken at the initial state without infection, since no disease-free state is steady."""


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
        """The run, even if it has no final state that doubles can hold."""
        return integrate(self.scenario, self.years)

    @cached_property
    def run(self) -> Run:
        for name, logs in zip(self.model.infected, self.unchecked.logs, strict=True):
            is_too_small = -math.inf < logs[-1] < SMALLEST
            is_falling = len(logs) > 1 and logs[-1] < logs[-2]
            if is_too_small and not is_falling:  # It is coming back, so 0 would be wrong.
                cause = "ends below 1e-308, which a double cannot hold, and is growing again; so there is no result"
                raise SolverError(f"{self.scenario.name}: {name} {cause}")
        return self.unchecked

    @cached_property
    def path(self) -> dict[str, Array]:
        """Each state at `years`. Where a double cannot hold one, it is NaN if it comes back and 0 if it does not."""
        logs = self.run.logs
        too_small = np.isfinite(logs) & (logs < SMALLEST)
        highest_from_then = np.maximum.accumulate(logs[:, ::-1], axis=1)[:, ::-1]
        stand_in = np.where(highest_from_then >= SMALLEST, np.nan, 0.0)

        states = self.run.states.copy()
        infected = self.system.infected
        states[infected] = np.where(too_small, stand_in, states[infected])
        return self.system.named(states)

    @property
    def final(self) -> dict[str, float]:
        return {name: float(sizes[-1]) for name, sizes in self.path.items()}

    @cached_property
    def final_parameters(self) -> dict[str, float]:
        """The scenario's, unless an event sets one from the states."""
        if events.set_in_run(self.model).isdisjoint(self.model.parameter):
            return self.scenario.final_parameters
        at_the_end = self.unchecked.parameters[:-1, -1]
        return dict(zip(self.model.parameter, at_the_end.tolist(), strict=True))

    @cached_property
    def states_are_shares(self) -> bool:
        """Whether the states are shares of a population rather than persons."""
        rows = np.union1d(self.system.live, self.system.infected)
        if not rows.size:
            return False
        totals = self.unchecked.states[rows].sum(axis=0)
        return bool(totals.max(initial=0.0) <= _LARGEST_TOTAL_OF_SHARES)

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
        return self.at_start.r0

    @cached_property
    def at_start(self) -> AtStart:
        if why_nothing_to_count(self.model):
            return AtStart(None, why_nothing_to_count(self.model))
        free = self.free
        if self.scenario.timeline or self.model.has_time:
            start = at_start(self.scenario)
            free = InfectionFree(start, start.parameters)
        if free.limit.states is not None:
            return AtStart(free.r0, free.why_no_r0)

        threshold = Threshold(free.system, free.start, free.parameters)
        reason = why_no_r0(threshold)
        return AtStart(None, reason) if reason else AtStart(float(threshold.r0[0]), is_of_initial_state=True)

    # Where the run goes

    @property
    def is_ever_infected(self) -> bool:
        return bool(np.isfinite(self.unchecked.logs).any())

    @cached_property
    def limit(self) -> Limit:
        """Where the run goes. If nobody is infected in it, this is where a trace of infection would lead."""
        free = self.free
        if self.is_ever_infected or not self.model.infected or free.limit.states is None:
            limit = limit_of(self.system, self.unchecked)
            if self._dies_out(limit):
                return limit._replace(states=None, reason=Reason(Why.DIES_OUT))
            return limit
        if free.threshold.growth[0] <= 0:
            return free.limit

        disease_free = np.nan_to_num(free.limit.states)[:, None]
        states = seeded(self.system, disease_free, _TRACE)
        with_trace = Run(
            years=free.limit.parameters[-1],
            states=states,
            logs=logarithm(states[self.system.infected]),
            cumulative=np.zeros(1),
            parameters=free.limit.parameters,
        )
        return limit_of(self.system, with_trace)

    @property
    def equilibrium(self) -> Sizes | None:
        return self._sizes(self.limit.states)

    @property
    def outcome(self) -> str:
        """Where the run itself goes if it is never stopped: endemic, disease-free, or elsewhere if we cannot tell."""
        limit = self.limit if self.is_ever_infected else self.free.limit
        if limit.states is not None:
            return "endemic" if is_endemic(self.system, limit.states) else "disease-free"

        shares = self.shares.limit if self.shares and self.is_ever_infected else None
        if shares is None or shares.states is None:
            return "elsewhere"
        x = np.nan_to_num(shares.states)[:, None]
        if is_endemic(self.system, x):
            is_growing = self.system.derivatives(x, shares.parameters)[self.system.live].sum() > 0
            return "endemic" if is_growing else "elsewhere"
        # A share that fades may still be a number that grows.
        return "disease-free" if Threshold(self.system, x, shares.parameters).growth[0] < 0 else "elsewhere"

    @cached_property
    def shares(self) -> "Solution | None":
        """That of the model of its shares, where the population has no steady size."""
        limits = (self.free.limit, self.limit)
        if all(limit.states is not None for limit in limits):
            return None
        is_growing = any(limit.fails_for(Why.KEEPS_GROWING) for limit in limits)
        scenario = in_shares(self.scenario, is_growing)
        return Solution(scenario) if scenario else None

    @cached_property
    def people(self) -> Array:
        """States without infection that have this run's conserved totals. Searches for roots start from them."""
        states = self.free.limit.states
        if states is None:
            states = self.unchecked.states[:, -1]
        return put_back(self.system, np.nan_to_num(states)[:, None])

    @cached_property
    def other_stable_state(self) -> Sizes | None:
        """An endemic one if that is found, or else the disease-free one if it is stable and the run goes elsewhere."""
        reached = self.limit.states
        infection_has_effect = np.isin(self.system.infected, self.system.live).any()
        if reached is None or not infection_has_effect:
            return None

        among_the_same = put_back(self.system, np.nan_to_num(reached)[:, None])
        is_conserved = conserved_totals(self.system, among_the_same, self.limit.parameters)[0] > 0
        for people in [among_the_same] if is_conserved else [among_the_same, self.people]:
            for root in stable_roots(self.system, people, self.limit.parameters):
                if differs(self.system, root, reached[:, None])[0]:
                    return self._sizes(root[:, 0])
        if is_endemic(self.system, reached) and self.free.threshold.growth[0] < 0:
            return self.disease_free
        return None

    def required(self, quantity: str) -> Any:
        """`r0`, `disease_free` or `equilibrium`; raises NoValue where the model has none."""
        value = getattr(self, quantity)
        if value is None:
            reason = self.limit.reason if quantity == "equilibrium" else self.free.limit.reason or self.free.why_no_r0
            assert reason
            raise NoValue(
                self.scenario.name, {"r0": "R0", "disease_free": "disease-free state"}.get(quantity, quantity), reason
            )
        return value

    # Counting infections

    def infected(self, state: Sizes) -> Any:
        """The persons of interest in all infected states."""
        sizes = [state[name] for name in population.infected_persons(self.model)]
        return sum(size for size in sizes if size is not None)

    @property
    def has_infections(self) -> bool:
        return self.system.counts_infections

    @cached_property
    def infections(self) -> dict[str, Array]:
        """At `years`: new infections in a unit of time, all of them so far, and the share infected."""
        unknown = np.full(self.years.size, np.nan)
        counts = {"incidence": unknown, "cumulative": unknown, "prevalence": unknown}
        if not self.why_no_prevalence:
            counts["prevalence"] = np.minimum(self._prevalence, 1.0)
        if self.has_infections:
            incidence = self.system.incidence(self.run.states, self.run.parameters)
            is_too_small = np.isnan(self.infected(self.path)) & (incidence < math.exp(SMALLEST))
            counts["incidence"] = np.where(is_too_small, np.nan, incidence)
            counts["cumulative"] = self.run.cumulative
        return counts

    @property
    def total_infections(self) -> float | None:
        return float(self.run.cumulative[-1]) if self.has_infections else None

    @cached_property
    def base(self) -> "Solution | None":
        """The base, run for as long as this scenario."""
        if not self.scenario.base:
            return None
        base = self.scenario.base.until(self.scenario.years)
        for other in self._others:
            if other.scenario == base:
                return other
        return Solution(base)

    @property
    def baseline(self) -> "Solution | None":
        """The base, if this run is an intervention on it."""
        return self.base if self.scenario.baseline else None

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
    @np.errstate(all="ignore")
    def _prevalence(self) -> Array:
        infected = sum(self.path[name] for name in population.prevalent(self.model))
        return infected / self.system.value(self.model.population, self.run.states, self.run.parameters)

    @property
    def why_no_prevalence(self) -> Reason | None:
        if not self.model.infected:
            return Reason(Why.NO_INFECTED_STATE)
        if not population.has_known_size(self.model):
            return Reason(Why.SIZE_UNKNOWN)
        return Reason(Why.ABOVE_POPULATION) if (self._prevalence > 1 + 1e-9).any() else None

    def _dies_out(self, limit: Limit) -> bool:
        """With nobody left, a rate such as S I / N has no value, so that is no equilibrium."""
        if limit.states is None:
            return False
        states = np.nan_to_num(limit.states)
        if states.any():
            return False
        rates = self.system.rates(states[:, None], limit.parameters)
        return not np.isfinite(rates).all()

    def _sizes(self, states: Array | None) -> Sizes | None:
        if states is None:
            return None
        sizes = zip(self.model.state, states.tolist(), strict=True)
        return {name: None if math.isnan(size) else size for name, size in sizes}
