"""R0 and the equilibrium of parameter sets for which the past matters, as in a closed population.

They follow the same definitions as a single scenario's. Most are run together; any that this leaves in doubt is then
solved by itself.
"""

from contextlib import suppress
from itertools import pairwise

import numpy as np

from hivrepro.analysis.equations.linear import nothing_grows
from hivrepro.analysis.equations.system import Array, System, stack_as_wide_as, system_of
from hivrepro.analysis.runs.batches import advance_all
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.infection_free import put_back, without_infection
from hivrepro.analysis.steady.roots import RESIDUAL_LIMIT, imbalance
from hivrepro.analysis.steady.threshold import Threshold, with_trace
from hivrepro.analysis.variation import Variation
from hivrepro.errors import SolverError
from hivrepro.model.model import Values
from hivrepro.model.scenario import Scenario

_TOGETHER = 256
_MOST_STRETCHES = 24
_AT_REST = 1e-9
_FADED = 1e-11


def solve_by_runs(variation: Variation) -> Array:
    """A column for each set: R0, then the states."""
    base = variation.scenario
    size = variation.size
    found = np.full((1 + len(base.model.states), size), np.nan)
    is_solved = np.zeros(size, dtype=bool)
    if size > 4 and not base.model.has_time and not base.jumps and not base.model.events:
        for start in range(0, size, _TOGETHER):
            columns = slice(start, start + _TOGETHER)
            with suppress(ArithmeticError):
                found[:, columns], is_solved[columns] = _together(variation.among(columns))

    for column in np.flatnonzero(~is_solved).tolist():
        found[:, column] = _alone(variation.one(column))
    return found


def _alone(scenario: Scenario) -> list[float]:
    solution = Solution(scenario)
    found = [np.nan] * (1 + len(scenario.initial))
    with suppress(SolverError):
        found[0] = np.nan if solution.r0 is None else solution.r0
        if solution.limit.states is not None:
            found[1:] = solution.limit.states
    return found


def _together(sets: Variation) -> tuple[Array, Array]:
    model = sets.scenario.model
    system = system_of(model)
    start = stack_as_wide_as([sets.start[name] for name in model.state], np.empty(sets.size))
    p = _for_each_run(system, sets.final, start)
    free = _limits(system_of(without_infection(model)), sets, put_back(system, start))
    reached = _limits(system, sets, start)
    r0 = Threshold(system, free, p).r0
    jacobian = system.jacobian(with_trace(system, np.nan_to_num(reached)), p)
    is_stable = nothing_grows(jacobian)
    has_values = np.isfinite(r0) & np.isfinite(reached[system.live]).all(axis=0)
    has_people = np.nan_to_num(free).any(axis=0) & start[system.infected].any(axis=0)
    has_no_inflow = ~system.derivatives(np.nan_to_num(free), p)[system.infected].any(axis=0)
    is_solved = has_values & is_stable & has_people & has_no_inflow
    return np.vstack([r0, reached]), is_solved


def _limits(system: System, sets: Variation, x: Array) -> Array:
    """Where each run comes to rest, or NaN. So is a count that never stops."""
    scale = np.abs(x).max(axis=0)
    x = _through_the_changes(system, sets, x, scale)
    p = _for_each_run(system, sets.final, x)

    limits = np.full(x.shape, np.nan)
    active = np.arange(x.shape[1])
    years = max(sets.scenario.years, 100.0)
    for _ in range(_MOST_STRETCHES):
        later = _advance(system, x, p[:, active], scale[active], years)
        is_at_rest = np.abs(later - x) <= _AT_REST * scale[active]
        has_faded = np.abs(later) <= _FADED * scale[active]
        resting = np.where(has_faded, 0.0, later)
        is_endless = imbalance(system, resting, p[:, active]) > RESIDUAL_LIMIT
        is_endless[system.live] = False

        done = (is_at_rest | is_endless).all(axis=0)
        limits[:, active[done]] = np.where(is_endless, np.nan, resting)[:, done]
        x = later[:, ~done]
        active = active[~done]
        if not active.size:
            break
        years *= 2
    return limits


def _through_the_changes(system: System, sets: Variation, x: Array, scale: Array) -> Array:
    """The states at the last change."""
    if not sets.scenario.timeline:
        return x
    runs = [sets.one(column) for column in range(sets.size)]
    for start, end in pairwise(sets.scenario.phases):
        parameters = {name: np.array([run.phases[start][name] for run in runs]) for name in system.model.parameter}
        x = _advance(system, x, _for_each_run(system, parameters, x), scale, end - start)
    return x


def _for_each_run(system: System, parameters: Values, x: Array) -> Array:
    p = system.parameter_array(parameters)
    return np.broadcast_to(p, (len(p), x.shape[1]))


def _advance(system: System, x: Array, p: Array, scale: Array, years: float) -> Array:
    absolute = np.repeat(1e-15 * scale, system.size)
    return advance_all(system, x, p, years, rtol=1e-10, atol=absolute, mxstep=20_000)
