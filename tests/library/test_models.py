"""Our two model files, against the equations typed in reference.py and against what must be conserved."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import EQUATIONS, one_set, random_sets

from hivrepro.analysis.equations.system import system_of
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.cycles import InfectionGraph

COUNT = 60


class Sample:
    """A model at random parameters and states. Each of `states` and `parameters` has a column for each draw."""

    def __init__(self, scenario, rng, per_group):
        self.system = system_of(scenario.model)
        self.sets = random_sets(scenario, rng, COUNT, per_group=per_group)
        self.parameters = self.system.parameter_array(self.sets)
        self.states = 10 ** rng.uniform(1, 6, (self.system.size, COUNT))

    def papers_derivatives(self, state, draw):
        equations = EQUATIONS[self.system.model.name]
        return np.array(equations(state, one_set(self.sets, draw)))


@pytest.fixture(params=["hsieh2006/fig02", "kaur2014/fig03"])
def sample(request, project, rng):
    return Sample(project.scenario(request.param), rng, per_group=True)


def test_the_flows_add_up_to_the_papers_equations(sample):
    all_at_once = sample.system.derivatives(sample.states, sample.parameters)
    for draw in range(COUNT):
        state = sample.states[:, draw]
        parameters = sample.parameters[:, draw]
        expected = sample.papers_derivatives(state, draw)
        *alone, _incidence = sample.system.scalar_derivatives(state.tolist(), parameters.tolist(), 0)
        assert_allclose(all_at_once[:, draw], expected, rtol=1e-9)
        assert_allclose(alone, expected, rtol=1e-9)


def test_the_jacobian_is_the_derivative_of_the_papers_equations(sample):
    """By complex-step differentiation, which loses no digits to a subtraction."""
    size = sample.system.size
    jacobians = sample.system.jacobian(sample.states, sample.parameters, np.arange(size))
    for draw, jacobian in enumerate(jacobians):
        expected = np.empty((size, size))
        for column, direction in enumerate(np.eye(size)):
            stepped = sample.states[:, draw] + 1e-30j * direction
            expected[:, column] = sample.papers_derivatives(stepped, draw).imag / 1e-30
        assert_allclose(jacobian, expected, rtol=1e-7, atol=1e-12 * np.abs(expected).max())


def test_an_empty_state_never_shrinks(sample):
    for row in range(sample.system.size):
        emptied = sample.states.copy()
        emptied[row] = 0
        derivatives = sample.system.derivatives(emptied, sample.parameters)
        assert np.all(derivatives[row] >= 0)


def test_infection_and_behaviour_change_neither_make_nor_lose_people(project, rng):
    sample = Sample(project.scenario("hsieh2006/fig02"), rng, per_group=False)
    derivatives = sample.system.derivatives(sample.states, sample.parameters)
    change = sample.system.named(derivatives)
    p = SimpleNamespace(**sample.sets)
    size = SimpleNamespace(**sample.system.named(sample.states))

    mens_contacts = p.c_m1 * size.M1 + p.c_m2 * size.M2 + p.cbar_m1 * size.m1 + p.cbar_m2 * size.m2
    women_recruited = p.alpha * mens_contacts
    women_removed = p.mu_f * (size.F1 + size.F2) + p.mubar_f * (size.f1 + size.f2)
    change_in_women = change["F1"] + change["F2"] + change["f1"] + change["f2"]
    assert_allclose(change_in_women, women_recruited - women_removed, rtol=1e-7)

    men_removed = p.mu_m * (size.M1 + size.M2) + p.mubar_m * (size.m1 + size.m2)
    change_in_men = change["M1"] + change["M2"] + change["m1"] + change["m2"]
    assert_allclose(change_in_men, p.delta - men_removed, rtol=1e-7)


def test_kaurs_population_follows_its_own_balance_through_a_run(project):
    """Without deaths from AIDS, N' = recruitment - mu N."""
    scenario = project.scenario("kaur2014/fig03")
    run = Solution(replace(scenario, parameters=scenario.parameters | {"d": 0.0}))
    recruitment = 450
    mu = 0.0463
    start = sum(scenario.initial.values())
    limit = recruitment / mu
    expected = limit + (start - limit) * np.exp(-mu * run.years)
    assert_allclose(sum(run.path.values()), expected, rtol=1e-9)


def test_cycles_come_from_the_structure(project):
    preferred = InfectionGraph(project.scenario("hsieh2006/fig02"))
    assert len(preferred.cycles(2)) == 4
    assert len(preferred.cycles(4)) == 2
    assert len(preferred.disjoint_pairs()) == 2

    restricted = InfectionGraph(project.scenario("hsieh2004/fig10"))
    assert restricted.cycles(2) == [(("f1", "m1"), ("m1", "f1")), (("f2", "m2"), ("m2", "f2"))]
    assert restricted.cycles(4) == []
    assert list(restricted.moves) == [("f1", "f2")]

    assert InfectionGraph(project.scenario("kaur2014/fig03")).nodes == ["I_m", "I_f", "I_fs"]


def test_every_simulated_figure_runs_long_enough_to_settle(project):
    shown = set()
    for paper in project.papers:
        for figure in project.paper(paper).spec.figures.values():
            shown.update(f"{paper}/{run}" for run in figure.runs)
    shown.remove("hsieh2004/fig05")  # The one horizon that a paper states.

    for name in shown:
        run = Solution(project.scenario(name))
        for state, sizes in run.path.items():
            distance_left = abs(sizes[-1] - run.equilibrium[state])
            assert distance_left < 0.01 * sizes.max(), (name, state)
