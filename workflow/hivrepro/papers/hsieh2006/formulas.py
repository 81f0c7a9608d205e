"""Closed forms of Hsieh & Wang (2006): eq (9), R1, R2 and Theorem 3.1."""

from typing import Any, NamedTuple

import numpy as np

from hivrepro.audit.closed_forms import Rounding, choose
from hivrepro.model.model import Values
from hivrepro.papers.hsieh2004 import formulas as hsieh2004

RANKING_OF_GROUPS = ("f2", "m1", "m2", "f1")
"""The order of targets that the paper concludes from Table 3, best first."""


class Terms(NamedTuple):
    """The cycles of length 2 (x, y, z, w) and of length 4 (m, n)."""

    x: Any
    y: Any
    z: Any
    w: Any
    m: Any
    n: Any

    @property
    def pairs(self) -> Any:
        return self.x + self.y + self.z + self.w

    @property
    def R1_squared(self) -> Any:
        return self.pairs + self.m + self.n - self.x * self.y - self.z * self.w

    @property
    def R2_squared(self) -> Any:
        return self.pairs / 2

    @property
    def discriminant(self) -> Any:
        return self.pairs**2 - 4 * self.x * self.y - 4 * self.z * self.w + 4 * self.m + 4 * self.n


def terms(Rf: dict[int, Any], Rm: dict[int, Any], moving: Any, staying: Any, above: Any) -> Terms:
    """Case (i) where `above`, case (ii) elsewhere.

    An infected sex worker in the group that is being left moves at rate `moving` or is removed at rate
    `staying`, so her factor is a weighted mean of both groups' factors.
    """

    def mixed(own: int, other: int) -> Any:
        return (Rf[other] * moving + Rf[own] * staying) / (staying + moving)

    f11 = choose(above, Rf[11], mixed(11, 12))
    f21 = choose(above, Rf[21], mixed(21, 22))
    f12 = choose(above, mixed(12, 11), Rf[12])
    f22 = choose(above, mixed(22, 21), Rf[22])
    return Terms(
        x=Rm[11] * f11,
        y=Rm[22] * f22,
        z=Rm[12] * f12,
        w=Rm[21] * f21,
        m=Rm[11] * f12 * Rm[22] * f21,
        n=Rm[21] * f11 * Rm[12] * f22,
    )


def terms_of(p: Values, rounding: Rounding | None = None, above: bool | None = None) -> Terms:
    state = hsieh2004.disease_free(p, rounding, above)
    Rf, Rm = hsieh2004.factors(p, state, rounding)
    return terms(Rf, Rm, p["gammabar_f"] * state.squared_gap, p["mubar_f"], state.above)


def theorem_case(t: Terms) -> Any:
    """The case of Theorem 3.1, where 0 is a negative R1². Case 2 alone is stable."""
    return np.select([t.R1_squared < 0, t.R1_squared > 1, t.R2_squared < 1], [0, 1, 2], 3)


@np.errstate(invalid="ignore")
def closed_forms(p: Values, rounding: Rounding | None = None) -> dict[str, Any]:
    state = hsieh2004.disease_free(p, rounding)
    t = terms_of(p, rounding)
    return {
        **{f"disease_free.{name}": size for name, size in state.sizes.items()},
        "N_m": state.N_m,
        "N_f": state.N_f,
        "R0": np.sqrt((t.pairs + np.sqrt(t.discriminant)) / 2),
        "R1": np.sqrt(t.R1_squared),
        "R2": np.sqrt(t.R2_squared),
        "switch_case": np.where(state.above, "case (i)", "case (ii)"),
        "theorem_case": np.take(["negative R1²", "case (1)", "case (2)", "case (3)"], theorem_case(t)),
    }
