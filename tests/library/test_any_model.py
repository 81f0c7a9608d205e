"""The engine on models of other shapes than ours, against results known in closed form."""

import math
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import trapezoid

import hivrepro
from hivrepro.analysis.equations.system import system_of
from hivrepro.analysis.solution import Solution
from hivrepro.present.summary import as_record, readable

STATES = "states: {S: 990, I: {infected: true, initial: 10}, R: 0}\nparameters: {b: 0.5, g: 0.2, m: 0.05}\n"
INFECTION = "infection: {from: S, to: I, rate: b * S * I / (S + I + R)}"
WANING = "waning: {from: R, to: S, rate: m * R}"
RECOVERY = "recovery: {from: I, to: R, rate: g * I}"
DEATHS = [f"death_{name}: {{from: {name}, rate: m * {name}}}" for name in "SIR"]
SEASONAL_INFECTION = INFECTION.replace("b * S", "b * (1 + sin(t) / 2) * S")
FALLING_INFECTION = INFECTION.replace("b * S", "(b if t < 5 else b / 5) * S")
QUADRATIC_INFECTION = INFECTION.replace("* I /", "* I^2 /")
OPEN_SIR = [INFECTION, RECOVERY, *DEATHS]
LOGISTIC_BIRTHS = "births: {to: S, rate: 0.1 * (S + I + R) * (1 - (S + I + R) / 4000)}"
SPREAD_FROM_NOWHERE = "more: {to: I, rate: b * I * (1 - I / 100)}"
NAMED_SPREAD = "more: {to: I, rate: b * I * (1 - I / 100), new_infection: true}"


@pytest.fixture
def model(tmp_path):
    """A function that gives the scenario of a model with these flows."""

    def load(*flows, head=STATES, **keys):
        path = tmp_path / "m.yaml"
        path.write_text(head + "flows:\n  " + "\n  ".join(flows))
        return hivrepro.load_scenario(model=path, **keys)

    return load


@pytest.mark.parametrize(
    ("flows", "r0", "infected", "note"),
    [
        ([INFECTION, RECOVERY], 2.5, 0, ""),
        ([INFECTION, RECOVERY, WANING], 2.5, 120, ""),
        ([*OPEN_SIR, "births: {to: S, rate: m * (S + I + R)}"], 2, 100, ""),
        ([*OPEN_SIR, "births: {to: S, rate: 100}"], 2, 200, ""),
        ([*OPEN_SIR, LOGISTIC_BIRTHS], 2, 200, ""),
        ([*OPEN_SIR, "births: {to: S, rate: 0.1 * (S + I + R)}"], None, None, "keeps growing"),
        (OPEN_SIR, None, None, "dies out"),
        ([INFECTION], None, 1000, "never leave"),
        ([SEASONAL_INFECTION, RECOVERY], None, None, "still change with time"),
        ([FALLING_INFECTION, RECOVERY], 0.5, 0, ""),
        ([QUADRATIC_INFECTION, RECOVERY], 0, 0, "R0 is 0"),
        (["arrivals: {to: I, rate: 1}", RECOVERY, DEATHS[2]], None, 5, "comes in from outside"),
        ([SPREAD_FROM_NOWHERE, RECOVERY], None, 60, "must be named"),
        ([NAMED_SPREAD, RECOVERY], 2.5, 60, "equilibrium of R:"),
    ],
)
def test_what_a_model_lacks_is_none_with_a_reason_and_the_rest_is_given(model, flows, r0, infected, note):
    run = Solution(model(*flows, years=20))
    found = as_record(run)

    if r0 is None:
        assert found["R0"] is None
    else:
        assert found["R0"] == pytest.approx(r0)
    if infected is None:
        assert found["equilibrium"] is None
    else:
        assert found["equilibrium"]["I"] == pytest.approx(infected, rel=1e-7)
    assert found["final"]["I"] > 0
    if note:
        assert note in readable(run)
    else:
        assert not found["notes"]


def test_python_gives_the_reason_too(model):
    with pytest.raises(hivrepro.SolverError, match="never leave"):
        hivrepro.r0(model(INFECTION))
    with pytest.warns(UserWarning, match="still change with time"):
        found = hivrepro.equilibria(model(SEASONAL_INFECTION, RECOVERY, WANING))
    assert found["disease_free"].tolist() == [1000, 0, 0]
    assert found["equilibrium"].isna().all()
    with pytest.warns(UserWarning, match="R0 is 0"):
        hivrepro.r0(model(INFECTION, RECOVERY, set={"b": 0}))


def test_a_sweep_of_a_closed_population_keeps_its_size(model):
    b = np.linspace(0.1, 3, 30)
    found = hivrepro.sweep(model(INFECTION, RECOVERY, WANING), {"b": b[b != 0.2]})
    assert found["converged"].all()
    assert_allclose(found["S"], 1000 * np.minimum(1, 1 / found["R0"]), rtol=1e-7)
    assert_allclose(found[["S", "I", "R"]].sum(axis=1), 1000, rtol=1e-7)


def test_the_derivative_of_every_function_is_right(model, rng):
    trigonometric = ["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"]
    functions = ["exp", "log", "sqrt", *trigonometric, "abs", "floor"]
    rates = [f"{function}(S * I)" for function in functions]
    rates += ["S^I / R", "1 - exp(-S)", "1 - (1 - S)^I", "min(S, I) * max(I, R)", "if(S > I, S * R, -I)"]
    # Each has its own weight, so that two errors do not cancel.
    flows = [f"f{weight}: {{to: S, rate: '{weight} * ({rate})'}}" for weight, rate in enumerate(rates, start=1)]
    system = system_of(model(*flows).model)
    states = rng.uniform(0.1, 0.9, (3, 20))
    parameters = np.ones((4, 20))
    jacobian = system.jacobian(states, parameters)

    for state in range(3):
        step = np.zeros((3, 1))
        step[state] = 1e-6
        above = system.derivatives(states + step, parameters)
        below = system.derivatives(states - step, parameters)
        central_difference = (above - below) / 2e-6
        assert_allclose(jacobian[:, 0, state], central_difference[0], rtol=1e-6)


@pytest.mark.slow
def test_a_chain_of_fifty_states_has_the_r0_of_its_stages(model):
    stages = [f"I{number}" for number in range(49)]
    head = "states:\n  S: 1000\n  I0: {infected: true, initial: 1}\n"
    for stage in stages[1:]:
        head += f"  {stage}: {{infected: true, initial: 0}}\n"
    head += f"definitions:\n  ill: {' + '.join(stages)}\n"
    flows = [
        "birth: {to: S, rate: 20}",
        "death: {from: S, rate: S / 50}",
        "infection: {from: S, to: I0, rate: 0.4 * S * ill / (S + ill)}",
    ]
    for stage, following in pairwise([*stages, "null"]):
        flows.append(f"on_{stage}: {{from: {stage}, to: {following}, rate: 4.9 * {stage}}}")

    found = as_record(Solution(model(*flows, head=head)))

    population = sum(found["equilibrium"].values())
    assert found["R0"] == pytest.approx(4)
    assert found["equilibrium"]["S"] / population == pytest.approx(1 / 4)


def test_new_infections_in_a_closed_population_are_the_susceptibles_lost(model):
    scenario = model(INFECTION, RECOVERY, years=60)
    run = hivrepro.simulate(scenario)
    found = hivrepro.infections(scenario)
    assert list(found) == ["incidence", "cumulative", "prevalence"]
    assert_allclose(found["cumulative"], 990 - run["S"], rtol=1e-8)
    assert_allclose(found["prevalence"], run["I"] / 1000)
    assert trapezoid(found["incidence"], found.index) == pytest.approx(found["cumulative"].iloc[-1], rel=1e-5)


def test_infections_averted_are_over_the_same_years_also_on_another_model(project):
    treated = project.scenario("treatment")
    base = hivrepro.load_scenario("kaur2014/fig03", years=treated.years)
    difference = hivrepro.infections(base)["cumulative"] - hivrepro.infections(treated)["cumulative"]
    assert difference.loc[20] == pytest.approx(0, abs=1e-6)
    assert hivrepro.averted(treated) == as_record(Solution(treated))["averted"] == pytest.approx(difference.iloc[-1])
    assert hivrepro.averted(treated) > 0
    assert hivrepro.averted("kaur2014/fig03", treated) < 0


def test_f_and_v_give_r0():
    F, V = hivrepro.next_generation("kaur2014/fig03")
    assert F.loc["I_m", "I_fs"] == pytest.approx(0.0004 * 200 / 0.0463)
    assert V.loc["A_m", "I_m"] == pytest.approx(-0.4)

    next_generation = F @ np.linalg.inv(V)
    spectral_radius = max(abs(np.linalg.eigvals(next_generation)))
    assert math.isclose(spectral_radius, hivrepro.r0("kaur2014/fig03"))


def test_a_state_that_transmits_but_is_not_marked_gets_a_note(tmp_path):
    (tmp_path / "m.yaml").write_text("""
        extends: kaur
        states: {W: 0}
        flows:
          shedding: {to: W, rate: I_m}
          decay: {from: W, rate: W}
          by_water: {from: S_f, to: I_f, rate: 1e-4 * S_f * W}
    """)
    with pytest.warns(UserWarning, match="leave out the infections caused by W"):
        hivrepro.r0(hivrepro.load_scenario("kaur2014/fig03", model=tmp_path / "m.yaml"))
