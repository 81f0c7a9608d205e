"""Which parameters scale all transmission."""

from functools import lru_cache

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.model.model import Model, scaled
from hivrepro.model.scenario import Scenario

_MOST_CANDIDATES = 100
_ROUNDING = 1e-9


def transmission_parameters(scenario: Scenario) -> list[str]:
    """Those that the model marks. Or else a set, if any, on which one factor multiplies every new infection."""
    return scenario.model.transmission or _inferred(scenario.model)


@lru_cache(maxsize=32)
def _inferred(model: Model) -> list[str]:
    """Parameters that only new infections use are doubled in turn, as long as no such rate more than doubles."""
    system = system_of(model)
    is_infection = [flow.infection or flow.takes_back for flow in model.flows]
    in_other_flows = model.used_by(flow.rate for flow in model.flows if not (flow.infection or flow.takes_back))
    candidates = [name for name in model.parameter if name in model.in_rates and name not in in_other_flows]
    candidates.sort(key=lambda name: not name.lower().startswith("b"))  # β is the usual letter.

    # Any values will do, as long as none is special.
    random = np.random.default_rng(0)
    x = random.uniform(1, 2, (system.size, 1))
    parameters = {name: random.uniform(0.1, 0.2) for name in model.parameter}

    def infection_rates(doubled: list[str]) -> Array:
        p = system.parameter_array(scaled(parameters, doubled, 2))
        return system.rates(x, p)[is_infection, 0]

    chosen: list[str] = []
    original = infection_rates([])
    with np.errstate(all="ignore"):
        ratios = original / original
        for name in candidates[:_MOST_CANDIDATES]:
            tried = infection_rates([*chosen, name]) / original
            at_most_doubles = np.all(tried <= 2 + _ROUNDING)
            none_falls = np.all(tried >= ratios - _ROUNDING)
            one_rises = np.any(tried > ratios + _ROUNDING)
            if at_most_doubles and none_falls and one_rises:
                chosen.append(name)
                ratios = tried
    return chosen if np.allclose(ratios, 2) else []
