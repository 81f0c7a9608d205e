"""The states at rest of many parameter sets, by root finding. A set that this cannot settle has NaN."""

from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.linear import decays
from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.steady.equilibria import Equilibria, is_endemic
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.roots import Attempt, isolated_root
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.model.model import Values
from hivrepro.model.scenario import Scenario

_NEWTON_FROM_NEARBY = Attempt(share=0.0, years=np.inf, growth=1.0, iterations=12, pivots=False)
_FROM_MUCH_INFECTION = Attempt(share=0.9, years=1.0, growth=3.0, iterations=150)


class Shortcuts:
    def __init__(self, scenario: Scenario, values: Values) -> None:
        """`values` has the final parameters and the initial states."""
        self._scenario = scenario
        parameters = dict(values)
        if scenario.parameters:  # Even if only initial states differ, each set needs its column of parameters.
            first = next(iter(scenario.parameters))
            size = max(map(np.size, values.values()))
            parameters[first] = np.broadcast_to(values[first], size)
        self._solved = Equilibria(scenario.model, parameters, initial=values, time=scenario.years)
        self._system = self._solved.system
        self._p = self._solved.p

    @property
    def is_isolated(self) -> Array:
        return self._solved.is_isolated

    @cached_property
    def free(self) -> Array:
        """The disease-free states. In a closed population that nothing changes, that is the start without infection."""
        if self._scenario.timeline or self._scenario.model.has_time:
            return self._solved.disease_free
        start = put_back(self._system, self._solved.start)
        turnover = self._system.turnover(start, self._p)
        if not turnover.any():
            return start
        net_flows = np.abs(self._system.derivatives(start, self._p))
        is_at_rest = np.all(net_flows <= 1e-13 * turnover, axis=0)
        return np.where(is_at_rest, start, self._solved.disease_free)

    @cached_property
    def threshold(self) -> Threshold:
        return Threshold(self._system, self.free, self._p)

    def equilibrium_beside(self, known: Array) -> Array:
        """The stable equilibrium on the same branch as a `known` one; where that has ended, any stable one."""
        system = self._system
        if not is_endemic(system, known):
            return self._solved.stable
        start = np.repeat(np.nan_to_num(known)[:, None], self._p.shape[1], axis=1)
        roots = isolated_root(system, start, self._p, system.live, _NEWTON_FROM_NEARBY)
        found = self._if_stable_and_endemic(roots)

        lost = np.flatnonzero(np.isnan(found[0]))
        if lost.size:
            found[:, lost] = self._solved.among(lost).stable
        return found

    @cached_property
    def only_equilibrium(self) -> Array:
        """NaN also where two stable ones are found, since only a run can tell which it goes to."""
        return np.where(self.has_two_equilibria, np.nan, self._solved.stable)

    @cached_property
    def has_two_equilibria(self) -> Array:
        live = self._system.live
        roots = self._solved.endemic_from(_FROM_MUCH_INFECTION)
        other = self._if_stable_and_endemic(roots)[live]
        is_found = np.isfinite(other).all(axis=0)
        is_same = np.isclose(other, self._solved.stable[live], rtol=1e-5, atol=0).all(axis=0)
        return np.asarray(is_found & ~is_same)

    def _if_stable_and_endemic(self, x: Array) -> Array:
        is_stable = decays(self._system.jacobian(x, self._p), 1e-12)
        return np.where(is_stable & is_endemic(self._system, x), x, np.nan)
