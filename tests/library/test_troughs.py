"""Deep dips and short changes, against the equations typed in reference.py and solved another way."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import in_logarithms, integrate

import hivrepro

KAUR_RATES = {"b1": 0.4, "b2": 0.3, "b3": 0.5}
HSIEH_RATES = {"mubar_f": 0.25, "mubar_m": 0.13}


def dip(base, years, rates, high, start=10, end=40):
    """The keys of a scenario in which the rates of removal are high for a while, so that infection dips."""
    changes = [
        {"at": start, "set": dict.fromkeys(rates, high)},
        {"at": end, "set": rates},
    ]
    return {"base": base, "years": years, "changes": changes}


def all_positive(base):
    """Its initial states, with one person in each empty state, so that each has a logarithm."""
    initial = hivrepro.load_scenario(base).initial
    return {name: size or 1 for name, size in initial.items()}


def assert_relative_accuracy(scenario):
    final = hivrepro.simulate(scenario).iloc[-1]
    assert_allclose(np.log(final), in_logarithms(scenario), atol=1e-4)


@pytest.fixture
def solve(tmp_path, command):
    def run(keys):
        (tmp_path / "s.yaml").write_text(json.dumps(keys))
        return command("solve", tmp_path / "s.yaml", "--json")

    return run


@pytest.mark.parametrize(
    ("keys", "right"),
    [
        (dip("hsieh2006/fig02", 300, HSIEH_RATES, high=12), 1.101e-50),
        (dip("kaur2014/fig03", 400, KAUR_RATES, high=6), 2251.753),
    ],
)
def test_infection_comes_back_from_a_deep_trough_and_the_reader_is_told(solve, keys, right):
    found = json.loads(solve(keys).out)
    model = hivrepro.load_scenario(keys["base"]).model
    infected = sum(found["final"][name] for name in model.infected)
    assert infected == pytest.approx(right, rel=2e-4, abs=0)
    assert "passes through less than one infected person" in found["notes"][0]


@pytest.mark.filterwarnings("ignore:.*(less than one|cannot hold)")
@pytest.mark.parametrize("seed", range(8))
def test_every_state_keeps_its_relative_accuracy_in_random_troughs(seed):
    if seed % 2 == 0:
        base, rates = "kaur2014/fig03", KAUR_RATES
    else:
        base, rates = "hsieh2006/fig06", HSIEH_RATES
    rng = np.random.default_rng(seed)
    depth = rng.uniform(100, 1000)  # Infection falls by a factor of about exp(depth).
    start = rng.uniform(1, 30)
    length = rng.uniform(5, 40)
    years_to_recover = depth * rng.uniform(0.6, 1.2)
    end = start + length

    keys = dip(base, end + years_to_recover, rates, high=depth / length, start=start, end=end)
    assert_relative_accuracy(hivrepro.load_scenario(keys.pop("base"), initial=all_positive(base), **keys))


def test_where_a_double_cannot_hold_the_answer_there_is_no_number(solve):
    printout = solve(dip("kaur2014/fig03", 100, KAUR_RATES, high=60))
    assert printout.status == 1
    assert printout.out == ""
    assert "a double cannot hold" in printout.err


def test_rows_that_a_double_cannot_hold_are_left_empty_and_the_end_is_right():
    keys = dip("kaur2014/fig03", 4000, KAUR_RATES, 60)
    with pytest.warns(UserWarning, match="less than one|cannot hold"):
        run = hivrepro.simulate(hivrepro.load_scenario(keys.pop("base"), **keys))
    assert math.isnan(run.loc[40, "I_m"])
    assert run.loc[4000, "I_m"] == pytest.approx(308.96, abs=0.01)


def test_infection_that_dies_for_good_is_zero_with_a_note(solve):
    printout = solve({"base": "hsieh2006/fig04", "years": 100_000})
    found = json.loads(printout.out)
    assert found["final"]["m1"] == 0
    assert "still falling, given as 0" in found["notes"][0]


@pytest.mark.filterwarnings("ignore:.*(less than one|cannot hold)")
def test_a_vanished_group_can_be_infected_anew_from_a_large_one():
    """One cycle falls to 1e-600 while the other goes on; then a path opens between them."""
    changes = [
        {"at": 5, "set": {"rhobar_f1": 50, "sigmabar_1": 50}},
        {"at": 35, "set": {"rhobar_f1": 0, "sigmabar_1": 0, "p21": 0.1, "p22": 0.9}},
    ]
    scenario = hivrepro.load_scenario(
        "hsieh2004/fig10", set={"gammabar_f": 0, "gammabar_m": 0}, years=45, changes=changes
    )
    state = list(scenario.initial.values())
    for p, years in zip(scenario.phases.values(), (5, 30, 10), strict=True):
        state = integrate(scenario.model, p, state, years, "LSODA")
    assert_allclose(hivrepro.simulate(scenario).iloc[-1], state, rtol=1e-5)


def test_rounding_never_starts_an_epidemic_in_an_empty_cycle():
    scenario = hivrepro.load_scenario(
        "hsieh2004/fig10",
        set={"gammabar_f": 0, "gammabar_m": 0},
        initial={"f1": 0, "m1": 0},
        years=5000,
    )
    run = hivrepro.simulate(scenario)
    assert run["f1"].max() == 0
    assert run["m1"].max() == 0


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("written_as", ["changes", "a condition", "a distance"])
def test_no_short_late_change_is_stepped_over(tmp_path, seed, written_as):
    rng = np.random.default_rng(seed)
    start = rng.uniform(500, 5000)
    length = 10 ** rng.uniform(-6, -1)
    end = start + length
    raised = 0.4 + 0.3 / length
    base = hivrepro.load_scenario("kaur2014/fig03")
    conditions = {
        "a condition": f"t > {start} and t < {end}",
        "a distance": f"(t - {start + length / 2})^2 < {length**2 / 4}",
    }
    if written_as == "changes":
        changes = [{"at": start, "set": {"b1": raised}}, {"at": end, "set": {"b1": 0.4}}]
        scenario = hivrepro.load_scenario(base, years=end + 1, changes=changes)
    else:
        b1 = f"if({conditions[written_as]}, {raised}, 0.4)"
        (tmp_path / "m.yaml").write_text(f"extends: kaur\ndefinitions:\n  b1: {b1}")
        scenario = hivrepro.load_scenario(base, model=tmp_path / "m.yaml", years=end + 1)

    state = list(base.initial.values())
    for rate, years in ((0.4, start), (raised, length), (0.4, 1)):
        state = integrate(base.model, base.parameters | {"b1": rate}, state, years, "LSODA")
    assert_allclose(hivrepro.simulate(scenario).iloc[-1], state, rtol=1e-5)


@pytest.mark.filterwarnings("ignore:.*cannot hold")
def test_infection_that_feeds_on_a_dwindling_group_keeps_its_relative_accuracy():
    base = "kaur2014/fig03"
    scenario = hivrepro.load_scenario(base, set={"Lambda1": 0, "b1": 2}, initial=all_positive(base), years=1500)
    assert_relative_accuracy(scenario)


@pytest.mark.parametrize("step", ["1 + tanh(t - 30)", "1 - tanh(30 - t)"])
def test_a_smooth_step_feeds_an_empty_state_with_its_true_tail(tmp_path, step):
    """I' = 2 exp(2 t - 60) + 3 I, while t is well below 30."""
    model = {
        "states": {"I": {"infected": True, "initial": 0}},
        "flows": {"seed": {"to": "I", "rate": step}, "growth": {"to": "I", "rate": "3 * I"}},
    }
    (tmp_path / "m.yaml").write_text(json.dumps(model))
    run = hivrepro.simulate(hivrepro.load_scenario(model=tmp_path / "m.yaml", years=20))
    assert run.loc[20, "I"] == pytest.approx(2 * (1 - math.exp(-20)), rel=1e-6)
