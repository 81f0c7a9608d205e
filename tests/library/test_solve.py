"""`hivrepro solve` and the public functions, against the equations typed in reference.py."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from reference import EQUATIONS, OSCILLATING, integrate

import hivrepro
from hivrepro.cli import main
from hivrepro.papers.kaur2014 import formulas as kaur2014

HARD = {
    "theta below the switch": ("hsieh2006/fig02", {"theta": 0.3}),
    "theta above the switch": ("hsieh2006/fig02", {"theta": 0.9, "gamma_f": 5}),
    "theta at the switch": ("hsieh2006/fig02", {"theta": 4 / 9}),
    "a beta of zero": ("hsieh2006/fig02", {"beta_m22": 0}),
    "a cycle that dies out": ("hsieh2004/fig10", {"beta_m22": 0.002, "beta_f22": 0.001}),
    "unequal retirement": ("hsieh2006/fig02", {"rho_f1": 0.1, "rhobar_f2": 0.3, "sigma_2": 0.05, "sigmabar_1": 0.02}),
    "below the threshold": ("hsieh2006/fig04", {}),
    "a group never infected": ("kaur2014/fig03", {"beta3": 0}),
}


@pytest.fixture
def solve(tmp_path, command):
    """A function that runs `hivrepro solve` on a scenario file with this text."""

    def run(text, *flags):
        (tmp_path / "mine.yaml").write_text(text, "utf-8")
        return command("solve", tmp_path / "mine.yaml", *flags)

    return run


def growth_rate(model, parameters, disease_free):
    """The leading eigenvalue of the Jacobian of the infected states, by complex-step differentiation."""
    is_infected = np.isin(list(model.state), model.infected)
    columns = []
    for direction in np.eye(len(model.state))[is_infected]:
        derivatives = np.array(EQUATIONS[model.name](disease_free + 1e-30j * direction, parameters))
        columns.append(derivatives[is_infected].imag / 1e-30)
    return np.linalg.eigvals(np.column_stack(columns)).real.max()


@pytest.mark.parametrize(("base", "values"), HARD.values(), ids=HARD)
def test_json_is_right_to_a_millionth(solve, base, values):
    printout = solve(json.dumps({"base": base, "set": values, "years": 60}), "--json")
    assert printout.status == 0
    found = json.loads(printout.out)
    assert list(found) == ["R0", "R0_start", "disease_free", "equilibrium", "final", "infections", "averted", "notes"]

    scenario = hivrepro.load_scenario(base, set=values)
    model = scenario.model
    parameters = scenario.parameters
    start = list(scenario.initial.values())
    without_infection = scenario.initial | dict.fromkeys(model.infected, 0)
    final = integrate(model, parameters, start, 60)
    disease_free = integrate(model, parameters, list(without_infection.values()), 2000, "LSODA")
    equilibrium = integrate(model, parameters, start, 2e4, "LSODA")
    assert list(found["final"]) == list(model.state)
    assert_allclose(list(found["final"].values()), final, rtol=1e-7)
    assert_allclose(list(found["disease_free"].values()), disease_free, rtol=1e-7)
    assert_allclose(list(found["equilibrium"].values()), equilibrium, rtol=1e-7, atol=1e-9)

    # With all β's divided by R0, the infected states neither grow nor shrink at the disease-free state.
    divided = {name: parameters[name] / found["R0"] for name in model.transmission}
    assert abs(growth_rate(model, parameters | divided, disease_free)) < 1e-9


def with_r0(name, r0):
    """The scenario, with its transmission scaled to give this R0."""
    base = hivrepro.load_scenario(name)
    factor = r0 / hivrepro.r0(base)
    return hivrepro.load_scenario(base, scale=dict.fromkeys(base.model.transmission, factor))


@pytest.mark.parametrize("excess", [1e-2, 1e-5, 1e-6, 3e-7, 1e-7, 3e-8, 1.5e-8, 1.1e-8, 1e-8])
def test_kaur_just_above_the_threshold(excess):
    """Rounding decides which of these stall the solver at first, so there are many."""
    near = with_r0("kaur2014/fig03", 1 + excess)
    closed = kaur2014.closed_forms(near.parameters)
    found = hivrepro.equilibria(near)["equilibrium"]
    assert found["I_m"] > 0
    for name, size in found.items():
        assert_allclose(size, closed[f"equilibrium.{name}"], rtol=1e-6)


def test_hsieh_just_above_the_threshold():
    near = with_r0("hsieh2006/fig02", 1.0001)
    settled = integrate(near.model, near.parameters, list(near.initial.values()), 3e6, "LSODA")
    assert_allclose(hivrepro.equilibria(near)["equilibrium"], settled, rtol=1e-6)


def test_set_then_scale_then_changes_in_order_of_time():
    base = hivrepro.load_scenario("kaur2014/fig03")
    scenario = hivrepro.load_scenario(
        "kaur2014/fig03",
        set={"beta2": 1e-3},
        scale={"beta2": 0.2},
        initial={"I_m": 7},
        years=50,
        changes=[
            {"at": 30, "scale": {"beta2": 3}},
            {"at": 10, "set": {"beta2": 1e-4}, "scale": {"beta2": 0.5}},
        ],
    )
    initial = base.initial | {"I_m": 7}
    state = list(initial.values())
    for beta2, years in ((2e-4, 10), (5e-5, 20), (1.5e-4, 20)):
        state = integrate(base.model, base.parameters | {"beta2": beta2}, state, years)

    run = hivrepro.simulate(scenario)
    assert isinstance(run, pd.DataFrame)
    assert {0, 10, 30, 50} <= set(run.index)
    assert_allclose(run.loc[50], state, rtol=1e-8)

    as_at_the_end = hivrepro.load_scenario(base, set={"beta2": 1.5e-4})
    assert hivrepro.r0(scenario) == pytest.approx(hivrepro.r0(as_at_the_end))


def test_changes_are_added_to_those_of_the_base():
    scenario = hivrepro.load_scenario("hsieh2004/fig11", changes=[{"at": 20, "scale": {"beta_m22": 0.5}}])
    assert [p["beta_m22"] for p in scenario.phases.values()] == [0.01, 0.002, 0.001]


def test_changes_in_the_first_and_the_last_year():
    changes = [{"at": 0, "scale": {"beta2": 2}}, {"at": 5, "set": {"beta1": 0}}]
    changed = hivrepro.load_scenario("kaur2014/fig03", years=5, changes=changes)
    plain = hivrepro.load_scenario("kaur2014/fig03", years=5, scale={"beta2": 2})
    pd.testing.assert_frame_equal(hivrepro.simulate(changed), hivrepro.simulate(plain))
    assert hivrepro.r0(changed) < hivrepro.r0(plain)


def test_a_run_without_infected_persons_stays_free_and_says_so(solve):
    assert "Nobody is infected at the start" in solve("base: hsieh2004/fig05\nyears: 5000").out
    run = hivrepro.simulate(hivrepro.load_scenario("hsieh2004/fig05", years=5000))
    assert run["m1"].max() == 0


def test_the_summary_warns_of_a_second_stable_equilibrium(solve):
    assert "second stable" in solve("base: hsieh2006/fig04\nset: {c_f1: 200, beta_f11: 0.1, gamma_m: 0.8}").out
    assert "second stable" in solve("base: hsieh2006/fig03\nset: {c_f2: 30000, beta_f11: 1, beta_f21: 0.001}").out
    assert "second stable" not in solve("base: hsieh2006/fig03").out
    assert "second stable" not in solve("base: hsieh2006/fig04").out


def test_without_a_stable_equilibrium_the_rest_is_still_given(solve):
    printout = solve("base: hsieh2006/fig03\nset: " + json.dumps(OSCILLATING), "--json")
    assert printout.status == 0
    found = json.loads(printout.out)
    assert found["equilibrium"] is None
    assert found["R0"] > 1
    assert "equilibrium: no stable equilibrium was found" in found["notes"][0]


@pytest.mark.parametrize(
    ("flow", "cause"),
    [("{to: S_m, rate: S_m^2}", "the ODE solver failed"), ("{from: S_m, rate: 500}", "became negative")],
)
def test_a_failing_integration_writes_no_number(solve, tmp_path, flow, cause):
    (tmp_path / "broken.yaml").write_text(f"extends: kaur\nflows: {{more: {flow}}}")
    printout = solve("model: broken.yaml")
    assert printout.status == 1
    assert printout.out == ""
    assert cause in printout.err


def test_the_command_line_takes_the_names_that_python_takes(capsys):
    assert main(["solve", "hsieh2004/fig11", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["R0"] == hivrepro.r0("hsieh2004/fig11")
    assert main(["solve", "hsieh2004/fig111"]) == 2
    assert "did you mean 'hsieh2004/fig11'" in capsys.readouterr().err


def test_a_scenario_in_a_project_takes_its_base_from_that_project(config, edit):
    edit(config / "papers" / "kaur2014.yaml", "Lambda1: 200", "Lambda1: 800")
    (config / "scenarios" / "mine.yml").write_text("base: kaur2014/fig03")
    assert hivrepro.r0(config / "scenarios" / "mine.yml") == pytest.approx(2 * hivrepro.r0("kaur2014/fig03"))


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_load_no_numerical_library(flag):
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "hivrepro", flag], capture_output=True, text=True)
    assert "hivrepro" in done.stdout
    for library in ("numpy", "sympy", "pydantic", "snakemake"):
        assert library not in done.stderr


def test_a_run_is_given_at_chosen_times_in_their_order_and_past_its_end(tmp_path):
    model = tmp_path / "si.yaml"
    model.write_text(
        "states: {S: 990, I: {initial: 10, infected: true}}\n"
        "parameters: {beta: 0.5}\n"
        "flows: {infection: {from: S, to: I, rate: beta * S * I / 1000}}\n"
    )
    scenario = hivrepro.load_scenario(model=model, years=10)
    times = np.array([12, 0.5, 0, 0.5, 1e-3])
    logistic = 1000 / (1 + 99 * np.exp(-0.5 * times))

    run = hivrepro.simulate(scenario, times=times)
    assert list(run.index) == list(times)
    np.testing.assert_allclose(run["I"], logistic, rtol=1e-6)
    np.testing.assert_allclose(
        hivrepro.infections(scenario, times=times)["cumulative"], logistic - 10, rtol=1e-6, atol=1e-12
    )
    for bad in ([-1], ["soon"], [np.nan]):
        with pytest.raises(hivrepro.InputError, match="times"):
            hivrepro.simulate(scenario, times=bad)
