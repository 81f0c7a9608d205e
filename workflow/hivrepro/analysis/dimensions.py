"""What a parameter's place in the rates says of it, whatever its name and the model's units."""

from functools import lru_cache

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.analysis.variation import Variation
from hivrepro.model.model import Model
from hivrepro.model.scenario import Scenario

_MOST_PARAMETERS = 200
_POINTS = 6


@np.errstate(all="ignore")
def typical_value(scenario: Scenario, name: str) -> float:
    """For a parameter at 0: the least value at which it changes the flows through some state by a tenth."""
    system = system_of(scenario.model)
    values = np.append(0.0, np.geomspace(1e-15, 1e15, 301))
    start = np.array([*scenario.initial.values()])
    evenly_spread = np.full((system.size, values.size), np.abs(start).mean() or 1.0)
    final = Variation.throughout(scenario, {name: values}).final
    flows = system.turnover(evenly_spread, system.parameter_array(final, scenario.years))
    tells = (np.abs(flows - flows[:, :1]) > 0.1 * flows[:, :1]) & (flows[:, :1] > 0)
    return float(values[tells.any(axis=0).argmax()]) or 0.1


@lru_cache(maxsize=32)
@np.errstate(all="ignore")
def rates_of_time(model: Model, sizes: frozenset[str]) -> set[str]:
    """The parameters that surely have time in their unit, and so are no shares. `sizes` are known to have none.

    In another unit of time every flow is multiplied by one factor, and each parameter by a power of it. Those powers
    solve a linear system in the flows' elasticities. A parameter without which it has no solution is a rate or a time.
    """
    names = list(model.parameter)
    if not 0 < len(names) <= _MOST_PARAMETERS:
        return set()
    system = system_of(model)
    random = np.random.default_rng(0)
    step = 1e-5
    factors = np.exp(step * np.hstack([np.eye(len(names)), -np.eye(len(names))]))
    elasticities = []
    for _ in range(_POINTS):
        values = random.uniform(0.1, 0.2, (len(names), 1)) * factors
        x = np.repeat(random.uniform(1, 2, (system.size, 1)), factors.shape[1], axis=1)
        raised, lowered = np.hsplit(system.rates(x, system.parameter_array(dict(zip(names, values, strict=True)))), 2)
        elasticities.append(np.log(raised / lowered) / (2 * step))

    is_timeless = [name in sizes or model.parameter[name].maximum == 1 for name in names]
    stacked = np.where(is_timeless, 0.0, np.stack(elasticities, axis=1))
    by_flow = [rows for rows in stacked if np.isfinite(rows).all() and _is_solvable(rows)]
    if not by_flow or not _is_solvable(np.vstack(by_flow)):
        return set()
    matrix = np.vstack(by_flow)
    return {name for column, name in enumerate(names) if not _is_solvable(np.delete(matrix, column, axis=1))}


def _is_solvable(elasticities: Array) -> bool:
    ones = np.ones(len(elasticities))
    if not elasticities.any():
        return False
    powers, *_ = np.linalg.lstsq(elasticities, ones, rcond=1e-7)
    return bool(np.abs(elasticities @ powers - ones).max() < 1e-5)
