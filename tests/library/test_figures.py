"""No figure has text that is clipped, or that runs over other text."""

from itertools import combinations, pairwise

import pytest
from matplotlib.text import Text

import hivrepro
from hivrepro.analysis.solution import Solution
from hivrepro.present.notebook.book import Book
from hivrepro.present.notebook.paper_book import PaperBook
from hivrepro.present.notebook.robustness_book import RobustnessBook
from hivrepro.present.notebook.scenario_book import ScenarioBook
from hivrepro.present.plots import flows, runs
from hivrepro.present.plots.style import Plot, new_figure


def drawn_texts(plot):
    """The texts that are really drawn. An axis keeps labels for ticks outside its range, and those do not count."""
    drawn = []
    draw = Text.draw

    def record_and_draw(text, renderer):
        if text not in drawn:
            drawn.append(text)
        draw(text, renderer)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record_and_draw)
        plot.render([], 72)
    return [text for text in drawn if text.get_visible() and text.get_text().strip()]


def faults(plot):
    """Each text that is clipped, and each pair of texts that overlap."""
    # The box of the text alone, without an annotation's arrow, and less a margin that glyphs leave blank.
    boxes = {text: Text.get_window_extent(text).padded(-0.75) for text in drawn_texts(plot)}
    page = plot.figure.bbox
    found = []
    for text, box in boxes.items():
        is_inside = page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1)
        if not is_inside:
            found.append(f"clipped: {text.get_text()}")
    for first, second in combinations(boxes, 2):
        if boxes[first].overlaps(boxes[second]):
            found.append(f"overlap: {first.get_text()} | {second.get_text()}")
    return found


@pytest.fixture
def seen(monkeypatch):
    """The faults of each figure that a book shows."""
    found = {}

    def record(book, plot, stem, *args, **keys):
        found[stem] = faults(plot)

    monkeypatch.setattr(Book, "show", record)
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
    assert seen == {f"figures/{name}.png": [] for name in book.project.paper(paper).drawn}


def test_the_robustness_figures(seen, project):
    settings = project.settings({"robustness": {"samples": 64}})
    book = RobustnessBook({"ranges": settings.robustness.model_dump()})
    book.elasticities()
    book.sobol()
    book.levels()
    book.conclusions()
    assert len(seen) == 5
    assert not any(seen.values()), seen


@pytest.mark.parametrize("name", ["example", "treatment"])
def test_the_figures_of_a_scenario(seen, name):
    book = ScenarioBook(name)
    book.figure()
    book.infections()
    book.model()
    assert seen
    assert not any(seen.values()), seen


def test_a_model_without_new_infections_still_gets_its_figure(tmp_path):
    (tmp_path / "m.yaml").write_text("states: {X: 5}\nflows: {loss: {from: X, rate: X}}")
    run = Solution(hivrepro.load_scenario(model=tmp_path / "m.yaml"))
    plot = runs.infections(run)
    assert faults(plot) == []
    assert len(plot.figure.axes) == 3
    for axes in plot.figure.axes:
        assert [text.get_text() for text in axes.texts] == ["The model\nhas none"]


def chain_model(stages, label):
    """The text of a model in which the infected pass through stages, and are then susceptible again."""
    lines = ["parameters: {k: 1}", "states:", "  S: 4e9"]
    for stage in stages:
        lines.append(f"  {stage}: {{infected: true, initial: 1, label: '{stage} {label}'}}")
    lines.append("flows:")
    lines.append(f"  infection: {{from: S, to: {stages[0]}, rate: 1e-9 * k * S * {stages[0]}}}")
    for stage, following in pairwise([*stages, "S"]):
        lines.append(f"  on_{stage}: {{from: {stage}, to: {following}, rate: {stage}}}")
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("count", "name"), [(2, "I"), (7, "Infected_and_undiagnosed_"), pytest.param(50, "I", marks=pytest.mark.slow)]
)
def test_the_figures_of_a_users_model_with_long_and_awkward_text(tmp_path, count, name):
    label = r"$\frac{$ _ " + "people in a long-winded stage " * 4
    stages = [f"{name}{number}" for number in range(count - 1)]
    (tmp_path / "m.yaml").write_text(chain_model(stages, label))
    base = hivrepro.load_scenario(model=tmp_path / "m.yaml", years=5000, title=label)
    changed = hivrepro.load_scenario(base, title=label, changes=[{"at": 20, "set": {"k": 2}}])
    run = Solution(changed)

    assert faults(runs.over_time(run, run.base)) == []
    assert faults(runs.infections(run, run.base)) == []
    assert faults(flows.flow_diagram(base)) == []
    assert faults(runs.by_state([run, run.base], ["S", *stages])) == []
    assert faults(runs.phase_portrait([run], ["S", stages[0]])) == []


def test_a_title_that_no_font_can_show_gets_a_warning(capsys):
    figure = new_figure(3, 2)
    figure.add_subplot(title="เอชไอวี")
    Plot(figure, {}).render([], 72)
    assert "hivrepro warns: the figures' font lacks the characters" in capsys.readouterr().err
