"""The formulas, theorem, conjecture and conclusions of Hsieh & Wang (2006)."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from hivrepro.analysis.equilibria import Equilibria
from hivrepro.analysis.simulation import trajectory
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.system import Array
from hivrepro.audit.evidence import Result, Trial, around, proved, refuted, settings, symbols, tested
from hivrepro.model.model import Values, scaled
from hivrepro.models.hsieh import GROUP_PATHS, HSIEH, PATHS
from hivrepro.papers.hsieh2004 import formulas as hsieh2004
from hivrepro.papers.hsieh2004.shared import determinant, linearised, two_generations, wide_ranges
from hivrepro.papers.hsieh2006 import formulas as paper

_NEAR = "within 1% of the printed parameters"


def equation_9_case_i(trial: Trial) -> Result:
    return _equation_9(0)


def equation_9_case_ii(trial: Trial) -> Result:
    return _equation_9(1)


def theorem_3_1(trial: Trial) -> Result:
    p = trial.draw(wide_ranges(trial), r0=(0.3, 10))
    cases, stable = paper.theorem_case(paper.terms_of(p)), Equilibria(HSIEH, p).disease_free_growth < 0
    counts = "{:,} with a negative R1², and {:,}, {:,} and {:,} in cases (1) to (3)".format(
        *np.bincount(cases, minlength=4)
    )
    return tested((cases == 2) == stable, p, f"the Jacobian's eigenvalues agree in all, {counts}.")


def corollary_3_2(trial: Trial) -> Result:
    p = trial.draw(wide_ranges(trial), r0=(0.3, 3))
    t, stable = paper.terms_of(p), Equilibria(HSIEH, p).disease_free_growth < 0
    met = (t.R1_squared >= 0) & (t.R1_squared < 1) & (t.R2_squared < 1)
    return tested(met == stable, p, f"the Jacobian's eigenvalues agree in all, of which {stable.sum():,} are stable.")


def one_endemic_state_in_examples(trial: Trial) -> Result:
    every = [trial.parameters(f"hsieh2006/{name}") for name in trial.project.paper("hsieh2006").scenarios]
    endemic = [p for p in every if Equilibria(HSIEH, p).r0[0] > 1]
    each = -(-trial.starts // len(endemic))
    p = {name: np.repeat([example[name] for example in endemic], each) for name in HSIEH.parameter}
    good = trial.arrive(HSIEH, p, Equilibria(HSIEH, p).stable)
    return tested(
        good, p, f"{each} random starts for each of the {len(endemic)} endemic examples all end at its one equilibrium."
    )


def one_endemic_state_always(trial: Trial) -> Result:
    changed = {"c_f2": 30000, "beta_f11": 1, "beta_f21": 0.001}
    base = trial.project.scenario("hsieh2006/fig03")
    few = Solution(replace(base, parameters=base.parameters | changed, years=20_000))
    many = replace(few.scenario, initial=base.initial | {"f1": 100_000, "m1": 2_000_000})
    late = np.array([10_000, 20_000])
    low, high = (trajectory(run, late)[few.solved.system.infected].sum(axis=0) for run in (few.scenario, many))
    what = (
        f"Fig 3 with {settings(changed)} has R0 = {few.r0:.3f}. From the paper's start it settles with {low[1]:,.0f} "
        f"persons infected; from f1 = 100,000 and m1 = 2,000,000, with {high[1]:,.0f}."
    )
    settled = np.isclose(*low) and np.isclose(*high)
    return refuted(bool(few.r0 > 1 and settled and not np.isclose(low[1], high[1], rtol=0.01)), what)


def no_single_path(trial: Trial) -> Result:
    return _none_suffices(trial, PATHS.values(), "one path")


def no_single_group(trial: Trial) -> Result:
    return _none_suffices(trial, GROUP_PATHS.values(), "one group's two paths")


def best_path(trial: Trial) -> Result:
    p = _near_printed(trial)
    best = np.argmin([Equilibria(HSIEH, scaled(p, betas, 1 / 5)).r0 for betas in PATHS.values()], axis=0)
    return tested(best == list(PATHS).index(("m2", "f2")), p, f"it does in every set, all {_NEAR}.")


def ranking_of_paths(trial: Trial) -> Result:
    order = [("m1", "f2"), ("m2", "f2"), ("m1", "f1"), ("m2", "f1")]
    return _ranks(trial, {"–".join(path): PATHS[path] for path in order})


def ranking_of_groups(trial: Trial) -> Result:
    return _ranks(trial, {group: GROUP_PATHS[group] for group in paper.RANKING_OF_GROUPS})


def infected_after(p: Values, targets: Iterable[tuple[str, ...]]) -> Array:
    """The number infected at equilibrium, a row for each target whose β's are multiplied by 1/5."""
    return np.array([Equilibria(HSIEH, scaled(p, betas, 1 / 5)).infected for betas in targets])


def _equation_9(branch: int) -> Result:
    F, V, state = linearised(branch)
    p = symbols(HSIEH)
    t = paper.terms(*hsieh2004.factors(p, state), p["gammabar_f"] * state.squared_gap, p["mubar_f"], state.above)
    zeros, square = two_generations(F, V)
    zeros += [square.trace() - t.pairs, 4 * determinant(square) - (t.pairs**2 - t.discriminant)]
    return proved(
        zeros, "its square is the larger root of the characteristic polynomial of (F V⁻¹)², derived from the flows."
    )


def _near_printed(trial: Trial) -> dict[str, Any]:
    """The first set is the printed one."""
    ranges = around(trial.project.scenario("hsieh2006/fig02"), 1.01)
    points = trial.rng.random((trial.starts, len(ranges.names)))
    points[0] = 0.5
    return ranges.at(points)


def _none_suffices(trial: Trial, targets: Iterable[tuple[str, ...]], what: str) -> Result:
    factors = np.append(0, trial.spread(1e-3, 1, trial.samples - 1))
    p = trial.parameters("hsieh2006/fig02")
    r0 = np.array([Equilibria(HSIEH, scaled(p, betas, factors)).r0 for betas in targets])
    text = f"with the β's of {what} multiplied by factors from 1 down to 0, the lowest ρ is {r0.min():.3f}."
    return tested((r0 > 1).all(axis=0), {"factor": factors}, text)


def _ranks(trial: Trial, targets: dict[str, tuple[str, ...]]) -> Result:
    p = _near_printed(trial)
    in_order = (np.diff(infected_after(p, targets.values()), axis=0) > 0).all(axis=0)
    return tested(in_order, p, f"the order is {', '.join(targets)} in every set, all {_NEAR}.")
