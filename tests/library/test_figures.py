"""No figure has text that is clipped, or that runs over other text."""

from itertools import combinations

import pytest
from matplotlib.text import Text

import hivrepro
from hivrepro.analysis.solution import Solution
from hivrepro.books import PaperBook, RobustnessBook, ScenarioBook
from hivrepro.present.notebook.book import Book
from hivrepro.present.plots import flows, runs
from hivrepro.present.plots.style import Plot, new_figure


def faults(plot):
    """Only text that is really drawn counts: an axis keeps labels for ticks outside its range."""
    drawn, draw = [], Text.draw
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", lambda text, renderer: (drawn.append(text), draw(text, renderer)))
        plot.render([], 72)
    shown = [text for text in dict.fromkeys(drawn) if text.get_visible() and text.get_text().strip()]
    boxes, page = [(text.get_text(), Text.get_window_extent(text).padded(-0.75)) for text in shown], plot.figure.bbox
    found = [f"clipped: {text}" for text, box in boxes if not (page.contains(*box.p0) and page.contains(*box.p1))]
    return found + [
        f"overlap: {a} | {b}" for (a, first), (b, second) in combinations(boxes, 2) if first.overlaps(second)
    ]


@pytest.fixture
def seen(monkeypatch):
    """The faults of each figure that a book shows."""
    found = {}
    monkeypatch.setattr(Book, "show", lambda _, plot, stem, *__, **___: found.update({stem: faults(plot)}))
    return found


def test_clipped_and_overlapping_text_is_found():
    figure = new_figure(2, 2)
    figure.set_layout_engine(None)
    for x, text in ((0.4, "one"), (0.42, "two"), (0.95, "three")):
        figure.text(x, 0.5, text)
    assert faults(Plot(figure, {})) == ["clipped: three", "overlap: one | two"]


@pytest.mark.parametrize("paper", ["hsieh2004", "hsieh2006", "kaur2014"])
def test_the_papers_figures(seen, paper):
    book = PaperBook(paper)
    for name in book.spec.figures:
        book.figure(name)
    assert seen == {f"figures/{name}": [] for name in book.project.figures(paper)}


def test_the_robustness_figures(seen, project):
    book = RobustnessBook({"ranges": project.settings({"robustness": {"samples": 64}}).robustness.model_dump()})
    for part in (book.elasticities, book.sobol, book.levels, book.conclusions):
        part()
    assert list(seen.values()) == [[]] * 5


@pytest.mark.parametrize("name", ["example", "treatment"])
def test_the_figures_of_a_scenario(seen, name):
    book = ScenarioBook(name)
    for part in (book.figure, book.infections, book.model):
        part()
    assert seen
    assert not any(seen.values()), seen


def test_a_model_without_new_infections_still_gets_its_figure(tmp_path):
    (tmp_path / "m.yaml").write_text("states: {X: 5}\nflows: {loss: {from: X, rate: X}}")
    plot = runs.infections(Solution(hivrepro.load_scenario(model=tmp_path / "m.yaml")))
    assert faults(plot) == []
    assert [text.get_text() for axes in plot.figure.axes for text in axes.texts] == ["The model\nhas none"] * 3


@pytest.mark.parametrize(("count", "name"), [(2, "I"), (7, "Infected_and_undiagnosed_"), (50, "I")])
def test_the_figures_of_a_users_model_with_long_and_awkward_text(tmp_path, count, name):
    label, stages = r"$\frac{$ _ " + "people in a long-winded stage " * 4, [f"{name}{i}" for i in range(count - 1)]
    lines = [
        "states:",
        "  S: 4e9",
        *(f"  {s}: {{infected: true, initial: 1, label: '{s} {label}'}}" for s in stages),
        "flows:",
    ]
    lines += [f"  infection: {{from: S, to: {stages[0]}, rate: 1e-9 * k * S * {stages[0]}}}"]
    lines += [f"  on_{a}: {{from: {a}, to: {b}, rate: {a}}}" for a, b in zip(stages, [*stages[1:], "S"], strict=True)]
    (tmp_path / "m.yaml").write_text("\n".join([*lines, "parameters: {k: 1}"]))
    base = hivrepro.load_scenario(model=tmp_path / "m.yaml", years=5000, title=label)
    run = Solution(hivrepro.load_scenario(base, title=label, changes=[{"at": 20, "set": {"k": 2}}]))
    plots = [runs.over_time(run, run.base), runs.infections(run, run.base), flows.flow_diagram(base)]
    plots += [runs.by_state([run, run.base], ["S", *stages]), runs.phase_portrait([run], ["S", stages[0]])]
    assert [fault for plot in plots for fault in faults(plot)] == []


def test_a_title_that_no_font_can_show_gets_a_warning(capsys):
    figure = new_figure(3, 2)
    figure.suptitle("เอชไอวี")
    Plot(figure, {}).render([], 72)
    assert "hivrepro warns: the figures' font lacks the characters" in capsys.readouterr().err
