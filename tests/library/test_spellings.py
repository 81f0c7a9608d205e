"""How an equation is spelt changes nothing, and what we assume in reading it is said."""

import json
from pathlib import Path

import libsbml
import numpy as np
import pytest

import hivrepro

CASES = Path(__file__).parent / "cases" / "papers"
SIS = {"S": "gamma*I - beta_1*S*I/(S + I)", "I": "beta_1*S*I/(S + I) - gamma*I"}


@pytest.fixture
def load(tmp_path):
    def run(model, **keys):
        path = tmp_path / f"model{len(list(tmp_path.iterdir()))}.yaml"
        path.write_text(model if isinstance(model, str) else json.dumps(model), "utf-8")
        return hivrepro.load_scenario(model=path, years=20, **keys)

    return run


def sis(equations, **keys):
    shared = {"states": {"S": 990, "I": 10}, "infected": ["I"], "parameters": {"beta_1": 0.6, "gamma": 0.2}}
    return shared | {"equations": equations} | keys


def as_rate_rules(model, folder):
    """The model's file for the same equations in SBML."""
    document = libsbml.SBMLDocument(3, 1)
    written = document.createModel()
    for name, value in (model["states"] | model["parameters"] | dict.fromkeys(model["definitions"], 0)).items():
        parameter = written.createParameter()
        parameter.setId(name)
        parameter.setValue(float(value))
        parameter.setConstant(name in model["parameters"])
    for part, create in (("definitions", written.createAssignmentRule), ("equations", written.createRateRule)):
        for name, formula in model[part].items():
            rule = create()
            rule.setVariable(name)
            rule.setMath(libsbml.parseL3Formula(formula))
    (folder / "model.xml").write_text(libsbml.writeSBMLToString(document))
    return {"sbml": "model.xml", "infected": model["infected"], "time": "year"}


def random_model(rng):
    """Stages of infection in a row, as flows and as equations whose terms are gathered at random."""
    stages = [f"I{stage}" for stage in range(rng.integers(2, 5))]
    contacts = [f"b{stage}*{stage}" for stage in stages]
    parameters = {"L": 20, "mu": 0.02, "p": 0.3, "u": 0.4}
    for stage in stages:
        parameters |= {f"b{stage}": float(rng.uniform(0.4, 1)), f"g{stage}": float(rng.uniform(0.1, 0.5))}

    following = [*stages[1:], str(rng.choice(["S", "R"]))]
    others = [
        (None, "S", "L"),
        *((stage, to, f"g{stage}*{stage}") for stage, to in zip(stages, following, strict=True)),
    ]
    flows = [*others, ("S", "I0", "p*(1 - u)*force*S"), ("S", "I1", "(1 - p)*(1 - u)*force*S")]
    flows += [(state, None, f"mu*{state}") for state in ("S", *stages, "R")]

    def infections(sign, share):
        other_sign = "-" if sign == "+" else "+"
        spellings = [
            f"{sign} {share}(1 - u)*force*S",
            f"{sign} {share}force*S {other_sign} {share}u*force*S",
            f"{sign} {share}S*(force - u*force)",
            f"{sign} {share}incidence",
            f"{sign} {share}(1 - u)*S*({' + '.join(contacts)})/N",
            " ".join(f"{sign} {share}(1 - u)*S*{contact}/N" for contact in contacts),
        ]
        return " " + rng.choice(spellings)

    equations = {}
    for state in ("S", *stages, "R"):
        equations[state] = " + ".join(rate for _, to, rate in others if to == state) or "0"
    equations["S"] += infections("-", "") + " - mu*S"
    equations["I0"] += infections("+", "p*")
    equations["I1"] += infections("+", "(1 - p)*")
    equations["R"] += " - mu*R"
    for stage in stages:
        equations[stage] += rng.choice([f" - (g{stage} + mu)*{stage}", f" - mu*{stage} - {stage}*g{stage}"])

    shared = {"states": dict.fromkeys(equations, 5) | {"S": 900, "R": 0}, "infected": stages, "parameters": parameters}
    shared["definitions"] = {
        "N": " + ".join(equations),
        "force": f"({' + '.join(contacts)})/N",
        "incidence": "(1 - u)*force*S",
    }
    as_flows = {f"f{count}": {"from": source, "to": to, "rate": rate} for count, (source, to, rate) in enumerate(flows)}
    return shared | {"flows": as_flows}, shared | {"equations": equations}


@pytest.mark.parametrize("seed", range(16))
def test_a_random_model_gives_the_same_as_flows_as_equations_and_as_rate_rules(seed, load, tmp_path):
    as_flows, as_equations = random_model(np.random.default_rng(seed))

    def results(model):
        scenario = load(model)
        return [*hivrepro.next_generation(scenario), hivrepro.equilibria(scenario), hivrepro.infections(scenario)]

    expected = results(as_flows)
    for model in (as_equations, as_rate_rules(as_equations, tmp_path)):
        for found, of_flows in zip(results(model), expected, strict=True):
            np.testing.assert_allclose(found, of_flows, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize(
    "case",
    [
        "subtracted_infection",
        "subtracted_share",
        "total_as_state",
        "pasted_equations",
        "S_of_t",
        "doubling_definitions",
    ],
)
def test_a_true_paper_holds_as_it_was_typed(command, case):
    rows = json.loads(command("check", CASES / case / "paper.yaml", "--json").out)
    assert {row["verdict"] for row in rows} == {"reproduced"}


@pytest.mark.parametrize(
    ("case", "note"),
    [
        ("undeclared_pi_or_t", "declares no 'pi', so that was taken as the number"),
        ("undeclared_pi_or_t", "Nothing uses the parameter Pi"),
        ("total_as_state", "without N, which holds a total"),
        ("second_infections", "leaves out those of persons who are infected already: C_1 (l2*H) and C_2 (l1*Y)"),
        ("pasted_equations", "Read as: dI/dt = beta*S*I/(S + I) - gamma*I"),
    ],
)
def test_what_was_assumed_is_said_with_and_without_json(command, case, note):
    assert note in command("check", CASES / case / "paper.yaml", "--json").err
    assert note in " ".join(command("check", CASES / case / "paper.yaml").out.split())


@pytest.mark.parametrize(
    ("factored", "multiplied_out"),
    [
        ({"x": "b*x*(1 - x) - g*x"}, {"x": "b*x - b*x^2 - g*x"}),
        ({"x": "b*y*(1 - x) - g*x", "y": "u*x*(1 - y) - g*y"}, {"x": "b*y - b*x*y - g*x", "y": "u*x - u*y*x - g*y"}),
        (
            {"S": "(1 - u)*g*x - b*S*x", "x": "b*S*x - (1 - u)*g*x"},
            {"S": "g*x - u*g*x - b*S*x", "x": "b*S*x - g*x + u*g*x"},
        ),
    ],
    ids=["one share", "two shares", "less recovery"],
)
def test_a_bracket_that_is_multiplied_out_changes_nothing(papers, factored, multiplied_out):
    def values(equations):
        model = {"states": dict.fromkeys(equations, 0.3), "parameters": {"b": 0.9, "g": 0.2, "u": 0.4}}
        papers.write_model("m", json.dumps(model | {"infected": sorted({*equations} - {"S"}), "equations": equations}))
        formulas = ["R0", "at(incidence, 1)", "at(Rt, 1)"]
        numbers = {f"n{count}": {"formula": formula, "printed": "1"} for count, formula in enumerate(formulas)}
        return [row["computed"] for row in papers.rows(model="m", numbers=numbers).values()]

    assert values(multiplied_out) == pytest.approx(values(factored), rel=1e-7)
    assert all(isinstance(value, float) for value in values(factored))


def test_time_and_the_dead_are_named(papers):
    model = sis(SIS | {"I": SIS["I"] + " - t*I", "D": "t*I"}, states={"S": 990, "I": 10, "D": 0})
    papers.write_model("dying", json.dumps(model))
    notes = papers.run("--json", model="dying", numbers={"x": {"formula": "at(prevalence, 1)", "printed": "1"}}).err
    assert "declares no 't', so that was taken as time" in notes
    assert "with D, which nobody leaves" in notes


def test_an_unclear_rate_rule_runs_and_is_named(papers, tmp_path):
    model = sis(SIS | {"I": SIS["I"] + " + gamma*I/10"}, definitions={})
    papers.write_model("rules", json.dumps(as_rate_rules(model, tmp_path)))
    check = papers.run("--json", model="rules", numbers={"x": {"formula": "R0", "printed": "3.333"}})
    assert json.loads(check.out)[0]["verdict"] == "reproduced"
    assert "We cannot tell whether the term I_3" in check.err


def test_infected_arrivals_from_outside_are_no_new_infections(load):
    scenario = load(sis(SIS | {"I": SIS["I"] + " + gamma"}))
    assert [flow.name for flow in scenario.model.flows if flow.infection] == ["I_1"]


@pytest.mark.parametrize(
    "equations",
    [
        {"dS/dt": "γI − β₁SI/(S + I)", "I'": "β₁ S I/[S + I] − γ I."},
        {"S": "dS/dt = γ I(t) - β_1 S(t) I(t)/(S(t) + I(t))", "I": "I' = I[β₁S/(S + I) - γ]"},
        "dS/dt = gamma I - beta_1 S I/(S + I),\ndI(t)/dt = beta_1SI/(S + I) - gammaI",
    ],
    ids=["Greek", "of time", "as lines"],
)
def test_pasted_equations_are_those_that_were_typed(load, equations):
    pasted = load(sis(equations, parameters={"β₁": 0.3, "γ": 0.2}), set={"β₁": 0.6})
    assert hivrepro.r0(pasted) == pytest.approx(3)
    np.testing.assert_allclose(hivrepro.simulate(pasted), hivrepro.simulate(load(sis(SIS))), rtol=1e-9)


@pytest.mark.parametrize(
    ("model", "questions"),
    [
        (sis(SIS | {"I": "beta_1/S I + x"}), ["unknown name 'x'", "Write a/(b*c) or a/b*c"]),
        (sis(SIS | {"I": "beta_1(t)*I"}), ["beta_1 does not change with time"]),
        (sis(SIS | {"I": "I(t - 1)"}), ["a value at another time"]),
        (sis({"S": "-abS", "I": "0"}, parameters={"a": 1, "b": 1, "ab": 1}), ["'abS' may be ab*S or a*b*S"]),
        (sis({"S": "-δS", "I": "κI + ωS"}), ["equations.S: unknown name 'δS'", "'κI'", "'ωS'"]),
        (sis(SIS, parameters={"beta_1": 1, "β₁": 1}), ["are one name"]),
        ("states: {S: 1}\nequations:\n  S: - S", ["needs quotes", 'S: "- S"']),
        ("states: {S: 1}\nequations:\n  S: [1 - S]*S", ["needs quotes"]),
        ("states: {S: 1}\nequations:\n  S: [1 - S]", ["put it in quotes"]),
    ],
    ids=range(9),
)
def test_one_message_asks_about_all_that_has_no_single_reading(load, model, questions):
    with pytest.raises(hivrepro.InputError) as raised:
        load(model)
    for question in questions:
        assert question in str(raised.value)


def test_patches_with_migration_have_the_r0_of_one(load):
    patches = range(12)
    equations = {}
    for here in patches:
        others = [there for there in patches if there != here]
        leaving = " + ".join(f"m{here}_{there}" for there in others)
        for state, sign in (("S", "-"), ("I", "+")):
            arriving = " + ".join(f"m{there}_{here}*{state}{there}" for there in others)
            infection = f"(b*S{here}/(S{here} + I{here}) - g)*I{here}"
            equations[f"{state}{here}"] = f"{arriving} - ({leaving})*{state}{here} {sign} {infection}"
    parameters = {f"m{here}_{there}": 0.01 for here in patches for there in patches if here != there}
    model = {"states": dict.fromkeys(equations, 10), "parameters": parameters | {"b": 0.6, "g": 0.2}}
    scenario = load(model | {"infected": [f"I{here}" for here in patches], "equations": equations})
    assert hivrepro.r0(scenario) == pytest.approx(3)
    assert all(flow.source and flow.target for flow in scenario.model.flows)


def test_a_long_chain_of_definitions_is_read(load):
    chain = {"d0": "gamma*I"} | {f"d{step}": f"1*d{step - 1}" for step in range(1, 1900)}
    equations = {state: text.replace("gamma*I", "d1899") for state, text in SIS.items()}
    assert hivrepro.r0(load(sis(equations, definitions=chain))) == pytest.approx(3)


def test_equations_with_too_many_terms_are_refused(load):
    states = [f"X{count}" for count in range(100)]
    equations = {state: " + ".join(f"{state}*{other}" for other in states) for state in states}
    with pytest.raises(hivrepro.InputError, match="limit"):
        load({"states": dict.fromkeys(states, 1), "equations": equations})


@pytest.mark.parametrize("scenario", ["hsieh2004/fig11", "hsieh2006/fig02", "kaur2014/fig03"])
def test_nothing_is_assumed_of_our_own_models(command, scenario):
    assert command("solve", scenario, "--json").err == ""
