from dataclasses import replace

import numpy as np
import pytest
from reference import EQUATIONS, one_set, random_sets

from hivrepro.analysis.equations.system import system_of
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.cycles import InfectionGraph


@pytest.fixture(params=["hsieh2006/fig02", "kaur2014/fig03"])
def sample(request, project, rng):
    scenario = project.scenario(request.param)
    system, sets = system_of(scenario.model), random_sets(scenario, rng, 60, per_group=True)
    return system, sets, system.parameter_array(sets), 10 ** rng.uniform(1, 6, (system.size, 60))


def test_the_flows_add_up_to_the_papers_equations(sample):
    system, sets, p, x = sample
    expected = [EQUATIONS[system.model.name](x[:, i], one_set(sets, i)) for i in range(60)]
    np.testing.assert_allclose(system.derivatives(x, p).T, expected, rtol=1e-9)
    np.testing.assert_allclose(
        system.scalar_derivatives(x[:, 0].tolist(), p[:, 0].tolist(), 0)[:-1], expected[0], rtol=1e-9
    )


def test_the_jacobian_is_the_slope_of_the_papers_equations(sample):
    system, sets, p, x = sample
    for i, jacobian in enumerate(system.jacobian(x, p, np.arange(system.size))):
        stepped = x[:, i] + 1e-30j * np.eye(system.size)
        expected = np.array([EQUATIONS[system.model.name](y, one_set(sets, i)) for y in stepped]).imag.T / 1e-30
        np.testing.assert_allclose(jacobian, expected, rtol=1e-7, atol=1e-12 * np.abs(expected).max())


def test_an_empty_state_never_shrinks(sample):
    system, _, p, x = sample
    for row in range(system.size):
        emptied = np.where(np.arange(system.size)[:, None] == row, 0.0, x)
        assert (system.derivatives(emptied, p)[row] >= 0).all()


def test_infection_and_behaviour_change_neither_make_nor_lose_people(project, rng):
    scenario = project.scenario("hsieh2006/fig02")
    system, p = system_of(scenario.model), random_sets(scenario, rng, 60)
    x = 10 ** rng.uniform(1, 6, (8, 60))
    s, net = system.named(x), system.named(system.derivatives(x, system.parameter_array(p)))
    contacts = sum(p[f"c_m{k}"] * s[f"M{k}"] + p[f"cbar_m{k}"] * s[f"m{k}"] for k in (1, 2))
    for sex, recruited in (("f", p["alpha"] * contacts), ("m", p["delta"])):
        well, ill = [f"{sex.upper()}{k}" for k in (1, 2)], [f"{sex}{k}" for k in (1, 2)]
        removed = p[f"mu_{sex}"] * sum(s[n] for n in well) + p[f"mubar_{sex}"] * sum(s[n] for n in ill)
        np.testing.assert_allclose(sum(net[name] for name in well + ill), recruited - removed, rtol=1e-7)


def test_kaurs_population_follows_its_own_balance_through_a_run(project):
    scenario = project.scenario("kaur2014/fig03")
    run = Solution(replace(scenario, parameters=scenario.parameters | {"d": 0.0}))
    limit, start = 450 / 0.0463, sum(scenario.initial.values())
    np.testing.assert_allclose(sum(run.path.values()), limit + (start - limit) * np.exp(-0.0463 * run.years), rtol=1e-9)


def test_cycles_come_from_the_structure(project):
    preferred, restricted = (InfectionGraph(project.scenario(n)) for n in ("hsieh2006/fig02", "hsieh2004/fig10"))
    assert [len(preferred.cycles(2)), len(preferred.cycles(4)), len(preferred.disjoint_pairs())] == [4, 2, 2]
    assert restricted.cycles(2) == [(("f1", "m1"), ("m1", "f1")), (("f2", "m2"), ("m2", "f2"))]
    assert restricted.cycles(4) == []
    assert list(restricted.moves) == [("f1", "f2")]
    assert InfectionGraph(project.scenario("kaur2014/fig03")).nodes == ["I_m", "I_f", "I_fs"]


def test_every_simulated_figure_runs_long_enough_to_settle(project):
    for paper in project.papers:
        for name in {run for figure in project.paper(paper).figures.values() for run in figure.runs}:
            run = Solution(project.scenario(f"{paper}/{name}"))
            if run.scenario.name != "hsieh2004/fig05":  # The one horizon that a paper states.
                for state, sizes in run.path.items():
                    assert abs(sizes[-1] - run.equilibrium[state]) < 0.01 * sizes.max(), (paper, name, state)
