"""Stacked linear algebra in which one bad matrix gives NaN for its own set and spoils no other."""

from contextlib import suppress

import numpy as np

from hivrepro.analysis.system import Array


def solve_each(matrices: Array, right: Array) -> Array:
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        solved = np.full(right.shape, np.nan)
        for i, matrix in enumerate(matrices):
            with suppress(np.linalg.LinAlgError):
                solved[i] = np.linalg.solve(matrix, right[i])
        return solved


def eigenvalues(matrices: Array) -> Array:
    values = np.full(matrices.shape[:2], np.nan, dtype=complex)
    finite = np.isfinite(matrices).all(axis=(1, 2))
    values[finite] = np.linalg.eigvals(matrices[finite])
    return values
