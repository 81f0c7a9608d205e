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
from hivrepro.exchange.crosscheck import available, compare, table

needs_xppaut = pytest.mark.skipif(not available.installed()["XPPAUT"], reason="xppaut is not installed")
needs_tellurium = pytest.mark.skipif(not available.installed()["Tellurium"], reason="Tellurium is not installed")


@pytest.fixture(scope="module")
def exported(project, tmp_path_factory):
    results = tmp_path_factory.mktemp("exports")
    for paper in project.papers:
        write.write_paper(project.paper(paper), all_runs(project, paper), shown(project.paper(paper)), results / paper)
    return results


@pytest.fixture
def awkward(project, tmp_path):
    """Changes at the start, at an odd time and at the end, and a title that is syntax in both formats."""
    changes = [{"at": at, "scale": {"beta_m22": 0.7}, "set": {"rho_f1": at / 100}} for at in (0, 10 / 3, 25, 40)]
    scenario = load_scenario("hsieh2006/fig06", years=40, changes=changes, title='a[1..3] <b>&"é\\ #include x')
    write.write_scenario(project, scenario, tmp_path)
    return scenario, tmp_path / "model.sbml"


def statuses(scenario, path, simulator):
    return [row.status for row in compare.compare_exports(scenario, path) if row.simulator == simulator]


def test_libsbml_has_no_error_and_no_warning_on_any_file(exported, project):
    paths = list(exported.glob("*/models/*.sbml"))
    assert len(paths) == sum(len(project.paper(paper).exported) for paper in project.papers)
    for path in paths:
        assert sbml.problems(libsbml.readSBML(str(path)), least=libsbml.LIBSBML_SEV_INFO) == []


def test_sbml_carries_our_names_the_switch_the_change_and_the_source(exported, project):
    text = (exported / "hsieh2004" / "models" / "fig11.sbml").read_text("utf-8")
    document, ours = libsbml.readSBMLFromString(text), project.scenario("hsieh2004/fig11").model
    model = document.getModel()
    assert [species.getId() for species in model.getListOfSpecies()] == list(ours.state)
    assert all(model.getParameter(name).isSetUnits() and model.getParameter(name).getName() for name in ours.parameter)
    assert model.getNumReactions() == len(ours.flows)
    assert model.getRule("G2").getMath().isPiecewise()
    assert {a.getVariable() for a in model.getEvent(0).getListOfEventAssignments()} == {"beta_m22", "beta_f22"}
    assert all(part in text for part in ("DOID:526", "10.1016/j.bulm.2003.08.004", "bibliographicCitation"))


def test_each_archive_lists_its_files_and_has_valid_sedml_for_each_simulated_figure(exported, project):
    for paper in project.papers:
        with zipfile.ZipFile(exported / paper / f"{paper}.omex") as omex:
            listed = {entry.get("location") for entry in ElementTree.fromstring(omex.read("manifest.xml"))}
            assert listed == {".", *(f"./{name}" for name in omex.namelist() if name != "manifest.xml")}
            assert project.paper(paper).citation in "".join(
                ElementTree.fromstring(omex.read("metadata.rdf")).itertext()
            )
            for name, figure in project.paper(paper).figures.items():
                if figure.runs and not figure.has_formulas:
                    assert archive.sedml_errors(omex.read(f"{name}.sedml").decode()) == []
    assert archive.sedml_errors("<sedML>")


def test_xppaut_names_differ_in_more_than_case():
    assert list(xpp.xpp_names(["F1", "f1", "gammabar_f", "gammabar_m"]).values()) == [
        "F1",
        "f1_i",
        "gammab_f",
        "gammab_m",
    ]


@pytest.mark.parametrize(
    ("simulator", "suffix", "old", "new"),
    [
        ("libRoadRunner", ".sbml", 'value="0.25"', 'value="0.25001"'),
        ("libRoadRunner", ".sbml", "</sbml>", ""),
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


@needs_tellurium
def test_a_corrupted_archive_fails(exported, project, tmp_path):
    with zipfile.ZipFile(exported / "kaur2014/kaur2014.omex") as good, zipfile.ZipFile(tmp_path / "a.omex", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(b'value="0.0743"', b'value="0.0744"'))
    spec = project.paper("kaur2014")
    rows = compare.compare_archive(spec, all_runs(project, "kaur2014"), shown(spec), tmp_path / "a.omex")
    assert [row.scenario for row in rows if row.status != "agrees"] == ["a/fig02"]


def test_a_missing_simulator_is_not_run_and_never_passed(awkward, monkeypatch):
    monkeypatch.setenv("PATH", "")
    rows = list(compare.compare_exports(*awkward))
    assert statuses(*awkward, "XPPAUT") == ["not run"]
    assert "XPPAUT, trajectory: not run" in table.judge(rows, required=False)
    with pytest.raises(Problem, match="XPPAUT is required"):
        table.judge(rows, required=True)


def agrees(project, scenario, folder):
    write.write_scenario(project, scenario, folder)
    rows = list(compare.compare_exports(scenario, folder / "model.sbml"))
    assert [row for row in rows if row.status == "differs"] == []
    return any(row.status == "agrees" for row in rows)


@pytest.mark.parametrize("seed", range(8))
def test_no_export_steps_over_a_short_late_change(project, tmp_path, seed):
    rng = np.random.default_rng(seed)
    at, length = (200, 5) if seed == 0 else (rng.uniform(150, 290), 10 ** rng.uniform(-2.5, 0.5))
    changes = [{"at": at, "scale": {"beta_m22": 0.5}}, {"at": at + length, "scale": {"beta_m22": 2}}]
    assert agrees(project, load_scenario("hsieh2004/fig10", years=300, changes=changes), tmp_path)


def test_exports_hold_through_a_deep_trough(project, tmp_path):
    changes = [{"at": 10, "set": {"b1": 6, "b2": 6, "b3": 6}}, {"at": 40, "set": {"b1": 0.4, "b2": 0.3, "b3": 0.5}}]
    assert agrees(project, load_scenario("kaur2014/fig03", years=400, changes=changes), tmp_path)


def test_exports_keep_a_users_names_and_the_pulses_in_their_formulas(project, tmp_path):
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
    assert agrees(project, load_scenario(model=tmp_path / "2 odd.yaml", years=300), tmp_path)


def test_the_xppaut_window_shows_the_curve(awkward):
    scenario, path = awkward
    low, high = map(float, re.search(r"ylo=(\S+),yhi=(\S+)", path.with_suffix(".ode").read_text()).groups())
    assert low == 0
    assert 0.8 < simulate(scenario)["f1"].max() / high < 1


@pytest.mark.parametrize("name", ["hsieh2004/fig11", "hsieh2006/fig06", "kaur2014/fig03"])
def test_our_exports_read_back_to_the_same_runs(exported, project, tmp_path, name):
    ours, (paper, run) = project.scenario(name), name.split("/")
    (tmp_path / "back.yaml").write_text(
        f"sbml: {exported / paper / 'models' / run}.sbml\ninfected: {ours.model.infected}"
    )
    back = load_scenario(model=tmp_path / "back.yaml", years=ours.years)
    np.testing.assert_allclose(simulate(back), simulate(ours), rtol=1e-8)
    assert r0(back) == pytest.approx(r0(ours), rel=1e-10)


def test_a_figure_of_formulas_is_not_exported_as_one_of_states(project):
    spec = project.paper("kaur2014")
    name, of_states = next((name, figure) for name, figure in spec.figures.items() if figure.runs)
    figures = {name: of_states, "of_formulas": of_states.model_copy(update={"plot": {"Reproduction number": "R0"}})}
    assert list(shown(spec.model_copy(update={"figures": figures}))) == [name]
