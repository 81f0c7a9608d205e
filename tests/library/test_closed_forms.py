"""The papers' closed forms against the general route, on seeded random parameters."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from reference import random_sets

from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.model.model import scaled
from hivrepro.papers.hsieh2004 import formulas as hsieh2004
from hivrepro.papers.hsieh2006 import formulas as hsieh2006


@pytest.mark.parametrize(("paper", "count"), [("hsieh2006", 5), ("kaur2014", 13)])
def test_sizes_r0_and_e1(project, rng, paper, count):
    scenario = project.scenario(f"{paper}/fig03")
    sets = random_sets(scenario, rng, 500)
    closed = closed_forms(project.paper(paper).code, sets)
    solved = Equilibria(scenario.model, sets)

    general = {"R0": solved.r0}
    for part, states in (("disease_free", solved.disease_free), ("equilibrium", solved.stable)):
        for name, sizes in solved.system.named(states).items():
            general[f"{part}.{name}"] = sizes

    share_below_threshold = np.mean(solved.r0 < 1)
    assert 0.02 < share_below_threshold < 0.98
    in_both = closed.keys() & general.keys()
    assert len(in_both) == count
    for name in in_both:
        assert_allclose(closed[name], general[name], rtol=1e-8, err_msg=name)


def test_the_samples_reach_both_cases_of_equation_9(project, rng):
    sets = random_sets(project.scenario("hsieh2006/fig03"), rng, 500)
    cases = hsieh2006.closed_forms(sets)["switch_case"]
    assert 50 < np.sum(cases == "case (i)") < 450


def test_equation_28_is_the_2006_r1_without_behaviour_change(project, rng):
    sets = random_sets(project.scenario("hsieh2006/fig02"), rng, 200)
    sets |= {"gamma_f": 0, "gammabar_f": 0}
    factors = hsieh2004.factors(sets, hsieh2004.disease_free(sets))
    assert_allclose(hsieh2004.equation_28(*factors), hsieh2006.terms_of(sets).R1_squared, rtol=1e-8)


def test_r1_to_r4_are_thresholds_of_the_restricted_model(project, rng):
    scenario = project.scenario("hsieh2004/fig10")
    sets = random_sets(scenario, rng, 1000, restricted=True)
    sets = scaled(sets, scenario.model.transmission, 0.2)  # So that many lie on each side of the threshold.
    disease_free = hsieh2004.disease_free(sets)
    R1, R2, R3, R4 = hsieh2004.restricted_squares(sets, disease_free)
    threshold = np.where(disease_free.above, np.maximum(R1, R2), np.maximum(R3, R4))
    is_stable = threshold < 1

    solved = Equilibria(scenario.model, sets)
    assert 100 < is_stable.sum() < 900
    assert_array_equal(is_stable, solved.disease_free_growth < 0)
    assert_allclose(np.maximum(*hsieh2004.spectral_cycles(sets)), solved.r0, rtol=1e-9)


def test_both_cycles_are_equal_at_theta_bar_and_phi_bar(project, rng):
    sets = random_sets(project.scenario("hsieh2004/fig10"), rng, 200, restricted=True)
    theta, phi = hsieh2004.boundary(sets)
    there = sets | {"theta": theta, "phi": phi}
    assert_allclose(hsieh2004.disease_free(there).share, theta)
    assert_allclose(*hsieh2004.spectral_cycles(there))


@pytest.mark.parametrize(
    ("phi", "theta", "region"), [(0.97, 0.3, "I"), (0.8, 0.2, "II"), (0.93, 0.9, "III"), (0.8, 0.5, "IV")]
)
def test_regions_of_fig_9(project, phi, theta, region):
    parameters = project.scenario("hsieh2004/fig10").parameters | {"phi": phi, "theta": theta}
    assert hsieh2004.closed_forms(parameters)["region"] == region


def test_the_measures_that_a_paper_declares_are_those_that_it_gives(project):
    for name in ("hsieh2004/fig10", "hsieh2006/fig10", "kaur2014/fig03"):
        paper, _ = name.split("/")
        given = {}
        for measure, value in closed_forms(project.paper(paper).code, project.scenario(name).parameters).items():
            is_text = np.asarray(value).dtype.kind == "U"
            given[measure] = "outcome" if is_text else "number"
        assert project.paper(paper).code.measures == given
