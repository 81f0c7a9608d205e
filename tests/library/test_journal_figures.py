"""A saved figure holds data, axes and a key. Its caption holds the words, and its CSV all that is drawn."""

import numpy as np
import pytest

from hivrepro.audit import snapshots
from hivrepro.inputs.folders.shipped import set_up
from hivrepro.inputs.project import Project
from hivrepro.present.notebook.paper_book import PaperBook
from hivrepro.present.plots import flows

FALLS = {"base": {"days": 100}, "less": {"base": "base", "set": {"beta": 0.22}}}


@pytest.fixture(scope="module")
def books():
    return {paper: PaperBook(paper) for paper in ("hsieh2004", "hsieh2006", "kaur2014")}


@pytest.fixture
def own_book(papers, tmp_path):
    """A function that gives the book of a user's paper with these keys."""

    def book(model="sir", **keys):
        path = papers.write(model, **keys)
        (tmp_path / "papers").mkdir(exist_ok=True)
        (tmp_path / "papers/mine.yaml").write_text(path.read_text().replace(f"{model}.yaml", f"../{model}.yaml"))
        return PaperBook("mine", {"config_dir": tmp_path, "results_dir": tmp_path / "results", "dpi": 50})

    return book


def key_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


@pytest.mark.parametrize("paper", ["hsieh2004", "hsieh2006", "kaur2014"])
def test_no_figure_has_a_title_and_its_data_has_every_curve(books, paper):
    book = books[paper]
    for name in book.spec.figures_of_states:
        plot = book._plot(name)
        assert plot.figure.get_suptitle() == ""
        saved = [value for column in plot.data.values() for value in column if isinstance(value, float)]
        for axes in plot.figure.axes:
            curves = [line.get_ydata() for line in axes.lines if line.get_transform() is axes.transData]
            for curve in curves:
                assert np.isin(curve, saved).all(), name


def test_fig_11_is_the_printed_intervention_against_none_in_the_layout_of_fig_10(books):
    fig10, fig11 = (books["hsieh2004"].draw(name) for name in ("fig10", "fig11"))
    assert [axes.get_title("left") for axes in fig11.axes] == [axes.get_title("left") for axes in fig10.axes]
    assert {(axes.get_xscale(), axes.get_xlim()) for axes in fig10.axes + fig11.axes} == {("linear", (0, 100))}
    assert "Baseline: Fig 10" in key_of(fig11)
    assert not any("Scaled" in entry for entry in key_of(fig10) + key_of(fig11))


def test_a_logarithmic_axis_is_one_and_a_baseline_that_cannot_be_seen_has_no_key(books):
    book = books["hsieh2006"]
    assert [axes.get_yscale() for axes in book.draw("fig04").axes] == ["linear", "linear", "log", "log"]
    assert not any("Baseline" in entry for entry in key_of(book.draw("fig12")))
    assert "Baseline: Fig 2" in key_of(book.draw("fig11"))
    assert {book.draw(f"fig{number:02}").axes[0].get_xlim() for number in range(9, 13)} == {(0, 100)}


def test_a_baseline_does_not_flatten_the_run(own_book):
    book = own_book(scenarios=FALLS, figures={"course": {"runs": "less", "states": "I"}})
    (axes,) = book.draw("course").axes
    assert book.run("less").path["I"].max() > 0.9 * axes.get_ylim()[1]


def test_a_caption_has_the_printed_r0_of_its_own_run_and_not_of_a_claim_with_other_values(own_book):
    def caption(**claim):
        book = own_book(
            numbers={"r": {"formula": "R0", **claim}}, figures={"course": {"runs": "base", "caption": "A."}}
        )
        book.figure("course")
        return book.captions["course"]

    assert caption(printed="2.4") == "A. R0 is 2.5; the paper prints 2.4."
    assert caption(printed="0.50", set={"beta": 0.1}) == "A. R0 is 2.500."


def test_a_users_scaled_run_and_logarithmic_time_still_work(own_book, papers):
    marked = papers.model_text("sir").replace("beta: 0.5", "beta: {value: 0.5, transmission: true}")
    papers.write_model("sir", marked)
    figures = {"course": {"runs": "base", "calibrate_to": "r", "log": "x"}}
    figure = own_book(numbers={"r": {"formula": "R0", "printed": "3.0"}}, figures=figures).draw("course")
    assert "Scaled to R₀ = 3.0000" in key_of(figure)
    assert {axes.get_xscale() for axes in figure.axes} == {"log"}


def test_a_model_of_18_states_has_every_curve_named_and_every_rate_shown(own_book, papers):
    lines = ["parameters: {k: 1, m: 0.1}", "states:"]
    lines += [f"  {state}{i}: {{initial: 9, infected: {state == 'I'}}}" for i in range(6) for state in "SIR"]
    lines.append("equations:")
    for i in range(6):
        j = (i + 1) % 6
        moves = {state: f"m*{state}{j} - m*{state}{i}" for state in "SIR"}
        lines.append(f"  S{i}: k - k*S{i}*I{i} - k*S{i} + R{i} + {moves['S']}")
        lines.append(f"  I{i}: k*S{i}*I{i} - I{i} - k*I{i} + {moves['I']}")
        lines.append(f"  R{i}: I{i} - R{i} - k*R{i} + {moves['R']}")
    papers.write_model("patches", "\n".join(lines))
    book = own_book("patches", figures={"course": {"runs": "base"}})

    entries = book.draw("course").legends[0].legend_handles[:18]
    assert len({(entry.get_color(), entry.get_marker()) for entry in entries}) == 18
    scenario = book.scenario("base")
    diagram = flows.flow_diagram(scenario).figure.axes[0]
    assert len(diagram.texts) >= 18 + len(scenario.model.flows)


def test_an_edited_snapshot_of_an_earlier_release_is_not_held_against_a_redrawn_figure(tmp_path, edit):
    set_up(tmp_path)
    snapshot = tmp_path / "snapshots/kaur2014.json"
    book = PaperBook("kaur2014", {"results_dir": tmp_path, "dpi": 50, "formats": ["png"]})
    for name in book.spec.figures:
        book.figure(name)

    edit(snapshot, '"year": [0.0', '"year": [0.5')
    assert list(snapshots.drifts(Project(tmp_path, ["kaur2014"]), tmp_path)) == ["kaur2014/fig02"]
    edit(tmp_path / "shipped.json", '"snapshots/kaur2014.json": "', '"snapshots/kaur2014.json": "earlier')
    upgraded = Project(tmp_path, ["kaur2014"])
    assert snapshots.drifts(upgraded, tmp_path) == {}
    assert snapshots.redrawn(upgraded, "kaur2014", tmp_path) == ["fig02"]
