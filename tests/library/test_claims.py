"""A claim's formula against closed forms, and `hivrepro check` as a referee uses it."""

import math
import re
from pathlib import Path

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from hivrepro.cli import main
from hivrepro.present.ledger.ledger import COLUMNS

CASES = Path(__file__).parent / "cases"
# The open SEIR model of conftest.py.
LEAVING_E = 1.73 + 0.0213
LEAVING_I = 0.61 + 2 * 0.0213
R0 = 2.17 * 1.73 / (LEAVING_E * LEAVING_I)
GROWTH = (math.sqrt((LEAVING_E - LEAVING_I) ** 2 + 4 * 2.17 * 1.73) - LEAVING_E - LEAVING_I) / 2
ENDEMIC = 0.0213 * (R0 - 1) / 0.00217
R0_FORMULA = "beta * Lambda / mu * kappa / ((kappa + mu) * (gamma + mu + alpha))"

# Written out, the last of these would have 2^60 terms.
DOUBLING_DEFINITIONS = {"d0": "mu"} | {f"d{n + 1}": f"d{n} * d{n}" for n in range(60)}


def infected_at(S):
    """How many are infected in the closed SIR model when S are susceptible."""
    return 1000 - S + 400 * math.log(S / 990)


LAST_S = brentq(infected_at, 1, 400)
PEAK_TIME = quad(lambda S: 2000 / (S * infected_at(S)), 400, 990, epsabs=1e-12)[0]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("R0^2 / R0_start", R0),
        ("R0_of(E, I)", R0),
        ("growth_rate", GROWTH),
        ("disease_free(N)", 1000),
        ("equilibrium(I) * 100 / 1e2", ENDEMIC),
        ("equilibrium(infection)", 21.3 * (1 - 1 / R0)),
        ("elasticity(R0, gamma)", -0.61 / LEAVING_I),
        ("elasticity(equilibrium(I), beta)", 1 / (R0 - 1)),
        ("elasticity(critical(beta), Lambda)", -1),
        ("critical(gamma)", R0 * LEAVING_I - 2 * 0.0213),
        ("total(births) + at(N, 0)", 2130 + 910),
    ],
)
def test_values_in_an_open_population(papers, formula, value):
    assert papers.number(formula)["computed"] == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize("days", [400, 100_000])
@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("peak(I)", infected_at(400)),
        ("peak(prevalence)", infected_at(400) / 1000),
        ("peak_time(I)", PEAK_TIME),
        ("at(S, peak_time(I))", 400),
        ("peak(S) + peak_time(S)", 990),
        ("peak(min(I, 50))", 50),
        ("total(infection)", 990 - LAST_S),
        ("total(I)", (1000 - LAST_S) / 0.2),
        ("equilibrium(S)", LAST_S),
        ("elasticity(peak(I), beta)", -400 * math.log(400 / 990) / infected_at(400)),
        ("critical(beta)", 0.2),
    ],
)
def test_values_in_a_closed_one_do_not_depend_on_the_grid(papers, formula, value, days):
    row = papers.number(formula, f"{value:.3g}", model="sir", scenarios={"base": {"days": days}})
    assert row["computed"] == pytest.approx(value, rel=1e-6)


def test_a_peak_at_a_change_and_a_ratio_to_the_base(papers):
    scenarios = {
        "free": {"days": 60},
        "base": {"base": "free", "changes": [{"at": 7.3, "scale": {"beta": 0.1}}]},
    }
    row = papers.number("peak_time(I) * peak(I) / base(at(I, 7.3))", "7.3", model="sir", scenarios=scenarios)
    assert row["computed"] == pytest.approx(7.3, rel=1e-8)


def test_a_quantity_that_the_run_lacks_gets_a_reason_and_the_others_their_verdicts(papers):
    formulas = {
        "lacking": "elasticity(disease_free(I), beta)",
        "root": "sqrt(-R0)",
        "late": "at(I, -1)",
        "fine": "final(N) > 0",
    }
    numbers = {key: {"formula": formula, "printed": "1"} for key, formula in formulas.items()}
    rows = papers.rows(numbers=numbers)
    assert [row["verdict"] for row in rows.values()] == ["no_data", "no_data", "no_data", "reproduced"]
    assert "the quantity is 0" in rows["lacking"]["note"]
    assert "The limit is ours" in rows["root"]["note"]
    assert "not between 0 and" in rows["late"]["note"]
    assert list(rows["fine"]) == list(COLUMNS)


def test_a_percentage_is_computed_as_a_share(papers):
    row = papers.number("peak(I) / N", "23.8%", model="sir")
    assert row["verdict"] == "reproduced"
    assert row["published"] == "23.8%"
    assert row["computed"] == pytest.approx(0.2375, abs=1e-4)


def test_a_row_points_out_a_decimal_comma(papers):
    row = papers.number("10 / 3", "3,333")
    assert (row["published"], row["innocent"]) == ("3333", "decimal comma")


def test_a_models_own_r0_is_never_taken_for_ours(papers):
    text = papers.model_text("sir")
    text = text.replace("N: 1000", "N: 1000, R0: 7")
    text = text.replace("R: 0", "total: 0").replace("to: R", "to: total")
    papers.write_model("own", text)

    check = papers.run(model="own", numbers={"x": {"formula": "R0", "printed": "7"}})
    assert check.status == 2
    assert "two meanings" in check.err

    row = papers.number("model(R0) - R0() + at(total, 0)", model="own")
    assert row["computed"] == pytest.approx(7 - 2.5 + 0)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"numbers": {"x": {"formula": "I / N", "printed": "1"}}}, r"numbers.x.formula: 'I' changes during a run"),
        ({"numbers": {"x": {"formula": "__import__('os')", "printed": "1"}}}, "numbers.x.formula: unknown function"),
        ({"numbers": {"x": {"formula": "elasticity(R0, bta)", "printed": "1"}}}, "did you mean 'beta'"),
        ({"numbers": {"x": {"of": "base.R0", "formula": "R0", "printed": "1"}}}, "numbers.x.of: .*name alone"),
        ({"numbers": {"x": {"formula": "R0"}}}, "numbers.x.printed: is missing"),
        ({"numbers": {"x": {"holds": "R0 > 1"}}}, "belongs under 'statements'"),
        ({"statements": {"x": {"holds": "R0"}}}, "statements.x.holds: must be a comparison"),
        ({"definitions": {"a": "b", "b": "a"}}, "definitions.[ab]: is defined by itself"),
        ({"definitions": {"beta": "1"}}, "definitions.beta: is already a name of the model"),
        ({"definitions": DOUBLING_DEFINITIONS}, "past the limit"),
        ({"tables": {"t": {"formula": "{row}", "csv": "a,b\nR0,1,5"}}}, "tables.t, line 2: more cells"),
        ({"tables": {"t": {"formula": "{row}", "csv": "a,b\nR0,1\nmu,2k"}}}, r"line 3: '2k', under 'b'"),
        ({"figures": {"f": {"runs": "base", "plot": "R0", "against": {"x": [0, 1]}}}}, "figures.f.against"),
        ({"number": {}}, "number: unknown key; did you mean 'numbers'"),
        ({}, "a study, with no claim to check"),
    ],
)
def test_bad_input_gets_the_file_the_key_and_the_cause(papers, keys, message):
    check = papers.run(**keys)
    assert check.status == 2
    assert re.search(rf"paper\.yaml: .*{message}", check.err), check.err


def test_the_exit_status_is_that_of_a_build(papers):
    mismatch = {"formula": "R0", "printed": "9.9"}
    recorded = mismatch | {"expect": "not_reproduced", "ours": f"{R0:.4f}"}
    surprising = mismatch | {"expect": "reproduced"}
    assert papers.run(numbers={"x": mismatch}).status == 0
    assert papers.run(numbers={"x": recorded}).status == 0

    check = papers.run(numbers={"x": surprising})
    assert check.status == 1
    assert "not_reproduced" in check.out
    assert "x: printed 9.9, recorded 9.9, now" in check.err


def test_one_of_our_papers_passes_without_the_search(capsys):
    assert main(["check", "kaur2014"]) == 0
    assert "13 reproduced, 1 not_reproduced" in capsys.readouterr().out


@pytest.mark.parametrize(
    "text",
    [
        "Parameter,base\nbeta,+1.0\ngamma,−0.93\nkappa,",
        "Table 4 Indices\n\nParameter\tBase\nβ\t+1.0\nγ\t−0.93\nκ\t–\n",
        "Parameter;base\r\nbeta;1,0\r\ngamma;-0,93\r\n",
        ",Parameter,,base\n,beta,,1.0\n,gamma,,-0.93\n",
        "base\nβ +1.0\nγ −9.3 × 10−1",
        "| Parameter | base |\n|---|---:|\n| beta | 1.0 |\n| gamma | -0.93 |",
    ],
)
def test_a_table_as_people_paste_it(papers, text):
    (papers.folder / "t.csv").write_text(text, "utf-8")
    rows = papers.rows(tables={"t": {"file": "t.csv", "formula": "elasticity(R0, {row})"}})
    verdicts = {key: row["verdict"] for key, row in rows.items()}
    assert verdicts == {"t_beta_base": "reproduced", "t_gamma_base": "reproduced"}


@pytest.mark.parametrize(
    ("cells", "published"),
    [
        (["0,08", "2.425"], ["0.08", "2425"]),
        (["0,125", "2,425"], ["0.125", "2.425"]),
        (["1.234,5", "1.234.567"], ["1234.5", "1234567"]),
        (["1,5%", "2 425,5"], ["1.5%", "2425.5"]),
        (["0.08", "2,425"], ["0.08", "2425"]),
        (["1,125", "2.425"], ["1125", "2.425"]),
        (["0,08", "0.5", "2.425"], ["0.08", "0.5", "2.425"]),
    ],
)
def test_a_tables_other_cells_show_what_a_comma_or_a_point_means(papers, cells, published):
    lines = ["Quantity;base"]
    for label, cell in zip(["R0", "beta", "gamma"], cells, strict=False):
        lines.append(f"{label};{cell}")
    rows = papers.rows(tables={"t": {"csv": "\n".join(lines), "formula": "{row}"}})
    assert [row["published"] for row in rows.values()] == published


def test_a_cells_mismatch_can_be_recorded_under_its_key(papers):
    tables = {"t": {"csv": "Quantity,base\nR0,9.9", "formula": "{row}"}}
    wrong_record = {"t_R0_base": {"expect": "not_reproduced", "ours": "1.0"}}
    assert papers.run(tables=tables, numbers=wrong_record).status == 1


def test_a_right_formula_is_tested_on_both_sides_of_the_threshold(papers):
    row = papers.statement(f"R0 == {R0_FORMULA}")
    counts = re.search(r"(?P<below>\d+) with R0 below 1 and (?P<above>\d+) above", row["note"])
    assert row["verdict"] == "reproduced"
    assert int(counts["below"]) > 100
    assert int(counts["above"]) > 100
    assert "prove" not in row["note"]


@pytest.mark.parametrize(
    ("old", "new", "correction"),
    [
        ("kappa + mu", "kappa + alpha", "mu in place of alpha in kappa + alpha"),  # They are printed equal.
        ("mu + alpha", "mu - alpha", "+ in place of − before alpha"),
        ("kappa", "gamma", None),
    ],
)
def test_a_misprint_in_a_definition_is_caught_and_named(papers, old, new, correction):
    row = papers.statement("R0 == K", definitions={"K": R0_FORMULA.replace(old, new)})
    if correction:
        assert row["verdict"] == "explained"
        assert correction in row["variant"]
    else:
        assert row["verdict"] == "not_reproduced"


def test_a_false_theorem_gets_a_small_counterexample_in_round_numbers(papers):
    row = papers.statement("equilibrium(I) < 60", "R0 > 1")
    values = re.findall(r"\w+ = ([\d.e+-]+?)[,:]", row["note"])
    assert row["verdict"] == "not_reproduced"
    assert 1 <= len(values) <= 3
    for value in map(float, values):
        at_two_digits = float(f"{value:.2g}")
        assert value == at_two_digits


def test_too_few_sets_is_no_verdict(papers):
    row = papers.statement("growth_rate > 0", "R0 > 1e30")
    assert row["verdict"] == "no_data"
    assert "0 met the condition" in row["note"]


@pytest.mark.parametrize(
    ("model", "holds", "given"),
    [
        ("sir", "R0 == beta / gamma", ""),  # N moves, and the initial states with it.
        ("sir", "peak_time(I) == 0", "R0 < 1"),
        ("seir", "disease_free(S) * beta / (gamma + 2 * mu) * kappa / (kappa + mu) == R0", "alpha == mu"),
        ("seir", "(R0 > 1) == (equilibrium(I) > 0)", ""),
    ],
)
def test_a_correct_statement_is_not_blamed(papers, model, holds, given):
    assert papers.statement(holds, given, model=model)["verdict"] == "reproduced"


def test_a_share_without_a_stated_range_stays_below_one(papers):
    text = papers.model_text("seir")
    text = text.replace("alpha: ", "p: 0.9, alpha: ")
    text = text.replace("beta * S * I", "(1 - p) * 10 * beta * S * I")
    papers.write_model("own", text)
    assert papers.statement("p <= 1", model="own")["verdict"] == "reproduced"


def test_a_theorem_that_overlooks_a_second_stable_state_is_refuted(papers):
    row = papers.statement("equilibrium(I) == 0", "R0 < 1", model=str(CASES / "reinfection.model"))
    assert row["verdict"] == "not_reproduced"
