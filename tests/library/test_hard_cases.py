"""Models on which a root finder goes wrong. Each right value is a closed form, or a run of equations typed apart."""

import json
import math
from pathlib import Path

import pytest

import hivrepro
from hivrepro.analysis.solution import Solution
from hivrepro.cli import main
from hivrepro.exchange.crosscheck import compare
from hivrepro.exchange.write import write_scenario
from hivrepro.present.summary import as_record, readable

CASES = Path(__file__).parent / "cases"
RIGHT = {
    "reinfection": {"equilibrium.I": "5526.698", "R0": "0.7130"},
    "bistable": {"equilibrium.I": "586.7057"},
    "burnt_out": {"equilibrium.S": "238.4", "equilibrium.R": "685.4", "equilibrium.D": "76.2"},
    "history": {"equilibrium.I": "223.5995", "R0_start": "2.500000"},
    "guard_at_zero": {"R0": "2.500000", "equilibrium.I": "600.0000"},
    "two_free_states": {"R0": "2.000000", "disease_free.S": "1000.000"},
    "capped_campaign": {"disease_free.V": "5000.000", "R0": "1.500000", "equilibrium.I": "1666.667"},
    "unpaired_terms": {"disease_free.S": "1000.000", "R0": "2.400000"},
    "relapse_unmarked": {"equilibrium.S": "350.0000", "R0": "2.857"},
    "eliminated_S": {"R0": "2.500000"},
    "all_vaccinated": {"disease_free.S": "0.000000", "R0": "0.000000"},
    "migration": {"R0_start": "2.500000"},
    "net_flow": {"R0": "4.0608"},
    "empty_group": {"equilibrium.I1": "666.667"},
    "per_act": {"R0": "2.500000", "final.I": "19128715.1"},
    "same_time_events": {"final.S": "177.3", "R0": "2.500000"},
    "pasted_number": {"R0": "2.500000"},
    "export_switch_on": {"final.S": "223.130"},
    "export_smooth_pulse": {"final.S": "701.53"},
    "export_ceil": {"final.S": "2951.000"},
}
PER_ACT_FORCE = "(1-(1-0.003*I/(S+I))^100)"  # The force of infection in the case per_act.


def case(name, **keys):
    return hivrepro.load_scenario(CASES / f"{name}.yaml", **keys)


@pytest.fixture
def edited(tmp_path):
    """A function that gives a case with pieces of its model's text replaced."""

    def load(name, replacements, **keys):
        text = (CASES / f"{name}.model.yaml").read_text()
        for old, new in replacements.items():
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "m.yaml").write_text(text)
        return hivrepro.load_scenario(model=tmp_path / "m.yaml", **keys)

    return load


@pytest.mark.parametrize("name", RIGHT)
def test_solve_gives_the_right_values(name, capsys):
    assert main(["solve", str(CASES / f"{name}.yaml"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    for key, right in RIGHT[name].items():
        quantity, _, state = key.partition(".")
        value = found[quantity]
        if state:
            value = value[state]
        _, decimals = right.split(".")
        last_digit = 10.0 ** -len(decimals)
        assert value == pytest.approx(float(right), abs=0.6 * last_digit), key


@pytest.mark.parametrize("name", ["reinfection", "bistable"])
def test_a_second_stable_state_is_in_the_text_the_json_and_python(name):
    run = Solution(case(name))
    assert "disease-free state is stable too" in readable(run)
    assert "disease-free state is stable too" in " ".join(as_record(run)["notes"])
    with pytest.warns(UserWarning, match="stable too"):
        hivrepro.equilibria(case(name))


def test_an_endemic_state_is_found_below_the_threshold_when_the_run_dies_out():
    run = Solution(case("reinfection", initial={"S": 10_000, "E": 0, "I": 1e-3}))
    assert run.outcome == "disease-free"
    assert run.other_stable_state["I"] == pytest.approx(5526.698)


@pytest.mark.parametrize("years", [10, 10.3, 11.5, 17.9, 30])
def test_a_campaign_that_recurs_is_never_taken_as_over(years):
    found = as_record(Solution(case("pulse_taken_as_over", years=years)))
    assert found["R0"] is None
    assert "still change with time" in found["notes"][0]


@pytest.mark.parametrize(("there", "back"), [(0.01, 0.3), (0.3, 0.01), (0.07, 0.07), (1, 0.15)])
def test_a_net_flow_at_balance(there, back):
    susceptible = 1410 * back / (there + back)
    assert hivrepro.r0(case("net_flow", set={"m1": there, "m2": back})) == pytest.approx(0.0036 * susceptible)


def test_a_rate_without_a_value_names_its_flow(edited):
    with pytest.raises((hivrepro.InputError, hivrepro.SolverError), match="f1"):
        hivrepro.simulate(edited("empty_group", {"max(N2,1e-9)": "N2"}))


@pytest.mark.parametrize(
    "force",
    [
        "1-(1-0.003*I/(S+I))^100",
        "1-1/(1+0.3*I/(S+I))",
        "log(1+0.3*I/(S+I))",
        "exp(0.3*I/(S+I))-1",
        "2*(sqrt(1+0.3*I/(S+I))-1)",
    ],
)
def test_a_force_of_infection_stays_exact_however_far_infection_fades(edited, force):
    faster_removal = {'from: I, rate: "0.1*I"': 'from: I, rate: "0.5*I"'}
    scenario = edited("per_act", {PER_ACT_FORCE: f"({force})", **faster_removal}, years=500)
    assert Solution(scenario).final["I"] == pytest.approx(math.exp(-0.22 * 500), rel=1e-6)


def test_rounding_in_the_users_formula_gets_a_note_and_the_rest_is_given(edited):
    def solve_with(force):
        scenario = edited("per_act", {PER_ACT_FORCE: force}, initial={"I": 1e6})
        return as_record(Solution(scenario))

    noisy = solve_with("(((1e9 + 0.3*I/(S+I)) * 3 - 3e9) / 3 + 1e-3*I/(S+I))")
    exact = solve_with("0.301*I/(S+I)")
    assert noisy["final"]["I"] == pytest.approx(exact["final"]["I"], rel=1e-4)
    assert noisy["R0"] == pytest.approx(exact["R0"])


def test_a_sweep_agrees_with_solve_where_the_past_matters():
    scenario = case("net_flow")
    rates = [0.01, 0.03, 0.1, 0.3, 0.5, 2.0]
    swept = hivrepro.sweep(scenario, {"m1": rates})
    for row, rate in enumerate(rates):
        solved = Solution(case("net_flow", set={"m1": rate}))
        assert swept.loc[row, "R0"] == pytest.approx(solved.r0, rel=1e-7)
        assert swept.loc[row, "I"] == pytest.approx(solved.equilibrium["I"], rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(
    "name", ["export_switch_on", "export_smooth_pulse", "export_ceil", "same_time_events", "imports"]
)
def test_an_export_runs_to_our_result(name, project, tmp_path, simulator):
    if name == "imports":
        changes = [{"at": 5, "add": {"I": 40}}, {"at": 9, "set": {"S": 700}}]
        scenario = case("guard_at_zero", changes=changes, years=12)
    else:
        scenario = case(name)
    write_scenario(project, scenario, tmp_path)
    rows = compare.compare_exports(scenario, tmp_path / "model.sbml", [simulator])
    assert {row.status for row in rows} == {"agrees"}
