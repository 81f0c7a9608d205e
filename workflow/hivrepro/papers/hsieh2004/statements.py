"""The lemmas, theorem and remarks of Hsieh & Chen (2004), against the model's own equations."""

from dataclasses import replace
from math import prod

import numpy as np
import sympy

from hivrepro.analysis.equations.system import system_of
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.cycles import InfectionGraph, Loop
from hivrepro.analysis.steady.equilibria import growth_rate
from hivrepro.audit.statements.evidence import Trial, proved
from hivrepro.audit.statements.results import Result, in_example, misprint, settings
from hivrepro.model.formula import name as named
from hivrepro.model.model import scaled
from hivrepro.papers.hsieh2004 import formulas as paper
from hivrepro.papers.hsieh2004.routes import BETAS, PATHS
from hivrepro.papers.hsieh2004.shared import SIDES, both_sexes, linearised, misprinted, wide_ranges

SECTIONS = {
    "Without HIV": (
        "With nobody infected, the clients' equations are linear and do not depend on the sex workers. That makes the "
        "equilibrium unique, and its Jacobian triangular.",
        "equations_5_and_6",
    ),
    "Preferred mixing without behaviour change": (
        r"Two generations of infection are described by a matrix with two eigenvalues, $\lambda_1 \geq \lambda_2$. HIV "
        r"dies out when $\lambda_1 < 1$. Eq (28) is $1 - (1 - \lambda_1)(1 - \lambda_2)$, which is below 1 when both "
        "eigenvalues are below 1, but also when both are above it.",
        "equation_28",
    ),
    "Restricted mixing with behaviour change": (
        r"There are two separate cycles, and $R_0$ belongs to the larger. Lemma 4 tests both. Fig 9 names one of them "
        r"by comparing $\phi$ with $\bar{\phi}$, a boundary that is exact only on the line $\theta = f(\phi)$.",
        "lemma_4",
    ),
    "The concluding remarks": (
        "Remark 7 says that the numerical examples only illustrate the analysis. It holds for all that follows.",
        "remark_3_workers",
    ),
}
"""By heading: the prose, and the statement that it stands before."""

_RESTRICTED = {"p11": 1, "p12": 0, "p21": 0, "p22": 1}
_SUSCEPTIBLE = ("F1", "F2", "M1", "M2")
_ROUNDING = 1e-9
_IN_ORDER = {"beta_m12": 0.04, "beta_m21": 0.04}
"""Puts the example's β's in the assumed order. Under restricted mixing these two have no effect."""


def equations_5_and_6(trial: Trial) -> Result:
    p, system = trial.parameters("fig10") | _IN_ORDER, system_of(misprinted(trial.model, "G2", named("G1")))
    slope = system.named(system.derivatives(trial.solved(p).disease_free, system.parameter_array(p)))["f1"][0]
    what = f"at the disease-free state of Fig 10, f1 would change by {slope:.1f} persons a year."
    zeros = [
        trial.algebra.at(trial.algebra.derivatives(above)[name], trial.algebra.nobody)
        for above in SIDES
        for name in trial.model.infected
    ]
    corrected = proved(zeros, "with nobody infected, no infected state changes.")
    return misprint(trial.refuted(slope != 0, p, what), corrected, "G2 in place of G1")


def disease_free_equilibrium(trial: Trial) -> Result:
    p, zeros = trial.algebra.symbols, []
    for above in SIDES:
        slopes = {
            name: trial.algebra.at(slope, trial.algebra.nobody)
            for name, slope in trial.algebra.derivatives(above).items()
        }
        sizes = paper.disease_free(p, above=above).sizes
        zeros += [trial.algebra.at(slope, sizes) for slope in slopes.values()]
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
    p, zeros = trial.algebra.symbols, []
    gap = p["c_m1"] * p["M1"] / (p["c_m1"] * p["M1"] + p["c_m2"] * p["M2"]) - p["theta"]
    moving = p["mu_f"] + p["gamma_f"] * gap**2
    for above in SIDES:
        slopes = trial.algebra.derivatives(above)
        order = _SUSCEPTIBLE if above else ("F2", "F1", "M1", "M2")
        J = sympy.Matrix([trial.algebra.at(slopes[name], trial.algebra.nobody) for name in order]).jacobian(
            [p[name] for name in order]
        )
        zeros += [J[i, j] for i in range(4) for j in range(i)]
        zeros += [J[i, i] + rate for i, rate in enumerate((p["mu_f"], moving, p["mu_m"], p["mu_m"]))]
    return proved(
        zeros, "the Jacobian is triangular, with −μ_f, −μ_f − γ_f (f(φ) − θ)² and twice −μ_m on its diagonal."
    )


def theorem_2(trial: Trial) -> Result:
    p = trial.draw(wide_ranges(trial), trial.starts) | {"gamma_f": trial.spread(1e-3, 10, trial.starts)}
    good = trial.arrive(p, trial.solved(p).disease_free, infected=False)
    return trial.tested(good, p, "every run from a random start ends there, for γ_f from 0.001 to as much as 10.")


def equation_28(trial: Trial) -> Result:
    scenario = trial.scenario("fig05")
    graph = InfectionGraph(replace(scenario, parameters=scenario.parameters | paper.NO_BEHAVIOUR_CHANGE))
    F, V, state = linearised(trial.algebra, True)
    K, index = F * trial.algebra.at(V, paper.NO_BEHAVIOUR_CHANGE).inv(), trial.model.infected.index

    def total(loops: list[Loop]) -> sympy.Expr:
        return sum(prod(K[index(b), index(a)] for a, b in loop) for loop in loops)

    printed = paper.equation_28(*paper.factors(trial.algebra.symbols, state))
    by_cycles = total(graph.cycles(2)) + total(graph.cycles(4)) - total(graph.disjoint_pairs())
    zeros = [printed - by_cycles, printed - 1 + (sympy.eye(4) - K).det(method="berkowitz")]
    return proved(zeros, "it equals that sum over the cycles of the next-generation matrix K, and also 1 − det(I − K).")


def lemma_3(trial: Trial) -> Result:
    changed = {"beta_m12": 0.02, "beta_m21": 0.02, "beta_f12": 0.006, "beta_f21": 0.006}
    p = trial.parameters("fig05") | paper.NO_BEHAVIOUR_CHANGE | changed
    square, solved = paper.equation_28(*paper.factors(p, paper.disease_free(p))), trial.solved(p)
    what = (
        f"with the parameters of sections 3 and 5, no behaviour change, and {settings(changed)}, eq (28) gives "
        f"R0² = {square:.3f}, so R0 = {np.sqrt(abs(square)):.2f}. The spectral radius is {solved.r0[0]:.2f}, and the "
        f"Jacobian has the eigenvalue {solved.disease_free_growth[0]:+.2f}."
    )

    def on_samples() -> Result:
        sets = trial.draw(wide_ranges(trial)) | paper.NO_BEHAVIOUR_CHANGE
        squares = paper.equation_28(*paper.factors(sets, paper.disease_free(sets)))
        is_good = (squares < 0) | (squares >= 1) | (trial.solved(sets).disease_free_growth < 0)
        return trial.tested(is_good, sets, "the disease-free state is stable wherever eq (28) is between 0 and 1.")

    return trial.refuted(0 <= square < 1 and solved.disease_free_growth[0] > 0, p, what, on_samples)


def lemma_4(trial: Trial) -> Result:
    p, x, zeros = trial.algebra.symbols | _RESTRICTED, sympy.Symbol("x"), []
    for above in SIDES:
        F, V, state = linearised(trial.algebra, above)
        R1, R2, R3, R4 = paper.restricted_squares(p, state)
        removal, product = p["mubar_f"] + p["mubar_m"], p["mubar_f"] * p["mubar_m"]
        still = x**2 + removal * x + product * (1 - (R1 if above else R4))
        left = x**2 + (removal + p["gammabar_f"] * state.squared_gap) * x + product * (1 - (R2 if above else R3))
        zeros.append((x * sympy.eye(4) - trial.algebra.at(F - V, _RESTRICTED)).det(method="berkowitz") - still * left)
    what = (
        "the characteristic polynomial splits into two quadratics, each stable "
        "exactly when its cycle meets the condition."
    )
    return proved(zeros, what)


def one_boundary(trial: Trial) -> Result:
    p = trial.draw(wide_ranges(trial, restricted=True))
    phi = np.linspace(0, 1, 41)[:, None]
    line = p | {"phi": phi, "theta": paper.disease_free(p | {"phi": phi}).share}
    low, _, _, high = paper.restricted_squares(line, paper.disease_free(line))
    signs = np.sign(high - low)
    falling = (np.diff(high - low, axis=0) < 0).all(axis=0)
    what = "on a grid of φ from 0 to 1, H(φ) falls throughout, from above zero to below it."
    return trial.tested(falling & (signs[0] > 0) & (signs[-1] < 0), p, what)


def region_iv_ignores_movement(trial: Trial) -> Result:
    """The paper argues from R0 alone, so we take "the dynamics" to be whether HIV persists."""
    printed = trial.parameters("fig10")
    p = printed | {"gammabar_f": trial.spread(1e-3, 1e6, trial.samples)}
    is_same = np.isclose(trial.solved(p).r0, trial.solved(printed).r0, rtol=1e-7)
    ends = trial.solved(printed | {"gammabar_f": np.array([0.1, 100])})
    slow, fast = ends.system.named(ends.stable)["f2"]
    what = (
        "R0, and so whether HIV persists, is the same for γ̄_f from 0.001 to a million. That is the reading that "
        f"holds. The sizes do depend on it: f2 at equilibrium goes from {slow:,.0f} to {fast:,.0f} as γ̄_f goes from "
        "0.1 to 100."
    )
    return trial.tested(is_same, p, what, of_example=True)


def low_activity_extinction(trial: Trial) -> Result:
    return _extinction(trial, {"phi": 0.1}, ("f1", "m1"), ("f2", "m2"))


def high_activity_extinction(trial: Trial) -> Result:
    return _extinction(trial, {"phi": 0.999}, ("f2", "m2"), ("f1", "m1"))


def regions(trial: Trial) -> Result:
    p = trial.parameters("fig10")
    sampled = p | {"phi": trial.rng.random(trial.samples), "theta": trial.rng.random(trial.samples)}
    rule, true = paper.closed_forms(sampled)["R0"], trial.solved(sampled).r0
    smaller = paper.picks_smaller_cycle(sampled)
    example = scaled(p | _IN_ORDER | {"phi": 0.9, "theta": 0.95}, trial.model.transmission, 0.25)
    rule_gives, solved = paper.closed_forms(example), trial.solved(example)
    what = (
        f"Fig 10 with φ = 0.9, θ = 0.95, β_m12 = β_m21 = 0.04 and then all β's multiplied by 0.25 "
        f"is in Region {rule_gives['region']}, whose number is "
        f"{rule_gives['R0']:.3f}; the spectral radius is {solved.r0[0]:.2f}. Of "
        f"{trial.samples:,} seeded points of the square, "
        f"{smaller.mean():.1%} get the smaller cycle. At the others the rule is within "
        f"{np.abs(rule / true - 1)[~smaller].max():.0%} "
        "of the spectral radius."
    )

    def on_samples() -> Result:
        is_good = (rule < 1) == (true < 1)
        return trial.tested(
            is_good, sampled, "over the square of Fig 9, the rule and the spectral radius agree.", of_example=True
        )

    return trial.refuted(rule_gives["R0"] < 1 < solved.r0[0], example, what, on_samples)


def remark_3_workers(trial: Trial) -> Result:
    p = trial.draw(wide_ranges(trial, restricted=True), r0=(0.3, 3))
    before = trial.solved(p).r0
    after = trial.solved(scaled(p, ["gammabar_f"], trial.spread(1, 1e4, trial.samples))).r0
    ended = ((before > 1) & (after < 1)).sum()
    what = f"R0 never rose. It fell below 1 in {ended:,} of the {(before > 1).sum():,} sets that began above 1."
    return trial.tested((after <= before * (1 + _ROUNDING)) & (ended > 0), p, what)


def remark_3_clients(trial: Trial) -> Result:
    p, zeros = trial.algebra.symbols, []
    for above in SIDES:
        F, V = trial.algebra.transfers(above)
        slopes = [trial.algebra.at(slope, trial.algebra.nobody) for slope in trial.algebra.derivatives(above).values()]
        zeros += [entry.diff(p[name]) for entry in (*F, *V, *slopes) for name in ("gamma_m", "gammabar_m")]
    return proved(zeros, "γ_m and γ̄_m appear neither in F and V nor in the equations without HIV.")


def remark_4(trial: Trial) -> Result:
    changed = {"phi": 0.5, "gamma_m": 1, "gammabar_m": 1}
    p = trial.parameters("fig10") | changed | both_sexes(0.045, 0.004, 0.0008)
    solved = trial.solved(p)
    endemic = solved.endemic_from()
    what = (
        f"Fig 10, with its restricted mixing, {settings(changed)}, and for both sexes β11 = 0.045, "
        f"β12 = β21 = 0.004 and β22 = 0.0008, has R0 = {solved.r0[0]:.3f}, and a second stable equilibrium with "
        f"{endemic[solved.system.infected].sum():,.0f} persons infected."
    )

    def on_samples() -> Result:
        sets = trial.draw(wide_ranges(trial, restricted=True), trial.starts, r0=(0.2, 0.97))
        is_good = trial.arrive(sets, trial.solved(sets).disease_free)
        return trial.tested(is_good, sets, "with R0 below 1, every run from a random start ends without HIV.")

    are_both_stable = solved.disease_free_growth[0] < 0 and growth_rate(solved.system, endemic, solved.p)[0] < 0
    return trial.refuted(are_both_stable, p, what, on_samples)


def remark_5(trial: Trial) -> Result:
    p = trial.draw(wide_ranges(trial))
    before, rise = trial.solved(p).r0, trial.spread(1e-3, 1, trial.samples)
    lower = [
        trial.solved(p | dict.fromkeys(names, rise)).r0 < before
        for names in (("rhobar_f1", "rhobar_f2"), ("sigmabar_1", "sigmabar_2"))
    ]
    return trial.tested(
        lower[0] & lower[1], p, "R0 fell with retirement, and with pairing, each raised by 0.001 to 1 a year."
    )


def remark_6_fewer_infections(trial: Trial) -> Result:
    before, after = (trial.solved(trial.parameters(name)).infected[0] for name in ("fig10", "fig11"))
    p = scaled(trial.parameters("fig10"), PATHS["m2", "f2"], trial.spread(0.01, 0.999, trial.samples))
    what = (
        f"fewer at every factor from 0.01 to 0.999. At the paper's 1/5, {after:,.0f} are "
        f"infected at equilibrium in place of {before:,.0f}."
    )
    return trial.tested(trial.solved(p).infected < before, p, what, of_example=True)


def remark_8(trial: Trial) -> Result:
    """The paper names no measure, so we compare like cuts in its example: all β's, or both sides' direct contacts."""
    p, cuts = trial.parameters("fig10"), np.arange(1, 100)
    by_transmission = trial.solved(scaled(p, BETAS, 1 - cuts / 100)).r0
    by_contacts = trial.solved(scaled(p, ("c_f2", "cbar_f2", "c_m2", "cbar_m2"), 1 - cuts / 100)).r0
    transmission_wins = by_transmission < by_contacts
    what = " ".join(
        f"A cut of {cut}% gives R0 = {by_transmission[cut - 1]:.3f} on the β's, and {by_contacts[cut - 1]:.3f} "
        "on the contact rates of direct sex workers and their clients."
        for cut in (20, 50)
    )
    if transmission_wins.all() or not transmission_wins.any():
        return in_example(transmission_wins.all(), what)
    return Result("not checked", f"The answer depends on the size of the cut, which the paper does not give. {what}")


def _extinction(trial: Trial, changed: dict[str, float], gone: tuple[str, str], left: tuple[str, str]) -> Result:
    """The paper asks that clients change group rarely, and says no more. Less than one person counts as extinct."""
    base = trial.scenario("fig10")

    def infected_at_the_end(rate: float) -> list[float]:
        parameters = base.parameters | changed | {"gamma_m": rate, "gammabar_m": rate}
        end = Solution(replace(base, parameters=parameters, years=1000)).final
        return [sum(end[name] for name in names) for names in (gone, left)]

    few, many = infected_at_the_end(1e-8)
    what = (
        f"Fig 10 with {settings(changed)} and γ_m = γ̄_m = 1e-08 has {few:.2g} persons in {' and '.join(gone)} after "
        f"1,000 years, and {many:,.0f} in {' and '.join(left)}."
    )
    if few >= 1 or many <= 1:
        return Result("undecided", f"The example on record does not show it: {what}")
    if (less_rarely := infected_at_the_end(1e-3)[0]) >= 1:
        what += f" The change of group must be that rare: at a rate of 0.001, {less_rarely:,.0f} stay infected."
    return Result("holds", f"Shown by an example of ours: {what}")
