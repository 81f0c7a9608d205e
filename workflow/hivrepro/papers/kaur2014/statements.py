"""The formulas and theorems of Kaur, Ghosh & Bhatia (2014).

Each public function tries the statement of its name in config/published/kaur2014.yaml.
"""

from functools import cache
from itertools import product
from typing import Any

import numpy as np
import sympy

from hivrepro.analysis.equations.system import Array
from hivrepro.audit.evidence import Evidence
from hivrepro.audit.statements.algebra import Algebra
from hivrepro.audit.statements.by_code import Trial, around, misprint, proved
from hivrepro.papers.kaur2014 import formulas as paper

GROUPS = ("m", "f", "fs")

SECTIONS = {
    "Bounds, threshold and equilibrium": (
        "The infected men at $E_1$ solve $D_1 I_m^2 + D_2 I_m + D_3 = 0$. "
        "We derive that quadratic again from the flows.",
        "boundedness",
    ),
    "Stability": (
        "Each theorem has a row, and so has each step of a proof that can be checked on its own.",
        "routh_hurwitz",
    ),
    "The conclusion": ("The paper draws it from Fig 7.", "infections_rise_with_beta2"),
}
"""By heading: the prose, and the statement that it stands before."""


def boundedness(trial: Trial) -> Evidence:
    p = trial.algebra.symbols
    equations = trial.algebra.derivatives()
    recruited = p["Lambda1"] + p["Lambda2"] + p["Lambda3"]
    population = sum(p[name] for name in trial.model.state)
    with_aids = sum(p[f"A_{group}"] for group in GROUPS)
    printed = recruited - p["mu"] * population - p["d"] * with_aids

    zeros = [sum(equations.values()) - printed]
    for name, derivative in equations.items():
        when_empty = trial.algebra.at(derivative, {name: 0})
        zeros.append(_negative_terms(when_empty))
    return proved(zeros, "N′ = Λ − μN − d (A_m + A_f + A_fs), and no state at zero has a negative slope.")


def r0(trial: Trial) -> Evidence:
    F, V = _at_e0(trial)
    K = F * V.inv(method="LU")
    x = sympy.Symbol("x")
    polynomial = (x * sympy.eye(6) - K).det(method="berkowitz")
    printed = x**4 * (x**2 - paper.r0_squared(trial.algebra.symbols))
    return proved([polynomial - printed], "the eigenvalues of F V⁻¹ are ±R0 and 0.")


def d1(trial: Trial) -> Evidence:
    return _coefficient(trial, 0)


def d2_first_form(trial: Trial) -> Evidence:
    return _coefficient(trial, 1)


def d3(trial: Trial) -> Evidence:
    return _coefficient(trial, 2)


def d2_second_form(trial: Trial) -> Evidence:
    values = trial.parameters("fig02")
    _, first, _ = paper.quadratic(values)
    second = paper.second_form_of_d2(values)
    what = f"for the parameters of Fig 2 the forms give {first:.4g} and {second:.4g}."
    as_printed = trial.refuted(not np.isclose(first, second, rtol=1e-9, atol=0), values, what)

    symbols = trial.algebra.symbols
    _, D2, _ = paper.quadratic(symbols)
    corrected = proved([D2 - paper.second_form_of_d2(symbols, corrected=True)], "the two forms are then equal.")
    return misprint(as_printed, corrected, "Λ3 β2 β3 in place of Λ3 β2 β4 in its first bracket")


def e1_unique(trial: Trial) -> Evidence:
    p = trial.draw(around(trial.scenario("fig03"), 3), r0=(0.2, 10))
    D1, D2, D3 = paper.quadratic(p)
    plus_and_minus = np.array([[1], [-1]])
    roots = (-D2 + plus_and_minus * np.emath.sqrt(D2**2 - 4 * D1 * D3)) / (2 * D1)
    positive = np.isreal(roots) & (roots.real > 0)
    positive_root = (roots.real * positive).sum(axis=0)
    solved = trial.solved(p)
    is_ours = np.isclose(positive_root, solved.system.named(solved.stable)["I_m"], rtol=1e-6)
    has_the_right_count = positive.sum(axis=0) == (solved.r0 > 1)
    what = "the quadratic has one positive root where R0 > 1 and none elsewhere, and the solver finds that root."
    return trial.tested(has_the_right_count & is_ours, p, what)


def routh_hurwitz(trial: Trial) -> Evidence:
    p = trial.algebra.symbols
    root = sympy.Symbol("root")
    F, V = _at_e0(trial)
    x, y, z = paper.exit_rates(p)
    P = p["beta1"] * p["beta3"] * p["Lambda1"] * p["Lambda2"] / p["mu"] ** 2
    Q = p["beta2"] * p["beta4"] * p["Lambda1"] * p["Lambda3"] / p["mu"] ** 2
    below = 1 - paper.r0_squared(p)
    a1 = x + y + z
    a2 = x * y + y * z + z * x - P - Q
    a3 = x * y * z * below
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


def e0_unstable(trial: Trial) -> Evidence:
    p = trial.algebra.symbols
    F, V = _at_e0(trial)
    constant = (V - F)[:3, :3].det(method="berkowitz")
    what = (
        "the cubic's constant term is a positive multiple of 1 − R0². "
        "Above the threshold it is negative, so a root is positive."
    )
    return proved([constant - sympy.prod(paper.exit_rates(p)) * (1 - paper.r0_squared(p))], what)


def comparison_condition(trial: Trial) -> Evidence:
    p = trial.parameters("fig02")
    solved = trial.solved(p)
    system = solved.system
    (F,), (V,) = solved.threshold.transfers
    bound = sum(p[f"Lambda{i}"] for i in (1, 2, 3)) / p["mu"]

    def remainder(states: Array) -> Array:
        """Ĝ, with a row for each infected state."""
        return (F - V) @ states[system.infected] - system.derivatives(states, solved.p)[system.infected]

    def on_samples() -> Evidence:
        states = bound * trial.rng.dirichlet(np.ones(system.size + 1), trial.samples).T[:-1]
        return trial.tested((remainder(states) >= -1e-9 * bound).all(axis=0), p, "Ĝ is nowhere negative in Ω.")

    state = np.zeros((system.size, 1))
    state[system.row["S_m"]] = 1500
    state[system.row["I_f"]] = 10
    first = remainder(state)[0, 0]
    what = f"for Fig 2 the state S_m = 1,500, I_f = 10 lies in Ω, where N ≤ {bound:,.0f}, and there Ĝ1 = {first:.2f}."
    return trial.refuted(state.sum() <= bound and first < -1e-9 * bound, p, what, on_samples)


def lyapunov(trial: Trial) -> Evidence:
    """In the paper's letters: `e` is the state at E1, and x1 to x6 are the states as shares of theirs at E1."""
    p = trial.algebra.symbols
    names = [f"{stage}_{group}" for stage in "SI" for group in GROUPS]
    e = {name: sympy.Symbol(f"{name}_star") for name in names}
    x1, x2, x3, x4, x5, x6 = (p[name] / e[name] for name in names)
    a = p["beta1"] * e["S_m"] * e["I_f"]
    d = p["beta2"] * e["S_m"] * e["I_fs"]
    incidence = {"m": a + d, "f": p["beta3"] * e["S_f"] * e["I_m"], "fs": p["beta4"] * e["S_fs"] * e["I_m"]}
    weight: dict[str, Any] = {"m": 1, "f": a / incidence["f"], "fs": d / incidence["fs"]}
    # That E1 is an equilibrium fixes the recruitment and the progression of each group.
    at_e1 = {}
    for number, group in enumerate(GROUPS, 1):
        at_e1[f"Lambda{number}"] = incidence[group] + p["mu"] * e[f"S_{group}"]
        at_e1[f"b{number}"] = incidence[group] / e[f"I_{group}"] - p["mu"]
    equations = trial.algebra.derivatives()
    derivative = 0
    for name in names:
        _stage, group = name.split("_")
        derivative += weight[group] * (1 - e[name] / p[name]) * trial.algebra.at(equations[name], at_e1)
    first = (1 / x1, x1 * x5 / x4, x2 * x4 / x5, 1 / x2)
    second = (1 / x1, x1 * x6 / x4, x3 * x4 / x6, 1 / x3)
    squares = sum(weight[g] * p["mu"] * (p[f"S_{g}"] - e[f"S_{g}"]) ** 2 / p[f"S_{g}"] for g in GROUPS)
    printed = -squares + a * (4 - sum(first)) + d * (4 - sum(second))
    what = (
        "the derivative is the printed expression. The four terms in each bracket multiply to 1, so by the "
        "inequality of the means neither bracket is positive."
    )
    return proved([derivative - printed, sympy.prod(first) - 1, sympy.prod(second) - 1], what)


def lyapunov_zero_only_at_e1(trial: Trial) -> Evidence:
    p = trial.parameters("fig03")
    solved = trial.solved(p)
    system = solved.system
    e = system.named(solved.stable[:, 0])
    weight: dict[str, Any] = {
        "m": 1,
        "f": p["beta1"] * e["S_m"] * e["I_f"] / (p["beta3"] * e["S_f"] * e["I_m"]),
        "fs": p["beta2"] * e["S_m"] * e["I_fs"] / (p["beta4"] * e["S_fs"] * e["I_m"]),
    }

    def derivative(factors: Array) -> Array:
        """At E1 with each state multiplied by its row of `factors`."""
        net_flows = system.named(system.derivatives(solved.stable * factors, solved.p))
        shares = system.named(factors)
        terms = []
        for stage, group in product("SI", GROUPS):
            name = f"{stage}_{group}"
            terms.append(weight[group] * (1 - 1 / shares[name]) * net_flows[name])
        return np.sum(terms, axis=0)

    def on_samples() -> Evidence:
        factors = trial.spread(0.1, 10, (system.size, trial.samples))
        is_good = np.abs(derivative(factors)) >= 1e-7
        return trial.tested(is_good, p, "the derivative is zero at no other state.")

    twice_the_infected = np.array([[2.0 if name.startswith("I_") else 1.0] for name in e])
    doubled = abs(derivative(twice_the_infected)[0])
    what = f"for Fig 3, with the S's at E1 and the I's at twice theirs, the derivative is {doubled:.6f}."
    return trial.refuted(doubled < 1e-7, p, what, on_samples)


def e1_globally_stable(trial: Trial) -> Evidence:
    p = trial.draw(around(trial.scenario("fig03"), 3), trial.starts, r0=(1.05, 10))
    closed_forms = paper.closed_forms(p)
    e1 = np.array([closed_forms[f"equilibrium.{name}"] for name in trial.model.state])
    what = "with R0 from 1.05 to 10, every run from a random start ends at the printed formula's E1."
    return trial.tested(trial.arrive(p, e1), p, what)


def _negative_terms(polynomial: Any) -> Any:
    terms = sympy.Add.make_args(sympy.expand(polynomial))
    negative = [term for term in terms if term.as_coeff_Mul()[0] < 0]
    return sympy.Add(*negative)


def _at_e0(trial: Trial) -> tuple[Any, Any]:
    """F and V at the disease-free state."""
    algebra = trial.algebra
    e0 = paper.disease_free(algebra.symbols)
    F, V = algebra.transfers()
    return algebra.at(F, e0), algebra.at(V, e0)


@cache
def _quadratic_from_the_model(algebra: Algebra) -> tuple[list[Any], list[Any]]:
    """What must vanish for the printed E1 to solve the other equations, and the coefficients that I_m′ = 0 leaves."""
    p = algebra.symbols
    I_m = p["I_m"]
    _, y, z = paper.exit_rates(p)
    e1 = paper.endemic_given(p, I_m)
    at_e1 = {name: algebra.at(derivative, e1) for name, derivative in algebra.derivatives().items()}

    others = [at_e1["S_m"] + at_e1["I_m"]]
    others += [derivative for name, derivative in at_e1.items() if name not in ("S_m", "I_m")]
    denominator = p["mu"] * (p["beta3"] * I_m + p["mu"]) * (p["beta4"] * I_m + p["mu"]) * y * z
    quadratic = sympy.cancel(-at_e1["I_m"] * denominator / I_m)
    return others, sympy.Poly(quadratic, I_m).all_coeffs()


def _coefficient(trial: Trial, position: int) -> Evidence:
    others, coefficients = _quadratic_from_the_model(trial.algebra)
    printed = paper.quadratic(trial.algebra.symbols)
    extra_degree = len(coefficients) - len(printed)
    what = f"putting the printed E1 into the nine equations leaves a quadratic in I_m that has this D{position + 1}."
    return proved([*others, extra_degree, coefficients[position] - printed[position]], what)
