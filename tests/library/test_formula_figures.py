"""Figures of formulas: what they plot, against closed forms."""

import numpy as np
import pytest
from test_figures import faults

from hivrepro.audit.computed import Computed
from hivrepro.inputs.lookup import find_paper
from hivrepro.present.notebook.paper_figures import on_r0, paper_figure


@pytest.fixture
def draw(papers):
    """A function that draws the figure with these keys, and gives its first axes and its columns of data."""

    def run(model, **figure):
        path = papers.write(model, figures={"f": {"runs": "base", **figure}})
        project, paper = find_paper(str(path))
        project.paper(paper)
        plot = paper_figure(project, Computed(project.paper(paper)), "f", is_what_if=False)
        assert faults(plot) == []
        columns = {name: np.array(column) for name, column in plot.data.items()}
        return plot.figure.axes[0], columns

    return run


def test_formulas_over_time_with_data_points(draw, papers):
    (papers.folder / "cases.csv").write_text("day;New\n3;7,5\n10;\n20;41\n")
    axes, data = draw("sir", plot={"All": "S + I + R", "New": "incidence"}, points="cases.csv", xlim=[0, 30], log="y")
    assert data["All"] == pytest.approx(1000)
    assert data["New"][0] == pytest.approx(4.95)
    assert axes.lines[-1].get_xydata().tolist() == [[3, 7.5], [20, 41]]
    assert axes.get_xlim() == (0, 30)
    assert axes.get_yscale() == "log"
    assert axes.get_xlabel() == "Time (days)"


def test_a_quantity_against_one_parameter_and_over_two(draw):
    _, curve = draw("sir", plot=["R0", "peak(S) / 990"], against={"gamma": [0.1, 1]})
    assert curve["R0"] == pytest.approx(0.5 / curve["gamma"])
    _, contours = draw("sir", plot="R0", against={"gamma": [0.1, 1], "beta": [0.1, 1]})
    assert contours["R0"] == pytest.approx(contours["beta"] / contours["gamma"])


def test_a_bifurcation_diagram_of_a_closed_population_passes_round_its_fold(draw, papers):
    """I' = beta I (1 + I / 100) (1000 - I) / 1000 - I has its fold at I = 450 and beta = 1 / 3.025."""
    papers.write_model(
        "own",
        """
        states: {S: 990, I: {infected: true, initial: 10}}
        parameters: {beta: 0.5}
        flows:
          infection: {from: S, to: I, rate: beta * I * (1 + I / 100) * S / 1000}
          recovery: {from: I, to: S, rate: I}
        """,
    )
    _, data = draw("own", bifurcation=True, against={"beta": [0.1, 1.5]}, plot="I")
    beta = data["beta"]
    infected = data["I"]

    is_endemic = data["branch"] != "disease-free"
    infections_per_case = beta * (1 + infected / 100) * (1000 - infected) / 1000
    assert infections_per_case[is_endemic] == pytest.approx(1)
    assert infected[is_endemic].min() < 0.01

    is_fold = data["stability"] == "fold"
    assert beta[is_fold] == pytest.approx([1 / 3.025])
    assert infected[is_fold] == pytest.approx([450])

    # Unstable are the endemic branch below the fold, and the disease-free branch above the threshold.
    should_be_unstable = np.where(is_endemic, infected < 449.999, beta > 1 + 1e-9)
    np.testing.assert_array_equal(data["stability"] == "unstable", should_be_unstable)


def test_no_axis_turns_logarithmic_unasked_and_a_flow_diagram_has_its_rates(papers):
    scenarios = {"base": {"days": 1000, "changes": [{"at": 2, "scale": {"beta": 0.9}}]}}
    path = papers.write("sir", scenarios=scenarios, figures={"course": {"runs": "base"}, "flows": {}})
    project, paper = find_paper(str(path))
    computed = Computed(project.paper(paper))

    course = paper_figure(project, computed, "course", is_what_if=False).figure
    assert {axes.get_xscale() for axes in course.axes} == {"linear"}
    assert on_r0(project, [computed.runs["base"]], False) == "R0 is 2.500 at the start and 2.250 at the end."

    flows = paper_figure(project, computed, "flows", is_what_if=False).figure
    labels = [text.get_text() for text in flows.axes[0].texts]
    assert r"$\gamma\, I$" in labels
