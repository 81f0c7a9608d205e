"""Looking for a stable endemic equilibrium besides the one that a run goes to. Finding none proves nothing."""

import numpy as np

from hivrepro.analysis.equations.linear import NEUTRAL, eigenvalues, nothing_grows
from hivrepro.analysis.equations.system import Array, System
from hivrepro.analysis.steady.equilibria import is_endemic
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.roots import conserving_root
from hivrepro.analysis.steady.seeds import seeded

_SHARES = (0.99, 0.5, 0.1, 1e-3)


def other_endemic_state(system: System, reached: Array, free: Array | None, p: Array) -> Array | None:
    """From starts with much and with little infection, among the same people as at `reached`."""
    people = put_back(system, np.nan_to_num(reached)[:, None])
    starts = [seeded(system, people, share) for share in _SHARES]
    if free is not None and not _conserves_anything(system, people, p):
        starts += [seeded(system, np.nan_to_num(free)[:, None], share) for share in _SHARES]
    sets = np.repeat(p, len(starts), axis=1)
    roots = conserving_root(system, np.hstack(starts), sets, system.live)
    is_stable = nothing_grows(system.jacobian(roots, sets))
    is_found = is_stable & is_endemic(system, roots) & _is_elsewhere(system, roots, reached)
    if not is_found.any():
        return None
    return roots[:, np.argmax(is_found)]


def _is_elsewhere(system: System, roots: Array, reached: Array) -> Array:
    """Whether some infected state differs from that at `reached`."""
    infected = np.intersect1d(system.live, system.infected)
    negligible = 1e-7 * np.abs(reached[system.live]).max()
    is_same = np.isclose(roots[infected], reached[infected, None], rtol=1e-3, atol=negligible)
    return np.any(~is_same, axis=0)


def _conserves_anything(system: System, x: Array, p: Array) -> bool:
    rates = np.abs(eigenvalues(system.jacobian(x, p, system.uninfected)))
    return not rates.min(initial=np.inf) > NEUTRAL * rates.max(initial=0.0)
