"""The lemmas, theorem and remarks of Hsieh & Chen (2004), against the model's own equations."""

from dataclasses import replace
from math import prod

import numpy as np
import sympy

from hivrepro.analysis.cycles import InfectionGraph, Loop
from hivrepro.analysis.equilibria import Equilibria, growth_rate
from hivrepro.analysis.solution import Solution
from hivrepro.audit.evidence import (
    Result,
    Trial,
    at,
    derivatives,
    proved,
    refuted,
    settings,
    symbols,
    tested,
    transfers,
)
from hivrepro.model.model import scaled
from hivrepro.models.hsieh import HSIEH, PATHS
from hivrepro.papers.hsieh2004 import formulas as paper
from hivrepro.papers.hsieh2004.shared import SIDES, linearised, wide_ranges

_RESTRICTED = {"p11": 1, "p12": 0, "p21": 0, "p22": 1}
_NOBODY = dict.fromkeys(HSIEH.infected, 0)
_SUSCEPTIBLE = ("F1", "F2", "M1", "M2")
_ROUNDING = 1e-9


def equations_5_and_6(trial: Trial) -> Result:
    run, equations = Solution(trial.project.scenario("hsieh2004/fig10")), HSIEH.equations
    as_printed = equations.derivatives["f1"].xreplace({equations.symbols.G2: equations.symbols.G1})
    slope = float(at(HSIEH, equations.expanded(as_printed), run.scenario.parameters | run.disease_free))
    return refuted(slope != 0, f"at the disease-free state of Fig 10, f1 would change by {slope:.1f} persons a year.")


def disease_free_equilibrium(trial: Trial) -> Result:
    p, zeros = symbols(HSIEH), []
    for branch, above in SIDES.items():
        slopes = {name: at(HSIEH, slope, _NOBODY) for name, slope in derivatives(HSIEH, branch).items()}
        sizes = paper.disease_free(p, above=above).sizes
        zeros += [at(HSIEH, slope, sizes) for slope in slopes.values()]
        zeros += [
            slopes[a].diff(p[b], p[c])
            for pair in (("F1", "F2"), ("M1", "M2"))
            for a in pair
            for b in pair
            for c in pair
        ]
    what = (
        "all eight equations vanish there, on both sides of the switch. They "
        "are linear in the M's, and then in the F's."
    )
    return proved(zeros, what)


def lemma_1(trial: Trial) -> Result:
    p, zeros = symbols(HSIEH), []
    gap = p["c_m1"] * p["M1"] / (p["c_m1"] * p["M1"] + p["c_m2"] * p["M2"]) - p["theta"]
    moving = p["mu_f"] + p["gamma_f"] * gap**2
    for branch, above in SIDES.items():
        slopes = derivatives(HSIEH, branch)
        order = _SUSCEPTIBLE if above else ("F2", "F1", "M1", "M2")
        J = sympy.Matrix([at(HSIEH, slopes[name], _NOBODY) for name in order]).jacobian([p[name] for name in order])
        zeros += [J[i, j] for i in range(4) for j in range(i)]
        zeros += [J[i, i] + rate for i, rate in enumerate((p["mu_f"], moving, p["mu_m"], p["mu_m"]))]
    return proved(
        zeros, "the Jacobian is triangular, with −μ_f, −μ_f − γ_f (f(φ) − θ)² and twice −μ_m on its diagonal."
    )


def theorem_2(trial: Trial) -> Result:
    p = trial.draw(wide_ranges(trial), trial.starts) | {"gamma_f": trial.spread(1e-3, 10, trial.starts)}
    good = trial.arrive(HSIEH, p, Equilibria(HSIEH, p).disease_free, infected=False)
    return tested(good, p, "every run from a random start ends there, for γ_f from 0.001 to as much as 10.")


def equation_28(trial: Trial) -> Result:
    scenario = trial.project.scenario("hsieh2004/fig05")
    graph = InfectionGraph(replace(scenario, parameters=scenario.parameters | paper.NO_BEHAVIOUR_CHANGE))
    F, V, state = linearised(0)
    K, index = F * at(HSIEH, V, paper.NO_BEHAVIOUR_CHANGE).inv(), HSIEH.infected.index

    def total(loops: list[Loop]) -> sympy.Expr:
        return sum(prod(K[index(b), index(a)] for a, b in loop) for loop in loops)

    printed = paper.equation_28(*paper.factors(symbols(HSIEH), state))
    by_cycles = total(graph.cycles(2)) + total(graph.cycles(4)) - total(graph.disjoint_pairs())
    zeros = [printed - by_cycles, printed - 1 + (sympy.eye(4) - K).det(method="berkowitz")]
    return proved(zeros, "it equals that sum over the cycles of the next-generation matrix K, and also 1 − det(I − K).")


def lemma_3(trial: Trial) -> Result:
    p = scaled(trial.parameters("hsieh2004/fig05") | paper.NO_BEHAVIOUR_CHANGE, PATHS["m2", "f1"], 0.6)
    printed, solved = paper.equation_28(*paper.factors(p, paper.disease_free(p))), Equilibria(HSIEH, p)
    what = (
        "with the parameters of sections 3 and 5, no behaviour change, and β_m21 "
        "and β_f12 multiplied by 0.6, eq (28) gives "
        f"{printed:.2f}. The spectral radius is {solved.r0[0]:.2f}, and the Jacobian has "
        f"the eigenvalue {solved.disease_free_growth[0]:+.2f}."
    )
    return refuted(0 <= printed < 1 and solved.disease_free_growth[0] > 0, what)


def lemma_4(trial: Trial) -> Result:
    p, x, zeros = symbols(HSIEH) | _RESTRICTED, sympy.Symbol("x"), []
    for branch, above in SIDES.items():
        F, V, state = linearised(branch)
        R1, R2, R3, R4 = paper.restricted_squares(p, state)
        removal, product = p["mubar_f"] + p["mubar_m"], p["mubar_f"] * p["mubar_m"]
        still = x**2 + removal * x + product * (1 - (R1 if above else R4))
        left = x**2 + (removal + p["gammabar_f"] * state.squared_gap) * x + product * (1 - (R2 if above else R3))
        zeros.append((x * sympy.eye(4) - at(HSIEH, F - V, _RESTRICTED)).det(method="berkowitz") - still * left)
    what = (
        "the characteristic polynomial splits into two quadratics, each stable "
        "exactly when its cycle meets the condition."
    )
    return proved(zeros, what)


def regions(trial: Trial) -> Result:
    p = trial.parameters("hsieh2004/fig10")
    sampled = p | {"phi": trial.rng.random(trial.samples), "theta": trial.rng.random(trial.samples)}
    rule, true = paper.closed_forms(sampled)["R0"], Equilibria(HSIEH, sampled).r0
    smaller = paper.picks_smaller_cycle(sampled)
    example = scaled(p | {"phi": 0.9, "theta": 0.95}, HSIEH.transmission, 0.25)
    named, solved = paper.closed_forms(example), Equilibria(HSIEH, example)
    what = (
        f"Fig 10 with φ = 0.9, θ = 0.95 and all β's multiplied by 0.25 is in Region {named['region']}, whose number is "
        f"{named['R0']:.2f}; the spectral radius is {solved.r0[0]:.2f}. Of "
        f"{trial.samples:,} seeded points of the square, "
        f"{smaller.mean():.1%} get the smaller cycle. At the others the rule is within "
        f"{np.abs(rule / true - 1)[~smaller].max():.0%} "
        "of the spectral radius."
    )
    return refuted(named["R0"] < 1 < solved.r0[0], what)


def remark_3_workers(trial: Trial) -> Result:
    p = trial.draw(wide_ranges(trial, restricted=True), r0=(0.3, 3))
    before = Equilibria(HSIEH, p).r0
    after = Equilibria(HSIEH, scaled(p, ["gammabar_f"], trial.spread(1, 1e4, trial.samples))).r0
    ended = ((before > 1) & (after < 1)).sum()
    what = f"R0 never rose. It fell below 1 in {ended:,} of the {(before > 1).sum():,} sets that began above 1."
    return tested((after <= before * (1 + _ROUNDING)) & (ended > 0), p, what)


def remark_3_clients(trial: Trial) -> Result:
    p, zeros = symbols(HSIEH), []
    for branch in SIDES:
        F, V = transfers(HSIEH, branch)
        slopes = [at(HSIEH, slope, _NOBODY) for slope in derivatives(HSIEH, branch).values()]
        zeros += [entry.diff(p[name]) for entry in (*F, *V, *slopes) for name in ("gamma_m", "gammabar_m")]
    return proved(zeros, "γ_m and γ̄_m appear neither in F and V nor in the equations without HIV.")


def remark_4(trial: Trial) -> Result:
    changed = {"c_f1": 200, "beta_f11": 0.1, "gamma_m": 0.8}
    solved = Equilibria(HSIEH, trial.parameters("hsieh2006/fig04") | changed)
    endemic = solved.endemic_from()
    what = (
        f"Fig 4 of the 2006 paper with {settings(changed)} has R0 = {solved.r0[0]:.3f}, and a second stable "
        f"equilibrium with {endemic[solved.system.infected].sum():,.0f} persons infected."
    )
    return refuted(solved.disease_free_growth[0] < 0 and growth_rate(solved.system, endemic, solved.p)[0] < 0, what)


def remark_5(trial: Trial) -> Result:
    p = trial.draw(wide_ranges(trial))
    before, rise = Equilibria(HSIEH, p).r0, trial.spread(1e-3, 1, trial.samples)
    lower = [
        Equilibria(HSIEH, p | dict.fromkeys(names, rise)).r0 < before
        for names in (("rhobar_f1", "rhobar_f2"), ("sigmabar_1", "sigmabar_2"))
    ]
    return tested(
        lower[0] & lower[1], p, "R0 fell with retirement, and with pairing, each raised by 0.001 to 1 a year."
    )


def remark_6_behaviour(trial: Trial) -> Result:
    p = trial.parameters("hsieh2004/fig10") | {"gammabar_f": trial.spread(1e-3, 1e6, trial.samples)}
    r0 = Equilibria(HSIEH, p).r0
    return tested(r0 > 5, p, f"for γ̄_f from 0.001 to a million, the lowest R0 is {r0.min():.4f}.")


def remark_6_fewer_infections(trial: Trial) -> Result:
    before, after = (
        Equilibria(HSIEH, trial.parameters(f"hsieh2004/{name}")).infected[0] for name in ("fig10", "fig11")
    )
    p = scaled(trial.parameters("hsieh2004/fig10"), PATHS["m2", "f2"], trial.spread(0.01, 0.2, trial.samples))
    what = (
        f"fewer at every factor from 1/100 to 1/5. At the paper's 1/5, {after:,.0f} are "
        f"infected at equilibrium in place of {before:,.0f}."
    )
    return tested(Equilibria(HSIEH, p).infected < before, p, what)


def remark_6_eradication(trial: Trial) -> Result:
    solved = Equilibria(HSIEH, scaled(trial.parameters("hsieh2004/fig10"), PATHS["m2", "f2"], 0))
    what = f"with both β's at zero R0 is still {solved.r0[0]:.4f}, and {solved.infected[0]:,.0f} persons stay infected."
    return refuted(solved.r0[0] > 1, what)
