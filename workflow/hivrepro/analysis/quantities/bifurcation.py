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
from hivrepro.analysis.quantities import variation
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.steady.equilibria import is_endemic
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.roots import conserving_root
from hivrepro.analysis.steady.seeds import seeded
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
        self._free = np.nan_to_num(np.array(list(free.values()), dtype=float))[:, None]
        self._seeds, self._seed_places = self._stable_roots()
        self._scale = self._usual_sizes()
        self._conserved = self._conserved_totals()

    def branches(self) -> list[Branch]:
        """Those that have a stable stretch at one of a few evenly spaced values."""
        found: list[Array] = []
        for states, place in zip(self._seeds.T, self._seed_places, strict=True):
            seed = np.append(states[self.system.live] / self._scale, place)
            if not any(np.linalg.norm(points - seed, axis=1).min() < _STEP for points in found):
                backwards, forwards = self._follow(seed, -1), self._follow(seed, 1)
                found.append(np.array([*reversed(backwards), seed, *forwards]))
        return [self._branch(points) for points in found]

    def value_at(self, place: Array | float) -> Array:
        low, high = self._range
        return np.asarray(low * (high / low) ** place if self._is_log else low + (high - low) * place)

    def _usual_sizes(self) -> Array:
        """None is tiny beside the others of its sort, or the steps would crawl along that state."""
        live = self.system.live
        sizes = np.abs(np.hstack([self._seeds, self._free])[live]).max(axis=1)
        sizes = np.maximum(sizes, 1e-9 * sizes.max())
        is_infected = np.isin(live, self.system.infected)
        sizes[is_infected] = np.maximum(sizes[is_infected], 0.02 * sizes[is_infected].max())
        return sizes

    def _conserved_totals(self) -> Array:
        """Each row weighs a point's states into a total that no flow changes."""
        model = self.scenario.model
        names = [model.states[row].name for row in self.system.live]
        changes = np.array([[flow.changes.get(name, 0) for name in names] for flow in model.flows])
        weights = null_space(changes).T * self._scale
        return weights / np.abs(weights).max(axis=1, keepdims=True, initial=1e-300)

    def _parameters(self, places: Array) -> Array:
        values = variation.final_values(self.scenario, {self.name: self.value_at(places)})
        return self.system.parameter_array(values, self.scenario.years)

    def _stable_roots(self) -> tuple[Array, Array]:
        system = self.system
        starts = np.hstack([seeded(system, put_back(system, self._free), share) for share in _SEED_SHARES])
        places = np.repeat(_SEED_PLACES, len(_SEED_SHARES))
        roots = conserving_root(system, np.tile(starts, _SEED_PLACES.size), self._parameters(places), system.live)
        is_found = is_endemic(system, np.where(roots > 1e-9 * self._free.max(), roots, 0.0))
        return roots[:, is_found], places[is_found]

    def _states(self, points: Array) -> Array:
        states = np.zeros((self.system.size, len(points)))
        states[self.system.live] = (points[:, :-1] * self._scale).T
        return states

    def _linearised(self, point: Array) -> tuple[Array, Array]:
        """The scaled equations at a point, and their derivatives. The conserved totals are further rows."""
        system, live, step = self.system, self.system.live, 1e-6
        x = np.repeat(self._states(point[None]), 3, axis=1)
        p = self._parameters(point[-1] + np.array([0, -step, step]))
        slopes = system.derivatives(x, p)[live]
        by_states = system.jacobian(x[:, :1], p[:, :1])[0] * self._scale
        matrix = np.column_stack([by_states, (slopes[:, 2] - slopes[:, 1]) / (2 * step)])
        size = np.maximum(np.abs(matrix).max(axis=1), 1e-300)
        totals = np.column_stack([self._conserved, np.zeros(len(self._conserved))])
        return np.append(slopes[:, 0] / size, np.zeros(len(totals))), np.vstack([matrix / size[:, None], totals])

    def _tangent(self, point: Array, heading: Array) -> Array:
        tangent = np.linalg.svd(self._linearised(point)[1])[2][-1]
        return tangent if tangent @ heading > 0 else -tangent

    def _corrected(self, guess: Array, tangent: Array) -> Array | None:
        """Newton's method, at right angles to the tangent."""
        point = guess
        for _ in range(8):
            residual, matrix = self._linearised(point)
            if not np.isfinite(matrix).all():
                return None
            step = np.linalg.lstsq(np.vstack([matrix, tangent]), -np.append(residual, 0.0))[0]
            point = point + step
            if np.abs(step).max() < 1e-10:
                return point
        return None

    def _follow(self, point: Array, direction: int) -> list[Array]:
        """Until the branch leaves the range, meets the disease-free state, or closes on itself."""
        points: list[Array] = []
        start, step = point, _STEP
        tangent = self._tangent(point, direction * np.eye(point.size)[-1])
        while len(points) < _MOST_POINTS:
            if step < _SHORTEST_STEP:
                return points
            following = self._corrected(point + step * tangent, tangent)
            if following is None or not self._is_inside(following):
                step /= 2
                continue
            turned = self._tangent(following, tangent)
            if turned @ tangent < 0.98 and step > 1e-4:
                step /= 2
                continue
            if turned[-1] * tangent[-1] < 0:
                points.append(self._fold(point, tangent, step))
            point, tangent = following, turned
            step = min(2 * step, _STEP * max(1.0, np.abs(point).max()))
            points.append(point)
            if len(points) > 20 and np.linalg.norm(point - start) < step / 2:
                return points
        raise SolverError(
            f"{self.scenario.name}: a branch of equilibria in {self.name} could not be followed to its end"
        )

    def _is_inside(self, point: Array) -> bool:
        states = self._states(point[None])
        infected = point[:-1][np.isin(self.system.live, self.system.infected)]
        return bool(
            0 <= point[-1] <= 1
            and infected.sum() > 1e-6
            and (states[self.system.infected] >= -1e-12 * self._scale.max()).all()
        )

    def _fold(self, point: Array, tangent: Array, step: float) -> Array:
        """Within one step from `point`, where the branch turns back."""

        def along(length: float) -> Array:
            found = self._corrected(point + length * tangent, tangent)
            return point if found is None else found

        return along(brentq(lambda length: self._tangent(along(length), tangent)[-1], 0, step, xtol=1e-10))

    def _branch(self, points: Array) -> Branch:
        system, places = self.system, points[:, -1]
        states, parameters = self._states(points), self._parameters(places)
        jacobians = system.jacobian(states, parameters)
        is_stable = nothing_grows(jacobians)
        moves = np.diff(places)
        is_fold = np.concatenate([[False], moves[:-1] * moves[1:] < 0, [False]])[: places.size]
        states[np.setdiff1d(np.arange(system.size), system.live)] = np.nan
        return Branch(self.value_at(places), states, parameters, is_stable | is_fold, is_fold)
