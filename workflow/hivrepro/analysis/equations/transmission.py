"""Which parameters scale all transmission."""

from functools import lru_cache

import numpy as np

from hivrepro.analysis.equations.system import Array, system_of
from hivrepro.model.model import Model, scaled
from hivrepro.model.scenario import Scenario

_MOST_CANDIDATES = 100


def transmission_parameters(scenario: Scenario) -> list[str]:
    """Those that the model marks. Or else a set, if any, on which one factor multiplies every new infection."""
    return scenario.model.transmission or _inferred(scenario.model)


@lru_cache(maxsize=32)
def _inferred(model: Model) -> list[str]:
    """Parameters that only new infections use are doubled in turn, as long as no such rate more than doubles."""
    system, infections = system_of(model), [flow.infection for flow in model.flows]
    elsewhere = model.used_by(flow.rate for flow in model.flows if not flow.infection)
    candidates = [name for name in model.parameter if name in model.in_rates and name not in elsewhere]
    candidates.sort(key=lambda name: not name.lower().startswith("b"))  # β is the usual letter.
    rng = np.random.default_rng(0)
    x = rng.uniform(1, 2, (system.size, 1))
    parameters = {name: rng.uniform(0.1, 0.2) for name in model.parameter}

    def rates(doubled: list[str]) -> Array:
        return system.rates(x, system.parameter_array(scaled(parameters, doubled, 2)))[infections, 0]

    chosen: list[str] = []
    before = rates([])
    with np.errstate(all="ignore"):
        ratios = before / before
        for name in candidates[:_MOST_CANDIDATES]:
            tried = rates([*chosen, name]) / before
            if (tried <= 2 + 1e-9).all() and (tried >= ratios - 1e-9).all() and (tried > ratios + 1e-9).any():
                chosen.append(name)
                ratios = tried
    return chosen if np.allclose(ratios, 2) else []
