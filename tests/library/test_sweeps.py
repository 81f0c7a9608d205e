"""Many sets of parameters at once: sweeps, sensitivities and thresholds."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from reference import OSCILLATING, integrate, one_set, random_sets

import hivrepro
from hivrepro.analysis.equations import linear
from hivrepro.analysis.steady import equilibria
from hivrepro.analysis.sweeps import thresholds
from hivrepro.analysis.sweeps.design import Design
from hivrepro.analysis.sweeps.sensitivity import Sweep, elasticities
from hivrepro.papers.hsieh2004.robustness import TwoCycles
from hivrepro.papers.hsieh2004.routes import GROUP_PATHS
from hivrepro.papers.hsieh2006.robustness import Targeting


@pytest.mark.parametrize("name", ["hsieh2006/fig02", "kaur2014/fig03"])
def test_a_sweep_gives_where_each_set_settles(project, rng, name):
    scenario = project.scenario(name)
    sets = random_sets(scenario, rng, 12, per_group=True)
    found = hivrepro.sweep(scenario, pd.DataFrame(sets))
    assert found["converged"].all()

    states = found[list(scenario.model.state)]
    start = list(scenario.initial.values())
    for row in range(12):
        settled = integrate(scenario.model, one_set(sets, row), start, 1e5, "LSODA")
        assert_allclose(states.loc[row], settled, rtol=1e-6, atol=1e-6)


def test_a_set_that_does_not_converge_keeps_its_row():
    plain = hivrepro.load_scenario("hsieh2006/fig03").parameters
    found = hivrepro.sweep("hsieh2006/fig03", pd.DataFrame([plain, plain | OSCILLATING], index=["plain", "odd"]))
    assert found["converged"].to_dict() == {"plain": True, "odd": False}
    assert found.loc["odd", "R0"] > 1
    assert np.isnan(found.loc["odd", "f1"])


def test_the_quick_test_of_stability_agrees_with_the_eigenvalues(rng):
    count = 2000
    matrices = rng.normal(size=(count, 8, 8))
    growth_rates = rng.choice([-1, 1], count) * 10 ** rng.uniform(-9, 0.5, count)
    for matrix, growth_rate in zip(matrices, growth_rates, strict=True):
        leading = np.linalg.eigvals(matrix).real.max()
        matrix += (growth_rate - leading) * np.eye(8)
    np.testing.assert_array_equal(linear.decays(matrices, 0.0), growth_rates < 0)


def test_a_failed_first_attempt_is_retried(monkeypatch):
    sets = {"theta": [0.4, 0.5]}
    expected = hivrepro.sweep("hsieh2006/fig02", sets)
    first, *others = equilibria._ATTEMPTS
    too_short = first._replace(iterations=1)
    monkeypatch.setattr(equilibria, "_ATTEMPTS", (too_short,))
    assert not hivrepro.sweep("hsieh2006/fig02", sets)["converged"].any()
    monkeypatch.setattr(equilibria, "_ATTEMPTS", (too_short, *others))
    pd.testing.assert_frame_equal(hivrepro.sweep("hsieh2006/fig02", sets), expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("sets", "message"),
    [
        ({"thetta": [0.5]}, "did you mean 'theta'"),
        ({"theta": [0.5, 2]}, "row 1: set.theta"),
        ({"mu_f": [None]}, "finite"),
    ],
)
def test_bad_sets_are_named(sets, message):
    with pytest.raises(hivrepro.InputError, match=message):
        hivrepro.sweep("hsieh2006/fig02", pd.DataFrame(sets))


@pytest.fixture(scope="module")
def kaur_sweep(project):
    settings = project.settings({"robustness": {"samples": 512}}).robustness
    return Sweep.of(Design(project, settings, "kaur"), None)


@pytest.mark.parametrize("jobs", [3, 7])
def test_the_split_changes_no_bit(kaur_sweep, jobs):
    parts = [kaur_sweep.design.evaluate(kaur_sweep.points, job, jobs) for job in range(jobs)]
    assert np.concatenate(parts).tobytes() == kaur_sweep.found.tobytes()


def test_sensitivities_show_what_the_closed_form_says(kaur_sweep):
    local = elasticities(kaur_sweep.design.ranges)
    assert local["Lambda1"] == 0.5
    assert local["d"] == 0
    assert local["b1"] == pytest.approx(-0.5 * 0.4 / (0.4 + 0.0463), abs=1e-6)
    assert sum(local[f"beta{i}"] for i in (1, 2, 3, 4)) == pytest.approx(1, abs=1e-6)

    indices = {index.parameter: index for index in kaur_sweep.indices("R0")}
    assert indices["d"].total < 1e-12
    assert indices["beta2"].total == pytest.approx(indices["beta4"].total, abs=2 * indices["beta2"].total_margin)
    assert sum(index.first for index in indices.values()) == pytest.approx(1, abs=0.15)


def test_sobol_indices_are_refused_rather_than_made_from_fewer_sets(kaur_sweep):
    found = kaur_sweep.found.copy()
    found[5, 1:] = np.nan
    spoilt = replace(kaur_sweep, found=found)
    assert spoilt.unsolved == 1
    with pytest.raises(hivrepro.SolverError, match="1 of 7,168"):
        spoilt.indices("number infected")


def test_targeting_at_the_printed_parameters_is_table_3(project):
    scenario = project.scenario("hsieh2006/fig02")
    targets = {group: GROUP_PATHS[group] for group in ("f2", "m1", "m2", "f1")}
    found = Targeting(scenario, scenario.parameters, targets, 1 / 5)
    assert_allclose(found.infected[:, 0], [587_380, 1_015_028, 1_791_484, 2_048_994], rtol=0.01)
    assert found.in_order == 1
    assert found.any_suffices == 0
    assert found.best["f2"] == 1
    assert found.reduction[0] == pytest.approx(1 - 1 / 5.403, abs=1e-4)


def test_fig_11_ends_only_when_both_cycles_are_cut(project):
    cycles = TwoCycles(project.scenario("hsieh2004/fig11"))
    first, second = cycles.thresholds
    assert cycles.run(0.95 * first, 0.95 * second).outcome == "disease-free"
    assert cycles.run(1.05 * first, 0.95 * second).outcome == "endemic"
    assert cycles.run(0.95 * first, 1.05 * second).outcome == "endemic"


def test_a_scenario_off_the_curve_is_not_drawn_on_it(project):
    with pytest.raises(ValueError, match="more than a factor"):
        thresholds.level("x", {name: project.scenario(f"hsieh2006/{name}") for name in ("fig02", "fig09")})
