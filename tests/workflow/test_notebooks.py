"""The notebooks as readers use them: with papermill, in Jupyter, and cell by cell."""

import ast
import re
import sys

import nbclient
import nbformat
import papermill
import pytest

import hivrepro
from hivrepro import books
from hivrepro.paths import NOTEBOOKS, ROOT
from hivrepro.present.notebook import display

SOURCES = sorted(NOTEBOOKS.glob("*.ipynb"))
NOT_OF_THE_MODEL = {"config_dir", "results_dir", "formats", "dpi", "map_points", "what_if", "what_if_dir"}


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def shown(notebook):
    """The Markdown that the cells of an executed notebook gave."""
    pieces = []
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            pieces.append(data.get("text/markdown", ""))
    return "\n".join(pieces)


@pytest.fixture
def what_if(monkeypatch):
    """A function that runs a notebook's cells without a kernel, and gives their Markdown. Figures are not drawn."""

    def execute(paper, **values):
        pieces = []
        monkeypatch.setattr(display, "_display", lambda data, _: pieces.append(data.get("text/markdown", "")))
        monkeypatch.setattr("matplotlib.pyplot.show", lambda: None)
        monkeypatch.setattr("hivrepro.present.plots.style.Plot.render", lambda *_: {"png": b""})

        injected_cell = "# Parameters\n"  # As papermill writes it.
        for name, value in values.items():
            injected_cell += f"{name} = {value!r}\n"
        namespace = {"In": [injected_cell]}
        for cell in code_cells(NOTEBOOKS / f"{paper}.ipynb"):
            exec(cell.source, namespace)
            if "parameters" in cell.metadata.get("tags", []):
                exec(injected_cell, namespace)
        return "\n".join(pieces)

    return execute


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_a_source_notebook_is_stripped_and_starts_with_its_parameters(path):
    cells = code_cells(path)
    assert cells[0].metadata.tags == ["parameters"]
    for cell in cells:
        assert not cell.outputs
        assert not cell.execution_count


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_a_source_notebook_uses_only_documented_calls(path):
    docs = (ROOT / "docs/python.md").read_text("utf-8") + (ROOT / "docs/notebooks.md").read_text("utf-8")
    code = "\n".join(cell.source for cell in code_cells(path))
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.ImportFrom(module=module, names=aliases) if "hivrepro" in module:
                assert module == "hivrepro.books"
                assert {alias.name for alias in aliases} <= set(books.__all__)
            case ast.Attribute(value=ast.Name(id="hivrepro" | "book"), attr=name):
                assert re.search(rf"`{name}\b", docs), name


@pytest.mark.parametrize("paper", ["hsieh2004", "hsieh2006", "kaur2014"])
def test_papermill_lists_every_parameter_of_the_model_with_its_meaning(project, paper):
    listed = papermill.inspect_notebook(NOTEBOOKS / f"{paper}.ipynb")
    parameters = project.scenario(f"{paper}/fig05").model.parameters
    assert listed.keys() - NOT_OF_THE_MODEL == {parameter.name for parameter in parameters}
    for parameter in parameters:
        entry = listed[parameter.name]
        assert entry["default"] == "None"
        assert entry["help"].endswith(f". {parameter.meaning} ({parameter.unit.label})")


@pytest.mark.slow
def test_the_readmes_what_if_says_so_gives_no_verdict_and_saves_nothing(run, tmp_path):
    command = [sys.executable, "-m", "papermill", NOTEBOOKS / "kaur2014.ipynb", "out.ipynb"]
    run(*command, "-p", "beta2", "0.0008", "-p", "results_dir", "results", cwd=tmp_path)
    executed = nbformat.read(tmp_path / "out.ipynb", 4)
    text = shown(executed).strip()
    r0 = hivrepro.r0("kaur2014/beta2_double")

    assert text.startswith("## This is a what-if run")
    assert f"| Fig 3 | 3.1216 | {r0:.4f} | 2,252 |" in text
    assert "multiply the new value by their own factor: beta2_quarter" in text
    assert not re.search("same digits|Largest gap|1.460919|Below the threshold", text)
    assert [path.name for path in tmp_path.iterdir()] == ["out.ipynb"]


@pytest.mark.parametrize(
    ("paper", "values", "message"),
    [
        ("kaur2014", {"beta_2": 1}, "beta_2: no such parameter; did you mean 'beta2'?"),
        ("kaur2014", {"mu": -1}, "mu: cannot be negative"),
        ("kaur2014", {"mu": "much"}, "'much' is not a number"),
        ("hsieh2006", {"p11": 0.7}, "p11 + p12 is above 1"),
        ("theorems", {"sampels": 5}, "did you mean 'samples'?"),
    ],
)
def test_a_misspelt_name_or_an_impossible_value_stops_it(what_if, paper, values, message):
    with pytest.raises(hivrepro.InputError, match=re.escape(message)):
        what_if(paper, **values)


@pytest.mark.parametrize(
    ("paper", "values", "sentence"),
    [
        ("hsieh2004", {"beta_m11": 0}, "It has nothing to show with these values"),
        pytest.param(
            "hsieh2004", {"p12": 0, "beta_m22": 0.02}, "keep their own value of it: Fig 10", marks=pytest.mark.slow
        ),
        pytest.param(
            "hsieh2006", {"theta": "1/3", "beta_m22": 0}, "keep their own value of it: Fig 6", marks=pytest.mark.slow
        ),
        ("kaur2014", {"Lambda1": 0}, "R0 is 0"),
        ("paper", {"what_if": {"d": 0}, "b1": 900}, "`b1` = 900 and `d` = 0"),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.slow
def test_a_possible_value_never_gives_a_traceback(what_if, paper, values, sentence):
    assert sentence in what_if(paper, **values)


def test_a_rendered_notebook_runs_where_it_lies_and_changes_nothing(built, contents):
    before = contents(built.results)
    path = built.results / "scenarios/treatment/notebook.ipynb"
    executed = nbclient.execute(nbformat.read(path, 4), cwd=path.parent)
    assert shown(executed).count("Infections averted") == 1
    assert contents(built.results) == before
