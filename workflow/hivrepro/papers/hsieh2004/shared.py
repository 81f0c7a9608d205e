"""What the checks of both Hsieh papers share."""

from dataclasses import replace
from functools import cache
from typing import Any

import sympy

from hivrepro.analysis.sweeps.sampling import Ranges
from hivrepro.audit.statements import evidence
from hivrepro.audit.statements.algebra import Algebra
from hivrepro.model.formula import Formula
from hivrepro.model.model import Model
from hivrepro.papers.hsieh2004.formulas import DiseaseFree

SIDES = (True, False)
"""Each branch of the switch, by whether f(φ) ≥ θ on it."""


def wide_ranges(trial: evidence.Trial, restricted: bool = False) -> Ranges:
    """Rates and β's within a factor of 3 of the printed ones, and almost any θ, φ and preference."""
    ranges = evidence.around(trial.project.scenario("hsieh2004/fig10"), 3)
    fractions = dict.fromkeys(("theta", "phi") if restricted else ("theta", "phi", "p11", "p22"), (0.02, 0.98))
    return replace(ranges, between=fractions, one_minus={"p12": "p11", "p21": "p22"})


def both_sexes(low: float, unlike: float, high: float) -> dict[str, float]:
    """The β's between two low-activity groups, unlike groups, and two high-activity ones."""
    indices = {"11": low, "12": unlike, "21": unlike, "22": high}
    return {f"beta_{sex}{index}": value for sex in "fm" for index, value in indices.items()}


def misprinted(model: Model, definition: str, value: Formula) -> Model:
    """The model with one definition as a paper prints it."""
    return replace(
        model, definitions=tuple(replace(d, value=value) if d.name == definition else d for d in model.definitions)
    )


@cache
def linearised(algebra: Algebra, branch: bool) -> tuple[Any, Any, DiseaseFree]:
    """F, V and the state they are taken at, with N_m, N_f and (f(φ) - θ)² as symbols of their own."""
    p = algebra.symbols
    N_m, N_f, squared_gap = sympy.symbols("N_m N_f squared_gap")
    sums = {p["c_m1"] * p["M1"] + p["c_m2"] * p["M2"]: N_m, p["c_f1"] * p["F1"] + p["c_f2"] * p["F2"]: N_f}
    share = p["c_m1"] * p["M1"] / N_m
    F, V = (m.xreplace(sums).xreplace({(share - p["theta"]) ** 2: squared_gap}) for m in algebra.transfers(branch))
    sizes = {name: p[name] for name in ("F1", "F2", "M1", "M2")}
    return F, V, DiseaseFree(sizes, N_m, N_f, share, branch, squared_gap)


def two_generations(F: Any, V: Any) -> tuple[list[Any], Any]:
    """The diagonal blocks of F V⁻¹, which are zero, and the product of the other two.

    The eigenvalues of F V⁻¹ are then plus and minus the square roots of that 2 × 2 product's.
    """
    K = F * V.inv(method="LU")
    return [*K[:2, :2], *K[2:, 2:]], K[:2, 2:] * K[2:, :2]


def determinant(two_by_two: Any) -> Any:
    return two_by_two[0, 0] * two_by_two[1, 1] - two_by_two[0, 1] * two_by_two[1, 0]
