"""Closed forms of Kaur, Ghosh & Bhatia (2014), sections 3.2 and 3.3, in its letters.

The groups are men (m, 1), other women (f, 2) and sex workers (fs, 3). L1 to L3 stand for the Λ's.
"""

from operator import itemgetter
from typing import Any

import numpy as np

from hivrepro.audit.closed_forms import Rounding, rounded
from hivrepro.model.model import Values

_recruitment = itemgetter("Lambda1", "Lambda2", "Lambda3")

_transmission = itemgetter("beta1", "beta2", "beta3", "beta4")

_progression = itemgetter("b1", "b2", "b3")


def exit_rates(p: Values, rounding: Rounding | None = None) -> tuple[Any, ...]:
    """x, y and z: the rates at which men, other women and sex workers leave the HIV-infected stage."""
    return tuple(rounded(b + p["mu"], "exit_rates", rounding) for b in _progression(p))


def disease_free(p: Values) -> dict[str, Any]:
    L1, L2, L3 = _recruitment(p)
    mu = p["mu"]
    return {"S_m": L1 / mu, "S_f": L2 / mu, "S_fs": L3 / mu}


def r0_squared(p: Values, rounding: Rounding | None = None) -> Any:
    L1, L2, L3 = _recruitment(p)
    beta1, beta2, beta3, beta4 = _transmission(p)
    x, y, z = exit_rates(p, rounding)
    by_other_women = L2 * beta1 * beta3 * z
    by_sex_workers = L3 * beta2 * beta4 * y
    return L1 * (by_other_women + by_sex_workers) / (p["mu"] ** 2 * x * y * z)


def quadratic(p: Values) -> tuple[Any, Any, Any]:
    """D1, D2 (its first form) and D3 of the quadratic for I_m at E1."""
    L1, L2, L3 = _recruitment(p)
    beta1, beta2, beta3, beta4 = _transmission(p)
    mu = p["mu"]
    x, y, z = exit_rates(p)

    D1 = (L2 * beta1 * z + L3 * beta2 * y + mu * y * z) * beta3 * beta4 * x
    D2 = (
        -L1 * L3 * beta2 * beta3 * beta4 * y
        - L1 * L2 * beta1 * beta3 * beta4 * z
        + L2 * beta1 * beta3 * mu * x * z
        + L3 * beta2 * beta4 * mu * x * y
        + mu**2 * (beta3 + beta4) * x * y * z
    )
    D3 = mu**3 * x * y * z * (1 - r0_squared(p))
    return D1, D2, D3


def second_form_of_d2(p: Values, corrected: bool = False) -> Any:
    """The bracket is printed with Λ3 β2 β4. `corrected` reads Λ3 β2 β3 there."""
    L1, L2, L3 = _recruitment(p)
    beta1, beta2, beta3, beta4 = _transmission(p)
    mu = p["mu"]
    x, y, z = exit_rates(p)

    in_question = beta3 if corrected else beta4
    routes = L2 * beta1 * beta3 * z + L3 * beta2 * in_question * y
    bracket = 1 - L1 * routes / (mu**2 * x * y * z)
    return (
        mu**2 * beta4 * x * y * z * bracket
        + mu * beta3 * x * (mu * y * z + L2 * beta1 * z)
        + L3 * mu * beta2 * beta4 * x * y
    )


def endemic_given(p: Values, I_m: Any) -> dict[str, Any]:
    """E1 in terms of its infected men."""
    L1, L2, L3 = _recruitment(p)
    _, _, beta3, beta4 = _transmission(p)
    b1, b2, b3 = _progression(p)
    mu = p["mu"]
    x, y, z = exit_rates(p)

    S_f = L2 / (beta3 * I_m + mu)
    S_fs = L3 / (beta4 * I_m + mu)
    I_f = S_f * beta3 * I_m / y
    I_fs = S_fs * beta4 * I_m / z
    exit_from_aids = mu + p["d"]
    return {
        "S_m": (L1 - x * I_m) / mu,
        "S_f": S_f,
        "S_fs": S_fs,
        "I_m": I_m,
        "I_f": I_f,
        "I_fs": I_fs,
        "A_m": b1 * I_m / exit_from_aids,
        "A_f": b2 * I_f / exit_from_aids,
        "A_fs": b3 * I_fs / exit_from_aids,
    }


def closed_forms(p: Values, rounding: Rounding | None = None) -> dict[str, Any]:
    D1, D2, D3 = quadratic(p)
    discriminant = np.abs(D2**2 - 4 * D1 * D3)  # Wherever its root is used, it is positive anyway.
    larger_root = (-D2 + np.sqrt(discriminant)) / (2 * D1)
    I_m = np.where(D3 < 0, larger_root, 0.0)
    return {
        "R0": np.sqrt(r0_squared(p, rounding)),
        **{f"disease_free.{name}": size for name, size in disease_free(p).items()},
        **{f"equilibrium.{name}": size for name, size in endemic_given(p, I_m).items()},
    }
