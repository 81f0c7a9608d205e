"""That the check of every statement can fail, and is fair. The build tests hold each to its expected verdict."""

import re
from dataclasses import replace

import numpy as np
import pytest
import sympy

from hivrepro.audit.evidence import FailingSamples
from hivrepro.audit.judge import judge
from hivrepro.audit.statements.algebra import vanishes
from hivrepro.audit.statements.by_code import Trial, around
from hivrepro.audit.statements.sampling import Sampling, broken_assumptions
from hivrepro.errors import Problem
from hivrepro.inputs.project import Project
from hivrepro.papers.hsieh2004.proof_steps import wide_ranges

HSIEH = "models/hsieh.yaml"
KAUR = "models/kaur.yaml"
INFECTIONS = """(beta1 * I_f + beta2 * I_fs) * S_m}
  infection_S_f: {from: S_f, to: I_f, rate: beta3 * S_f * I_m}
  infection_S_fs: {from: S_fs, to: I_fs, rate: beta4 * S_fs * I_m}"""
# An edit of config (the file, its old text and the new), and the statements whose verdict it changes.
SPOILERS = [
    (
        (HSIEH, "rate: phi * delta}", "rate: phi * delta + 0.0899 * M1}"),
        "disease_free_equilibrium lemma_1 low_activity_extinction remark_5 remark_6_behaviour no_single_group",
    ),
    (
        (HSIEH, "(mu_m + sigma_1) * M1}", "(mu_m + sigma_1) * M1 * (1 - 3 * M1 / (M1 + M2) + 3 * (M1 / (M1 + M2))^2)}"),
        "region_iv_ignores_movement theorem_3_1 corollary_3_2",
    ),
    (
        (HSIEH, "if(q >= theta, f2, -f1)", "if(q >= theta, F2, -F1)"),
        "equations_5_and_6 theorem_2 lemma_4 equation_9_case_i equation_9_case_ii no_single_path best_path deeper_cuts",
    ),
    (
        (HSIEH, "rate: lambda_m2 * M2}", "rate: lambda_m2 * M2 / 50}"),
        "equation_28 remark_6_fewer_infections ranking_of_paths ranking_of_groups nearly_half",
    ),
    ((HSIEH, "rate: lambda_m1 * M1}", "rate: lambda_m1 * M1 * 30}"), "fewer_infected_at_a_fifth"),
    ((HSIEH, "rate: lambda_m1 * M1}", "rate: lambda_m1 * M1 / 1000}"), "high_activity_extinction remark_6_eradication"),
    (
        ("papers/hsieh2004.yaml", "p11: 0.5\n      p12: 0.5\n      p21: 0.1", "p11: 0\n      p12: 0\n      p21: 0"),
        "remark_1",
    ),
    ((HSIEH, "rate: lambda_f1 * F1}", "rate: 1e-3 * lambda_f1 * F1 / beta_m11^2}"), "targeted_incidence"),
    ((HSIEH, "rate: gammabar_m * m2 * P", "rate: gammabar_m * m2"), "remark_3_workers remark_3_clients"),
    ((HSIEH, "rate: gamma_f * G1", "rate: 0 * gamma_f * G1"), "theorem_2_competitive"),
    (("papers/hsieh2004.yaml", "mu_f: 0.16", "mu_f: 0.25"), "working_time"),
    ((HSIEH, "rate: (mubar_f + rhobar_f1) * f1}", "rate: (mubar_f + rhobar_f1) * f1 * 2}"), "same_expressions"),
    ((HSIEH, "rate: lambda_f2 * F2}", "rate: lambda_f2 * F2 / 1e4}"), "remark_8"),
    (("papers/hsieh2004.yaml", "mubar_m: 0.13", "mubar_m: 1300"), "lemma_3"),
    (("papers/hsieh2004.yaml", "mubar_m: 0.13", "mubar_m: 0.001"), "regions"),
    ((HSIEH, "value: (f1 + f2) /", "value: 0 * (f1 + f2) /"), "remark_4 one_endemic_state_always"),
    (("papers/hsieh2004.yaml", "p22: 1}", "p22: 1, cbar_f1: 0}"), "one_boundary"),
    (
        ("papers/hsieh2006.yaml", "set: {p11: 0.5,", "set: {mubar_m: 1e-5, p11: 0.5,"),
        "one_endemic_state_in_examples every_route",
    ),
    (
        (KAUR, "rate: beta3 * S_f * I_m", "rate: 30 * beta3 * S_f * I_m"),
        "r0 d1 d2_first_form d3 e1_unique routh_hurwitz e0_unstable lyapunov e1_globally_stable",
    ),
    ((KAUR, "rate: mu * S_m", "rate: mu * S_m / 2"), "boundedness"),
    ((KAUR, INFECTIONS, re.sub(r"\* S_\w+", "* 900", INFECTIONS)), "comparison_condition"),
    (
        (KAUR, "rate: beta3 * S_f * I_m", "rate: beta3 * S_f * I_m * (1 + I_m / 3)"),
        "e0_globally_stable lyapunov_zero_only_at_e1",
    ),
    ((KAUR, "beta2 * I_fs) * S_m", "1e-7 / beta2 * I_fs) * S_m"), "infections_rise_with_beta2"),
    (("papers/kaur2014.yaml", "beta3: 0.0001", "beta3: 0.0003"), "d2_second_form"),
]


def trial(project, paper, samples=60):
    return Trial(project.paper(paper), Sampling(seed=1, samples=samples, starts=6))


def judged(project, name, key):
    paper = project.paper(name)
    alone = replace(paper, claims={key: paper.claims[f"statement/{key}"]})
    (found,) = judge(alone, sampling=Sampling(seed=1, samples=60, starts=6))
    return found


def test_every_statement_has_a_spoiler(project):
    spoilt = []
    for _, keys in SPOILERS:
        spoilt += keys.split()
    statements = []
    for paper in project.papers:
        statements += project.paper(paper).published.statements
    assert sorted(spoilt) == sorted(statements)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("change", "keys"), SPOILERS, ids=[keys.split()[0] for _, keys in SPOILERS])
@pytest.mark.slow
def test_a_statements_check_can_fail(config, edit, change, keys):
    file, old, new = change
    edit(config / file, old, new)
    spoilt = Project(config)
    for paper in spoilt.papers:
        for key, claim in spoilt.paper(paper).published.statements.items():
            if key not in keys.split():
                continue
            verdict = judged(spoilt, paper, key).verdict
            assert verdict == "reproduced" if claim.expect == "not_reproduced" else verdict != claim.expect, key


def test_only_an_identity_vanishes():
    x, y = sympy.symbols("x y")
    assert vanishes(1 / x + 1 / y - (x + y) / (x * y))
    assert not vanishes(1 / x + 1 / y - 1 / (x + y))
    assert not vanishes(1 / x)


def test_a_failing_sample_is_shown(project):
    holds = np.array([True, False])
    sets = {"beta3": np.array([1, 2.5]), "beta4": 3}
    result = trial(project, "kaur2014").tested(holds, sets, "")
    assert result == FailingSamples(failing=1, samples=2, first={"beta3": 2.5, "beta4": 3}, by_own_numbers=False)


def test_a_counterexample_that_breaks_an_assumption_is_refused(project):
    own = trial(project, "hsieh2006")
    with pytest.raises(Problem, match="breaks the paper's assumption that beta_m11 > max"):
        own.refuted(True, own.parameters("fig02"), "the paper's own example")


def test_samples_meet_the_assumptions(project):
    hsieh = trial(project, "hsieh2004", samples=2000)
    sets = hsieh.draw(wide_ranges(hsieh), r0=(0.3, 3))
    assert broken_assumptions(hsieh.paper, sets) == []

    kaur = trial(project, "kaur2014", samples=2000)
    sets = kaur.draw(around(kaur.scenario("fig03"), 3))
    assert broken_assumptions(kaur.paper, sets) == []


def test_samples_follow_the_seed(project):
    first = judged(project, "hsieh2006", "theorem_3_1").evidence
    second = judged(project, "hsieh2006", "theorem_3_1").evidence
    assert first == second


@pytest.mark.parametrize("key", ["absent", "proved"])
def test_a_statement_without_code_is_not_checked(config, edit, key):
    """The second is a name in the paper's module of statements, but no statement."""
    edit(config / "published/kaur2014.yaml", "statements:\n", f"statements:\n  {key}: {{quantity: Anything}}\n")
    assert judged(Project(config), "kaur2014", key).verdict == "no_data"


def test_a_papers_own_assumption_is_not_refuted(config, edit):
    statements = (
        "statements:\n  assumed: {of: fig03, holds: beta4 >= beta3}\n  opposite: {of: fig03, holds: beta4 < beta3}\n"
    )
    edit(config / "published/kaur2014.yaml", "statements:\n", statements)
    assert judged(Project(config), "kaur2014", "assumed").verdict == "reproduced"
    assert judged(Project(config), "kaur2014", "opposite").verdict == "not_reproduced"
