"""A scenario as it would have gone without infection: where it settles, and its R0 there."""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from hivrepro.analysis.equations.system import Array, System, system_of
from hivrepro.analysis.runs.clock import just_after
from hivrepro.analysis.runs.simulation import Run, Runner, integrate
from hivrepro.analysis.steady.limits import STILL_CHANGING, Limit, limit_of, steady_from
from hivrepro.analysis.steady.threshold import TRACE, Threshold, with_trace
from hivrepro.errors import SolverError, shorten
from hivrepro.model import population
from hivrepro.model.formula import number
from hivrepro.model.model import Model
from hivrepro.model.scenario import Scenario
from hivrepro.text import listing


def put_back(system: System, x: Array) -> Array:
    """`x` with the infected returned to the states that they came from, in proportion to those states' sizes."""
    free = x.copy()
    for name, sources in population.sources(system.model).items():
        if sources:
            rows = system.rows_of(sources)
            weights = x[rows] + 1e-300
            free[rows] += x[system.row[name]] * (weights / weights.sum(axis=0))
    free[system.infected] = 0.0
    return free


@lru_cache(maxsize=32)
def without_infection(model: Model) -> Model:
    """With every flow into or out of an infected state stopped."""
    flows = [replace(flow, rate=number(0)) if flow.changes.keys() & model.infected else flow for flow in model.flows]
    return replace(model, name=f"{model.name} without infection", flows=tuple(flows))


def at_start(scenario: Scenario) -> Scenario:
    """With the parameters of the start for ever, and with time held there."""
    model = _with_time_held(scenario.model)
    first = integrate(scenario.until(1e-100), np.zeros(1)) if 0 in scenario.jumps else None
    initial = dict(zip(model.state, first.states[:, 0].tolist(), strict=True)) if first else scenario.initial
    values = dict(zip(model.parameter, first.parameters[:, 0].tolist(), strict=False)) if first else scenario.phases[0]
    return replace(scenario, model=model, parameters=values, initial=initial, changes=())


@lru_cache(maxsize=32)
def _with_time_held(model: Model) -> Model:
    if not model.has_time and not model.events:
        return model
    start = number(just_after(0))
    definitions = [replace(each, value=each.value.substituted({}, start)) for each in model.definitions]
    flows = [replace(flow, rate=flow.rate.substituted({}, start)) for flow in model.flows]
    return replace(model, definitions=tuple(definitions), flows=tuple(flows), events=())


class InfectionFree:
    """`final_parameters` are those of the real run. Where `states` or `r0` is None, the `why_…` gives the reason."""

    def __init__(self, scenario: Scenario, final_parameters: dict[str, float]) -> None:
        self.scenario = scenario
        self.model = scenario.model
        self.system = system_of(scenario.model)
        self.parameters = self.system.parameter_array(final_parameters, just_after(scenario.years))
        self.start = put_back(self.system, np.array([[scenario.initial[name]] for name in self.model.state], float))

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
        try:
            run = self.run
        except SolverError as error:
            return Limit(None, self.parameters, f"without infection {str(error).partition(': ')[2]}")
        states, parameters, reason = limit_of(system_of(without_infection(self.model)), run)
        if states is None:
            return Limit(None, parameters, reason if reason == STILL_CHANGING else f"without infection {reason}")
        if flaw := self._flaw_of(states, parameters):
            return Limit(None, parameters, flaw)
        return Limit(states, parameters)

    @cached_property
    def threshold(self) -> Threshold:
        states = self.limit.states
        has_state = states is not None and self._is_steady
        x = states[:, None] if states is not None and has_state else np.full((self.system.size, 1), np.nan)
        return Threshold(self.system, x, self.parameters)

    @cached_property
    def why_no_r0(self) -> str:
        """Empty where there is one."""
        if missing := why_nothing_to_count(self.model):
            return missing
        if self.limit.states is None:
            return self.limit.reason
        return why_no_r0(self.threshold) if self._is_steady else STILL_CHANGING

    @property
    def r0(self) -> float | None:
        return None if self.why_no_r0 else r0_in_the_limit(self.threshold)

    @cached_property
    def _is_steady(self) -> bool:
        return steady_from(self.system, self.run) <= self.scenario.years

    def _flaw_of(self, states: Array, parameters: Array) -> str:
        """Why a state that the run without infection settles at is no disease-free equilibrium of the model."""
        system, model = self.system, self.model
        if growing := [model.states[row].name for row in system.live if np.isnan(states[row])]:
            return f"without infection the size of {listing(growing)} keeps growing"
        has_susceptibles = any(population.sources(model).values())
        if has_susceptibles and not np.nan_to_num(states).any():
            return "without infection the population dies out"
        rates = system.rates(np.nan_to_num(states)[:, None], parameters)[:, 0]
        for flow, rate in zip(model.flows, np.nan_to_num(rates), strict=True):
            if any(change * rate > 0 for name, change in flow.changes.items() if name in model.infected):
                return f"infection comes in from outside: {flow.name} feeds it while nobody is infected"
        return ""


def why_nothing_to_count(model: Model) -> str:
    if not model.infected:
        return "no state is infected; mark those that are with 'infected: true'"
    if any(flow.infection for flow in model.flows):
        return ""
    inflows = [flow.name for flow in model.flows if flow.source not in model.infected and flow.target in model.infected]
    hint = f". Flows into infected states: {shorten(', '.join(inflows), 300)}" if inflows else ""
    return (
        "no flow leads from an uninfected to an infected state, so the new infections must be named, with "
        f"'new_infection: true' on a flow or a list under 'new_infections'{hint}"
    )


def why_no_r0(threshold: Threshold) -> str:
    """For one set: why the next-generation matrix does not say what a trace of infection does. Empty if it does."""
    model = threshold.system.model
    F, V = (matrix[0] for matrix in threshold.transfers)
    names = [model.states[row].name for row in threshold.rows]
    if flow := _jumping_flow(threshold):
        return f"the rate of {flow} jumps as soon as anyone is infected, so a trace has no rate of growth"
    if undefined := [name for name, row in zip(names, F - V, strict=True) if not np.isfinite(row).all()]:
        return f"a rate in the equation of {listing(undefined)} has no slope at the disease-free state, as with 0/0"
    if np.isnan(threshold.r0[0]):
        if (F < 0).any():
            return "a flow of new infections runs backwards at the disease-free state"
        if not np.isfinite(threshold.stays).all():
            return "infectious persons never leave, so one of them causes infections without end"
        return "infection grows by a flow that is not marked as a new infection; mark it with 'new_infection: true'"
    larger, uneven = _at_other_traces(threshold)
    if larger < 0.5 * threshold.r0[0]:
        return "new infections are not in proportion to the infected: the fewer they are, the more each one causes"
    if not np.isclose(uneven, threshold.r0[0], rtol=1e-6) and r0_in_the_limit(threshold):
        return "what a trace of infection does depends on how it is shared among the infected states"
    return ""


def r0_in_the_limit(threshold: Threshold) -> float:
    """Zero where it still falls with the size of the trace, as for an incidence of I^1.1."""
    r0 = float(threshold.r0[0])
    return 0.0 if r0 < 1e-3 and _at_other_traces(threshold)[0] > 2 * r0 else r0


def _at_other_traces(threshold: Threshold) -> tuple[float, float]:
    """R0 for a far larger trace, and for one that is shared unevenly."""
    system, x = threshold.system, threshold.x.copy()
    x[system.infected] = 0.0
    uneven = TRACE * np.linspace(3, 0.3, len(system.infected))[:, None]
    larger, other = (Threshold(system, x, threshold.p, trace).r0[0] for trace in (1e40 * TRACE, uneven))
    return float(larger), float(other)


def _jumping_flow(threshold: Threshold) -> str:
    """Groups with nobody in them get no trace: one person there would be all of it."""
    system, x = threshold.system, threshold.x.copy()
    model = system.model
    x[system.infected] = 0.0
    sources = population.sources(model)
    peopled = [name for name in model.infected if not sources[name] or x[system.rows_of(sources[name])].any()]
    without = system.rates(x, threshold.p)[:, 0]
    with_one = system.rates(with_trace(system, x, system.rows_of(peopled)), threshold.p)[:, 0]
    for flow, before, after in zip(model.flows, np.nan_to_num(without), with_one, strict=True):
        if flow.changes.keys() & model.infected and abs(after - before) > 1e-12:
            return flow.name
    return ""
