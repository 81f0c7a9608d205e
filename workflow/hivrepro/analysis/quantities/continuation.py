"""Branches of endemic equilibria as one parameter moves, by pseudo-arclength continuation.

A point holds the states that some rate uses, each as a share of its usual size, and last the parameter's place in its
range, from 0 to 1. Steps go along the branch and not along the parameter, so they pass round a fold.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import brentq

from hivrepro.analysis.equations.linear import nothing_grows
from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.steady.equilibria import is_endemic
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.roots import conserving_root
from hivrepro.analysis.steady.seeds import seeded
from hivrepro.analysis.variation import Variation
from hivrepro.errors import SolverError

_STEP = 0.02
_SHORTEST_STEP = 1e-7
_MOST_POINTS = 3000
_SEED_PLACES = np.linspace(1, 0, 9)
_SEED_SHARES = (0.9, 0.01)


class Branch(NamedTuple):
    """Each array has an entry or a column for each point. A state that only counts is NaN."""

    values: Array
    states: Array
    parameters: Array
    is_stable: Array
    is_fold: Array


class Continuation:
    def __init__(self, reference: OneScenario, name: str, low: float, high: float, is_log: bool = False) -> None:
        self.scenario = reference.scenario
        self.system = reference.system
        self.name = name
        self._range = (low, high)
        self._is_log = is_log
        free = reference.solution.required("disease_free")
        sizes = np.array(list(free.values()), dtype=float)
        self._free = np.nan_to_num(sizes)[:, None]
        self._seeds, self._seed_places = self._stable_roots()
        self._scale = self._usual_sizes()
        self._conserved = self._conserved_totals()

    def branches(self) -> list[Branch]:
        """Those that have a stable stretch at one of a few evenly spaced values."""
        found: list[Array] = []
        for states, place in zip(self._seeds.T, self._seed_places, strict=True):
            seed = np.append(states[self.system.live] / self._scale, place)
            distances = [np.linalg.norm(points - seed, axis=1).min() for points in found]
            if any(distance < _STEP for distance in distances):  # It lies on a branch that is known.
                continue
            backwards = self._follow(seed, direction=-1)
            forwards = self._follow(seed, direction=1)
            found.append(np.array([*reversed(backwards), seed, *forwards]))
        return [self._branch(points) for points in found]

    def value_at(self, place: Array | float) -> Array:
        """The parameter's value at a place from 0 to 1 in its range."""
        low, high = self._range
        if self._is_log:
            return np.asarray(low * (high / low) ** place)
        return np.asarray(low + (high - low) * place)

    def _usual_sizes(self) -> Array:
        """The scale of each state. None is tiny beside the others of its sort, or the steps would crawl along it."""
        live = self.system.live
        known_states = np.hstack([self._seeds, self._free])
        sizes = np.abs(known_states[live]).max(axis=1)
        sizes = np.maximum(sizes, 1e-9 * sizes.max())

        is_infected = np.isin(live, self.system.infected)
        of_infected = sizes[is_infected]
        sizes[is_infected] = np.maximum(of_infected, 0.02 * of_infected.max())
        return sizes

    def _conserved_totals(self) -> Array:
        """Each row weighs a point's states into a total that no flow changes."""
        model = self.scenario.model
        names = [model.states[row].name for row in self.system.live]
        stoichiometry = []
        for flow in model.flows:
            stoichiometry.append([flow.changes.get(name, 0) for name in names])
        weights = null_space(np.array(stoichiometry)).T * self._scale
        return weights / np.abs(weights).max(axis=1, keepdims=True, initial=1e-300)

    def _parameters(self, places: Array) -> Array:
        values = Variation.throughout(self.scenario, {self.name: self.value_at(places)}).final
        return self.system.parameter_array(values, self.scenario.years)

    def _stable_roots(self) -> tuple[Array, Array]:
        """Endemic equilibria from which to start, and their places."""
        system = self.system
        free = put_back(system, self._free)
        at_one_place = np.hstack([seeded(system, free, share) for share in _SEED_SHARES])
        starts = np.tile(at_one_place, _SEED_PLACES.size)
        places = np.repeat(_SEED_PLACES, len(_SEED_SHARES))

        roots = conserving_root(system, starts, self._parameters(places), system.live)
        without_traces = np.where(roots > 1e-9 * self._free.max(), roots, 0.0)
        is_found = is_endemic(system, without_traces)
        return roots[:, is_found], places[is_found]

    def _states(self, points: Array) -> Array:
        states = np.zeros((self.system.size, len(points)))
        states[self.system.live] = (points[:, :-1] * self._scale).T
        return states

    def _linearised(self, point: Array) -> tuple[Array, Array]:
        """The scaled equations at a point, and their Jacobian. The conserved totals are further rows."""
        system = self.system
        step = 1e-6
        x = self._states(point[None])
        p = self._parameters(point[-1] + np.array([0, -step, step]))
        here, below, above = system.derivatives(np.repeat(x, 3, axis=1), p)[system.live].T

        by_states = system.jacobian(x, p[:, :1])[0] * self._scale
        by_place = (above - below) / (2 * step)
        jacobian = np.column_stack([by_states, by_place])
        row_sizes = np.maximum(np.abs(jacobian).max(axis=1), 1e-300)

        zeros = np.zeros(len(self._conserved))
        totals = np.column_stack([self._conserved, zeros])
        return np.append(here / row_sizes, zeros), np.vstack([jacobian / row_sizes[:, None], totals])

    def _tangent(self, point: Array, heading: Array) -> Array:
        """The direction of the branch, which is the Jacobian's null vector, on the side of `heading`."""
        _, jacobian = self._linearised(point)
        tangent = np.linalg.svd(jacobian).Vh[-1]
        return tangent if tangent @ heading > 0 else -tangent

    def _corrected(self, guess: Array, tangent: Array) -> Array | None:
        """The point of the branch near a guess, by Newton's method at right angles to the tangent."""
        point = guess
        for _ in range(8):
            residual, jacobian = self._linearised(point)
            if not np.isfinite(jacobian).all():
                return None
            step, *_rest = np.linalg.lstsq(np.vstack([jacobian, tangent]), -np.append(residual, 0.0))
            point = point + step
            if np.abs(step).max() < 1e-10:
                return point
        return None

    def _follow(self, start: Array, direction: int) -> list[Array]:
        """The points from `start` until the branch leaves the range, meets the disease-free state, or closes."""
        along_the_parameter = np.zeros(start.size)
        along_the_parameter[-1] = direction
        point = start
        tangent = self._tangent(point, along_the_parameter)
        step = _STEP

        points: list[Array] = []
        while len(points) < _MOST_POINTS:
            if step < _SHORTEST_STEP:
                return points
            next_point = self._corrected(point + step * tangent, tangent)
            if next_point is None or not self._is_inside(next_point):
                step /= 2
                continue
            next_tangent = self._tangent(next_point, tangent)
            turns_sharply = next_tangent @ tangent < 0.98
            if turns_sharply and step > 1e-4:
                step /= 2
                continue

            turns_back = next_tangent[-1] * tangent[-1] < 0
            if turns_back:
                points.append(self._fold(point, tangent, step))
            point = next_point
            tangent = next_tangent
            points.append(point)

            longest_step = _STEP * max(1.0, np.abs(point).max())
            step = min(2 * step, longest_step)
            has_closed = len(points) > 20 and np.linalg.norm(point - start) < step / 2
            if has_closed:
                return points
        raise SolverError(
            f"{self.scenario.name}: a branch of equilibria in {self.name} could not be followed to its end"
        )

    def _is_inside(self, point: Array) -> bool:
        system = self.system
        shares = point[:-1]
        is_in_range = 0 <= point[-1] <= 1
        has_infection = shares[np.isin(system.live, system.infected)].sum() > 1e-6
        infected = self._states(point[None])[system.infected]
        none_is_negative = np.all(infected >= -1e-12 * self._scale.max())
        return bool(is_in_range and has_infection and none_is_negative)

    def _fold(self, point: Array, tangent: Array, step: float) -> Array:
        """The point, within one step, at which the branch turns back. Brent's method finds it."""

        def point_after(length: float) -> Array:
            found = self._corrected(point + length * tangent, tangent)
            return point if found is None else found

        def progress_in_parameter(length: float) -> float:
            return self._tangent(point_after(length), tangent)[-1]

        return point_after(brentq(progress_in_parameter, 0, step, xtol=1e-10))

    def _branch(self, points: Array) -> Branch:
        system = self.system
        places = points[:, -1]
        states = self._states(points)
        parameters = self._parameters(places)
        is_stable = nothing_grows(system.jacobian(states, parameters))

        moves = np.diff(places)
        is_fold = np.zeros(places.size, dtype=bool)
        is_fold[1:-1] = moves[:-1] * moves[1:] < 0

        counters = np.setdiff1d(np.arange(system.size), system.live)
        states[counters] = np.nan
        return Branch(self.value_at(places), states, parameters, is_stable | is_fold, is_fold)
