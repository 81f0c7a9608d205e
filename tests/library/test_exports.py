"""Exports to SBML, XPPAUT and COMBINE archives are valid, and other simulators run them to our results."""

import re
import zipfile
from xml.etree import ElementTree

import libsbml
import numpy as np
import pytest

from hivrepro import load_scenario, r0, simulate
from hivrepro.audit.scaled_runs import all_runs, shown
from hivrepro.errors import Problem
from hivrepro.exchange import archive, sbml, write, xpp
from hivrepro.exchange.crosscheck import compare, table
from hivrepro.inputs.paper_files.output_kinds import FormulaFigure, StatesFigure

needs_roadrunner = pytest.mark.needs("libRoadRunner")
needs_xppaut = pytest.mark.needs("XPPAUT")


@pytest.fixture(scope="module")
def exported(project, tmp_path_factory):
    """A folder with the exports of the three papers."""
    results = tmp_path_factory.mktemp("exports")
    for paper in project.papers:
        spec = project.paper(paper).spec
        write.write_paper(spec, all_runs(project, paper), shown(spec), results / paper)
    return results


@pytest.fixture
def awkward(project, tmp_path):
    """Changes at the start, at an odd time and at the end, and a title that is syntax in both formats."""
    changes = [{"at": at, "scale": {"beta_m22": 0.7}, "set": {"rho_f1": at / 100}} for at in (0, 10 / 3, 25, 40)]
    scenario = load_scenario("hsieh2006/fig06", years=40, changes=changes, title='a[1..3] <b>&"é\\ #include x')
    write.write_scenario(project, scenario, tmp_path)
    return scenario, tmp_path / "model.sbml"


def statuses(scenario, path, simulator):
    return [row.status for row in compare.compare_exports(scenario, path, [simulator])]


def test_libsbml_has_no_error_and_no_warning_on_any_file(exported, project):
    paths = list(exported.glob("*/models/*.sbml"))
    assert len(paths) == sum(len(project.paper(paper).spec.exported) for paper in project.papers)
    for path in paths:
        assert sbml.problems(libsbml.readSBML(str(path)), least=libsbml.LIBSBML_SEV_INFO) == []


def test_sbml_carries_our_names_the_switch_the_change_and_the_source(exported, project):
    text = (exported / "hsieh2004/models/fig11.sbml").read_text("utf-8")
    document = libsbml.readSBMLFromString(text)
    model = document.getModel()
    ours = project.scenario("hsieh2004/fig11").model

    assert [species.getId() for species in model.getListOfSpecies()] == list(ours.state)
    for name in ours.parameter:
        assert model.getParameter(name).isSetUnits()
        assert model.getParameter(name).getName()
    assert model.getNumReactions() == len(ours.flows)
    assert model.getRule("G2").getMath().isPiecewise()

    assignments = model.getEvent(0).getListOfEventAssignments()
    assert {assignment.getVariable() for assignment in assignments} == {"beta_m22", "beta_f22"}
    assert "DOID:526" in text  # HIV, in the Disease Ontology.
    assert "10.1016/j.bulm.2003.08.004" in text
    assert "bibliographicCitation" in text


@pytest.mark.parametrize("paper", ["hsieh2004", "hsieh2006", "kaur2014"])
def test_each_archive_lists_its_files_and_has_valid_sedml_for_each_simulated_figure(exported, project, paper):
    spec = project.paper(paper).spec
    with zipfile.ZipFile(exported / paper / f"{paper}.omex") as omex:
        contents = {name: omex.read(name) for name in omex.namelist()}

    manifest = ElementTree.fromstring(contents.pop("manifest.xml"))
    listed = {entry.get("location") for entry in manifest}
    assert listed == {"."} | {f"./{name}" for name in contents}

    metadata = ElementTree.fromstring(contents["metadata.rdf"])
    assert spec.citation in "".join(metadata.itertext())
    assert metadata.find(".//{http://purl.org/dc/elements/1.1/}title").text.startswith(spec.label)

    for name, figure in spec.figures.items():
        if isinstance(figure, StatesFigure):
            sedml = contents[f"{name}.sedml"].decode()
            assert archive.sedml_errors(sedml) == []


def test_broken_sedml_has_errors():
    assert archive.sedml_errors("<sedML>")


def test_xppaut_names_differ_in_more_than_case():
    expected = {"F1": "F1", "f1": "f1_i", "gammabar_f": "gammab_f", "gammabar_m": "gammab_m"}
    assert xpp.xpp_names(list(expected)) == expected


@pytest.mark.parametrize(
    ("simulator", "suffix", "old", "new"),
    [
        pytest.param("libRoadRunner", ".sbml", 'value="0.25"', 'value="0.25001"', marks=needs_roadrunner),
        pytest.param("libRoadRunner", ".sbml", "</sbml>", "", marks=needs_roadrunner),
        pytest.param("XPPAUT", ".ode", "mubar_f=0.25", "mubar_f=0.25001", marks=needs_xppaut),
        pytest.param("XPPAUT", ".ode", "F1'=", "F1'=(", marks=needs_xppaut),
        pytest.param("XPPAUT", ".ode", "total=40", "total=20", marks=needs_xppaut),
    ],
)
def test_a_corrupted_export_fails(awkward, edit, simulator, suffix, old, new):
    scenario, path = awkward
    assert set(statuses(scenario, path, simulator)) == {"agrees"}
    edit(path.with_suffix(suffix), old, new)
    assert set(statuses(scenario, path, simulator)) == {"differs"}
    with pytest.raises(Problem, match=f"{simulator} differs"):
        table.judge(list(compare.compare_exports(scenario, path)), required=False)


@pytest.mark.needs("Tellurium")
def test_a_corrupted_archive_fails(exported, project, tmp_path):
    with zipfile.ZipFile(exported / "kaur2014/kaur2014.omex") as good, zipfile.ZipFile(tmp_path / "a.omex", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(b'value="0.0743"', b'value="0.0744"'))
    spec = project.paper("kaur2014").spec
    rows = compare.compare_archive(spec, all_runs(project, "kaur2014"), shown(spec), tmp_path / "a.omex")
    assert [row.scenario for row in rows if row.status != "agrees"] == ["a/fig02"]


def test_a_missing_simulator_is_not_run_and_never_passed(awkward, monkeypatch):
    monkeypatch.setenv("PATH", "")
    rows = list(compare.compare_exports(*awkward))
    assert statuses(*awkward, "XPPAUT") == ["not run"]
    assert "XPPAUT, trajectory: not run" in table.judge(rows, required=False)
    with pytest.raises(Problem, match=r"XPPAUT.* required"):
        table.judge(rows, required=True)


def assert_exports_agree(project, scenario, folder, simulator):
    write.write_scenario(project, scenario, folder)
    assert set(statuses(scenario, folder / "model.sbml", simulator)) == {"agrees"}


@pytest.mark.parametrize("seed", range(8))
def test_no_export_steps_over_a_short_late_change(project, tmp_path, simulator, seed):
    rng = np.random.default_rng(seed)
    start = rng.uniform(150, 290)
    length = 10 ** rng.uniform(-2.5, 0.5)
    if seed == 0:
        start, length = 200, 5
    changes = [
        {"at": start, "scale": {"beta_m22": 0.5}},
        {"at": start + length, "scale": {"beta_m22": 2}},
    ]
    assert_exports_agree(project, load_scenario("hsieh2004/fig10", years=300, changes=changes), tmp_path, simulator)


def test_exports_hold_through_a_deep_trough(project, tmp_path, simulator):
    changes = [
        {"at": 10, "set": {"b1": 6, "b2": 6, "b3": 6}},
        {"at": 40, "set": {"b1": 0.4, "b2": 0.3, "b3": 0.5}},
    ]
    assert_exports_agree(project, load_scenario("kaur2014/fig03", years=400, changes=changes), tmp_path, simulator)


def test_exports_keep_a_users_names_and_the_pulses_in_their_formulas(project, tmp_path, simulator):
    (tmp_path / "2 odd.yaml").write_text("""
        states: {population: 990, if: {infected: true, initial: 10}}
        parameters: {lambda: 0.5, pi: 0.2, time: 200, infection: 1, exp: 0.01}
        definitions:
          N: population + if
          sum: lambda * (1 + 500 * (time < t < time + exp) + 100 * exp(-((t - 250) / exp)^2))
        flows:
          infection: {from: population, to: if, rate: infection * sum * population * if / N}
          recovery: {from: if, to: population, rate: "max(pi, -0.1) * sqrt(if^2) * ceil(0.5) * -(-1)"}
    """)
    assert_exports_agree(project, load_scenario(model=tmp_path / "2 odd.yaml", years=300), tmp_path, simulator)


def test_the_xppaut_window_shows_the_curve(awkward):
    scenario, path = awkward
    text = path.with_suffix(".ode").read_text()
    window = re.search(r"ylo=(?P<low>\S+),yhi=(?P<high>\S+)", text)
    peak = simulate(scenario)["f1"].max()
    assert float(window["low"]) == 0
    assert 0.8 < peak / float(window["high"]) < 1


@pytest.mark.parametrize("name", ["hsieh2004/fig11", "hsieh2006/fig06", "kaur2014/fig03"])
def test_our_exports_read_back_to_the_same_runs(exported, project, tmp_path, name):
    ours = project.scenario(name)
    paper, run = name.split("/")
    sbml_path = exported / paper / "models" / f"{run}.sbml"
    (tmp_path / "back.yaml").write_text(f"sbml: {sbml_path}\ninfected: {ours.model.infected}")
    back = load_scenario(model=tmp_path / "back.yaml", years=ours.years)
    np.testing.assert_allclose(simulate(back), simulate(ours), rtol=1e-8)
    assert r0(back) == pytest.approx(r0(ours), rel=1e-10)


def test_a_figure_of_formulas_is_not_exported_as_one_of_states(project):
    spec = project.paper("kaur2014").spec
    of_states = spec.figures["fig02"]
    of_formulas = FormulaFigure(runs=["fig02"], plot="R0")
    with_both = spec.model_copy(update={"figures": {"of_states": of_states, "of_formulas": of_formulas}})
    assert list(shown(with_both)) == ["of_states"]
