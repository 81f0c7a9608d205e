"""Everything that varies a parameter agrees with `solve` on the edited scenario, in random models."""

import math

import numpy as np
import pytest
import yaml

import hivrepro
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.sweeps.ranges import Ranges
from hivrepro.analysis.sweeps.sensitivity import elasticities
from hivrepro.analysis.variation import Variation
from hivrepro.model.formula import Formula
from hivrepro.model.quantities import R0

INFECTED = Formula("equilibrium", (Formula("name", value="I"),))


def random_scenario(rng, folder):
    """Open or closed, with or without waning and a change. β is derived, and N is the population's size."""
    is_open, wanes, changes = rng.random(3) < 0.5
    equations = {"S": "-beta*S*I/N", "I": "beta*S*I/N - gamma*I", "R": "gamma*I"}
    if wanes:
        equations["S"] += " + omega*R"
        equations["R"] += " - omega*R"
    if is_open:
        equations = {state: f"{rate} - mu*{state}" for state, rate in equations.items()}
        equations["S"] += " + mu*N"
    values = {"c": rng.uniform(4, 8), "p": 0.5, "gamma": rng.uniform(0.3, 0.6), "omega": 0.2, "mu": 0.05, "N": 1000}
    model = {"states": {"S": 990, "I": 10, "R": 0}, "infected": "I", "equations": equations}
    model["parameters"] = {name: float(value) for name, value in values.items()} | {"beta": "c * p"}
    (folder / "model.yaml").write_text(yaml.safe_dump(model, sort_keys=False))
    change = [{"at": 2, "scale": {"beta": 0.6, "gamma": 1.1}}] if changes else []
    return hivrepro.load_scenario(model=folder / "model.yaml", years=10, changes=change)


def edited(scenario, name, factor):
    initial = {state: size * factor for state, size in scenario.initial.items()} if name == "N" else {}
    return hivrepro.load_scenario(scenario, set={name: scenario.parameters[name] * factor}, initial=initial)


def solved(scenario):
    return [hivrepro.r0(scenario), hivrepro.equilibria(scenario).loc["I", "equilibrium"]]


@pytest.mark.parametrize("seed", range(10))
def test_claims_figures_sweeps_and_robustness_agree_with_solve(seed, tmp_path):
    scenario = random_scenario(np.random.default_rng(seed), tmp_path)
    one = OneScenario(Solution(scenario))
    local = elasticities(Ranges(scenario, {"c": 2, "gamma": 2, "N": 2}))
    assert (local["c"], local["N"]) == (1, 0)

    factors = np.array([0.8, 0.9, 1.1, 1.2, 1.3])
    for name in ("c", "gamma", "N"):
        expected = np.array([solved(edited(scenario, name, factor)) for factor in factors[::4]])
        values = {name: scenario.final_parameters[name] * factors}
        many = one.over(values)
        np.testing.assert_allclose(np.transpose([many.value(R0), many.value(INFECTED)])[::4], expected, 1e-6, 1e-6)
        np.testing.assert_allclose(hivrepro.sweep(scenario, values)[["R0", "I"]][::4], expected, 1e-6, 1e-6)

        below, above = (hivrepro.r0(edited(scenario, name, math.exp(step))) for step in (-1e-4, 1e-4))
        by_differences = math.log(above / below) / 2e-4
        assert one.number(Formula("elasticity", (R0,), name)) == pytest.approx(by_differences, abs=1e-6)
        assert local[name] == pytest.approx(by_differences, abs=1e-6)


def test_the_two_modes_differ_only_before_the_last_change(papers):
    changes = [{"at": 2, "set": {"beta": 0.75}}, {"at": 5, "set": {"beta": 0.25}}]
    scenario = hivrepro.load_scenario(model=papers.folder / "sir.yaml", changes=changes)
    betas = []
    for mode in (Variation.at_the_end, Variation.throughout):
        betas.append([phase["beta"] for phase in mode(scenario, {"beta": 0.5}).one(0).phases.values()])
    assert betas == [[0.5, 0.75, 0.5], [1.0, 1.5, 0.5]]


def test_a_rate_that_happens_to_equal_the_population_moves_no_state(papers):
    papers.write_model(
        "shares",
        "{states: {S: 0.9, I: 0.1}, infected: I, parameters: {beta: 1, D: 1}, "
        "equations: {S: I/D - beta*S*I, I: beta*S*I - I/D}}",
    )
    assert hivrepro.load_scenario(model=papers.folder / "shares.yaml").sizes == {}


def test_a_base_moves_by_the_same_factor_as_its_scenario():
    scenario = hivrepro.load_scenario("kaur2014/fig03", scale={"beta2": 4})
    moved = Variation.throughout(scenario, {"beta2": 3 * scenario.parameters["beta2"]}).of_base()
    assert moved.final["beta2"] == pytest.approx(3 * scenario.base.parameters["beta2"])


def test_a_derivative_at_zero_is_that_of_a_curved_formula(papers):
    papers.write_model(
        "own", papers.model_text("sir").replace("N: 1000", "N: 1000, u: 0").replace("gamma * I", "(gamma + u) * I")
    )
    assert papers.number("derivative(R0, u)", model="own")["computed"] == pytest.approx(-0.5 / 0.2**2, rel=1e-6)
