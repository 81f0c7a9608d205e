"""Stacked linear algebra in which one bad matrix gives NaN for its own set and spoils no other."""

from contextlib import suppress

import numpy as np

from hivrepro.analysis.equations.system import Array

NEUTRAL = 1e-9
"""An eigenvalue counts as zero below this share of the fastest rate."""
_SQUARINGS = 13


def solve_each(matrices: Array, right: Array) -> Array:
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        solved = np.full(right.shape, np.nan)
        for i, matrix in enumerate(matrices):
            with suppress(np.linalg.LinAlgError):
                solved[i] = np.linalg.solve(matrix, right[i])
        return solved


def eliminate(matrices: Array, right: Array) -> Array:
    """Solve small systems by Gaussian elimination, with the sets along the last axis. It overwrites both arguments.

    Across many sets this is several times quicker than LAPACK. It does not pivot, so its result must be checked.
    """
    size = len(matrices)
    for pivot in range(size - 1):
        after = pivot + 1
        ratios = matrices[after:, pivot] / matrices[pivot, pivot]
        for offset in np.flatnonzero(ratios.any(axis=1)).tolist():  # Most entries of a model's Jacobian are zero.
            row = after + offset
            matrices[row, after:] -= ratios[offset] * matrices[pivot, after:]
            right[row] -= ratios[offset] * right[pivot]

    for row in reversed(range(size)):
        right[row] /= matrices[row, row]
        right[:row] -= matrices[:row, row] * right[row]
    return right


def eigenvalues(matrices: Array) -> Array:
    values = np.full(matrices.shape[:2], np.nan, dtype=complex)
    finite = np.isfinite(matrices).all(axis=(1, 2))
    values[finite] = np.linalg.eigvals(matrices[finite])
    return values


def nothing_grows(jacobians: Array, margin: float = NEUTRAL) -> Array:
    """Whether each state is stable.

    A conserved total gives an eigenvalue of zero, so one up to `margin` times the fastest rate counts as stable.
    """
    leading = eigenvalues(jacobians).real.max(axis=1)
    fastest = np.abs(jacobians).max(axis=(1, 2))
    return leading <= margin * fastest


def spectral_radius(matrices: Array) -> Array:
    """The largest modulus among each matrix's eigenvalues; NaN for an empty matrix, or one that is not finite."""
    # States that no new infection enters give empty rows, which add only zeros to the eigenvalues.
    entered = np.flatnonzero(np.nan_to_num(matrices).any(axis=(0, 2)))
    reduced = matrices[:, entered][:, :, entered]
    radius = np.abs(eigenvalues(reduced)).max(axis=1, initial=0.0)

    is_finite = np.isfinite(matrices).all(axis=(1, 2))
    has_entries = matrices.shape[1] > 0
    return np.where(is_finite & has_entries, radius, np.nan)


def decays(matrices: Array, margin: Array | float) -> Array:
    """Whether all eigenvalues of each matrix J have a real part below `margin`.

    If some power of I + hJ has a norm below 1, then |1 + hλ| < 1 for every eigenvalue λ, so Re λ < 0. A few
    squarings prove that for most sets, at a fraction of the eigenvalues' cost; the rest get their eigenvalues.
    """
    size = matrices.shape[1]
    with np.errstate(all="ignore"):
        fastest = np.abs(matrices.diagonal(axis1=1, axis2=2)).max(axis=1)
        h = 0.5 / fastest
        power = np.ascontiguousarray(h[:, None, None] * matrices) + np.eye(size)
        for _ in range(_SQUARINGS):
            power = power @ power
        squared_norm = np.einsum("nij,nij->n", power, power)  # Frobenius's.
        is_decaying = squared_norm < 0.5

    unproved = ~is_decaying
    leading = eigenvalues(matrices[unproved]).real.max(axis=1)
    margins = np.broadcast_to(margin, unproved.shape)
    is_decaying[unproved] = leading < margins[unproved]
    return is_decaying
