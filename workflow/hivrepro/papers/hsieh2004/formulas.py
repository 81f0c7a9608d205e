"""Closed forms of Hsieh & Chen (2004), in its letters. As there, retirement and pairing are part of the μ's.

M and m stand for clients, and F and f for sex workers; 1 for low activity, and 2 for high. A bar marks the infected.
"""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from hivrepro.audit.closed_forms import Rounding, choose, rounded
from hivrepro.model.model import Values

LEVELS = (1, 2)
NO_BEHAVIOUR_CHANGE = dict.fromkeys(("gamma_f", "gammabar_f", "gamma_m", "gammabar_m"), 0)
REGIONS = ("I", "II", "III", "IV")


@dataclass(frozen=True)
class DiseaseFree:
    """Eqs (13)-(19). `share` is f(φ), `above` whether it reaches θ, and `squared_gap` is (f(φ) - θ)²."""

    sizes: dict[str, Any]
    N_m: Any
    N_f: Any
    share: Any
    above: Any
    squared_gap: Any


def disease_free(p: Values, rounding: Rounding | None = None, above: bool | None = None) -> DiseaseFree:
    """`above` names the side of the switch, for symbols, which cannot be compared."""
    phi = p["phi"]
    theta = p["theta"]
    M1 = phi * p["delta"] / p["mu_m"]
    M2 = (1 - phi) * p["delta"] / p["mu_m"]
    N_m = p["c_m1"] * M1 + p["c_m2"] * M2

    share = rounded(p["c_m1"] * M1 / N_m, "share", rounding)
    side = share >= theta if above is None else above
    squared_gap = rounded((share - theta) ** 2, "squared_gap", rounding)

    # Sex workers move out of the group whose share of the recruits is larger than its share of the demand.
    all_workers = p["alpha"] * N_m / p["mu_f"]
    recruits_of_that_group = choose(side, 1 - theta, theta) * p["alpha"] * N_m
    in_that_group = recruits_of_that_group / (p["gamma_f"] * squared_gap + p["mu_f"])
    F1 = choose(side, all_workers - in_that_group, in_that_group)
    F2 = all_workers - F1

    exact = {"F1": F1, "F2": F2, "M1": M1, "M2": M2}
    sizes = {name: rounded(size, "sizes", rounding) for name, size in exact.items()}
    N_f = p["c_f1"] * sizes["F1"] + p["c_f2"] * sizes["F2"]
    return DiseaseFree(sizes, N_m, N_f, share, side, squared_gap)


def factors(p: Values, state: DiseaseFree, rounding: Rounding | None = None) -> tuple[dict[int, Any], dict[int, Any]]:
    """R²_fkl and R²_mkl of section 4, keyed 11, 12, 21 and 22: clients' group k, sex workers' group l (here j)."""
    Rf = {}
    Rm = {}
    for k, j in product(LEVELS, LEVELS):
        preference = p[f"p{k}{j}"]
        to_clients = p[f"cbar_f{j}"] * p[f"beta_f{j}{k}"] * p[f"c_m{k}"] * state.sizes[f"M{k}"]
        to_workers = p[f"cbar_m{k}"] * p[f"beta_m{k}{j}"] * p[f"c_f{j}"] * state.sizes[f"F{j}"]
        of_a_worker = preference * to_clients / (p["mubar_f"] * state.N_m)
        of_a_client = preference * to_workers / (p["mubar_m"] * state.N_f)
        Rf[10 * k + j] = rounded(of_a_worker, "factors", rounding)
        Rm[10 * k + j] = rounded(of_a_client, "factors", rounding)
    return Rf, Rm


def equation_28(Rf: dict[int, Any], Rm: dict[int, Any]) -> Any:
    """What the paper calls R0² for preferred mixing without behaviour change."""
    return (
        Rm[12] * Rf[12] + Rm[21] * Rf[21] + Rm[11] * Rf[11] + Rm[22] * Rf[22]
        + Rf[11] * Rm[12] * Rf[22] * Rm[21] + Rf[21] * Rm[11] * Rf[12] * Rm[22]
        - Rf[11] * Rm[11] * Rf[22] * Rm[22] - Rf[21] * Rm[12] * Rf[12] * Rm[21]
    )  # fmt: skip


def equation_28_at(p: Values) -> Any:
    return equation_28(*factors(p, disease_free(p)))


def restricted_squares(p: Values, state: DiseaseFree, rounding: Rounding | None = None) -> tuple[Any, Any, Any, Any]:
    """R1² to R4² of section 5."""
    Rf, Rm = factors(p, state, rounding)
    low = Rf[11] * Rm[11]
    high = Rf[22] * Rm[22]
    moving = p["gammabar_f"] * state.squared_gap / p["mubar_f"]
    return low, high - moving, low - moving, high


def boundary(p: Values) -> tuple[Any, Any]:
    """θ̄ and φ̄, where the two cycles are equal on the line f(φ) = θ.

    On that line nobody moves, so the cycles are θ² and (1 - θ)² times a weight each.
    """
    low = np.sqrt(_weight_of_cycle(p, 1))
    high = np.sqrt(_weight_of_cycle(p, 2))
    theta_bar = high / (low + high)
    phi_bar = theta_bar * p["c_m2"] / (theta_bar * p["c_m2"] + (1 - theta_bar) * p["c_m1"])
    return theta_bar, phi_bar


def _weight_of_cycle(p: Values, k: int) -> Any:
    weight = p[f"p{k}{k}"] ** 2
    for name in (f"cbar_f{k}", f"beta_f{k}{k}", f"cbar_m{k}", f"beta_m{k}{k}", f"c_f{k}"):
        weight = weight * p[name]
    return weight


def region(p: Values) -> Any:
    """The region of Fig 9, as a position in REGIONS."""
    _, phi_bar = boundary(p)
    is_left = p["phi"] < phi_bar
    first_or_second = np.where(is_left, 1, 0)
    third_or_fourth = np.where(is_left, 3, 2)
    return np.where(disease_free(p).above, first_or_second, third_or_fourth)


def spectral_cycles(p: Values) -> tuple[Any, Any]:
    """The low- and high-activity cycles' own spectral radii, of which R0 is the larger (not in the paper)."""
    state = disease_free(p)
    low, _, _, high = restricted_squares(p, state)
    staying = p["mubar_f"] / (p["mubar_f"] + p["gammabar_f"] * state.squared_gap)
    low = choose(state.above, low, low * staying)
    high = choose(state.above, high * staying, high)
    return np.sqrt(low), np.sqrt(high)


def picks_smaller_cycle(p: Values) -> Any:
    """Where the rule of Fig 9, which looks at φ̄ alone, names the cycle that does not set R0."""
    _, phi_bar = boundary(p)
    picks_high = p["phi"] < phi_bar
    low, high = spectral_cycles(p)
    return picks_high != (high > low)


@np.errstate(invalid="ignore")
def closed_forms(p: Values, rounding: Rounding | None = None) -> dict[str, Any]:
    state = disease_free(p, rounding)
    theta_bar, phi_bar = boundary(p)
    numbers = [np.sqrt(square) for square in restricted_squares(p, state, rounding)]
    where = region(p)
    return {
        **{f"disease_free.{name}": size for name, size in state.sizes.items()},
        **{f"R{i}": number for i, number in enumerate(numbers, 1)},
        "R0": np.choose(where, numbers),
        "equation_28": np.sqrt(equation_28(*factors(p, state, rounding))),
        "f_phi": state.share,
        "theta_bar": theta_bar,
        "phi_bar": phi_bar,
        "region": np.take(REGIONS, where),
    }
