"""The notebooks as readers use them: with papermill, in Jupyter, and cell by cell."""

import ast
import re
import subprocess
import sys

import nbformat
import papermill
import pytest

import hivrepro
from hivrepro import books
from hivrepro.paths import NOTEBOOKS, ROOT
from hivrepro.present.notebook import display

SOURCES = sorted(NOTEBOOKS.glob("*.ipynb"))


def shown(notebook):
    return "\n".join(
        output.get("data", {}).get("text/markdown", "") for cell in notebook.cells for output in cell.get("outputs", [])
    )


@pytest.fixture
def what_if(monkeypatch):
    """A notebook's cells without a kernel, and with figures laid out but not drawn."""

    def run(paper, **values):
        said, injected = [], "# Parameters\n" + "".join(f"{name} = {value!r}\n" for name, value in values.items())
        monkeypatch.setattr(display, "_display", lambda data, _: said.append(data.get("text/markdown", "")))
        monkeypatch.setattr("hivrepro.present.plots.style.Plot.render", lambda *_: {"png": b""})
        names = {"In": [injected]}
        for cell in nbformat.read(NOTEBOOKS / f"{paper}.ipynb", 4).cells:
            if cell.cell_type == "code":
                exec(cell.source + "\n" + injected * ("tags" in cell.metadata), names)
        return "\n".join(said)

    return run


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_a_source_notebook_is_stripped_and_uses_only_documented_calls(path):
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    assert code[0].metadata.tags == ["parameters"]
    docs = "".join((ROOT / "docs" / name).read_text("utf-8") for name in ("python.md", "notebooks.md"))
    for node in ast.walk(ast.parse("\n".join(cell.source for cell in code))):
        if isinstance(node, ast.ImportFrom):
            assert node.module == "hivrepro.books"
            assert {alias.name for alias in node.names} <= set(books.__all__)
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in ("hivrepro", "book"):
            assert re.search(rf"`{node.attr}\b", docs), node.attr


@pytest.mark.parametrize("paper", ["hsieh2004", "hsieh2006", "kaur2014"])
def test_papermill_lists_every_parameter_of_the_model_with_its_meaning(project, paper):
    listed = papermill.inspect_notebook(NOTEBOOKS / f"{paper}.ipynb")
    own = {name: (entry["default"], entry["help"]) for name, entry in listed.items()}
    for name in ("config_dir", "results_dir", "formats", "dpi", "map_points"):
        own.pop(name, None)
    assert own == {
        p.name: ("None", f"{p.meaning} ({p.unit.label})") for p in project.scenario(f"{paper}/fig05").model.parameters
    }


def test_the_readmes_what_if_says_so_gives_no_verdict_and_saves_nothing(tmp_path):
    command = [sys.executable, "-m", "papermill", NOTEBOOKS / "kaur2014.ipynb", "out.ipynb", "-p", "beta2", "0.0008"]
    subprocess.run([*command, "-p", "results_dir", "results"], cwd=tmp_path, check=True, capture_output=True)
    text = shown(nbformat.read(tmp_path / "out.ipynb", 4)).strip()
    assert text.startswith("## This is a what-if run")
    assert f"| Fig 3 | 3.1216 | {hivrepro.r0('kaur2014/beta2_double'):.4f} | 2,252 |" in text
    assert "multiply the new value by their own factor: beta2_quarter" in text
    assert not re.search("Same digits|see why|1.460919|Below the threshold", text)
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
        ("hsieh2004", {"beta_m11": 0}, "**Fig 9** has nothing to show"),
        ("hsieh2004", {"p12": 0, "beta_m22": 0.02}, "keep their own value of it: Fig 10"),
        ("hsieh2006", {"theta": "1/3", "beta_m22": 0}, "keep their own value of it: Fig 6"),
        ("kaur2014", {"Lambda1": 0}, "R0 is 0"),
        ("paper", {"what_if": {"d": 0}, "b1": 900}, "`b1` = 900 and `d` = 0"),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_possible_value_never_gives_a_traceback(what_if, paper, values, sentence):
    assert sentence in what_if(paper, **values)


def test_a_rendered_notebook_runs_where_it_lies_and_changes_nothing(built, contents):
    from nbclient import execute

    before, path = contents(built.results), built.results / "scenarios/treatment/notebook.ipynb"
    assert shown(execute(nbformat.read(path, 4), cwd=path.parent)).count("Infections averted") == 1
    assert contents(built.results) == before
