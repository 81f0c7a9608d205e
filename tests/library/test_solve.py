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
def solve(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "mine.yaml").write_text(text, "utf-8")
        return main(["solve", str(tmp_path / "mine.yaml"), *flags]), *capsys.readouterr()

    return run


@pytest.mark.parametrize(("base", "values"), HARD.values(), ids=HARD)
def test_json_is_right_to_a_millionth(solve, base, values):
    status, out, _ = solve(json.dumps({"base": base, "set": values, "years": 60}), "--json")
    found, scenario = json.loads(out), hivrepro.load_scenario(base, set=values)
    model, p, start = scenario.model, scenario.parameters, np.array(list(scenario.initial.values()))
    assert status == 0
    assert list(found) == ["R0", "R0_start", "disease_free", "equilibrium", "final", "infections", "averted", "notes"]
    assert list(found["final"]) == list(model.state)
    ill = np.isin(list(model.state), model.infected)
    free = integrate(model, p, np.where(ill, 0, start), 2000, "LSODA")
    assert_allclose(list(found["final"].values()), integrate(model, p, start, 60), rtol=1e-7)
    assert_allclose(list(found["disease_free"].values()), free, rtol=1e-7)
    assert_allclose(list(found["equilibrium"].values()), integrate(model, p, start, 2e4, "LSODA"), rtol=1e-7, atol=1e-9)

    # With all β's divided by R0, the infected states neither grow nor shrink at the disease-free state.
    critical = p | {name: p[name] / found["R0"] for name in model.transmission}
    slopes = np.array([EQUATIONS[model.name](free + 1e-30j * step, critical) for step in np.eye(len(ill))[ill]])
    assert abs(np.linalg.eigvals(slopes.imag[:, ill] / 1e-30).real.max()) < 1e-9


@pytest.mark.parametrize("excess", [1e-2, 1e-5, 1e-8])
def test_kaur_just_above_the_threshold(excess):
    base = hivrepro.load_scenario("kaur2014/fig03")
    near = hivrepro.load_scenario(base, scale=dict.fromkeys(base.model.transmission, (1 + excess) / hivrepro.r0(base)))
    closed, found = kaur2014.closed_forms(near.parameters), hivrepro.equilibria(near)["equilibrium"]
    assert found["I_m"] > 0
    assert_allclose(found, [closed[f"equilibrium.{name}"] for name in found.index], rtol=1e-6)


def test_hsieh_just_above_the_threshold():
    base = hivrepro.load_scenario("hsieh2006/fig02")
    near = hivrepro.load_scenario(base, scale=dict.fromkeys(base.model.transmission, 1.0001 / hivrepro.r0(base)))
    settled = integrate(near.model, near.parameters, list(near.initial.values()), 3e6, "LSODA")
    assert_allclose(hivrepro.equilibria(near)["equilibrium"], settled, rtol=1e-6)


def test_set_then_scale_then_changes_in_order_of_time():
    changes = [{"at": 30, "scale": {"beta2": 3}}, {"at": 10, "set": {"beta2": 1e-4}, "scale": {"beta2": 0.5}}]
    keys = {"set": {"beta2": 1e-3}, "scale": {"beta2": 0.2}, "initial": {"I_m": 7}, "years": 50, "changes": changes}
    scenario, base = hivrepro.load_scenario("kaur2014/fig03", **keys), hivrepro.load_scenario("kaur2014/fig03")
    state = list((base.initial | {"I_m": 7}).values())
    for beta2, years in ((2e-4, 10), (5e-5, 20), (1.5e-4, 20)):
        state = integrate(base.model, base.parameters | {"beta2": beta2}, state, years)
    run = hivrepro.simulate(scenario)
    assert isinstance(run, pd.DataFrame)
    assert {0, 10, 30, 50} <= set(run.index)
    assert_allclose(run.loc[50], state, rtol=1e-8)
    assert hivrepro.r0(scenario) == pytest.approx(hivrepro.r0(hivrepro.load_scenario(base, set={"beta2": 1.5e-4})))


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
    assert "Nobody is infected at the start" in solve("base: hsieh2004/fig05\nyears: 5000")[1]
    assert hivrepro.simulate(hivrepro.load_scenario("hsieh2004/fig05", years=5000))["m1"].max() == 0


def test_the_summary_warns_of_a_second_stable_equilibrium(solve):
    assert "second stable" in solve("base: hsieh2006/fig04\nset: {c_f1: 200, beta_f11: 0.1, gamma_m: 0.8}")[1]
    assert "second stable" in solve("base: hsieh2006/fig03\nset: {c_f2: 30000, beta_f11: 1, beta_f21: 0.001}")[1]
    assert "second stable" not in solve("base: hsieh2006/fig03")[1]
    assert "second stable" not in solve("base: hsieh2006/fig04")[1]


def test_without_a_stable_equilibrium_the_rest_is_still_given(solve):
    status, out, _ = solve("base: hsieh2006/fig03\nset: " + json.dumps(OSCILLATING), "--json")
    found = json.loads(out)
    assert (status, found["equilibrium"]) == (0, None)
    assert found["R0"] > 1
    assert "equilibrium: no stable equilibrium was found" in found["notes"][0]


@pytest.mark.parametrize(
    ("flow", "cause"),
    [("{to: S_m, rate: S_m^2}", "the ODE solver failed"), ("{from: S_m, rate: 500}", "became negative")],
)
def test_a_failing_integration_writes_no_number(solve, tmp_path, flow, cause):
    (tmp_path / "broken.yaml").write_text(f"extends: kaur\nflows: {{more: {flow}}}")
    status, out, error = solve("model: broken.yaml")
    assert (status, out) == (1, "")
    assert cause in error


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
    assert not any(name in done.stderr for name in ("numpy", "sympy", "pydantic", "snakemake"))
