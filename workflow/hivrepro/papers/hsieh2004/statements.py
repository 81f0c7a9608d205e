"""The lemmas, theorem and remarks of Hsieh & Chen (2004), against the model's own equations.

Each public function tries the statement of its name in config/published/hsieh2004.yaml.
"""

from dataclasses import replace
from itertools import combinations_with_replacement, product
from math import prod

import numpy as np
import sympy

from hivrepro.analysis.equations.system import system_of
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.cycles import InfectionGraph, Loop
from hivrepro.analysis.steady.equilibria import growth_rate
from hivrepro.audit.evidence import Evidence, HoldsInExample, PaperLeavesOpen, ProofFailed
from hivrepro.audit.statements.by_code import Trial, in_example, misprint, proved
from hivrepro.model.formula import name as named
from hivrepro.model.model import scaled
from hivrepro.papers.hsieh2004 import formulas as paper
from hivrepro.papers.hsieh2004.proof_steps import SIDES, both_sexes, linearised, misprinted, wide_ranges
from hivrepro.papers.hsieh2004.routes import BETAS, PATHS
from hivrepro.text import settings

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
_ROUNDING = 1e-9
_IN_ORDER = {"beta_m12": 0.04, "beta_m21": 0.04}
"""Puts the example's β's in the assumed order. Under restricted mixing these two have no effect."""


def equations_5_and_6(trial: Trial) -> Evidence:
    p = trial.parameters("fig10") | _IN_ORDER
    as_printed = system_of(misprinted(trial.model, "G2", named("G1")))
    net_flows = as_printed.derivatives(trial.solved(p).disease_free, as_printed.parameter_array(p))
    (change,) = as_printed.named(net_flows)["f1"]
    what = f"at the disease-free state of Fig 10, f1 would change by {change:.1f} persons a year."
    counterexample = trial.refuted(change != 0, p, what)

    zeros = []
    for above in SIDES:
        derivatives = _without_hiv(trial, above)
        zeros += [derivatives[name] for name in trial.model.infected]
    corrected = proved(zeros, "with nobody infected, no infected state changes.")
    return misprint(counterexample, corrected, "G2 in place of G1")


def disease_free_equilibrium(trial: Trial) -> Evidence:
    p = trial.algebra.symbols
    zeros = []
    for above in SIDES:
        derivatives = _without_hiv(trial, above)
        sizes = paper.disease_free(p, above=above).sizes
        zeros += [trial.algebra.at(derivative, sizes) for derivative in derivatives.values()]

        # An equation is linear in a pair of states if all its second derivatives against them vanish.
        for pair in (("F1", "F2"), ("M1", "M2")):
            for name, (first, second) in product(pair, combinations_with_replacement(pair, 2)):
                zeros.append(derivatives[name].diff(p[first], p[second]))

    what = (
        "all eight equations vanish there, on both sides of the switch. They "
        "are linear in the M's, and then in the F's."
    )
    return proved(zeros, what)


def lemma_1(trial: Trial) -> Evidence:
    p = trial.algebra.symbols
    share = p["c_m1"] * p["M1"] / (p["c_m1"] * p["M1"] + p["c_m2"] * p["M2"])
    moving = p["gamma_f"] * (share - p["theta"]) ** 2
    exit_rates = (p["mu_f"], p["mu_f"] + moving, p["mu_m"], p["mu_m"])

    zeros = []
    for above in SIDES:
        order = ("F1", "F2", "M1", "M2") if above else ("F2", "F1", "M1", "M2")
        derivatives = _without_hiv(trial, above)
        equations = sympy.Matrix([derivatives[name] for name in order])
        J = equations.jacobian([p[name] for name in order])
        for row, rate in enumerate(exit_rates):
            left_of_diagonal = J[row, :row]
            zeros += [*left_of_diagonal, J[row, row] + rate]
    what = "the Jacobian is triangular, with −μ_f, −μ_f − γ_f (f(φ) − θ)² and twice −μ_m on its diagonal."
    return proved(zeros, what)


def theorem_2(trial: Trial) -> Evidence:
    p = trial.draw(wide_ranges(trial), trial.starts)
    p["gamma_f"] = trial.spread(1e-3, 10, trial.starts)
    arrives = trial.arrive(p, trial.solved(p).disease_free, infected=False)
    return trial.tested(arrives, p, "every run from a random start ends there, for γ_f from 0.001 to as much as 10.")


def theorem_2_competitive(trial: Trial) -> Evidence:
    """With the proof's signs, a competitive system has no positive entry between the two groups of sex workers."""
    p = trial.parameters("fig05") | _IN_ORDER | {"gamma_f": 1e-6}
    solved = trial.solved(p)
    rows = solved.system.rows_of(["F1", "F2"])
    (J,) = solved.system.jacobian(solved.disease_free, solved.p, rows)
    between_groups = max(J[0, 1], J[1, 0])
    what = (
        f"in the example of section 3 with γ_f = 1e-06, the Jacobian has the entry {between_groups:+.2g} between F1 "
        "and F2. It is γ_f (f(φ) − θ)², so it is positive however small γ_f is."
    )

    def on_samples() -> Evidence:
        sets = trial.draw(wide_ranges(trial))
        drawn = trial.solved(sets)
        jacobians = drawn.system.jacobian(drawn.disease_free, drawn.p, rows)
        is_competitive = np.maximum(jacobians[:, 0, 1], jacobians[:, 1, 0]) <= 0
        return trial.tested(is_competitive, sets, "no entry between F1 and F2 is positive.")

    return trial.refuted(between_groups > 0, p, what, on_samples)


def equation_28(trial: Trial) -> Evidence:
    scenario = trial.scenario("fig05")
    graph = InfectionGraph(replace(scenario, parameters=scenario.parameters | paper.NO_BEHAVIOUR_CHANGE))
    F, V, state = linearised(trial.algebra, True)
    K = F * trial.algebra.at(V, paper.NO_BEHAVIOUR_CHANGE).inv()
    row_of = trial.model.infected.index

    def weight(loop: Loop) -> sympy.Expr:
        return prod(K[row_of(target), row_of(source)] for source, target in loop)

    def total(loops: list[Loop]) -> sympy.Expr:
        return sum(map(weight, loops))

    printed = paper.equation_28(*paper.factors(trial.algebra.symbols, state))
    by_cycles = total(graph.cycles(2)) + total(graph.cycles(4)) - total(graph.disjoint_pairs())
    by_determinant = 1 - (sympy.eye(4) - K).det(method="berkowitz")
    what = "it equals that sum over the cycles of the next-generation matrix K, and also 1 − det(I − K)."
    return proved([printed - by_cycles, printed - by_determinant], what)


def remark_1(trial: Trial) -> Evidence:
    """Secondary infections are counted by the spectral radius, or over two generations by its square."""
    p = trial.parameters("fig05") | paper.NO_BEHAVIOUR_CHANGE
    square = paper.equation_28_at(p)
    (radius,) = trial.solved(p).r0
    what = (
        f"with the parameters of sections 3 and 5 and no behaviour change, eq (28) gives R0² = {square:.2f}. The "
        f"spectral radius is {radius:.2f}, and its square {radius**2:.1f}."
    )
    return in_example(np.isclose(square, [radius**2, radius**4], rtol=0.01).any(), what)


def lemma_3(trial: Trial) -> Evidence:
    changed = {"beta_m12": 0.02, "beta_m21": 0.02, "beta_f12": 0.006, "beta_f21": 0.006}
    p = trial.parameters("fig05") | paper.NO_BEHAVIOUR_CHANGE | changed
    square = paper.equation_28_at(p)
    solved = trial.solved(p)
    (growth,) = solved.disease_free_growth
    what = (
        f"with the parameters of sections 3 and 5, no behaviour change, and {settings(changed)}, eq (28) gives "
        f"R0² = {square:.3f}, so R0 = {np.sqrt(abs(square)):.2f}. The spectral radius is {solved.r0[0]:.2f}, and the "
        f"Jacobian has the eigenvalue {growth:+.2f}."
    )

    def on_samples() -> Evidence:
        sets = trial.draw(wide_ranges(trial)) | paper.NO_BEHAVIOUR_CHANGE
        squares = paper.equation_28_at(sets)
        says_nothing = (squares < 0) | (squares >= 1)
        is_stable = trial.solved(sets).disease_free_growth < 0
        tested = "the disease-free state is stable wherever eq (28) is between 0 and 1."
        return trial.tested(says_nothing | is_stable, sets, tested)

    return trial.refuted(0 <= square < 1 and growth > 0, p, what, on_samples)


def lemma_4(trial: Trial) -> Evidence:
    p = trial.algebra.symbols | _RESTRICTED
    x = sympy.Symbol("x")
    sum_of_removals = p["mubar_f"] + p["mubar_m"]
    product_of_removals = p["mubar_f"] * p["mubar_m"]

    zeros = []
    for above in SIDES:
        F, V, state = linearised(trial.algebra, above)
        jacobian = trial.algebra.at(F - V, _RESTRICTED)
        polynomial = (x * sympy.eye(4) - jacobian).det(method="berkowitz")

        # Sex workers move out of one of the two cycles, and into the other.
        R1, R2, R3, R4 = paper.restricted_squares(p, state)
        of_entered, of_left = (R1, R2) if above else (R4, R3)
        moving = p["gammabar_f"] * state.squared_gap
        entered = x**2 + sum_of_removals * x + product_of_removals * (1 - of_entered)
        left = x**2 + (sum_of_removals + moving) * x + product_of_removals * (1 - of_left)
        zeros.append(polynomial - entered * left)

    what = (
        "the characteristic polynomial splits into two quadratics, each stable "
        "exactly when its cycle meets the condition."
    )
    return proved(zeros, what)


def one_boundary(trial: Trial) -> Evidence:
    p = trial.draw(wide_ranges(trial, restricted=True))
    on_the_line = p | {"phi": np.linspace(0, 1, 41)[:, None]}
    on_the_line["theta"] = paper.disease_free(on_the_line).share
    low, _, _, high = paper.restricted_squares(on_the_line, paper.disease_free(on_the_line))

    H = high - low  # By φ and set.
    falls = np.all(np.diff(H, axis=0) < 0, axis=0)
    crosses_zero = (H[0] > 0) & (H[-1] < 0)
    what = "on a grid of φ from 0 to 1, H(φ) falls throughout, from above zero to below it."
    return trial.tested(falls & crosses_zero, p, what)


def region_iv_ignores_movement(trial: Trial) -> Evidence:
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


def low_activity_extinction(trial: Trial) -> Evidence:
    return _extinction(trial, {"phi": 0.1}, ("f1", "m1"), ("f2", "m2"))


def high_activity_extinction(trial: Trial) -> Evidence:
    return _extinction(trial, {"phi": 0.999}, ("f2", "m2"), ("f1", "m1"))


def regions(trial: Trial) -> Evidence:
    printed = trial.parameters("fig10")
    sampled = printed | {"phi": trial.rng.random(trial.samples), "theta": trial.rng.random(trial.samples)}
    by_rule = paper.closed_forms(sampled)["R0"]
    spectral_radius = trial.solved(sampled).r0
    picks_smaller = paper.picks_smaller_cycle(sampled)
    error_elsewhere = np.abs(by_rule / spectral_radius - 1)[~picks_smaller].max()

    example = scaled(printed | _IN_ORDER | {"phi": 0.9, "theta": 0.95}, trial.model.transmission, 0.25)
    rule_gives = paper.closed_forms(example)
    (true_r0,) = trial.solved(example).r0
    what = (
        "Fig 10 with φ = 0.9, θ = 0.95, β_m12 = β_m21 = 0.04 and then all β's multiplied by 0.25 "
        f"is in Region {rule_gives['region']}, whose number is {rule_gives['R0']:.3f}; "
        f"the spectral radius is {true_r0:.2f}. "
        f"Of {trial.samples:,} seeded points of the square, {picks_smaller.mean():.1%} get the smaller cycle. "
        f"At the others the rule is within {error_elsewhere:.0%} of the spectral radius."
    )

    def on_samples() -> Evidence:
        agree = (by_rule < 1) == (spectral_radius < 1)
        tested = "over the square of Fig 9, the rule and the spectral radius agree."
        return trial.tested(agree, sampled, tested, of_example=True)

    return trial.refuted(rule_gives["R0"] < 1 < true_r0, example, what, on_samples)


def remark_3_workers(trial: Trial) -> Evidence:
    p = trial.draw(wide_ranges(trial, restricted=True), r0=(0.3, 3))
    moving_faster = scaled(p, ["gammabar_f"], trial.spread(1, 1e4, trial.samples))
    before = trial.solved(p).r0
    after = trial.solved(moving_faster).r0

    endemic = np.sum(before > 1)
    ended = np.sum((before > 1) & (after < 1))
    did_not_rise = after <= before * (1 + _ROUNDING)
    what = f"R0 never rose. It fell below 1 in {ended:,} of the {endemic:,} sets that began above 1."
    return trial.tested(did_not_rise & (ended > 0), p, what)


def remark_3_clients(trial: Trial) -> Evidence:
    p = trial.algebra.symbols
    zeros = []
    for above in SIDES:
        F, V = trial.algebra.transfers(above)
        for entry in (*F, *V, *_without_hiv(trial, above).values()):
            zeros += [entry.diff(p["gamma_m"]), entry.diff(p["gammabar_m"])]
    return proved(zeros, "γ_m and γ̄_m appear neither in F and V nor in the equations without HIV.")


def remark_4(trial: Trial) -> Evidence:
    changed = {"phi": 0.5, "gamma_m": 1, "gammabar_m": 1}
    p = trial.parameters("fig10") | changed | both_sexes(0.045, 0.004, 0.0008)
    solved = trial.solved(p)
    endemic = solved.endemic_from()
    what = (
        f"Fig 10, with its restricted mixing, {settings(changed)}, and for both sexes β11 = 0.045, "
        f"β12 = β21 = 0.004 and β22 = 0.0008, has R0 = {solved.r0[0]:.3f}, and a second stable equilibrium with "
        f"{endemic[solved.system.infected].sum():,.0f} persons infected."
    )

    def on_samples() -> Evidence:
        sets = trial.draw(wide_ranges(trial, restricted=True), trial.starts, r0=(0.2, 0.97))
        is_good = trial.arrive(sets, trial.solved(sets).disease_free)
        return trial.tested(is_good, sets, "with R0 below 1, every run from a random start ends without HIV.")

    are_both_stable = solved.disease_free_growth[0] < 0 and growth_rate(solved.system, endemic, solved.p)[0] < 0
    return trial.refuted(are_both_stable, p, what, on_samples)


def remark_5(trial: Trial) -> Evidence:
    p = trial.draw(wide_ranges(trial))
    before = trial.solved(p).r0
    rate = trial.spread(1e-3, 1, trial.samples)
    with_retirement = trial.solved(p | {"rhobar_f1": rate, "rhobar_f2": rate}).r0
    with_pairing = trial.solved(p | {"sigmabar_1": rate, "sigmabar_2": rate}).r0
    both_fall = (with_retirement < before) & (with_pairing < before)
    return trial.tested(both_fall, p, "R0 fell with retirement, and with pairing, each raised by 0.001 to 1 a year.")


def remark_6_fewer_infections(trial: Trial) -> Evidence:
    (before,) = trial.solved(trial.parameters("fig10")).infected
    (after,) = trial.solved(trial.parameters("fig11")).infected
    factors = trial.spread(0.01, 0.999, trial.samples)
    p = scaled(trial.parameters("fig10"), PATHS["m2", "f2"], factors)
    what = (
        f"fewer at every factor from 0.01 to 0.999. At the paper's 1/5, {after:,.0f} are "
        f"infected at equilibrium in place of {before:,.0f}."
    )
    return trial.tested(trial.solved(p).infected < before, p, what, of_example=True)


def remark_6_eradication(trial: Trial) -> Evidence:
    """The remark follows a sentence on bringing R0 below 1, so we try the deepest cut that there is."""
    (r0,) = trial.solved(scaled(trial.parameters("fig10"), PATHS["m2", "f2"], 0)).r0
    return in_example(r0 < 1, f"with both β's at zero, R0 is {r0:.4f}.")


def remark_8(trial: Trial) -> Evidence:
    """The paper names no measure, so we compare like cuts in its example: all β's, or both sides' direct contacts."""
    p = trial.parameters("fig10")
    cuts = np.arange(1, 100)  # In percent.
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
    return PaperLeavesOpen(f"The answer depends on the size of the cut, which the paper does not give. {what}")


def _without_hiv(trial: Trial, above: bool) -> dict[str, sympy.Expr]:
    """Each state's derivative with nobody infected, on one side of the switch."""
    algebra = trial.algebra
    return {name: algebra.at(derivative, algebra.nobody) for name, derivative in algebra.derivatives(above).items()}


def _extinction(trial: Trial, changed: dict[str, float], gone: tuple[str, str], left: tuple[str, str]) -> Evidence:
    """The paper asks that clients change group rarely, and says no more. Less than one person counts as extinct."""
    base = trial.scenario("fig10")

    def infected_at_the_end(rate: float) -> tuple[float, float]:
        """In the groups that should lose the infection and in the others, if clients change group at this rate."""
        parameters = base.parameters | changed | {"gamma_m": rate, "gammabar_m": rate}
        end = Solution(replace(base, parameters=parameters, years=1000)).final
        return sum(end[name] for name in gone), sum(end[name] for name in left)

    few, many = infected_at_the_end(1e-8)
    what = (
        f"Fig 10 with {settings(changed)} and γ_m = γ̄_m = 1e-08 has {few:.2g} persons in {' and '.join(gone)} after "
        f"1,000 years, and {many:,.0f} in {' and '.join(left)}."
    )
    if few >= 1 or many <= 1:
        return ProofFailed(what)

    if_less_rare, _ = infected_at_the_end(1e-3)
    if if_less_rare >= 1:
        what += f" The change of group must be that rare: at a rate of 0.001, {if_less_rare:,.0f} stay infected."
    return HoldsInExample(what, is_ours=True)
