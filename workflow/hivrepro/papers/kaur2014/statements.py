"""The formulas and theorems of Kaur, Ghosh & Bhatia (2014)."""

from functools import cache
from typing import Any

import sympy

from hivrepro.analysis.equilibria import Equilibria
from hivrepro.audit.evidence import (
    Result,
    Trial,
    around,
    at,
    derivatives,
    proved,
    refuted,
    symbols,
    tested,
    transfers,
    vanishes,
)
from hivrepro.model.model import scaled
from hivrepro.models.kaur import GROUPS, KAUR
from hivrepro.papers.kaur2014 import formulas as paper


def boundedness(trial: Trial) -> Result:
    p, slopes = symbols(KAUR), derivatives(KAUR)
    recruited, with_aids = sum(p[f"Lambda{i}"] for i in (1, 2, 3)), sum(p[f"A_{group}"] for group in GROUPS)
    zeros = [sum(slopes.values()) - (recruited - p["mu"] * sum(p[name] for name in KAUR.state) - p["d"] * with_aids)]
    zeros += [_negative_terms(at(KAUR, slope, {name: 0})) for name, slope in slopes.items()]
    return proved(zeros, "N′ = Λ − μN − d (A_m + A_f + A_fs), and no state at zero has a negative slope.")


def r0(trial: Trial) -> Result:
    (F, V), x = _at_e0(), sympy.Symbol("x")
    polynomial = (x * sympy.eye(6) - F * V.inv(method="LU")).det(method="berkowitz")
    return proved(
        [polynomial - x**4 * (x**2 - paper.r0_squared(symbols(KAUR)))], "the eigenvalues of F V⁻¹ are ±R0 and 0."
    )


def d1(trial: Trial) -> Result:
    return _coefficient(0)


def d2_first_form(trial: Trial) -> Result:
    return _coefficient(1)


def d3(trial: Trial) -> Result:
    return _coefficient(2)


def d2_second_form(trial: Trial) -> Result:
    p, values = symbols(KAUR), trial.parameters("kaur2014/fig02")
    missing = sympy.factor(paper.quadratic(p)[1] - paper.second_form_of_d2(p))
    what = (
        f"for the parameters of Fig 2 the forms give {paper.quadratic(values)[1]:.4g} and "
        f"{paper.second_form_of_d2(values):.4g}. The first minus the second is {str(missing).replace('*', ' · ')}."
    )
    return refuted(not vanishes(missing), what)


def routh_hurwitz(trial: Trial) -> Result:
    p, (F, V), root = symbols(KAUR), _at_e0(), sympy.Symbol("root")
    x, y, z = paper.exit_rates(p)
    P = p["beta1"] * p["beta3"] * p["Lambda1"] * p["Lambda2"] / p["mu"] ** 2
    Q = p["beta2"] * p["beta4"] * p["Lambda1"] * p["Lambda3"] / p["mu"] ** 2
    below = 1 - paper.r0_squared(p)
    a1, a2, a3 = x + y + z, x * y + y * z + z * x - P - Q, x * y * z * below
    cubic = (root * sympy.eye(3) - (F - V)[:3, :3]).det(method="berkowitz")
    printed = (x + y) * (x * (y + z) - P - Q) + y * Q + y * z * (y + z) + z * (x * (y + z) - Q)
    zeros = [
        cubic - (root**3 + a1 * root**2 + a2 * root + a3),
        a1 * a2 - a3 - printed,
        x * (y + z) - P - Q - (x * (y + z) * below + P * z / y + Q * y / z),
    ]
    what = (
        "the cubic and the expansion of a1 a2 − a3 are as printed, and each bracket in it is positive when R0 < 1. "
        "R0 < 1 implies the bracket's sign, which is all the proof needs; the two are not equivalent."
    )
    return proved(zeros, what)


def e0_globally_stable(trial: Trial) -> Result:
    p = trial.draw(around(trial.project.scenario("kaur2014/fig02"), 3), trial.starts, r0=(0.2, 0.97))
    good = trial.arrive(KAUR, p, Equilibria(KAUR, p).disease_free)
    return tested(good, p, "with R0 from 0.2 to 0.97, every run from a random start ends at E0.")


def lyapunov(trial: Trial) -> Result:
    p, names = symbols(KAUR), [f"{stage}_{group}" for stage in "SI" for group in GROUPS]
    e = {name: sympy.Symbol(f"{name}_star") for name in names}
    x1, x2, x3, x4, x5, x6 = (p[name] / e[name] for name in names)
    a, d = p["beta1"] * e["S_m"] * e["I_f"], p["beta2"] * e["S_m"] * e["I_fs"]
    incidence = {"m": a + d, "f": p["beta3"] * e["S_f"] * e["I_m"], "fs": p["beta4"] * e["S_fs"] * e["I_m"]}
    weight = {"m": 1, "f": a / incidence["f"], "fs": d / incidence["fs"]}
    at_e1 = {f"Lambda{i}": incidence[g] + p["mu"] * e[f"S_{g}"] for i, g in enumerate(GROUPS, 1)}
    at_e1 |= {f"b{i}": incidence[g] / e[f"I_{g}"] - p["mu"] for i, g in enumerate(GROUPS, 1)}
    slopes = derivatives(KAUR)
    derivative = sum(weight[name[2:]] * (1 - e[name] / p[name]) * at(KAUR, slopes[name], at_e1) for name in names)
    first, second = (1 / x1, x1 * x5 / x4, x2 * x4 / x5, 1 / x2), (1 / x1, x1 * x6 / x4, x3 * x4 / x6, 1 / x3)
    squares = sum(weight[g] * p["mu"] * (p[f"S_{g}"] - e[f"S_{g}"]) ** 2 / p[f"S_{g}"] for g in GROUPS)
    printed = -squares + a * (4 - sum(first)) + d * (4 - sum(second))
    what = (
        "the derivative is the printed expression. The four terms in each bracket multiply to 1, so by the "
        "inequality of the means neither bracket is positive."
    )
    return proved([derivative - printed, sympy.prod(first) - 1, sympy.prod(second) - 1], what)


def infections_rise_with_beta2(trial: Trial) -> Result:
    p = trial.draw(around(trial.project.scenario("kaur2014/fig03"), 3), r0=(1.05, 10))
    before, after = (Equilibria(KAUR, p), Equilibria(KAUR, scaled(p, ["beta2"], trial.spread(1.01, 10, trial.samples))))
    rises = (after.stable > before.stable)[before.system.infected].all(axis=0)
    return tested(rises, p, "in endemic sets, a larger β2 raised all six infected states at E1.")


def _negative_terms(polynomial: Any) -> Any:
    return sympy.Add(*(term for term in sympy.Add.make_args(sympy.expand(polynomial)) if term.as_coeff_Mul()[0] < 0))


def _at_e0() -> list[Any]:
    return [at(KAUR, matrix, paper.disease_free(symbols(KAUR))) for matrix in transfers(KAUR)]


@cache
def _quadratic_from_the_model() -> tuple[list[Any], list[Any]]:
    """What must vanish for the printed E1 to solve the other equations, and the coefficients that I_m′ = 0 leaves."""
    p = symbols(KAUR)
    I_m, (_, y, z) = p["I_m"], paper.exit_rates(p)
    slopes = {name: at(KAUR, slope, paper.endemic_given(p, I_m)) for name, slope in derivatives(KAUR).items()}
    others = [slopes["S_m"] + slopes["I_m"], *(slope for name, slope in slopes.items() if name not in ("S_m", "I_m"))]
    denominator = p["mu"] * (p["beta3"] * I_m + p["mu"]) * (p["beta4"] * I_m + p["mu"]) * y * z
    return others, sympy.Poly(sympy.cancel(-slopes["I_m"] * denominator / I_m), I_m).all_coeffs()


def _coefficient(position: int) -> Result:
    others, coefficients = _quadratic_from_the_model()
    zeros = [*others, len(coefficients) - 3, coefficients[position] - paper.quadratic(symbols(KAUR))[position]]
    return proved(
        zeros, "putting the printed E1 into the nine equations leaves a quadratic in I_m with this coefficient."
    )
