"""What the equations say at any one state: the Jacobian's eigenvalues, and the next-generation number."""

from collections.abc import Sequence

import numpy as np

from hivrepro.analysis.equations.linear import eigenvalues, spectral_radius
from hivrepro.analysis.equations.system import Array, System
from hivrepro.analysis.steady.infection_free import put_back
from hivrepro.analysis.steady.threshold import TRACE, next_generation, with_trace

_SINGULAR = 1e-13


def conserved_totals(system: System, x: Array, p: Array) -> Array:
    """For each set: how many sums of the live states no flow changes, whatever the state."""
    scaled, _ = _jacobians_side_by_side(system, x, p)
    return np.sum(np.linalg.svd(scaled, compute_uv=False) < _SINGULAR, axis=1)


def keeps_totals(system: System, x: Array, start: Array, p: Array) -> Array:
    """For each set: whether every conserved total is the same at `x` as at `start`."""
    scaled, row_sizes = _jacobians_side_by_side(system, start, p)
    vectors, values, _ = np.linalg.svd(scaled, full_matrices=False)
    weights = vectors / row_sizes * (values < _SINGULAR)[:, None, :]
    moved = np.einsum("nik,in->nk", weights, (x - start)[system.live])
    size = np.einsum("nik,in->nk", np.abs(weights), np.abs(start[system.live]) + np.abs(x[system.live]))
    return np.all(np.abs(moved) <= 1e-7 * size, axis=1)


def _jacobians_side_by_side(system: System, x: Array, p: Array) -> tuple[Array, Array]:
    """Those at a few random states of the size of `x`, with each row scaled to 1; and the rows' own sizes."""
    random = np.random.default_rng(0)
    size = np.nan_to_num(np.abs(x)).max(axis=0)
    size = np.where(size > 0, size, 1.0)
    somewhere = [size * random.uniform(0.1, 1, (system.size, 1)) for _ in range(3)]
    stacked = np.nan_to_num(np.concatenate([system.jacobian(state, p) for state in somewhere], axis=2))
    row_sizes = np.abs(stacked).max(axis=2, keepdims=True)
    row_sizes = np.where(row_sizes > 0, row_sizes, 1.0)
    return stacked / row_sizes, row_sizes


def spectrum(system: System, x: Array, p: Array) -> Array:
    """A row for each set, by falling real part. The zeros of conserved totals are left out, so it may end in NaN."""
    x, p = _side_by_side(x, p)
    values = eigenvalues(system.jacobian(with_trace(system, x), p))
    rank_by_size = np.abs(values).argsort(axis=1).argsort(axis=1)
    values[rank_by_size < conserved_totals(system, x, p)[:, None]] = complex(np.nan, np.nan)
    return np.take_along_axis(values, np.argsort(-values.real, axis=1), axis=1)


@np.errstate(all="ignore")
def reproduction_number(system: System, x: Array, p: Array, names: Sequence[str]) -> Array:
    """The spectral radius of F V⁻¹ among these infected states, with each flow taken per head as it is at `x`.

    It is R0 at the disease-free state, R0 S / N in the SIR model, and 1 at an endemic equilibrium.
    """
    x, p = _side_by_side(x, p)
    has_a_state = np.isfinite(x[system.live]).all(axis=0)
    rows = system.rows_of(names)
    x = with_trace(system, np.nan_to_num(x), rows)
    rates = system.rates(x, p)
    infectiousness = _rates_for_each_of_a_few(system, x, p, names)

    F = np.zeros((x.shape[1], len(names), len(names)))
    V = np.zeros(F.shape)
    for number, flow in enumerate(system.model.flows):
        weights = infectiousness[:, number]
        if flow.source in names and not flow.takes_back:
            weights = np.array([[name == flow.source] for name in names], dtype=float)
        used = np.array([[name in system.model.used_in_rate[flow.name]] for name in names], dtype=float)
        if flow.takes_back:  # It is laid to those who cause the infections that it lessens.
            lessened = [other.infection and other.target in flow.changes for other in system.model.flows]
            weights = np.where(weights.any(axis=0), weights, used * infectiousness[:, lessened].sum(axis=1))
        weights = np.where(weights.any(axis=0), weights, used)
        per_head = np.where(weights != 0, weights * rates[number] / (weights * x[rows]).sum(axis=0), 0.0).T

        is_new = flow.infection or (flow.source in system.model.infected and flow.source not in names)
        for row, name in enumerate(names):
            change = flow.changes.get(name, 0)
            if (change > 0 and is_new) or flow.takes_back:
                F[:, row] += change * per_head
            elif change:
                V[:, row] -= change * per_head
    return np.where(has_a_state, spectral_radius(next_generation(F, V)), np.nan)


def _rates_for_each_of_a_few(system: System, x: Array, p: Array, names: Sequence[str]) -> Array:
    """By infected state, flow and set: the rate that one person causes, were all others back among the susceptible."""
    without = put_back(system, x, names)
    before = np.nan_to_num(system.rates(without, p))
    traced = [system.rates(with_trace(system, without, np.array([row])), p) for row in system.rows_of(names)]
    per_head = np.nan_to_num(np.array(traced) - before) / TRACE
    return np.where(np.abs(per_head) > TRACE**0.5, per_head, 0.0)


def _side_by_side(x: Array, p: Array) -> tuple[Array, Array]:
    columns = max(x.shape[1], p.shape[1])
    return np.broadcast_to(x, (len(x), columns)), np.broadcast_to(p, (len(p), columns))
