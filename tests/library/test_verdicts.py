"""Papers on which a verdict is easily wrong, each with the right one; and the rules that a verdict rests on."""

import json
import math
import re
from pathlib import Path

import pytest
import yaml

from hivrepro.audit.statements import counterexamples
from hivrepro.inputs.paper_code import PaperCode

CASES = Path(__file__).parent / "cases" / "papers"
YES, NO, OPEN, SLIP = "reproduced", "not_reproduced", "no_data", "explained"

# By case and claim: the verdict, and our value or a part of the note.
RIGHT = {
    "parameter_ends_at_zero": {"size": (YES, 3.202456), "threshold": (YES, 1)},
    "population_size_elasticity": {"index_N": (YES, 0), "true_independent": (YES, ""), "false_falls": (NO, "is 0")},
    "closed_hosts_open_vectors": {"mosquito_threshold": (YES, 4000 / 27), "index_M": (YES, 0.5)},
    "zero_has_no_tolerance": dict.fromkeys(["flat_at_peak", "threshold", "conserved"], (YES, "")),
    "peak_after_run_ends": {"peak_formula": (YES, ""), "height": (OPEN, "ends before the peak")},
    "share_drawn_above_one": {"weak_vaccine": (OPEN, "only where p is above 1")},
    "other_R0_convention": {"kermack_mckendrick": (YES, "initial susceptibles")},
    "growing_population": {
        "share": (YES, 0.5),
        "o": (YES, ""),
        "R0_start": (OPEN, "shares"),
        "closed": (YES, "shares"),
    },
    "seasonal_outcome": {"dies": (OPEN, "change with time"), "rises": (OPEN, "change with time")},
    "wrapper_ignored": {"R0_before": (YES, 3), "eig": (OPEN, "eigenvalue(1)"), "endemic_stable": (OPEN, "eigenvalue")},
    "invasion_number": {"invasion": (OPEN, "Rt_of")},
    "statement_ignores_rounding": {"lasts": (OPEN, "gamma = 0.3133")},
    "whole_number_zeros": {"peak": (YES, "nearest 100"), "size": (YES, "nearest 100")},
    "percent_counted_twice": {"attack_rate": (OPEN, "counts twice")},
    "start_never_varied": {"dies_out": (NO, "I = 278.06")},
    "name_decides": {f"theorem{count}": (NO, "") for count in range(1, 11)},
    "sets_without_value_dropped": {"always_eliminable": (OPEN, "could hide a failure")},
    "false_beyond_factor_3": {"more_immune": (NO, "up to a factor of")},
    "wrong_in_a_zero_parameter": {"formula": (SLIP, "+ in place of − before delta")},
    "approximate_small_percent": {"peak_share": (NO, ""), "same_as_a_share": (NO, "")},
    "false_claim_called_misprint": {"everyone_infected": (NO, "")},
    "given_R0_equals_1": {"at_threshold": (YES, "")},
    "slowly_damped_equilibrium": {"endemic_S": (YES, 1e5 * 0.200039 * 0.140039 / 0.12)},
    "plain_derivatives": {"t_gamma_Index": (SLIP, "a derivative printed for an elasticity")},
    "omitted_factor": {"factor": (SLIP, "factor L"), "factor2": (SLIP, "factor L"), "term": (SLIP, "term + mu")},
}


def rows_of(command, path, *options):
    check = command("check", path, "--json", *options)
    assert check.status == 0, check.err
    return {row["id"].split("/")[-1]: row for row in json.loads(check.out)}


@pytest.mark.parametrize("case", RIGHT)
def test_a_hard_case_gets_its_verdict(command, case):
    options = ["--search"] if case in ("plain_derivatives", "percent_counted_twice") else []
    rows = rows_of(command, CASES / case / "paper.yaml", *options)
    for key, (verdict, detail) in RIGHT[case].items():
        assert rows[key]["verdict"] == verdict, key
        if isinstance(detail, str):
            assert detail in rows[key]["note"]
        else:
            assert rows[key]["computed"] == pytest.approx(detail, rel=1e-6, abs=1e-9)


def model_of(case):
    return str(CASES / case / "model")


def test_a_statement_may_be_about_its_own_start_alone(papers):
    claim = {"given": "R0 < 1", "holds": "equilibrium(I) == 0", "vary": {"beta": [55, 65.5]}, "starts": "own"}
    rows = papers.rows(model=model_of("start_never_varied"), statements={"x": claim})
    assert rows["x"]["verdict"] == YES


def test_a_counterexample_is_sought_where_no_draw_would_find_it(papers):
    in_a_small_hole = "(beta/gamma - 4)^2 + (gamma*N/300 - 1)^2 + (N/700 - 1)^2 > 0.003"
    assert papers.statement(in_a_small_hole, model="sir")["verdict"] == NO


def test_an_equation_that_is_off_by_a_ten_thousandth_is_refuted(papers):
    assert papers.statement("R0 == beta/gamma + beta/gamma/10000", model="sir")["verdict"] in (NO, SLIP)


def test_a_number_that_a_formula_rounds_blames_nobody(papers):
    assert papers.statement("R0/3 == 0.333*beta/gamma", model="sir")["verdict"] == OPEN


def test_a_few_sets_are_not_enough(papers):
    claim = {"given": "beta > 0.9992", "holds": "R0 > 1", "vary": {"beta": [0.5, 1.0015]}}
    row = papers.rows(model="sir", statements={"x": claim})["x"]
    assert row["verdict"] == OPEN
    assert 1 <= int(re.search(r"(\d+) met the condition", row["note"])[1]) < 20


def test_a_failure_that_no_full_run_confirms_refutes_nothing(papers, monkeypatch):
    monkeypatch.setattr(counterexamples, "however_long", lambda statement, run: math.nan)
    assert papers.statement("R0 < 5", model="sir")["verdict"] == OPEN


def test_a_kink_has_no_slope_and_the_nearest_crossing_is_the_critical_value(papers):
    assert papers.number("elasticity(max(beta, 0.5), beta)", model="sir")["verdict"] == OPEN
    text = papers.model_text("sir").replace("rate: gamma * I", "rate: (gamma + 0.01 / gamma) * I")
    papers.write_model("twice", text)
    larger_root = (0.5 + math.sqrt(0.25 - 0.04)) / 2
    assert papers.number("critical(gamma)", model="twice")["computed"] == pytest.approx(larger_root)


@pytest.mark.parametrize(("printed", "formula"), [("10⁻³", "1e-3"), ("1/6", "1/6"), ("500_000", "5e5")])
def test_a_printed_number_is_read_in_each_form_that_the_manual_allows(papers, printed, formula):
    assert papers.number(formula, printed)["verdict"] == YES


def test_a_measure_is_another_spelling_of_a_formula(papers):
    rows = papers.rows(model="sir", numbers={"x": {"of": "base.growth_rate", "printed": "0.300"}})
    assert rows["x"]["verdict"] == YES


@pytest.mark.parametrize("model", ["sir.yaml", "kaur"])
def test_a_users_paper_gets_the_same_rows_under_the_name_of_one_of_ours(papers, command, project, model):
    ours = project.scenario("kaur2014/fig03")
    scenario = {"set": ours.parameters, "initial": ours.initial, "years": 10} if model == "kaur" else {}
    paper = {"model": model, "scenarios": {"a": scenario}, "numbers": {"x": {"of": "a.R0", "printed": "3.1234"}}}
    found = []
    for name in ("kaur2014", "mine"):
        path = papers.folder / f"{name}.yaml"
        path.write_text(yaml.safe_dump(paper))
        row = rows_of(command, path, "--search")["x"]
        found.append((row["verdict"], row["note"]))
    assert found[0] == found[1]


def test_a_misspelt_hook_of_a_papers_code_is_refused():
    with pytest.raises(TypeError, match="closed_form, which is no part"):
        type("Code", (PaperCode,), {"closed_form": dict})


def test_the_initial_susceptibles_are_no_excuse_where_people_are_born(papers):
    at_the_start = "R0 == beta * at(S, 0) / (gamma * N)"
    assert papers.statement(at_the_start, model="sir")["verdict"] == "reproduced"
    with_births = papers.model_text("sir") + "  births: {to: S, rate: 0.1 * R}\n  deaths: {from: R, rate: 0.1 * R}\n"
    papers.write_model("open", with_births)
    assert papers.statement(at_the_start, model="open")["verdict"] != "reproduced"
