import zipfile
from xml.etree import ElementTree

import libsbml
import pytest

from hivrepro import load_scenario
from hivrepro.errors import Problem
from hivrepro.exchange import archive, sbml, write, xpp
from hivrepro.exchange.crosscheck import available, compare, table

needs_xppaut = pytest.mark.skipif(not available.installed()["XPPAUT"], reason="xppaut is not installed")


@pytest.fixture(scope="module")
def exported(project, tmp_path_factory):
    results = tmp_path_factory.mktemp("exports")
    for paper in project.paper_files:
        write.write_paper(project, paper, results / paper)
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
    assert len(paths) == sum(len(project.paper(paper).exported) for paper in project.paper_files)
    for path in paths:
        assert sbml.problems(libsbml.readSBML(str(path)), least=libsbml.LIBSBML_SEV_INFO) == []


def test_sbml_carries_our_names_the_switch_the_change_and_the_source(exported, project):
    text = (exported / "hsieh2004" / "models" / "fig11.sbml").read_text("utf-8")
    document, ours = libsbml.readSBMLFromString(text), project.scenario("hsieh2004/fig11").model
    model = document.getModel()
    assert [species.getId() for species in model.getListOfSpecies()] == list(ours.state)
    assert all(model.getParameter(name).isSetUnits() and model.getParameter(name).getName() for name in ours.parameter)
    assert model.getNumReactions() == len(ours.equations.flows)
    assert model.getRule("G2").getMath().isPiecewise()
    assert {a.getVariable() for a in model.getEvent(0).getListOfEventAssignments()} == {"beta_m22", "beta_f22"}
    assert all(part in text for part in ("DOID:526", "10.1016/j.bulm.2003.08.004", "bibliographicCitation"))


def test_each_archive_lists_its_files_and_has_valid_sedml_for_each_simulated_figure(exported, project):
    for paper in project.paper_files:
        with zipfile.ZipFile(exported / paper / f"{paper}.omex") as omex:
            listed = {entry.get("location") for entry in ElementTree.fromstring(omex.read("manifest.xml"))}
            assert listed == {".", *(f"./{name}" for name in omex.namelist() if name != "manifest.xml")}
            for name, figure in project.paper(paper).figures.items():
                if figure.runs:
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


def test_a_corrupted_archive_fails(exported, project, tmp_path):
    with zipfile.ZipFile(exported / "kaur2014/kaur2014.omex") as good, zipfile.ZipFile(tmp_path / "a.omex", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(b'value="0.0743"', b'value="0.0744"'))
    rows = compare.compare_archive(project, "kaur2014", tmp_path / "a.omex")
    assert [row.scenario for row in rows if row.status != "agrees"] == ["kaur2014/fig02"]


def test_a_missing_simulator_is_not_run_and_never_passed(awkward, monkeypatch):
    monkeypatch.setenv("PATH", "")
    rows = list(compare.compare_exports(*awkward))
    assert statuses(*awkward, "XPPAUT") == ["not run"]
    assert "XPPAUT, trajectory: not run" in table.judge(rows, required=False)
    with pytest.raises(Problem, match="XPPAUT is required"):
        table.judge(rows, required=True)
