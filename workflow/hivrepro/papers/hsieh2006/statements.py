"""The formulas, theorem, conjecture and conclusions of Hsieh & Wang (2006).

Each public function tries the statement of its name in config/published/hsieh2006.yaml.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from hivrepro.analysis.runs.simulation import trajectory
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.audit.evidence import Evidence
from hivrepro.audit.statements.by_code import Trial, around, in_example, misprint, proved
from hivrepro.model.model import Values, scaled
from hivrepro.model.parsing import parse
from hivrepro.papers.hsieh2004 import formulas as hsieh2004
from hivrepro.papers.hsieh2004.proof_steps import (
    both_sexes,
    determinant,
    linearised,
    misprinted,
    two_generations,
    wide_ranges,
)
from hivrepro.papers.hsieh2004.routes import BETAS, GROUP_PATHS, PATHS
from hivrepro.papers.hsieh2006 import formulas as paper
from hivrepro.text import listing, settings

SECTIONS = {
    "The threshold of the full model": (
        r"Two generations of infection are described by a matrix with two eigenvalues, $\lambda_1$ and $\lambda_2$. "
        r"$R_1^2$ is $1 - (1 - \lambda_1)(1 - \lambda_2)$, and $R_2^2$ is their mean. Asking for both to be below 1 "
        "closes the gap in Lemma 3 of 2004.",
        "same_expressions",
    ),
    "The endemic equilibrium": (
        "The paper conjectures that it is unique and attracts every start. We test that in the paper's own examples, "
        "and as a statement about all parameters.",
        "one_endemic_state_in_examples",
    ),
    "Targeting": (
        "These are conclusions about the printed parameters. [The robustness notebook](robustness.html) asks how far "
        "they carry beyond them.",
        "no_single_path",
    ),
}
"""By heading: the prose, and the statement that it stands before."""

_NEAR = "within 1% of the printed parameters"
_IN_ORDER = {"beta_m12": 0.02, "beta_m21": 0.02}
"""Puts the example's β's in the assumed order."""


def same_expressions(trial: Trial) -> Evidence:
    """The paper says that the theorem yields the same expressions, as its R1 does. It does not equate them with ρ."""
    p = trial.draw(wide_ranges(trial), r0=(0.3, 3)) | hsieh2004.NO_BEHAVIOUR_CHANGE
    equation_28 = hsieh2004.equation_28_at(p)
    by_the_theorem = 1 - np.linalg.det(np.eye(4) - trial.solved(p).threshold.next_generation)
    is_same = np.isclose(equation_28, by_the_theorem) & np.isclose(equation_28, paper.terms_of(p).R1_squared)

    restricted = trial.draw(wide_ranges(trial, restricted=True), r0=(0.3, 3))
    state = hsieh2004.disease_free(restricted)
    R1, R2, R3, R4 = hsieh2004.restricted_squares(restricted, state)
    by_lemma_4 = np.where(state.above, np.maximum(R1, R2), np.maximum(R3, R4)) < 1
    is_same &= by_lemma_4 == (trial.solved(restricted).r0 < 1)

    example = paper.closed_forms(trial.parameters("fig02") | hsieh2004.NO_BEHAVIOUR_CHANGE)["R1"]
    what = (
        f"without behaviour change this paper's R1 is eq (28) of 2004; for Fig 2 both are {example:.3f}. Under "
        "restricted mixing the spectral radius is below 1 exactly where the numbers of 2004 are."
    )
    return trial.tested(is_same, p, what)


def equation_9_case_i(trial: Trial) -> Evidence:
    return _equation_9(trial, True)


def equation_9_case_ii(trial: Trial) -> Evidence:
    p = trial.parameters("fig02") | _IN_ORDER
    model = misprinted(trial.model, "G2", parse("if(q >= theta, f2, -f2)", trial.model.symbols))
    (F,), (V,) = Equilibria(model, p).threshold.transfers
    radius = np.abs(np.linalg.eigvals(F @ np.linalg.inv(V))).max()
    printed = paper.closed_forms(p)["R0"]
    what = (
        f"for Fig 2 with {settings(_IN_ORDER)}, G2 = −f2 gives a spectral radius of {radius:.4f}, "
        f"and eq (9) gives {printed:.4f}."
    )
    as_printed = trial.refuted(not np.isclose(radius, printed, rtol=1e-9), p, what)
    return misprint(as_printed, _equation_9(trial, above=False), "−f1 in place of −f2")


def theorem_3_1(trial: Trial) -> Evidence:
    p = trial.draw(wide_ranges(trial), r0=(0.3, 10))
    cases = paper.theorem_case(paper.terms_of(p))
    is_stable = trial.solved(p).disease_free_growth < 0
    negative, first, second, third = np.bincount(cases, minlength=4)
    counts = f"{negative:,} with a negative R1², and {first:,}, {second:,} and {third:,} in cases (1) to (3)"
    return trial.tested((cases == 2) == is_stable, p, f"the Jacobian's eigenvalues agree in all, {counts}.")


def corollary_3_2(trial: Trial) -> Evidence:
    p = trial.draw(wide_ranges(trial), r0=(0.3, 3))
    t = paper.terms_of(p)
    meets_condition = (t.R1_squared >= 0) & (t.R1_squared < 1) & (t.R2_squared < 1)
    is_stable = trial.solved(p).disease_free_growth < 0
    what = f"the Jacobian's eigenvalues agree in all, of which {is_stable.sum():,} are stable."
    return trial.tested(meets_condition == is_stable, p, what)


def one_endemic_state_in_examples(trial: Trial) -> Evidence:
    examples = [trial.parameters(name) for name in trial.paper.scenarios]
    endemic = [example for example in examples if trial.solved(example).r0[0] > 1]
    starts = math.ceil(trial.starts / len(endemic))
    p = {}
    for name in trial.model.parameter:
        p[name] = np.repeat([example[name] for example in endemic], starts)

    arrives = trial.arrive(p, trial.solved(p).stable)
    what = f"{starts} random starts for each of the {len(endemic)} endemic examples all end at its one equilibrium."
    return trial.tested(arrives, p, what, of_example=True)


def one_endemic_state_always(trial: Trial) -> Evidence:
    changed = {"theta": 0.7, "phi": 0.5, "gamma_m": 1, "gammabar_m": 1}
    base = trial.scenario("fig02")
    p = base.parameters | changed | both_sexes(0.04, 0.002, 0.0012)
    few = Solution(replace(base, parameters=p, years=20_000))
    many = replace(few.scenario, initial=base.initial | {"f1": 100_000, "m1": 2_000_000})
    late = np.array([10_000, 20_000])
    low = trajectory(few.scenario, late)[few.system.infected].sum(axis=0)
    high = trajectory(many, late)[few.system.infected].sum(axis=0)
    what = (
        f"Fig 2 with {settings(changed)}, and for both sexes β11 = 0.04, β12 = β21 = 0.002 and β22 = 0.0012, has "
        f"R0 = {few.r0:.3f}. From the paper's start it settles with {low[1]:,.0f} persons infected; from "
        f"f1 = 100,000 and m1 = 2,000,000, with {high[1]:,.0f}."
    )
    settled = np.isclose(*low) and np.isclose(*high)
    has_two = few.required("r0") > 1 and settled and not np.isclose(low[1], high[1], rtol=0.01)

    def on_samples() -> Evidence:
        sets = trial.draw(wide_ranges(trial), trial.starts, r0=(1.05, 10))
        is_good = trial.arrive(sets, trial.solved(sets).stable)
        return trial.tested(is_good, sets, "with R0 above 1, every run from a random start ends at one equilibrium.")

    return trial.refuted(has_two, p, what, on_samples)


def fewer_infected_at_a_fifth(trial: Trial) -> Evidence:
    def infected(name: str) -> float:
        return trial.solved(trial.parameters(name)).infected[0]

    in_fig_3 = infected("fig03") / infected("fig02")
    in_fig_7 = infected("fig07") / infected("fig06")
    what = f"Figs 3 and 7 have {in_fig_3:.0%} and {in_fig_7:.0%} of the infected of Figs 2 and 6."
    return in_example(in_fig_3 < 0.5 and in_fig_7 < 0.5, what)


def no_single_path(trial: Trial) -> Evidence:
    return _none_suffices(trial, PATHS.values(), "one path")


def no_single_group(trial: Trial) -> Evidence:
    return _none_suffices(trial, GROUP_PATHS.values(), "one group's two paths")


def targeted_incidence(trial: Trial) -> Evidence:
    """Each group's new infections at equilibrium, with its own two paths at a fifth as in Table 3."""
    printed = trial.parameters("fig02")
    flows = {flow.target: row for row, flow in enumerate(trial.model.flows) if flow.infection}

    def incidence(p: Values, group: str) -> float:
        solved = trial.solved(p)
        return solved.system.rates(solved.stable, solved.p)[flows[group], 0]

    falls = {}
    for group, betas in GROUP_PATHS.items():
        falls[group] = 1 - incidence(scaled(printed, betas, 1 / 5), group) / incidence(printed, group)
    each = listing(f"{fall:.0%} in {group}" for group, fall in falls.items())
    return in_example(min(falls.values()) > 0, f"new infections in the targeted group fall by {each}.")


def best_path(trial: Trial) -> Evidence:
    p = _near_printed(trial)
    r0_by_path = [trial.solved(scaled(p, betas, 1 / 5)).r0 for betas in PATHS.values()]
    is_best = np.argmin(r0_by_path, axis=0) == list(PATHS).index(("m2", "f2"))
    return trial.tested(is_best, p, f"it does in every set, all {_NEAR}.", of_example=True)


def ranking_of_paths(trial: Trial) -> Evidence:
    order = [("m1", "f2"), ("m2", "f2"), ("m1", "f1"), ("m2", "f1")]
    return _ranks(trial, {"–".join(path): PATHS[path] for path in order})


def ranking_of_groups(trial: Trial) -> Evidence:
    return _ranks(trial, {group: GROUP_PATHS[group] for group in paper.RANKING_OF_GROUPS})


def deeper_cuts(trial: Trial) -> Evidence:
    drawn = trial.spread(1e-4, 1, trial.starts)
    factors = np.array([*sorted(drawn, reverse=True), 0])
    p = scaled(trial.parameters("fig02"), GROUP_PATHS["f2"], factors)
    infected = trial.solved(p).infected
    falls = np.diff(infected) < 0
    stays_endemic = infected[1:] > 0
    what = f"each deeper cut left fewer infected at a stable endemic equilibrium, down to {infected[-1]:,.0f} at zero."
    return trial.tested(falls & stays_endemic, {"factor": factors[1:]}, what, of_example=True)


def every_route(trial: Trial) -> Evidence:
    """Three paths are cut to the paper's 1/6; and if that is not enough, to nothing."""
    p = trial.parameters("fig02")
    for factor, words in ((1 / 6, "1/6"), (0, "0")):
        r0_without = {}
        for path, its_betas in PATHS.items():
            others = set(BETAS) - set(its_betas)
            r0_without[path] = trial.solved(scaled(p, others, factor)).r0[0]
        untouched = min(r0_without, key=r0_without.__getitem__)
        what = (
            f"with three paths multiplied by {words} and the path {'–'.join(untouched)} untouched, "
            f"the spectral radius is {r0_without[untouched]:.3f}."
        )
        if r0_without[untouched] < 1:
            return in_example(False, what)
    return in_example(True, what)


def _equation_9(trial: Trial, above: bool) -> Evidence:
    p = trial.algebra.symbols
    F, V, state = linearised(trial.algebra, above)
    Rf, Rm = hsieh2004.factors(p, state)
    t = paper.terms(Rf, Rm, p["gammabar_f"] * state.squared_gap, p["mubar_f"], state.above)

    zeros, square = two_generations(F, V)
    zeros.append(square.trace() - t.pairs)
    zeros.append(4 * determinant(square) - (t.pairs**2 - t.discriminant))
    case = "(i)" if above else "(ii)"
    what = f"its square is the larger root of the characteristic polynomial of (F V⁻¹)², from the flows of case {case}."
    return proved(zeros, what)


def _near_printed(trial: Trial) -> dict[str, Any]:
    """The first set is the printed one."""
    ranges = around(trial.scenario("fig02"), 1.01)
    points = trial.rng.random((trial.starts, len(ranges.names)))
    points[0] = 0.5
    return ranges.parameters_at(points)


def _none_suffices(trial: Trial, targets: Iterable[tuple[str, ...]], what: str) -> Evidence:
    factors = np.append(0, trial.spread(1e-3, 1, trial.samples - 1))
    p = trial.parameters("fig02")
    r0 = np.array([trial.solved(scaled(p, betas, factors)).r0 for betas in targets])
    text = f"with the β's of {what} multiplied by factors from 1 down to 0, the lowest ρ is {r0.min():.3f}."
    return trial.tested((r0 > 1).all(axis=0), {"factor": factors}, text, of_example=True)


def _ranks(trial: Trial, targets: dict[str, tuple[str, ...]]) -> Evidence:
    p = _near_printed(trial)
    infected = [trial.solved(scaled(p, betas, 1 / 5)).infected for betas in targets.values()]
    in_order = (np.diff(infected, axis=0) > 0).all(axis=0)
    return trial.tested(in_order, p, f"the order is {', '.join(targets)} in every set, all {_NEAR}.", of_example=True)
