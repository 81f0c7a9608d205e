"""Closed forms of Kaur, Ghosh & Bhatia (2014), sections 3.2 and 3.3."""

from typing import Any

import numpy as np

from hivrepro.audit.closed_forms import Rounding, rounded
from hivrepro.model.model import Values


def exit_rates(p: Values, rounding: Rounding | None = None) -> tuple[Any, ...]:
    """x, y and z: the rates at which men, other women and sex workers leave the HIV-infected stage."""
    return tuple(rounded(p[f"b{i}"] + p["mu"], "exit_rates", rounding) for i in (1, 2, 3))


def disease_free(p: Values) -> dict[str, Any]:
    return {"S_m": p["Lambda1"] / p["mu"], "S_f": p["Lambda2"] / p["mu"], "S_fs": p["Lambda3"] / p["mu"]}


def r0_squared(p: Values, rounding: Rounding | None = None) -> Any:
    x, y, z = exit_rates(p, rounding)
    routes = p["Lambda2"] * p["beta1"] * p["beta3"] * z + p["Lambda3"] * p["beta2"] * p["beta4"] * y
    return p["Lambda1"] * routes / (p["mu"] ** 2 * x * y * z)


def quadratic(p: Values) -> tuple[Any, Any, Any]:
    """D1, D2 (its first form) and D3 of the quadratic for I_m at E1."""
    L1, L2, L3, b1, b2, b3, b4, mu = _short_names(p)
    x, y, z = exit_rates(p)
    D1 = (L2 * b1 * z + L3 * b2 * y + mu * y * z) * b3 * b4 * x
    D2 = (
        -L1 * L3 * b2 * b3 * b4 * y - L1 * L2 * b1 * b3 * b4 * z
        + L2 * b1 * b3 * mu * x * z + L3 * b2 * b4 * mu * x * y + mu**2 * (b3 + b4) * x * y * z
    )  # fmt: skip
    return D1, D2, mu**3 * x * y * z * (1 - r0_squared(p))


def second_form_of_d2(p: Values, corrected: bool = False) -> Any:
    """The bracket is printed with Λ3 β2 β4. `corrected` reads Λ3 β2 β3 there."""
    L1, L2, L3, b1, b2, b3, b4, mu = _short_names(p)
    x, y, z = exit_rates(p)
    routes = L2 * b1 * b3 * z + L3 * b2 * (b3 if corrected else b4) * y
    threshold = mu**2 * b4 * x * y * z * (1 - L1 * routes / (mu**2 * x * y * z))
    return threshold + mu * b3 * x * (mu * y * z + L2 * b1 * z) + L3 * mu * b2 * b4 * x * y


def endemic_given(p: Values, I_m: Any) -> dict[str, Any]:
    """E1 in terms of its infected men."""
    L1, L2, L3, _, _, b3, b4, mu = _short_names(p)
    x, y, z = exit_rates(p)
    S_f, S_fs = L2 / (b3 * I_m + mu), L3 / (b4 * I_m + mu)
    infected = {"m": I_m, "f": S_f * b3 * I_m / y, "fs": S_fs * b4 * I_m / z}
    return {
        "S_m": (L1 - x * I_m) / mu,
        "S_f": S_f,
        "S_fs": S_fs,
        **{f"I_{group}": size for group, size in infected.items()},
        **{f"A_{g}": p[f"b{i}"] * size / (mu + p["d"]) for i, (g, size) in enumerate(infected.items(), 1)},
    }


def closed_forms(p: Values, rounding: Rounding | None = None) -> dict[str, Any]:
    D1, D2, D3 = quadratic(p)
    I_m = np.where(D3 < 0, (-D2 + np.sqrt(np.abs(D2**2 - 4 * D1 * D3))) / (2 * D1), 0.0)
    return {
        "R0": np.sqrt(r0_squared(p, rounding)),
        **{f"disease_free.{name}": size for name, size in disease_free(p).items()},
        **{f"equilibrium.{name}": size for name, size in endemic_given(p, I_m).items()},
    }


def _short_names(p: Values) -> list[Any]:
    """The Λ's, the β's and μ."""
    return [p[name] for name in ("Lambda1", "Lambda2", "Lambda3", "beta1", "beta2", "beta3", "beta4", "mu")]
