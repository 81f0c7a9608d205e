"""The search for causes, and the measurement of how often it is wrong."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import hivrepro
from calibration import measurement
from hivrepro.audit.causes import chance, kinds
from hivrepro.audit.causes.rule import CHANCE_LIMIT
from hivrepro.audit.computed import Computed
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.inputs.claims.digits import margin_of
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.present.words.numbers import on_unmet
from hivrepro.present.words.slips import of_slip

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
SCENARIOS = {
    "base": {"years": 10},
    "half_beta11": {"base": "base", "scale": {"beta11": 0.5}},
    "half_beta22": {"base": "base", "scale": {"beta22": 0.5}},
    "half_gamma1": {"base": "base", "scale": {"gamma1": 0.5}},
    "half_gamma2": {"base": "base", "scale": {"gamma2": 0.5}},
}


class PatchesPaper:
    """Invents a paper on the model of two patches, whose authors worked with other values than they printed."""

    def __init__(self, papers):
        self.papers = papers
        papers.write_model("patches", PATCHES)

    def numbers(self, formulas, digits, true=None, scenarios=SCENARIOS):
        """The claims of authors who used the `true` values: each formula in each scenario, as `base_0` and so on."""
        claims = {}
        for scenario in scenarios:
            for index, formula in enumerate(formulas):
                claims[f"{scenario}_{index}"] = {"of": scenario, "formula": formula, "printed": "1"}
        true_base = SCENARIOS["base"] | {"set": true or {}}
        rows = self.papers.rows(model="patches", scenarios=SCENARIOS | {"base": true_base}, numbers=claims)
        for key, claim in claims.items():
            value = rows[key]["computed"]
            claim["printed"] = f"{value:.{digits - 1}e}"
        return claims

    def search(self, numbers):
        """The ledger's rows, from the printed parameters."""
        return self.papers.rows("--search", model="patches", scenarios=SCENARIOS, numbers=numbers)

    def mismatches(self, numbers):
        found = [row for row in self.search(numbers).values() if row["verdict"] != "reproduced"]
        assert found
        return found


@pytest.fixture
def patches(papers):
    return PatchesPaper(papers)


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
@pytest.mark.slow
def test_parameters_that_were_only_rounded_in_print_get_no_cause(patches, seed, digits):
    rng = np.random.default_rng(seed)
    printed = {"beta11": 0.83, "beta12": 0.17, "beta21": 0.29, "beta22": 1.15, "gamma1": 0.31, "gamma2": 0.47}
    true = {name: value + rng.uniform(-0.005, 0.005) for name, value in printed.items()}
    true["mu"] = 0.0216
    numbers = patches.numbers(["R0", "infected", "equilibrium(I1)"], digits, true)
    for row in patches.mismatches(numbers):
        assert row["verdict"] == "not_reproduced"
        assert row["variant"] == ""
        assert "rounded parameters" in row["innocent"]
        assert "all the paper's numbers at once" in row["note"]


def test_rounding_is_named_for_the_mismatch_in_hand_and_not_for_one_beyond_its_reach(patches):
    numbers = patches.numbers(["R0", "infected"], digits=4, true={"mu": 0.0216})
    numbers["base_0"]["printed"] = "9.123"
    rows = patches.search(numbers)
    assert rows["base_0"]["innocent"] == ""
    assert "this number and every reproduced one" in rows["base_1"]["note"]


def test_one_parameter_at_a_value_that_is_not_round_gets_no_other_cause(patches):
    numbers = patches.numbers(["R0", "infected"], digits=3, true={"beta22": 1.4137})
    for row in patches.mismatches(numbers):
        assert row["variant"] == ""


def test_an_exchange_is_found_and_explains_only_what_it_moves(patches):
    numbers = patches.numbers(["equilibrium(I1)"], digits=5, true={"beta12": 0.29, "beta21": 0.17})
    numbers["cut"] = {"of": "base", "formula": "disease_free(S1) / 3", "printed": "1666"}
    rows = patches.search(numbers)

    cut = rows.pop("cut")
    assert cut["verdict"] == "not_reproduced"
    assert cut["variant"] == ""
    assert cut["innocent"].startswith("cut off")

    assert len(rows) == len(SCENARIOS)
    for row in rows.values():
        assert row["verdict"] == "explained"
        assert row["variant"] == "beta12 and beta21 exchanged"


def test_a_row_names_the_reproduced_numbers_that_its_slip_would_break(patches, papers):
    ours = papers.number("R0", model="patches")["computed"]
    numbers = patches.numbers(["R0", "infected"], digits=6, true={"gamma2": 0.8})
    numbers["base_0"]["printed"] = f"{ours:.5f}"
    rows = patches.search(numbers)
    assert "break these reproduced numbers: base_0." in rows["base_1"]["note"]


def test_rivals_that_fit_as_well_are_counted_and_none_is_put_first(papers):
    text = papers.model_text("sir")
    text = text.replace("gamma: 0.2, N: 1000", "gamma: 0.217, N: 1000, c: 3")
    text = text.replace("beta * S", "c * beta * S")
    papers.write_model("own", text)
    twice_ours = 2 * 3 * 0.5 / 0.217
    row = papers.number("R0", f"{twice_ours:.6f}", "--search", model="own")
    assert row["variant"] == "any one of 2 rival slips that fit equally well (beta = 1; c = 6)"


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
def test_ordinary_causes(patches, formula, worked_out, cause):
    """The authors work out one formula, and print it as another."""
    numbers = patches.numbers([worked_out], digits=5, scenarios=["base", "half_beta11"])
    for claim in numbers.values():
        claim["formula"] = formula
    for row in patches.mismatches(numbers):
        assert row["variant"] == cause


def test_exchanged_digits(papers):
    row = papers.number("beta * 0.3098", "0.1594", "--search", model="sir")
    assert row["variant"] == "two neighbouring digits exchanged"


def test_a_fixed_step_euler_run(papers):
    susceptible = 990.0
    infected = 10.0
    for _ in range(20):
        infections = 0.5 * susceptible * infected / 1000
        recoveries = 0.2 * infected
        susceptible -= infections
        infected += infections - recoveries
    row = papers.number("at(I, 20)", f"{infected:.4f}", "--search", model="sir")
    assert "fixed step of 1" in row["variant"]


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
    once = chance.expected_hits(Printed("12.5"), 10.0, np.full(1, 12.5))
    often = chance.expected_hits(Printed("12.5"), 10.0, np.full(30, 12.5))
    assert once == often == pytest.approx(0.01)


def test_numbers_that_follow_from_one_another_are_not_independent():
    sensitivities = [{"a": 1, "b": 2}, {"a": 3, "b": 6, "c": 1}, {"a": 2, "b": -1}, {"a": 1, "b": 1}]
    assert chance.new_directions(sensitivities) == pytest.approx([1, 0, 1, 0])


def test_more_mismatches_make_a_hit_on_one_less_surprising(papers):
    def stated_chance(other_mismatches):
        numbers = {"x": {"formula": "R0", "printed": "6.2500"}}
        for n in range(1, other_mismatches + 1):
            numbers[f"n{n}"] = {"formula": f"{n} * N / N", "printed": "99"}
        rows = papers.rows("--search", model="sir", numbers=numbers)
        stated = re.search(r"with (?P<hits>\S+) hits expected", rows["x"]["note"])
        return float(stated["hits"])

    assert stated_chance(9) == pytest.approx(10 * stated_chance(0), rel=0.06)


def test_a_number_with_few_digits_has_many_hits_and_no_cause(config):
    (config / "published/hsieh2006.yaml").write_text("numbers: {x: {of: fig02.R0, printed: 3.8}}")
    search = Causes(Computed(Project(config).paper("hsieh2006"))).search
    assert sum(len(tried.hits) for tried in search.tried["x"]) > 300
    assert search.causes == {}


@pytest.mark.slow
def test_the_work_on_a_model_with_many_parameters_is_bounded(papers):
    rates = {f"k{n}": 0.001 + n * 1e-6 for n in range(2500)}
    flows = {}
    for part in range(5):
        names = list(rates)[part::5]
        flows[f"out{part}"] = {"from": "I", "to": "S", "rate": f"({'+'.join(names)}) * I"}
    flows["infection"] = {"from": "S", "to": "I", "rate": "beta * S * I / 1000"}
    model = {
        "states": {"S": 990, "I": {"infected": True, "initial": 10}},
        "parameters": rates | {"beta": 9},
        "flows": flows,
    }
    papers.write_model("own", json.dumps(model))
    r0_at_beta_20 = 20 / sum(rates.values())
    row = papers.number("R0", f"{r0_at_beta_20:.8f}", "--search", model="own")
    assert row["variant"] == "beta = 20"


def test_the_search_finds_kaurs_recruitment_rates(project):
    (cause,) = Causes(Computed(project.paper("kaur2014"))).search.causes.values()
    assert of_slip(cause.slip) == "Lambda1 = 50, Lambda2 = 100"
    assert 0 < cause.chance < 0.01
    assert len(cause.breaks) == 9


def test_a_hit_that_chance_explains_is_rejected(project):
    search = Causes(Computed(project.paper("hsieh2004"))).search
    tried = search.tried["fig10_R0"]
    assert "fig10_R0" not in search.causes
    assert tried[-1].expected > CHANCE_LIMIT
    assert {each.kind for each in tried} >= {kinds.READ_EARLY, kinds.BORROWED, kinds.HELD, kinds.BOTH}


def test_the_unsettled_runs_are_found_with_no_variant_in_config(config):
    """The values are those of equations typed apart from the project's."""
    (config / "published/hsieh2006.yaml").write_text("""
        numbers:
          fig09: {of: fig09.infected, printed: 2054701}
          fig11: {of: fig11.infected, printed: 1421657}
          fig12: {of: fig12.infected, printed: 2243412}
          table3_m2: {of: table3_m2.infected, printed: 1791484}
    """)
    causes = Causes(Computed(Project(config).paper("hsieh2006"))).search.causes
    for key, year in {"fig09": 50, "fig11": 50, "fig12": 50, "table3_m2": 100}.items():
        slip = causes[key].slip
        assert slip.read_at == year
        assert slip.start == "hsieh2004/fig10"
        assert not slip.hold
    assert causes["table3_m2"].slip.parts_rounded


def test_a_variant_in_config_explains_nothing_by_being_there(config, edit):
    edit(config / "published/kaur2014.yaml", "printed: 1.460919", "printed: 1.234567")
    edit(config / "published/kaur2014.yaml", "{Lambda1: 50, Lambda2: 100}", "{Lambda1: 31.282546}")
    rows = hivrepro.check(config / "papers/kaur2014.yaml", search=True).set_index("id")
    row = rows.loc["kaur2014/number/fig03_R0"]
    assert row["variant_value"] == pytest.approx(1.234567, abs=1e-5)
    assert row["verdict"] == "not_reproduced"


def test_a_variant_that_misses_its_evidence_is_reported(config, edit):
    edit(config / "published/kaur2014.yaml", "Lambda2: 100}", "Lambda2: 90}")
    (unmet,) = Causes(Computed(Project(config).paper("kaur2014"))).unmet()
    assert "variants.lower_recruitment.evidence: it gives 1.44" in on_unmet(unmet)


@pytest.mark.slow
def test_calibration_is_seeded_and_uses_the_ledgers_rule(monkeypatch):
    def measured():
        project = Project(papers=["kaur2014"])
        models = measurement.MODELS / "development"
        return measurement.calibrate(project, 1, false_values=10, planted=10, reach=5, models=models)

    found = measured()
    assert found == measured()
    assert found["planted_trials"] == 10
    assert found["papers"] == 10 + 9
    assert len(found["by_truth"]) == 4
    assert found["planted_explained"] > 0.5
    assert found["papers_falsely_explained"] < 0.1

    monkeypatch.setattr("hivrepro.audit.causes.rule.CHANCE_LIMIT", 1e9)
    assert measured()["papers_falsely_explained"] > 0.15
