"""The cells of the papers' notebooks that work their results out in the open, run here without a kernel."""

import re
import sys

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure

from hivrepro.analysis.solution import Solution
from hivrepro.inputs.folders.shipped import set_up
from hivrepro.paths import NOTEBOOKS
from hivrepro.present.notebook import display, worked
from hivrepro.present.notebook.paper_book import PaperBook
from hivrepro.text import label_of

PRINTS = {
    "hsieh2004": ["R0 = 5.7475", "R0 = R4 = 5.7475", "radius:         2.2247", "/ 5 = 1.1495", "R0 = 0.9579"],
    "hsieh2006": ["ρ = 5.403", "5.335", "2,054,701"],
    "kaur2014": ["R0 = 0.939145", "1.460919", "308.96"],
}
SLIPS = {
    "hsieh2004": ("- moving_f,", "+ moving_f,"),
    "hsieh2006": ("p.cbar_f2 * p.beta_f21 / s.N_f", "p.cbar_f2 * p.beta_f12 / s.N_f"),
    "kaur2014": ("(p.b3 + p.mu) * I_fs,", "(p.b2 + p.mu) * I_fs,"),
}


def cells_of(paper, *tags):
    cells = nbformat.read(NOTEBOOKS / f"{paper}.ipynb", 4).cells
    return [cell.source for cell in cells if set(tags) & set(cell.metadata.get("tags", []))]


@pytest.fixture
def said(monkeypatch):
    """The Markdown that the book has shown."""
    pieces = []
    monkeypatch.setattr(display, "_display", lambda data, _: pieces.append(data.get("text/markdown", "")))
    monkeypatch.setattr(plt, "show", plt.close)
    return pieces


def work_out(paper, settings=None, slip=("", ""), tags=("worked", "agrees", "confirms")):
    code = "\n".join(cells_of(paper, *tags))
    assert slip[0] in code
    exec("import hivrepro\n" + code.replace(*slip), {"book": PaperBook(paper, settings)})


@pytest.mark.parametrize("paper", PRINTS)
def test_the_copied_cells_give_the_numbers_without_hivrepro(paper, said, monkeypatch, capsys):
    cells = cells_of(paper, "worked")
    (position,) = [number for number, cell in enumerate(cells) if re.search(r"\bbook\b|hivrepro", cell)]
    exec(cells[position], {"book": PaperBook(paper)})
    (cells[position],) = re.findall("```python\n(.*)```", said[-1], re.DOTALL)

    monkeypatch.setitem(sys.modules, "hivrepro", None)
    exec("\n".join(cells), {})
    printed = capsys.readouterr().out
    for text in PRINTS[paper]:
        assert text in printed


@pytest.mark.parametrize("paper", PRINTS)
def test_the_cells_are_held_to_the_shipped_model_and_runs(project, paper):
    checksum = worked.checksum_of(list(project.paper(paper).scenarios.values()))
    assert project.paper(paper).code.worked_examples == checksum, "if the cells still agree, record this checksum"


@pytest.mark.parametrize("paper", PRINTS)
def test_a_slip_in_the_cells_fails_the_notebook(paper, said):
    with pytest.raises(AssertionError, match=r"drawn from the model in config/models.*`extends`"):
        work_out(paper, slip=SLIPS[paper], tags=("worked", "agrees"))


@pytest.mark.parametrize("paper", PRINTS)
def test_a_slip_in_the_engine_fails_the_notebook(paper, said, monkeypatch):
    monkeypatch.setattr(Solution, "r0", property(lambda run: 1.0001 * run.free.r0))
    with pytest.raises(AssertionError, match="Not equal to tolerance"):
        work_out(paper, tags=("worked", "agrees"))


@pytest.mark.parametrize(
    ("paper", "slip", "message"),
    [
        ("hsieh2004", ('"beta_m11": 0.4, "beta_f11": 0.4', '"beta_m11": 0.5, "beta_f11": 0.5'), "fig11_persists says"),
        ("hsieh2004", ('        "cut_low": cut_low,\n', ""), "fig11_persists quotes"),
        ("hsieh2006", ("** 2, 4)", "** 2, 5)"), "rounded_sizes says that the change gives"),
        ("hsieh2006", ("rho_with(three, 1 / 6)}, holds", "rho_with(three, 1 / 7)}, holds"), "every_route has"),
    ],
)
def test_a_finding_that_its_cells_do_not_bear_out_fails_the_notebook(paper, slip, message, said):
    with pytest.raises(AssertionError, match=message):
        work_out(paper, slip=slip)


@pytest.mark.parametrize("paper", PRINTS)
def test_each_calculation_that_a_finding_links_to_confirms_it(paper):
    cells = nbformat.read(NOTEBOOKS / f"{paper}.ipynb", 4).cells
    linked = [tag for cell in cells for tag in cell.metadata.get("tags", []) if tag.startswith("shows-")]
    confirmed = re.findall(r'book\.confirm\(\s*"(\w+)"', "\n".join(cells_of(paper, "confirms")))
    assert linked == [f"shows-{finding}" for finding in confirmed]


@pytest.mark.parametrize(
    ("paper", "values"),
    [
        ("hsieh2004", {"rhobar_f1": 0.05, "sigmabar_2": 0.1, "theta": 0.3}),
        ("kaur2014", {"beta2": 0.0008}),
    ],
)
def test_a_what_if_reaches_the_cells_and_the_engine_still_agrees(paper, values, said, capsys):
    work_out(paper, values)
    assert PRINTS[paper][0] not in capsys.readouterr().out
    assert sum(piece.startswith("✓") for piece in said) == len(cells_of(paper, "agrees"))


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("models/kaur.yaml", "rate: mu * S_m}", "rate: 1.1 * mu * S_m}"),
        ("models/kaur.yaml", "states:\n", "states:\n  T: 0\n"),
        ("papers/kaur2014.yaml", "    years: 400\n", "    years: 400\n    changes: {at: 9, scale: {beta1: 3}}\n"),
    ],
)
def test_with_a_users_edit_the_notebook_says_that_the_two_differ(tmp_path, edit, said, file, old, new):
    set_up(tmp_path)
    edit(tmp_path / file, old, new)
    work_out("kaur2014", {"config_dir": tmp_path})
    assert any("The cells above and the engine differ on" in piece for piece in said)


@pytest.mark.parametrize(
    ("paper", "runs"), [("hsieh2004", ["fig05", "fig10"]), ("hsieh2006", ["fig02"]), ("kaur2014", ["fig02", "fig03"])]
)
def test_the_parameters_cell_shows_each_printed_value_with_its_meaning(project, paper, runs):
    (cell,) = cells_of(paper, "parameters")
    scenarios = {label_of(run): project.scenario(f"{paper}/{run}") for run in runs}
    for parameter in project.scenario(f"{paper}/{runs[0]}").model.parameters:
        values = {
            label: np.format_float_positional(scenario.parameters[parameter.name], trim="-")
            for label, scenario in scenarios.items()
        }
        shown = ", ".join(f"{value} in {label}" for label, value in values.items())
        if len(set(values.values())) == 1:
            (shown,) = set(values.values())
        assert f"\n{parameter.name} = None  # {shown}. {parameter.meaning} ({parameter.unit.label})" in cell


def test_a_figure_can_be_had_to_restyle_and_has_its_yaml_folded_below_it(said):
    book = PaperBook("kaur2014")
    figure = book.draw("fig03")
    assert isinstance(figure, Figure)
    assert not said

    book.figure("fig04")
    assert said[-1].startswith("<details>")
    assert "states: [S_m, I_m]\n    phase_plane: true" in said[-1]


def test_runs_that_differ_in_one_parameter_go_from_light_to_dark():
    first_panel, *_, spare = PaperBook("kaur2014").draw("fig07").axes
    greens = [line.get_color()[1] for line in first_panel.lines]
    assert greens == sorted(greens, reverse=True)
    assert spare.get_legend()
