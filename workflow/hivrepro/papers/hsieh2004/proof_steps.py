"""What the checks of both Hsieh papers share."""

from dataclasses import replace
from functools import cache
from typing import Any

import sympy

from hivrepro.analysis.sweeps.ranges import Ranges
from hivrepro.audit.statements import by_code
from hivrepro.audit.statements.algebra import Algebra
from hivrepro.model.formula import Formula
from hivrepro.model.model import Model
from hivrepro.papers.hsieh2004.formulas import DiseaseFree

SIDES = (True, False)
"""Each branch of the switch, by whether f(φ) ≥ θ on it."""


def wide_ranges(trial: by_code.Trial, restricted: bool = False) -> Ranges:
    """Rates and β's within a factor of 3 of the printed ones, and almost any θ, φ and preference."""
    ranges = by_code.around(trial.scenario("hsieh2004/fig10"), 3)
    fractions = ["theta", "phi"]
    if not restricted:
        fractions += ["p11", "p22"]
    return replace(ranges, between=dict.fromkeys(fractions, (0.02, 0.98)), one_minus={"p12": "p11", "p21": "p22"})


def both_sexes(low: float, unlike: float, high: float) -> dict[str, float]:
    """The β's between two low-activity groups, unlike groups, and two high-activity ones."""
    betas: dict[str, float] = {}
    for sex in "fm":
        betas |= {f"beta_{sex}11": low, f"beta_{sex}12": unlike, f"beta_{sex}21": unlike, f"beta_{sex}22": high}
    return betas


def misprinted(model: Model, name: str, value: Formula) -> Model:
    """The model with one definition as a paper prints it."""
    definitions = []
    for definition in model.definitions:
        if definition.name == name:
            definition = replace(definition, value=value)
        definitions.append(definition)
    return replace(model, definitions=tuple(definitions))


@cache
def linearised(algebra: Algebra, branch: bool) -> tuple[Any, Any, DiseaseFree]:
    """F, V and the state they are taken at, with N_m, N_f and (f(φ) - θ)² as symbols of their own."""
    p = algebra.symbols
    N_m, N_f, squared_gap = sympy.symbols("N_m N_f squared_gap")
    contacts_of_clients = p["c_m1"] * p["M1"] + p["c_m2"] * p["M2"]
    contacts_of_workers = p["c_f1"] * p["F1"] + p["c_f2"] * p["F2"]
    share = p["c_m1"] * p["M1"] / N_m

    def abbreviated(matrix: Any) -> Any:
        with_totals = matrix.xreplace({contacts_of_clients: N_m, contacts_of_workers: N_f})
        return with_totals.xreplace({(share - p["theta"]) ** 2: squared_gap})

    F, V = algebra.transfers(branch)
    sizes = {name: p[name] for name in ("F1", "F2", "M1", "M2")}
    return abbreviated(F), abbreviated(V), DiseaseFree(sizes, N_m, N_f, share, branch, squared_gap)


def two_generations(F: Any, V: Any) -> tuple[list[Any], Any]:
    """The diagonal blocks of F V⁻¹, which are zero, and the product of the other two.

    The eigenvalues of F V⁻¹ are then plus and minus the square roots of that 2 × 2 product's.
    """
    K = F * V.inv(method="LU")
    return [*K[:2, :2], *K[2:, 2:]], K[:2, 2:] * K[2:, :2]


def determinant(two_by_two: Any) -> Any:
    a, b, c, d = two_by_two
    return a * d - b * c
