"""Looking for a stable endemic equilibrium besides the one that a run goes to. Finding none proves nothing."""

import numpy as np

from hivrepro.analysis.equations.linear import eigenvalues
from hivrepro.analysis.equations.system import Array, System
from hivrepro.analysis.steady.equilibria import is_endemic
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.roots import conserving_root
from hivrepro.analysis.steady.seeds import seeded

_SHARES = (0.99, 0.5, 0.1, 1e-3)


def other_endemic_state(system: System, reached: Array, free: Array | None, p: Array) -> Array | None:
    """From starts with much and with little infection, among the same people as at `reached`."""
    live = system.live
    people = put_back(system, np.nan_to_num(reached)[:, None])
    starts = [seeded(system, people, share) for share in _SHARES]
    if free is not None and not _conserves_anything(system, people, p):
        starts += [seeded(system, np.nan_to_num(free)[:, None], share) for share in _SHARES]
    sets = np.repeat(p, len(starts), axis=1)
    roots = conserving_root(system, np.hstack(starts), sets, live)
    jacobians = system.jacobian(roots, sets)
    is_stable = eigenvalues(jacobians).real.max(axis=1) <= 1e-9 * np.abs(jacobians).max(axis=(1, 2))
    is_elsewhere = ~np.isclose(roots[live], reached[live, None], rtol=1e-3, atol=1e-7 * np.abs(reached[live]).max())
    found = is_stable & is_endemic(system, roots) & is_elsewhere[np.isin(live, system.infected)].any(axis=0)
    return roots[:, found][:, 0] if found.any() else None


def _conserves_anything(system: System, x: Array, p: Array) -> bool:
    rates = np.abs(eigenvalues(system.jacobian(x, p, system.uninfected)))
    return not rates.min(initial=np.inf) > 1e-9 * rates.max(initial=0.0)
