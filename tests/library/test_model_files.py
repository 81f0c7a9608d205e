"""Formulas, and models as users write them."""

import math

import pytest

import hivrepro
from hivrepro.model.formula import value_of
from hivrepro.model.parsing import parse
from hivrepro.model.printing import as_latex, as_text, symbol_of
from hivrepro.present.site.markup import mathml

VALUES = {"a": 2.0, "lambda": 3.0, "E": 5.0, "I": 7.0, "gamma": 0.5, "exp": 4.0}
SIS = """title: Café
states:
  S: {initial: 990}
  I: {infected: true, initial: 10}
parameters:
  beta: 0.5
  gamma: {value: 0.25, meaning: Recovery}
definitions:
  N: S + I
flows:
  infection: {from: S, to: I, rate: beta * S * I / N}
  recovery: {from: I, to: S, rate: gamma * I}
"""
SAME = {
    "byte-order mark and CRLF": SIS.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": SIS.encode("utf-16"),
    "windows": SIS.encode("cp1252"),
    "typed numbers": SIS.replace("0.5", "1/2").replace("0.25", "25%").replace("990", "'9.9e2'").encode(),
    "pasted signs": SIS.replace("beta * S * I / N", "beta × S · I ÷ N").replace("S + I", "S − −I").encode(),
    "worked-out values": SIS.replace("0.5", "2 * gamma").replace("990", "1000 - I").encode(),
    "a folded formula": SIS.replace("N: S + I", "N: >\n    S\n    + I").encode(),
    "a later definition": SIS.replace("N: S + I", "N: M\n  M: S + I").encode(),
    "a comma inside braces": SIS.replace("rate: gamma * I", "rate: max(gamma, 0.1) * min(I, 1e9, 2e9)").encode(),
}
REFUSED = [
    (SIS.replace("gamma * I", "gama * I"), "flows.recovery.rate: unknown name 'gama'; did you mean 'gamma'?"),
    (SIS.replace("to: S", "to: SS"), "flows.recovery.to: unknown state 'SS'; did you mean 'S'?"),
    (SIS.replace("from: I", "form: I"), "flows.recovery.form: unknown key; did you mean 'from'?"),
    (SIS.replace("from: I, to: S, ", ""), "flows.recovery: needs 'from', 'to' or both"),
    (SIS.replace("to: S", "to: I"), "flows.recovery: leads from I to itself"),
    (SIS.replace("to: S,", "to: S, new_infection: true,"), "flows.recovery: is no new infection"),
    (SIS.replace("N: S + I", "N: S + M\n  M: N"), "circular definition: "),
    (SIS.replace("N: S + I", "N: S + I\n  beta: 1"), "definitions.beta: is also under parameters"),
    (SIS.replace("beta: 0.5", "beta: S / 2"), "parameters.beta: changes during a run"),
    (SIS.replace("beta: 0.5", "beta: 1,000"), "parameters.beta: '1,000' is ambiguous"),
    (SIS.replace("  S: {", "  S-1: {"), "states.S-1: a name has"),
    (SIS.replace("initial: 990", r"symbol: '\href{x}{y}'"), "states.S.symbol: must be one letter or word"),
    (SIS + "time: fortnight", "time: "),
    (SIS.replace("S + I", "__import__('os').getcwd()"), "definitions.N: unknown function '__import__'"),
    (SIS.replace("S + I", "S.I"), "definitions.N: '.' cannot stand in a formula"),
    (SIS.replace("S + I", "S 2"), "is not a formula; look for a missing *"),
    (SIS.replace("S + I", "beta(t + I)"), "to multiply, write beta * (…)"),
    (SIS.replace("S + I", "exp(S, I)"), "exp takes 1, not 2 values"),
    (SIS.replace("S + I", "(" * 51 + "S" + ")" * 51), "nested deeper than the limit of 50"),
    (SIS.replace("S + I", "-" * 5000 + "S"), "nested deeper than the limit of 50"),
    (SIS.replace("S + I", "S+" * 6000 + "S"), "longer than the limit of 10,000 characters"),
    ("states:\n" + "".join(f"  S{i}: 1\n" for i in range(201)), "states: has more than the limit of 200"),
    ("extends: m.yaml", "extends: circular extends: m → m"),
    ("extends: kuar", "extends: unknown model 'kuar'; did you mean 'kaur'?"),
    ("extends: kaur\ntime: day", "time: must be that of the model that it extends"),
    ("extends: kaur\nparameters: {S_m: 1}", "parameters.S_m: is a state of the base"),
    ("states: {S: 1}", "flows: is missing"),
]


@pytest.fixture
def load(tmp_path):
    def run(content, source=None, **keys):
        if isinstance(content, str):
            content = content.encode()
        (tmp_path / "m.yaml").write_bytes(content)
        return hivrepro.load_scenario(source, model=tmp_path / "m.yaml", **keys)

    return run


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-a^2 + 2^-1 + a**lambda", 4.5),
        ("2^3^2 - a - -a", 512),
        ("E / a / a * I - (E - I)", 10.75),
        ("exp * exp(0) + gamma + log(exp(1)) + log10(100)", 7.5),
        ("min(a, E, 1) + max(a, I) + abs(-1) + mod(7, 4) + 7 % 4", 15),
        ("if(t >= 10 and not a == 3, 1, 2) + (5 if a < 1 || E > 9 else 6) + (1 < a <= 2)", 8),
        ("piecewise(1, time < 5, 2, time < 20, 3) * cos(pi)", -2),
        ("1e-3 + .5 + 007", 7.501),
        ("9^9^9^9", math.nan),
    ],
)
def test_formulas_read_as_in_mathematics_and_can_be_written_again(text, value):
    formula = parse(text, VALUES)
    written_and_read = parse(as_text(formula), VALUES)
    assert value_of(formula, VALUES, time=10) == pytest.approx(value, nan_ok=True)
    assert value_of(written_and_read, VALUES, time=10) == pytest.approx(value, nan_ok=True)

    symbols = {name: symbol_of(name) for name in VALUES}
    assert mathml(as_latex(formula, symbols)).startswith("<math")


def test_time_and_pi_are_the_users_if_they_have_them():
    theirs = {"t": 1, "pi": 2}
    formula = parse("t + time + pi", theirs)
    assert value_of(formula, theirs, time=10) == 1 + 10 + 2


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_model_as_people_save_it_runs_like_the_clean_one(load, content):
    scenario = load(content)
    logistic_growth = 500 / (1 + 49 * math.exp(-2.5))
    assert scenario.model.title == "Café"
    assert hivrepro.r0(scenario) == pytest.approx(2)
    assert hivrepro.simulate(scenario).loc[10, "I"] == pytest.approx(logistic_growth, rel=1e-9)


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_bad_model_is_refused_with_file_key_and_cause(load, tmp_path, text, message):
    with pytest.raises(hivrepro.InputError) as raised:
        load(text)
    assert raised.value.file == str(tmp_path / "m.yaml")
    assert message in str(raised.value)


def test_extends_replaces_parts_and_a_base_gives_all_shared_values(load):
    text = """
        extends: kaur
        parameters: {beta2: 0.0008, cut: 0.5}
        flows: {infection_S_f: {rate: cut * beta3 * S_f * I_m}}
    """
    alone = load(text)
    assert alone.parameters["beta2"] == 0.0008
    assert alone.parameters["Lambda1"] == 200
    assert alone.model.parameter["beta2"].meaning == "Transmission from sex workers to men"

    based = load(text, "kaur2014/fig02")
    assert based.parameters["beta2"] == 0.0002
    assert based.parameters["Lambda1"] == 80
    assert based.parameters["cut"] == 0.5

    same_cut = hivrepro.load_scenario("kaur2014/fig02", scale={"beta3": 0.5})
    assert hivrepro.r0(based) == pytest.approx(hivrepro.r0(same_cut))


def test_a_worked_out_value_follows_what_it_is_worked_out_from(load):
    scenario = load(SAME["worked-out values"], set={"gamma": 0.1}, initial={"I": 30})
    assert (scenario.parameters["beta"], scenario.initial["S"]) == (0.2, 970)
    assert hivrepro.sweep(scenario, {"gamma": [0.3, 0.4]})["R0"].tolist() == pytest.approx([2, 2])
    assert hivrepro.r0(hivrepro.load_scenario(scenario, set={"beta": 0.3})) == pytest.approx(3)


def test_a_model_is_found_by_name_in_its_project_and_by_path_from_its_scenario(config, tmp_path, monkeypatch):
    (config / "models/sis.yml").write_text(SIS)
    (config / "scenarios/a.yaml").write_text("model: sis")
    (tmp_path / "b.yaml").write_text("model: config/models/sis.yml")
    (tmp_path / "c.yaml").write_text("model: sis")
    monkeypatch.chdir(config / "data")
    for path in (config / "scenarios/a.yaml", "../../b.yaml", "../../c.yaml"):
        assert hivrepro.r0(path) == pytest.approx(2)
