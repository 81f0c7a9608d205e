"""What is pasted from a paper, or nearly a number, is read rightly or refused."""

import math

import pytest

import hivrepro
from hivrepro import InputError
from hivrepro.analysis.solution import Solution
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.formats.series import read_series
from hivrepro.present.summary import readable
from hivrepro.present.words.notes import all_notes

SIS = """
states: {{S: 990, I: {{infected: true, initial: 10}}}}
parameters:
  cover: 0.1
  beta: {beta}
flows:
  infection: {{from: S, to: I, rate: "{rate} * S * I / 1000"}}
  recovery: {{from: I, to: S, rate: 0.1 * I}}
{more}
"""
PASTED = {"0·25": 0.25, "1.5×10−3": 0.0015, "1.5 x 10^-3": 0.0015, "2·5×10⁻¹": 0.25, ".25": 0.25}


@pytest.fixture
def load(tmp_path):
    def run(beta="0.25", rate="beta", more="", **keys):
        (tmp_path / "m.yaml").write_text(SIS.format(beta=beta, rate=rate, more=more), "utf-8")
        return hivrepro.load_scenario(model=tmp_path / "m.yaml", **keys)

    return run


@pytest.mark.parametrize(("text", "value"), PASTED.items())
def test_a_pasted_number_is_the_same_everywhere(load, tmp_path, text, value):
    (tmp_path / "data.csv").write_text(f"year,group,value\n1990,all,{text}\n", "utf-8")
    assert load(beta=text).parameters["beta"] == pytest.approx(value)
    assert hivrepro.r0(load(rate=text)) == pytest.approx(10 * value)
    assert load(set={"beta": text}).parameters["beta"] == pytest.approx(value)
    assert Printed(text).value == pytest.approx(value)
    assert read_series(tmp_path / "data.csv", False, ["all"])[0].value == pytest.approx(value)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"beta": "0.1–0.3"}, r"parameters.beta.*range"),
        ({"beta": "9^9^9"}, r"m\.yaml: parameters.beta"),
        ({"more": f"extends: {'x' * 300}"}, r"m\.yaml: extends"),
        ({"more": "title: HIV: a small town"}, r"m\.yaml.*quotes"),
        ({"more": "groups: {all: {colour: red}}"}, "'#D55E00' for red"),
    ],
)
def test_a_refusal_names_the_file_the_key_and_the_cause(load, keys, message):
    with pytest.raises(InputError, match=message):
        load(**keys)


def test_a_percentage_in_a_formula_is_a_share(load):
    assert hivrepro.r0(load(rate="beta * (50% + cover)")) == pytest.approx(1.5)


def test_a_unit_of_another_time_gets_a_note(load):
    notes = all_notes(Solution(load(beta="{value: 0.25, unit: per day}")))
    assert "beta (per day)" in notes[0]


def test_a_number_that_spills_into_the_next_column_is_refused(tmp_path):
    (tmp_path / "data.csv").write_text("year,group,value,notes\n1971,direct,17,525\n")
    with pytest.raises(InputError, match="line 2: more cells"):
        read_series(tmp_path / "data.csv", False, ["direct"])


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("12%", 0.12, 0.01),
        ("+0.76", 0.76, 0.01),
        ("2,57", 2.57, 0.01),
        (".571", 0.571, 0.001),
        ("1.3×10−4", 1.3e-4, 1e-5),
        ("3,333", 3333, 1),
    ],
)
def test_the_digits_of_a_printed_value_set_its_tolerance(text, value, unit):
    printed = Printed(text)
    assert printed.value == pytest.approx(value)
    assert printed.unit == pytest.approx(unit)


def test_words_follow_the_model(load):
    scenario = load(more="time: day", days=350, initial={"S": 0.99, "I": 0.01}, set={"beta": 250})
    text = readable(Solution(scenario))
    assert scenario.years == 350
    assert "At day 350, a share of 0.6" in text
    assert "person" not in text.lower()


@pytest.mark.slow
def test_a_long_run_of_a_seasonal_rate_is_within_the_limits(tmp_path):
    (tmp_path / "m.yaml").write_text("states: {S: 10}\nflows: {f: {to: S, rate: 1 + sin(2*pi*t)}}")
    scenario = hivrepro.load_scenario(model=tmp_path / "m.yaml", years=9900)
    final = hivrepro.simulate(scenario).iloc[-1]
    assert final["S"] == pytest.approx(9910)


def test_a_long_flat_sum_is_within_the_limits(load):
    rate = "(" + "1+" * 3199 + "cover) / 10000"
    assert hivrepro.r0(load(rate=rate)) == pytest.approx(3.1991)


MOSQUITOES = """
time: day
states: {Sh: 90, Ih: {infected: true, initial: 10}, Sv: 1000, Iv: {infected: true, initial: 0}}
flows:
  bites: {from: Sh, to: Ih, rate: 0.001 * Sh * Iv}
  recovery: {from: Ih, to: Sh, rate: 0.1 * Ih}
  feeding: {from: Sv, to: Iv, rate: 0.005 * Sv * Ih}
  renewal: {from: Iv, to: Sv, rate: 0.1 * Iv}
"""


def test_only_the_persons_of_interest_are_counted(tmp_path):
    (tmp_path / "m.yaml").write_text(MOSQUITOES + "persons: [Sh, Ih]")
    scenario = hivrepro.load_scenario(model=tmp_path / "m.yaml", days=2000)
    last = hivrepro.infections(scenario).iloc[-1]
    infected = 49 / 0.55  # From Ih = Sh Iv / 100, with Iv = 1000 Ih / (Ih + 20).
    assert last["prevalence"] == pytest.approx(infected / 100)
    assert last["incidence"] == pytest.approx(0.1 * infected)


def test_a_prevalence_above_one_is_never_given(tmp_path):
    (tmp_path / "m.yaml").write_text(MOSQUITOES + "population: Sh + Ih")
    run = Solution(hivrepro.load_scenario(model=tmp_path / "m.yaml"))
    prevalence = run.infections["prevalence"][-1]
    assert math.isnan(prevalence) or prevalence == pytest.approx(run.final["Ih"] / 100)
