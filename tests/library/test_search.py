"""The search for causes, and the measurement of how often it is wrong."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from hivrepro.audit.calibration import measurement
from hivrepro.audit.causes import chance, kinds
from hivrepro.audit.causes.report import Causes
from hivrepro.audit.causes.rule import CHANCE_LIMIT
from hivrepro.inputs.claims.digits import margin_of
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project

CASES = Path(__file__).parent / "cases"
PATCHES = """
states: {S1: 5000, I1: {infected: true, initial: 20}, S2: 3000, I2: {infected: true, initial: 5}}
parameters: {beta11: 0.83, beta12: 0.17, beta21: 0.29, beta22: 1.15, gamma1: 0.31, gamma2: 0.47, mu: 0.02, c: 1.3}
flows:
  births_1: {to: S1, rate: 100}
  births_2: {to: S2, rate: 60}
  infection_1: {from: S1, to: I1, rate: c * (beta11 * I1 / 5000 + beta12 * I2 / 3000) * S1}
  infection_2: {from: S2, to: I2, rate: c * (beta21 * I1 / 5000 + beta22 * I2 / 3000) * S2}
  recovery_1: {from: I1, to: S1, rate: gamma1 * I1}
  recovery_2: {from: I2, to: S2, rate: gamma2 * I2}
  death_S1: {from: S1, rate: mu * S1}
  death_S2: {from: S2, rate: mu * S2}
  death_I1: {from: I1, rate: mu * I1}
  death_I2: {from: I2, rate: mu * I2}
"""
SCENARIOS = {"base": {"years": 10}} | {
    f"half_{name}": {"base": "base", "scale": {name: 0.5}} for name in ("beta11", "beta22", "gamma1", "gamma2")
}


@pytest.fixture
def search(papers):
    """The rows of a paper that prints what `true` values give, for `formulas` in the first `count` scenarios."""
    (papers.folder / "patches.yaml").write_text(PATCHES)

    def run(formulas, digits, true=None, count=5, edit=lambda numbers: None, worked_out=None):
        def claims(own):
            return {
                f"{of}_{i}": {"of": of, "formula": formula, "printed": "1"}
                for of in list(SCENARIOS)[:count]
                for i, formula in enumerate(own)
            }

        truth = SCENARIOS | {"base": SCENARIOS["base"] | {"set": true or {}}}
        values = papers.rows(model="patches", scenarios=truth, numbers=claims(worked_out or formulas))
        numbers = {
            key: claim | {"printed": f"{values[key]['computed']:.{digits - 1}e}"}
            for key, claim in claims(formulas).items()
        }
        edit(numbers)
        return papers.rows("--search", model="patches", scenarios=SCENARIOS, numbers=numbers)

    return run


def mismatches(rows):
    found = [row for row in rows.values() if row["verdict"] != "reproduced"]
    assert found
    return found


def test_round_values():
    assert kinds.round_values(850, reach=2) == [500, 600, 700, 800, 900, 1000, 1500]
    assert kinds.round_values(0) == []


@pytest.mark.parametrize(
    ("typed", "margin"), [("0.10", 0.005), ("2.0e-7", 5e-9), ("17400", 50), ("1000", 50), ("3", 0.5), ("1/6", 0)]
)
def test_a_parameters_margin_follows_its_printed_digits(typed, margin):
    assert margin_of(1.0, typed) == pytest.approx(margin)


@pytest.mark.parametrize("digits", [3, 5])
@pytest.mark.parametrize("seed", range(4))
def test_parameters_that_were_only_rounded_in_print_get_no_cause(search, seed, digits):
    rng = np.random.default_rng(seed)
    printed = {"beta11": 0.83, "beta12": 0.17, "beta21": 0.29, "beta22": 1.15, "gamma1": 0.31, "gamma2": 0.47}
    true = {name: value + rng.uniform(-0.005, 0.005) for name, value in printed.items()} | {"mu": 0.0216}
    for row in mismatches(search(["R0", "infected", "equilibrium(I1)"], digits, true)):
        assert (row["verdict"], row["variant"]) == ("not_reproduced", "")
        assert "rounded parameters" in row["innocent"]
        assert "all the paper's numbers at once" in row["note"]


def test_rounding_is_named_for_the_mismatch_in_hand_and_not_for_one_beyond_its_reach(search):
    rows = search(["R0", "infected"], 4, {"mu": 0.0216}, edit=lambda numbers: numbers["base_0"].update(printed="9.123"))
    assert rows["base_0"]["innocent"] == ""
    assert "this number and every reproduced one" in rows["base_1"]["note"]


def test_one_parameter_at_a_value_that_is_not_round_gets_no_other_cause(search):
    assert {row["variant"] for row in mismatches(search(["R0", "infected"], 3, {"beta22": 1.4137}))} == {""}


def test_an_exchange_is_found_and_explains_only_what_it_moves(search):
    def add_a_value_that_is_cut_off(numbers):
        numbers["cut"] = {"of": "base", "formula": "disease_free(S1) / 3", "printed": "1666"}

    rows = search(["equilibrium(I1)"], 5, {"beta12": 0.29, "beta21": 0.17}, edit=add_a_value_that_is_cut_off)
    cut = rows.pop("cut")
    assert {(row["verdict"], row["variant"]) for row in rows.values()} == {("explained", "beta12 and beta21 exchanged")}
    assert (cut["verdict"], cut["variant"], cut["innocent"].split("; ")[0]) == ("not_reproduced", "", "cut off")


def test_a_row_names_the_reproduced_numbers_that_its_slip_would_break(search, papers):
    ours = papers.number("R0", model="patches")["computed"]
    rows = search(
        ["R0", "infected"], 6, {"gamma2": 0.8}, edit=lambda numbers: numbers["base_0"].update(printed=f"{ours:.5f}")
    )
    assert "break these reproduced numbers: base_0." in rows["base_1"]["note"]


def test_rivals_that_fit_as_well_are_counted_and_none_is_put_first(papers):
    text = (papers.folder / "sir.yaml").read_text().replace("N: 1000", "N: 1000, c: 3")
    (papers.folder / "own.yaml").write_text(text.replace("beta * S", "c * beta * S").replace("0.2,", "0.217,"))
    row = papers.number("R0", f"{3 / 0.217:.6f}", "--search", model="own")
    assert row["variant"] == "any one of 3 rival slips that fit equally well (N = 500; beta = 1; c = 6)"


@pytest.mark.parametrize(
    ("formula", "worked_out", "cause"),
    [
        ("R0", "R0^2", "the square of R0"),
        ("R0", "R0_of(I1)", "the R0 of one patch, I1, given for the whole"),
        ("equilibrium(prevalence)", "100 * equilibrium(prevalence)", "a percentage given for a share"),
        ("at(I1 + I2, 5) / 2", "at(I1 + I2, 4) / 2", "a run that starts at time 1 rather than 0"),
        ("equilibrium(I1)", "at(I1, 7)", "the run read at time 7"),
    ],
)
def test_ordinary_causes(search, formula, worked_out, cause):
    assert {row["variant"] for row in mismatches(search([formula], 5, count=2, worked_out=[worked_out]))} == {cause}


def test_exchanged_digits(papers):
    assert (
        papers.number("beta * 0.3098", "0.1594", "--search", model="sir")["variant"]
        == "two neighbouring digits exchanged"
    )


def test_a_fixed_step_euler_run(papers):
    S, I = 990.0, 10.0  # noqa: E741
    for _ in range(20):
        S, I = S - 0.5 * S * I / 1000, I + 0.5 * S * I / 1000 - 0.2 * I  # noqa: E741
    assert "fixed step of 1" in papers.number("at(I, 20)", f"{I:.4f}", "--search", model="sir")["variant"]


def test_values_that_are_all_cut_off(papers):
    numbers = {f"n{n}": {"formula": f"{n} + 4 * gamma", "printed": str(n)} for n in range(1, 8)}
    rows = papers.rows("--search", model="sir", numbers=numbers).values()
    assert {(row["verdict"], row["innocent"]) for row in rows} == {("explained", "cut off")}


def test_parts_that_were_rounded_before_the_sum(papers):
    assert "rounded parts" in papers.number("at(S / 100 + I / 15 + 0.6, 0)", "12", model="sir")["innocent"]


def test_a_true_equilibrium_below_the_threshold_is_reproduced(papers):
    shutil.copy(CASES / "reinfection.model.yaml", papers.folder / "own.yaml")
    numbers = {"x": {"of": "base.equilibrium.I", "printed": "5526.7"}}
    assert papers.rows("--search", model="own", numbers=numbers)["x"]["verdict"] == "reproduced"


def test_a_run_that_has_settled_is_one_trial():
    once, often = (chance.expected_hits(Printed("12.5"), 10.0, np.full(count, 12.5)) for count in (1, 30))
    assert once == often == pytest.approx(0.01)


def test_numbers_that_follow_from_one_another_are_not_independent():
    slopes = [{"a": 1, "b": 2}, {"a": 3, "b": 6, "c": 1}, {"a": 2, "b": -1}, {"a": 1, "b": 1}]
    assert chance.new_directions(slopes) == pytest.approx([1, 0, 1, 0])


def test_more_mismatches_make_a_hit_on_one_less_surprising(papers):
    def stated_chance(others):
        numbers = {"x": {"formula": "R0", "printed": "6.2500"}}
        numbers |= {f"n{n}": {"formula": f"{n} * N / N", "printed": "99"} for n in range(1, others + 1)}
        note = papers.rows("--search", model="sir", numbers=numbers)["x"]["note"]
        return float(re.search(r"with (\S+) hits expected", note)[1])

    assert stated_chance(9) == pytest.approx(10 * stated_chance(0), rel=0.06)


def test_a_number_with_few_digits_has_many_hits_and_no_cause(config):
    (config / "published/hsieh2006.yaml").write_text("numbers: {x: {of: fig02.R0, printed: 3.8}}")
    search = Causes(Project(config), "hsieh2006").search
    assert sum(len(tried.hits) for tried in search.tried["x"]) > 300
    assert search.causes == {}


def test_the_work_on_a_model_with_many_parameters_is_bounded(papers):
    rates = {f"k{n}": 0.001 + n * 1e-6 for n in range(2500)}
    flows = {f"out{n}": {"from": "I", "to": "S", "rate": f"({'+'.join(list(rates)[n::5])}) * I"} for n in range(5)}
    flows["infection"] = {"from": "S", "to": "I", "rate": "beta * S * I / 1000"}
    model = {
        "states": {"S": 990, "I": {"infected": True, "initial": 10}},
        "parameters": rates | {"beta": 9},
        "flows": flows,
    }
    (papers.folder / "own.yaml").write_text(json.dumps(model))
    row = papers.number("R0", f"{20 / sum(rates.values()):.8f}", "--search", model="own")
    assert row["variant"] == "beta = 20"


def test_the_search_finds_kaurs_recruitment_rates(project):
    (cause,) = Causes(project, "kaur2014").search.causes.values()
    assert str(cause.slip) == "Lambda1 = 50, Lambda2 = 100"
    assert 0 < cause.chance < 0.01
    assert len(cause.breaks) == 9


def test_a_hit_that_chance_explains_is_rejected(project):
    search = Causes(project, "hsieh2004").search
    tried = search.tried["fig10_R0"]
    assert "fig10_R0" not in search.causes
    assert tried[-1].expected > CHANCE_LIMIT
    assert {each.kind for each in tried} >= {kinds.READ_EARLY, kinds.BORROWED, kinds.HELD, kinds.BOTH}


def test_the_unsettled_runs_are_found_with_no_variant_in_config(config):
    """The values are those of equations typed apart from the project's."""
    printed = {"fig09": 2054701, "fig11": 1421657, "fig12": 2243412, "table3_m2": 1791484}
    lines = [f"  {name}: {{of: {name}.infected, printed: {value}}}" for name, value in printed.items()]
    (config / "published/hsieh2006.yaml").write_text("\n".join(["numbers:", *lines]))
    slips = [cause.slip for cause in map(Causes(Project(config), "hsieh2006").search.causes.get, printed)]
    assert [slip.read_at for slip in slips] == [50, 50, 50, 100]
    assert {(slip.start, slip.hold) for slip in slips} == {("hsieh2004/fig10", False)}
    assert slips[-1].parts_rounded


def test_a_variant_in_config_explains_nothing_by_being_there(config, edit):
    edit(config / "published/kaur2014.yaml", "printed: 1.460919", "printed: 1.234567")
    edit(config / "published/kaur2014.yaml", "{Lambda1: 50, Lambda2: 100}", "{Lambda1: 31.282546}")
    found = Causes(Project(config), "kaur2014").record()
    assert found["number/fig03_R0"]["value"] == pytest.approx(1.234567, abs=1e-5)
    assert "chance" not in found["number/fig03_R0"]


def test_a_variant_that_misses_its_evidence_is_reported(config, edit):
    edit(config / "published/kaur2014.yaml", "Lambda2: 100}", "Lambda2: 90}")
    (unmet,) = Causes(Project(config), "kaur2014").record()["unmet"]
    assert "variants.lower_recruitment.evidence: it gives 1.44" in unmet


def test_calibration_is_seeded_and_uses_the_ledgers_rule(monkeypatch):
    def measured(seed=1):
        project, models = Project(papers=["kaur2014"]), measurement.MODELS / "development"
        return measurement.calibrate(project, seed, false_values=10, planted=10, reach=5, models=models)

    found = measured()
    assert found == measured()
    assert (found["planted_trials"], found["papers"], len(found["by_truth"])) == (10, 10 + 9, 4)
    assert found["planted_explained"] > 0.5 > 0.1 > found["papers_falsely_explained"]
    monkeypatch.setattr("hivrepro.audit.causes.rule.CHANCE_LIMIT", 1e9)
    assert measured()["papers_falsely_explained"] > 0.15
