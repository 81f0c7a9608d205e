"""The papers' closed forms against the general route, on seeded random parameters."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import random_sets

from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.model.model import scaled
from hivrepro.papers.hsieh2004 import formulas as hsieh2004
from hivrepro.papers.hsieh2006 import formulas as hsieh2006
from hivrepro.plugins import offered


@pytest.mark.parametrize(("paper", "shared"), [("hsieh2006", 5), ("kaur2014", 13)])
def test_sizes_r0_and_e1(project, rng, paper, shared):
    scenario = project.scenario(f"{paper}/fig03")
    p = random_sets(scenario, rng, 500)
    closed, solved = closed_forms(paper, p), Equilibria(scenario.model, p)
    general = {"R0": solved.r0}
    for part, states in (("disease_free", solved.disease_free), ("equilibrium", solved.stable)):
        general |= {f"{part}.{name}": sizes for name, sizes in solved.system.named(states).items()}
    assert 0.02 < (general["R0"] < 1).mean() < 0.98
    assert len(closed.keys() & general.keys()) == shared
    for name in closed.keys() & general.keys():
        assert_allclose(closed[name], general[name], rtol=1e-8, err_msg=name)


def test_the_samples_reach_both_cases_of_equation_9(project, rng):
    cases = hsieh2006.closed_forms(random_sets(project.scenario("hsieh2006/fig03"), rng, 500))["switch_case"]
    assert 50 < (cases == "case (i)").sum() < 450


def test_equation_28_is_the_2006_r1_without_behaviour_change(project, rng):
    p = random_sets(project.scenario("hsieh2006/fig02"), rng, 200) | {"gamma_f": 0, "gammabar_f": 0}
    printed = hsieh2004.equation_28(*hsieh2004.factors(p, hsieh2004.disease_free(p)))
    assert_allclose(printed, hsieh2006.terms_of(p).R1_squared, rtol=1e-8)


def test_r1_to_r4_are_thresholds_of_the_restricted_model(project, rng):
    scenario = project.scenario("hsieh2004/fig10")
    p = scaled(random_sets(scenario, rng, 1000, restricted=True), scenario.model.transmission, 0.2)
    state, solved = hsieh2004.disease_free(p), Equilibria(scenario.model, p)
    R1, R2, R3, R4 = hsieh2004.restricted_squares(p, state)
    stable = np.where(state.above, np.maximum(R1, R2), np.maximum(R3, R4)) < 1
    assert 100 < stable.sum() < 900
    assert (stable == (solved.disease_free_growth < 0)).all()
    assert_allclose(np.maximum(*hsieh2004.spectral_cycles(p)), solved.r0, rtol=1e-9)


def test_both_cycles_are_equal_at_theta_bar_and_phi_bar(project, rng):
    p = random_sets(project.scenario("hsieh2004/fig10"), rng, 200, restricted=True)
    theta, phi = hsieh2004.boundary(p)
    there = p | {"theta": theta, "phi": phi}
    assert_allclose(hsieh2004.disease_free(there).share, theta)
    assert_allclose(*hsieh2004.spectral_cycles(there))


@pytest.mark.parametrize(
    ("phi", "theta", "region"), [(0.97, 0.3, "I"), (0.8, 0.2, "II"), (0.93, 0.9, "III"), (0.8, 0.5, "IV")]
)
def test_regions_of_fig_9(project, phi, theta, region):
    p = project.scenario("hsieh2004/fig10").parameters | {"phi": phi, "theta": theta}
    assert hsieh2004.closed_forms(p)["region"] == region


def test_the_measures_that_a_paper_declares_are_those_that_it_gives(project):
    for paper in project.papers:
        scenario = project.scenario(f"{paper}/fig10" if "hsieh" in paper else f"{paper}/fig03")
        given = {name: np.asarray(value).dtype.kind for name, value in closed_forms(paper, scenario.parameters).items()}
        assert offered(paper, "measures", "MEASURES") == {
            n: "outcome" if k == "U" else "number" for n, k in given.items()
        }
