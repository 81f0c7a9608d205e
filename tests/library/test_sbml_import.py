"""SBML as curated models use it, against libRoadRunner. The files are made here."""

import libsbml
import numpy as np
import pytest

import hivrepro
from hivrepro.exchange.crosscheck import compare
from hivrepro.exchange.crosscheck.simulators import load_roadrunner
from hivrepro.exchange.write import write_scenario


def mathml(formula):
    document = libsbml.writeMathMLToString(libsbml.parseL3Formula(formula))
    _declaration, math = document.split("?>")
    return math


def bare_mathml(formula):
    """Without the <math> around it, to stand inside another formula."""
    _opening_tag, rest = mathml(formula).split(">", maxsplit=1)
    return rest.removesuffix("</math>")


def list_of(name, elements):
    """SBML has no empty lists."""
    content = "".join(elements)
    if not content:
        return ""
    return f"<listOf{name}>{content}</listOf{name}>"


def references(species):
    return [f'<speciesReference species="{name}" stoichiometry="{count}"/>' for name, count in species.items()]


def reaction(name, reactants, products, rate, local=""):
    left = list_of("Reactants", references(reactants))
    right = list_of("Products", references(products))
    law = f"<kineticLaw>{mathml(rate)}{local}</kineticLaw>"
    return f'<reaction id="{name}">{left}{right}{law}</reaction>'


def event(trigger, delay="", **values):
    content = f"<trigger>{mathml(trigger)}</trigger>"
    if delay:
        content += f"<delay>{mathml(delay)}</delay>"
    assignments = []
    for name, value in values.items():
        assignments.append(f'<eventAssignment variable="{name}">{mathml(value)}</eventAssignment>')
    content += list_of("EventAssignments", assignments)
    return f"<event>{content}</event>"


def rule(kind, variable, formula):
    return f'<{kind}Rule variable="{variable}">{mathml(formula)}</{kind}Rule>'


def function(name, formula):
    return f'<functionDefinition id="{name}">{mathml(formula)}</functionDefinition>'


LOCAL_BETA = '<listOfParameters><parameter id="beta" value="0.2"/></listOfParameters>'
REACTIONS = [
    reaction("birth", {"source": 1}, {"S": 1}, "town * 0.02 * source"),
    reaction("infection", {"S": 1, "I": 1}, {"I": 2}, "town * mass(beta, S, I) / N"),
    reaction("recovery", {"I": 1}, {"R": 1}, "town * beta * I", LOCAL_BETA),
    reaction("death", {"S": 1}, {}, "town * 0.02 * S"),
    reaction("loss", {"R": 1}, {}, "0.02 * R"),
]
SPECIES = [
    '<species id="S" compartment="town"/>',
    '<species id="I" compartment="town" initialConcentration="5"/>',
    '<species id="R" compartment="town" initialAmount="0" hasOnlySubstanceUnits="true"/>',
    '<species id="source" compartment="town" initialConcentration="500" boundaryCondition="true"/>',
]
PARAMETERS = [
    '<parameter id="beta" constant="false"/>',
    '<parameter id="R0" value="3"/>',
    '<parameter id="N" constant="false"/>',
    '<parameter id="seen" value="0" constant="false"/>',
    '<parameter id="start" value="12"/>',
]
INITIAL_ASSIGNMENTS = [
    f'<initialAssignment symbol="S">{mathml("source - I")}</initialAssignment>',
    f'<initialAssignment symbol="beta">{mathml("R0 * 0.2")}</initialAssignment>',
]


def sbml(rules="", reactions=REACTIONS, events="", functions=""):
    """An SIR model in Level 2, with more parts or with other reactions."""
    lists = [
        list_of("FunctionDefinitions", [function("mass", "lambda(k, S, y, k * S * y)"), functions]),
        list_of("Compartments", ['<compartment id="town" size="2"/>']),
        list_of("Species", SPECIES),
        list_of("Parameters", PARAMETERS),
        list_of("InitialAssignments", INITIAL_ASSIGNMENTS),
        list_of("Rules", [rule("assignment", "N", "S + I + R / town"), rules]),
        list_of("Reactions", reactions),
        list_of("Events", [events]),
    ]
    head = '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">'
    return f'{head}<model id="m">{"".join(lists)}</model></sbml>'


def in_level_3(text):
    document = libsbml.readSBMLFromString(text)
    assert document.setLevelAndVersion(3, 2, False)
    return libsbml.writeSBMLToString(document)


def nested_functions(count):
    """Each function calls the one before it twice, so the last is vast when it is written out."""
    functions = function("f1", "lambda(x, x * x + x)")
    for n in range(1, count):
        functions += function(f"f{n + 1}", f"lambda(x, f{n}(f{n}(x)))")
    return functions


BY_RULES = (
    rule("rate", "S", "10 - beta * S * I / N - 0.02 * S")
    + rule("rate", "I", "I * (beta * S / N - 0.2)")
    + rule("rate", "R", "0.2 * I * town - 0.02 * R")
)

SUPPORTED = {
    "reactions": sbml(),
    "rate rules": sbml(BY_RULES, reactions=[]),
    "a rate rule for a parameter": sbml(rule("rate", "seen", "infection - 30")),
    "an event": sbml(events=event("time >= start", beta="beta / 2")),
    "an event on states": sbml(events=event("time > 20.1", S="S / 2", R="R + S * town / 2", seen="I")),
    "a window and a delay": sbml(events=event("time - start > 0 && time < 30", "2.1", beta="0.9")),
    "an event that reads a state": sbml(events=event("2 * time >= 31.1", beta="0.1 + I / N")),
    "a drawing of another level": sbml().replace(
        "<sbml ", '<sbml xmlns:layout="http://www.sbml.org/sbml/level3/version1/layout/version1" '
    ),
    "a species that is no count": sbml().replace('initialAmount="0"', 'initialAmount="-7"'),
    "piecewise in time": sbml().replace(
        "<ci> N </ci>",
        bare_mathml("N * piecewise(3, time > 9 && time < 14, root(3, 8) / log(100))"),
    ),
}
REFUSED = {
    "an algebraic rule": sbml(f"<algebraicRule>{mathml('seen - S')}</algebraicRule>"),
    "uses delay, which is not supported": sbml(rule("assignment", "seen", "delay(I, 2)")),
    "uses factorial, which is not supported": sbml(rule("assignment", "seen", "factorial(I)")),
    "reaction birth: a fast reaction": sbml().replace('id="birth"', 'id="birth" fast="true"'),
    "event 1: its trigger or delay depends on I": sbml(events=event("I > 50", beta="0")),
    "event 1: its trigger is not linear in time": sbml(events=event("sin(time) > 0", beta="0")),
    "a delay is not supported with values": sbml(events=event("time > 1", "2", seen="I")),
    "a constraint is not supported": sbml().replace(
        "<listOfReactions>",
        f"<listOfConstraints><constraint>{mathml('S > 0')}</constraint></listOfConstraints><listOfReactions>",
    ),
    "unknown name 'Z'": sbml(rule("assignment", "seen", "Z")),
    "circular definition": sbml(rule("assignment", "seen", "seen + 1")),
    "the limit of": sbml(rule("assignment", "seen", "f30(S)"), functions=nested_functions(30)),
    "nested deeper than the limit of 100": sbml().replace(
        "<ci> N </ci>", "<apply><minus/>" * 9000 + "<ci>N</ci>" + "</apply>" * 9000
    ),
    "a DOCTYPE is not supported": '<!DOCTYPE sbml [<!ENTITY a "b">]>' + sbml(),
    "broken XML": sbml()[:-9],
    "holds no SBML model": "<html/>",
    "package comp: is not supported": '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" '
    'level="3" version="1" '
    'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true"><model/></sbml>',
}


@pytest.fixture
def load(tmp_path):
    def run(content, more="", **keys):
        if isinstance(content, str):
            content = content.encode()
        (tmp_path / "m.xml").write_bytes(content)
        (tmp_path / "m.yaml").write_text(f"sbml: m.xml\ninfected: [I]\n{more}")
        return hivrepro.load_scenario(model=tmp_path / "m.yaml", years=40, **keys)

    return run


@pytest.mark.needs("libRoadRunner")
@pytest.mark.parametrize("level", [2, 3])
@pytest.mark.parametrize("text", SUPPORTED.values(), ids=SUPPORTED)
def test_runs_agree_with_libroadrunner(load, text, level):
    if level == 3:
        text = in_level_3(text)
        declared = text
    else:
        declared = '<?xml version="1.0" encoding="UTF-8"?>' + text  # libRoadRunner needs it.
    years = np.linspace(0, 40, 9)
    ours = hivrepro.simulate(load(text))
    theirs = load_roadrunner(declared).simulate(0, 40, len(years), list(ours))
    np.testing.assert_allclose(ours.loc[years], theirs, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "r0"), [("reactions", 3), ("rate rules", 3), ("an event", 1.5), ("a window and a delay", 4.5)]
)
def test_r0_is_for_the_rates_at_the_end(load, name, r0):
    assert hivrepro.r0(load(SUPPORTED[name])) == pytest.approx(r0)


def test_a_value_that_others_are_assigned_from_can_be_set(load):
    assert hivrepro.r0(load(sbml(), set={"R0": 2, "recovery_beta": 0.1})) == pytest.approx(4)
    with pytest.raises(hivrepro.InputError, match="R0: only sets values at the start"):
        load(sbml(), changes=[{"at": 1, "set": {"R0": 2}}])


def test_infections_from_a_boundary_species_must_be_named(load):
    infection = reaction("v1", {"source": 1}, {"I": 1}, "beta * I")
    removal = reaction("v2", {"I": 1}, {}, "0.2 * I")
    text = sbml(reactions=[infection, removal])
    with pytest.raises(hivrepro.SolverError, match=r"must be named.*v1"):
        hivrepro.r0(load(text))
    assert hivrepro.r0(load(text, "new_infections: [v1]")) == pytest.approx(3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_in_another_encoding_reads_the_same(load, encoding):
    text = f'\r\n<?xml version="1.0" encoding="{encoding}"?>\r\n' + sbml().replace('id="m"', 'id="m" name="Modèle"')
    assert load(text.encode(encoding)).model.title == "Modèle"


@pytest.mark.parametrize(
    "name", ["rate rules", "an event on states", "an event that reads a state", "piecewise in time"]
)
def test_an_imported_model_is_exported_and_cross_checked(load, project, tmp_path, name):
    scenario = load(SUPPORTED[name])
    write_scenario(project, scenario, tmp_path)
    rows = list(compare.compare_exports(scenario, tmp_path / "model.sbml"))
    assert {row.status for row in rows} - {"not run"} == {"agrees"}, rows


@pytest.mark.parametrize(("message", "text"), REFUSED.items(), ids=list(REFUSED))
def test_what_is_not_supported_is_refused_by_name(load, tmp_path, message, text):
    with pytest.raises(hivrepro.InputError) as raised:
        load(text)
    assert raised.value.file == str(tmp_path / "m.xml")
    assert message in str(raised.value)


def with_law(math):
    """The model, with this MathML as a factor of one more reaction."""
    law = f'<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>S</ci>{math}</apply></math>'
    reactants = list_of("Reactants", ['<speciesReference id="taken" species="S" stoichiometry="2" constant="true"/>'])
    more = f'<reaction id="more" reversible="false">{reactants}<kineticLaw>{law}</kineticLaw></reaction>'
    return in_level_3(sbml()).replace("</listOfReactions>", more + "</listOfReactions>")


def test_a_symbol_is_known_by_its_definition_and_not_by_its_text(load):
    symbol = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/rateOf">abs</csymbol>'
    with pytest.raises(hivrepro.InputError, match="rateOf"):
        load(with_law(f"<apply>{symbol}<ci>I</ci></apply>"))


@pytest.mark.parametrize(("math", "value"), [("<apply><xor/></apply>", 0), ("<ci>taken</ci>", 2)])
def test_an_empty_xor_and_a_species_reference_have_their_values(load, math, value):
    found = hivrepro.simulate(load(with_law(math)))
    expected = hivrepro.simulate(load(with_law(f"<cn>{value}</cn>")))
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_an_infected_state_may_drain_to_exactly_zero(load):
    cure = reaction("cure", {"I": 1}, {"R": 1}, "piecewise(1, I > 0, 0)")
    final = hivrepro.simulate(load(sbml(reactions=[cure]))).iloc[-1]
    assert final["I"] == pytest.approx(0)
    assert final["R"] == pytest.approx(10, rel=1e-6)


def test_two_events_that_add_to_one_state_at_once_both_count(load):
    cure = reaction("cure", {"I": 1}, {"S": 1}, "I")
    adding = event("time >= 5", R="R + 7") + event("time >= 5", R="R + 11")
    document = libsbml.readSBMLFromString(sbml(reactions=[cure], events=adding))
    for own in document.getModel().getListOfEvents():
        own.setUseValuesFromTriggerTime(False)
    scenario = load(libsbml.writeSBMLToString(document))
    final = hivrepro.simulate(scenario).iloc[-1]
    assert final["R"] == pytest.approx(7 + 11)


def test_the_declared_encoding_is_used_and_a_long_comment_is_no_burden(load):
    comment = "<!-- " + "x" * 2_000_000 + " -->"
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>'
    text += sbml().replace('<model id="m">', comment + '<model id="m" name="Łódź">')
    assert load(text.encode("iso-8859-2")).model.title == "Łódź"
