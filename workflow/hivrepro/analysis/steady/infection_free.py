"""A scenario as it would have gone without infection: where it settles, and its R0 there."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from hivrepro.analysis.equations.system import Array, System, system_of
from hivrepro.analysis.reasons import Reason, Why, reason_of
from hivrepro.analysis.runs.clock import just_after
from hivrepro.analysis.runs.simulation import Run, Runner, integrate
from hivrepro.analysis.steady.settling import Limit, limit_of, steady_from
from hivrepro.analysis.steady.threshold import TRACE, Threshold, with_trace
from hivrepro.errors import SolverError
from hivrepro.model import population
from hivrepro.model.formula import Formula, number
from hivrepro.model.model import Flow, Model
from hivrepro.model.scenario import Scenario

_LARGER_TRACE = 1e40 * TRACE


def put_back(system: System, x: Array, names: Sequence[str] | None = None) -> Array:
    """`x` with the infected, or those in `names`, returned to the states that they came from, in proportion."""
    free = x.copy()
    for name in names or system.model.infected:
        sources = population.sources(system.model)[name]
        free[system.row[name]] = 0.0
        if sources:
            rows = system.rows_of(sources)
            weights = x[rows] + 1e-300  # Equal shares where all are empty.
            shares = weights / weights.sum(axis=0)
            free[rows] += x[system.row[name]] * shares
    return free


@lru_cache(maxsize=32)
def without_infection(model: Model) -> Model:
    """The model with every flow into or out of an infected state stopped."""
    flows = []
    for flow in model.flows:
        if _touches_infected(model, flow):
            flow = replace(flow, rate=number(0))
        flows.append(flow)
    return replace(model, name=f"{model.name} without infection", flows=tuple(flows))


def _touches_infected(model: Model, flow: Flow) -> bool:
    return any(model.state[name].infected for name in flow.changes)


def at_start(scenario: Scenario) -> Scenario:
    """The scenario with the parameters of its start for ever, and with time held there."""
    model = _with_time_held(scenario.model, 0.0)
    initial = scenario.initial
    parameters = scenario.phases[0]
    if 0 in scenario.jumps:  # Only a run can work those out.
        first = integrate(scenario.until(1e-100), years=np.zeros(1))
        initial = dict(zip(model.state, first.states[:, 0].tolist(), strict=True))
        parameters = dict(zip(model.parameter, first.parameters[:-1, 0].tolist(), strict=True))
    return replace(scenario, model=model, parameters=parameters, initial=initial, changes=())


def as_of(scenario: Scenario, time: float) -> Scenario:
    """The scenario stopped at this time, with the rates of that moment for ever."""
    model = replace(_with_time_held(scenario.model, time), events=scenario.model.events)
    return replace(scenario.until(max(time, 1e-100)), model=model)


@lru_cache(maxsize=32)
def _with_time_held(model: Model, time: float) -> Model:
    if not model.has_time and not model.events:
        return model

    def held(formula: Formula) -> Formula:
        return formula.substituted({}, time=number(just_after(time)))

    definitions = tuple(replace(definition, value=held(definition.value)) for definition in model.definitions)
    flows = tuple(replace(flow, rate=held(flow.rate)) for flow in model.flows)
    return replace(model, definitions=definitions, flows=flows, events=())


class InfectionFree:
    """`final_parameters` are those of the real run. Where `r0` is None, `why_no_r0` gives the reason."""

    def __init__(self, scenario: Scenario, final_parameters: dict[str, float]) -> None:
        self.scenario = scenario
        self.model = scenario.model
        self.system = system_of(scenario.model)
        self.parameters = self.system.parameter_array(final_parameters, just_after(scenario.years))
        initial = np.array([[scenario.initial[name]] for name in self.model.state], dtype=float)
        self.start = put_back(self.system, initial)

    @cached_property
    def run(self) -> Run:
        def put_back_new_cases(runner: Runner) -> None:
            runner.x[:-1] = put_back(self.system, runner.x[:-1])
            runner.logs[:] = -np.inf

        initial = dict(zip(self.model.state, self.start[:, 0].tolist(), strict=True))
        free = replace(self.scenario, model=without_infection(self.model), initial=initial)
        run = integrate(free, np.linspace(0, free.years, 21), after_jump=put_back_new_cases)
        run.parameters[:-1, -1] = self.parameters[:-1, 0]
        return run

    @cached_property
    def limit(self) -> Limit:
        """The disease-free state."""
        try:
            run = self.run
        except SolverError as error:
            return Limit(None, self.parameters, replace(reason_of(error), without_infection=True))

        limit = limit_of(system_of(without_infection(self.model)), run)
        if limit.fails_for(Why.STILL_CHANGING):
            return limit
        if limit.reason:
            return limit._replace(reason=replace(limit.reason, without_infection=True))
        assert limit.states is not None
        flaw = self._flaw_of(limit.states, limit.parameters)
        if flaw:
            return limit._replace(states=None, reason=flaw)
        return limit

    @cached_property
    def threshold(self) -> Threshold:
        x = np.full((self.system.size, 1), np.nan)
        if self.limit.states is not None and self._is_steady:
            x = self.limit.states[:, None]
        return Threshold(self.system, x, self.parameters)

    @cached_property
    def why_no_r0(self) -> Reason | None:
        reason = why_nothing_to_count(self.model)
        if reason:
            return reason
        if self.limit.states is None:
            return self.limit.reason
        if not self._is_steady:
            return Reason(Why.STILL_CHANGING)
        return why_no_r0(self.threshold)

    @property
    def r0(self) -> float | None:
        return None if self.why_no_r0 else r0_in_the_limit(self.threshold)

    @cached_property
    def _is_steady(self) -> bool:
        return steady_from(self.system, self.run) <= self.scenario.years

    def _flaw_of(self, states: Array, parameters: Array) -> Reason | None:
        """Why a state that the run without infection settles at is no disease-free equilibrium of the model."""
        model = self.model
        growing = [model.states[row].name for row in self.system.live if np.isnan(states[row])]
        if growing:
            return Reason(Why.KEEPS_GROWING, tuple(growing), without_infection=True)

        states = np.nan_to_num(states)
        has_susceptibles = any(population.sources(model).values())
        if has_susceptibles and not states.any():
            return Reason(Why.DIES_OUT, without_infection=True)

        rates = np.nan_to_num(self.system.rates(states[:, None], parameters)[:, 0])
        for flow, rate in zip(model.flows, rates, strict=True):
            for name, change in flow.changes.items():
                if model.state[name].infected and change * rate > 0:
                    return Reason(Why.COMES_FROM_OUTSIDE, (flow.name,))
        return None


def why_nothing_to_count(model: Model) -> Reason | None:
    """Why the model has no new infections."""
    if not model.infected:
        return Reason(Why.NO_INFECTED_STATE)
    if any(flow.infection for flow in model.flows):
        return None
    inflows = [flow.name for flow in model.flows if flow.source not in model.infected and flow.target in model.infected]
    return Reason(Why.NEW_INFECTIONS_UNNAMED, tuple(inflows))


def why_no_r0(threshold: Threshold) -> Reason | None:
    """For one set: why the next-generation matrix does not say what a trace of infection does."""
    jumping = _jumping_flow(threshold)
    if jumping:
        return Reason(Why.RATE_JUMPS, (jumping,))

    (F,), (V,) = threshold.transfers
    has_derivatives = np.isfinite(F - V).all(axis=1)
    undefined = [threshold.system.model.states[row].name for row in threshold.rows[~has_derivatives]]
    if undefined:
        return Reason(Why.NO_SLOPE_AT_ZERO, tuple(undefined))

    (r0,) = threshold.r0
    if np.isnan(r0):
        if np.any(F < 0):
            return Reason(Why.RUNS_BACKWARDS)
        if not np.isfinite(threshold.stays).all():
            return Reason(Why.NEVER_LEAVE)
        return Reason(Why.UNMARKED_GROWTH)

    if _r0_with(threshold, _LARGER_TRACE) < 0.5 * r0:
        return Reason(Why.NOT_IN_PROPORTION)
    uneven = TRACE * np.linspace(3, 0.3, len(threshold.system.infected))[:, None]
    if not np.isclose(_r0_with(threshold, uneven), r0, rtol=1e-6) and r0_in_the_limit(threshold):
        return Reason(Why.DEPENDS_ON_SHARING)
    return None


def r0_in_the_limit(threshold: Threshold) -> float:
    """R0 as the trace vanishes. That is zero where it still falls with the trace, as for an incidence of I^1.1."""
    r0 = float(threshold.r0[0])
    if r0 < 1e-3 and _r0_with(threshold, _LARGER_TRACE) > 2 * r0:
        return 0.0
    return r0


def _without_trace(threshold: Threshold) -> Array:
    x = threshold.x.copy()
    x[threshold.system.infected] = 0.0
    return x


def _r0_with(threshold: Threshold, trace: float | Array) -> float:
    other = Threshold(threshold.system, _without_trace(threshold), threshold.p, trace)
    return float(other.r0[0])


def _jumping_flow(threshold: Threshold) -> str:
    """The first flow whose rate jumps when a trace of infection is added; empty if none does."""
    system = threshold.system
    model = system.model
    x = _without_trace(threshold)

    peopled = []  # A group with nobody in it gets no trace, which would be all of it.
    for name, sources in population.sources(model).items():
        if not sources or x[system.rows_of(sources)].any():
            peopled.append(name)
    traced = with_trace(system, x, system.rows_of(peopled))

    before = np.nan_to_num(system.rates(x, threshold.p)[:, 0])
    after = system.rates(traced, threshold.p)[:, 0]
    for flow, jump in zip(model.flows, np.abs(after - before), strict=True):
        if jump > 1e-12 and _touches_infected(model, flow):
            return flow.name
    return ""
