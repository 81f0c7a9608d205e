"""Models typed as equations, the quantities of stability, and what `hivrepro check` shows and reports."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml

import hivrepro

SIS = {"S": "Lambda - beta*S*I/(S + I) + gamma*I - mu*S", "I": "beta*S*I/(S + I) - (gamma + mu)*I"}
VALUES = {"Lambda": 20, "beta": 0.6, "gamma": 0.18, "mu": 0.02, "p": 0.3, "k": 0.5}


def model(equations, **keys):
    states = {name: 990 if name == "S" else 10 for name in equations}
    infected = [name for name in equations if name in "EIW"]
    return {"states": states, "infected": infected, "parameters": VALUES, "equations": equations} | keys


@pytest.fixture
def check(tmp_path, command):
    def run(of_model, *options, **keys):
        path = tmp_path / "paper.yaml"
        path.write_text(json.dumps({"model": of_model, "scenarios": {"base": {}}} | keys))
        return command("check", path, *options)

    return run


@pytest.fixture
def value(check):
    def of(of_model, formula, **keys):
        done = check(of_model, "--json", numbers={"x": {"formula": formula, "printed": "1"}}, **keys)
        assert done.status == 0, done.err
        return json.loads(done.out)[0]["computed"]

    return of


@pytest.mark.parametrize(
    ("equations", "definitions", "r0"),
    [
        (SIS, {}, 3),
        ({"S": "Lambda - S*(mu + f) + gamma*I", "I": "I*(beta*S/N - gamma - mu)"}, {"f": "beta*I/N", "N": "S + I"}, 3),
        (SIS | {"I": "net"}, {"net": SIS["I"]}, 3),
        ({"I": "beta*I*(1 - I/1000) - (gamma + mu)*I"}, {}, 3),
        ({"I": "I*(beta*(1 - I/1000) - gamma - mu)"}, {}, 3),
        (
            {"S": "Lambda - beta*S*I/1000 - mu*S", "E": "(1 - p)*beta*S*I/1000 - (k + mu)*E"}
            | {"I": "p*beta*I*S/1000 + k*E - (gamma + mu)*I"},
            {},
            3 * (0.3 + 0.7 * 0.5 / 0.52),
        ),
        ({"S": "Lambda - beta*S*W/1000 - mu*S", "I": "beta*S*W/1000 - 0.2*I", "W": "p*I - k*W"}, {}, 1.8),
    ],
)
def test_new_infections_are_found_however_they_are_written(value, equations, definitions, r0):
    assert value(model(equations, definitions=definitions), "R0") == pytest.approx(r0)


def test_an_unclear_term_is_asked_about_and_the_answer_decides(check, value):
    equations = SIS | {"I": SIS["I"] + " + p*mu*I"}
    asked = check(model(equations), numbers={"x": {"formula": "R0", "printed": "1"}})
    assert asked.status == 2
    assert "paper.yaml: model.equations.I: is its term I_3, p*mu*I, a new infection?" in asked.err
    assert "I_1 (beta*S*I/(S + I)), I_3 (p*mu*I)" in asked.err
    assert value(model(equations, new_infections=["I_1"]), "R0") == pytest.approx(0.6 / 0.194)
    assert value(model(equations, new_infections=["I_1", "mu*p*I"]), "R0") == pytest.approx(0.606 / 0.2)


def test_a_refutation_says_when_there_is_another_endemic_root(check):
    with_immune_cells = SIS | {"I": SIS["I"] + " - k*I*Z", "Z": "mu*I*Z/100 - mu*Z"}
    stable = {"holds": "endemic(eigenvalue(1)) < 0", "given": "R0 > 1"}
    (row,) = json.loads(check(model(with_immune_cells), "--json", statements={"x": stable}).out)
    assert "We find 2 endemic roots there" in row["note"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("endemic(I)", 2000 / 3),
        ("endemic_count", 1),
        ("endemic(eigenvalue(1))", -0.02),
        ("equilibrium(eigenvalue(2))", -0.4),
        ("disease_free(eigenvalue(1))", 0.4),
        ("at(Rt, 0)", 3 * 0.99),
        ("equilibrium(Rt)", 1),
        ("derivative(R0, gamma)", -15),
        ("derivative(equilibrium(I), beta)", 200 / 0.36),
    ],
)
def test_quantities_of_stability(value, formula, expected):
    assert value(model(SIS), formula) == pytest.approx(expected, rel=1e-7)


def test_a_spiral_in_a_closed_population_has_no_zero_eigenvalue(value):
    closed = model({"S": "k*R - beta*S*I/1010", "I": "beta*S*I/1010 - gamma*I", "R": "gamma*I - k*R"})
    force = 0.6 * 0.7 * 0.5 / 0.68
    expected = np.linalg.eigvals([[-force - 0.5, -0.18 - 0.5], [force, 0]])[0]
    assert value(closed, "endemic(eigenvalue(1))") == pytest.approx(expected.real, rel=1e-7)
    assert value(closed, "endemic(eigenvalue_imag(2))") == pytest.approx(abs(expected.imag), rel=1e-7)


def test_both_roots_of_a_backward_bifurcation_and_an_invasion_number(papers):
    cases = Path(__file__).parent / "cases" / "papers"
    keys = {"model": str(cases / "start_never_varied/model"), "scenarios": {"base": {"set": {"beta": 65}}}}
    assert papers.number("endemic_count", **keys)["computed"] == 2
    assert papers.number("endemic(I)", **keys)["computed"] == pytest.approx(278.064, abs=1e-3)
    keys = {"model": str(cases / "invasion_number/model"), "scenarios": {"base": {"initial": {"I2": 0}}}}
    assert papers.number("equilibrium(Rt_of(I2))", **keys)["computed"] == pytest.approx(0.5)


def test_a_new_word_gives_way_to_the_papers_own(value):
    assert value(model(SIS), "Rt + equilibrium(Rt())", definitions={"Rt": "7"}) == pytest.approx(8)


CLAIMS = {
    "label": "<script>alert(1)</script> [x](http://example.org)",
    "numbers": {
        "level": {"formula": "endemic(I)", "printed": "700.0"},
        "root": {"formula": "sqrt(-R0)", "printed": "1"},
    },
    "statements": {"eq3": {"given": "R0 > 1", "holds": "endemic(I) > endemic(S)", "section": "Theorem 3"}},
    "tables": {"indices": {"csv": "Name,Index\nbeta,1.0\ngamma,-0.9", "formula": "elasticity(R0, {row})"}},
}


def test_the_terminal_has_mismatches_first_and_a_table_as_one_count(check):
    out = check(model(SIS), **CLAIMS).out
    in_order = ["eq3 (Theorem 3", "printed 700.0, ours 666.667, gap −4.8%", "No verdict:", "indices: 2 of 2 cells"]
    places = [out.index(text) for text in in_order]
    assert places == sorted(places)
    assert "Taken as new infections: I_1" in out
    assert out.splitlines()[-1].startswith("4 printed numbers: 2 reproduced")
    assert "indices_beta_Index" not in out
    assert "indices_beta_Index" in check(model(SIS), "--all", **CLAIMS).out


def test_the_reports_counterexample_can_be_run_again_and_users_text_stays_text(check, tmp_path):
    assert check(model(SIS), "--report", tmp_path / "report.md", **CLAIMS).status == 0
    report = (tmp_path / "report.md").read_text("utf-8")
    assert "<script" not in report
    assert "[x](" not in report
    for part in ("dI/dt = beta*S*I/(S + I) - (gamma + mu)*I", "do not prove", hivrepro.__version__):
        assert part in report

    scenario = yaml.safe_load(re.search(r"```yaml\n(.*?)```", report, re.DOTALL)[1])
    numbers = {"x": {"of": "again", "formula": "R0 > 1 and endemic(I) < endemic(S)", "printed": "1"}}
    again = check(model(SIS), "--json", scenarios={"base": {}, "again": scenario}, numbers=numbers)
    assert json.loads(again.out)[0]["verdict"] == "reproduced"


def test_a_report_overwrites_no_input(check, tmp_path):
    assert "would overwrite" in check(model(SIS), "--report", tmp_path / "paper.yaml", **CLAIMS).err


def test_only_a_close_word_is_suggested(check):
    assert "did you mean 'equations'" in check(model(SIS, equation={})).err
    assert "did you mean" not in check(model(SIS, reactions={})).err


def test_a_reader_that_leaves_early_gets_no_traceback():
    command = [sys.executable, "-m", "hivrepro", "solve", "kaur2014/fig02"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
