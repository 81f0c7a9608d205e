"""What only the 2004 paper draws: its region map, and the names it gives to the steps of a cycle."""

from collections.abc import Callable
from dataclasses import replace

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.steady.cycles import InfectionGraph, Loop
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.inputs.paper_files.output_kinds import DataFigure
from hivrepro.papers.hsieh2004 import formulas as paper
from hivrepro.papers.hsieh2004.diagram import flows_and_paths
from hivrepro.present.notebook.paper_book import PaperBook
from hivrepro.present.plots import diagrams, runs
from hivrepro.present.plots.style import GREY, INK, NothingToShow, Plot, key, legend_below, new_figure

_FACTORS = {
    ("m1", "f1"): "R^2_{m11}",
    ("m1", "f2"): "R^2_{m12}",
    ("m2", "f1"): "R^2_{m21}",
    ("m2", "f2"): "R^2_{m22}",
    ("f1", "m1"): "R^2_{f11}",
    ("f2", "m1"): "R^2_{f12}",
    ("f1", "m2"): "R^2_{f21}",
    ("f2", "m2"): "R^2_{f22}",
}
"""The paper's name for the infections from one group to another."""
_SHADES = ListedColormap(["#f6d58f", "#c9e6f7", "#e8c3d8", "#c6e8d6"])
_HATCH = "..."


def fig04(book: PaperBook) -> Plot:
    return flows_and_paths(book.scenario("fig05"))


def fig05(book: PaperBook) -> Plot:
    """The run against the census counts of Fig 1."""
    census = book.spec.figures["fig01"]
    assert isinstance(census, DataFigure)
    counts = book.paper.series("fig01")
    first_year, _ = census.data.years
    states = book.spec.figures_of_states["fig05"].states
    return runs.against_counts(book.run("fig05"), states, counts, first_year, census.data.groups)


def fig06(book: PaperBook) -> Plot:
    return _cycles(book, lambda graph: graph.cycles(2))


def fig07(book: PaperBook) -> Plot:
    return _cycles(book, lambda graph: graph.cycles(4))


def fig08(book: PaperBook) -> Plot:
    return _cycles(book, InfectionGraph.disjoint_pairs)


def fig12(book: PaperBook) -> Plot:
    """The low- and the high-activity cycle on each side of the switch, under the paper's number for it."""
    scenario = book.scenario("fig10")
    panels = []
    for theta in (0.4, 0.5):
        p = scenario.parameters | {"theta": theta}
        graph = InfectionGraph(replace(scenario, parameters=p))
        values = closed_forms(book.paper.code, p)
        of_low, of_high = (1, 2) if paper.disease_free(p).above else (3, 4)
        for loop in graph.cycles(2):
            number = of_high if "f2" in loop[0] else of_low
            heading = f"θ = {theta:g}\n$R_{number}$"
            panels.append(diagrams.Cycle(graph, loop, heading, float(values[f"R{number}"])))
    return diagrams.cycles(panels, _FACTORS)


def _cycles(book: PaperBook, chosen: Callable[[InfectionGraph], list[Loop]]) -> Plot:
    """Each loop under the product of its factors, a term of eq (28)."""
    scenario = book.scenario("fig05")
    graph = InfectionGraph(replace(scenario, parameters=scenario.parameters | paper.NO_BEHAVIOUR_CHANGE))
    panels = []
    for loop in chosen(graph):
        factors = r"\,".join(_FACTORS[edge] for edge in loop)
        panels.append(diagrams.Cycle(graph, loop, f"${factors}$", graph.weight(loop)))
    return diagrams.cycles(panels, _FACTORS)


@np.errstate(all="ignore")
def fig09(book: PaperBook) -> Plot:
    """The square of φ and θ in the paper's four regions, dotted where its rule picks the smaller cycle."""
    printed = book.scenario("fig10").parameters
    theta_bar, phi_bar = paper.boundary(printed)
    if not 0 < phi_bar < 1:
        raise NothingToShow("one of the two cycles has no transmission, so there is no boundary between them")

    points = int(book.settings.get("map_points", 401))
    axis = (np.arange(points) + 0.5) / points
    phi, theta = np.meshgrid(axis, axis)
    on_the_square = printed | {"phi": phi, "theta": theta}
    regions = paper.region(on_the_square)
    wrong = paper.picks_smaller_cycle(on_the_square)
    f_phi = paper.disease_free(printed | {"phi": axis}).share

    figure = new_figure(5.3, 5.4)
    mpl.rcParams.update({"hatch.color": GREY, "hatch.linewidth": 0.4})  # The next figure starts from the defaults.
    axes = figure.subplots()
    axes.imshow(regions, origin="lower", extent=(0, 1, 0, 1), cmap=_SHADES, vmin=0, vmax=3, interpolation="nearest")
    axes.contourf(phi, theta, wrong, levels=[0.5, 1.5], colors="none", hatches=[_HATCH])
    axes.contour(phi, theta, wrong, levels=[0.5], colors=GREY, linewidths=0.6)
    axes.plot(axis, f_phi, color=INK)
    axes.axvline(phi_bar, color=INK, linestyle="--", linewidth=1.2)
    for position in range(len(paper.REGIONS)):
        _name_region(axes, position, phi, theta, inside=(regions == position) & ~wrong)
    axes.plot(printed["phi"], printed["theta"], "*", color=INK, markersize=11)
    axes.plot(phi_bar, theta_bar, "o", color=INK, markerfacecolor="white")
    axes.set(
        xlabel=r"$\phi$, share of new clients with low activity",
        ylabel=r"$\theta$, share of new sex workers who work indirectly",
    )
    entries = [
        key(r"$\theta = f(\phi)$"),
        key(rf"$\phi = \bar{{\phi}}$ = {phi_bar:.4f}", linestyle="--"),
        key(rf"$\bar{{\theta}}$ = {theta_bar:.4f}", marker="o", linestyle="", markerfacecolor="white"),
        key("The example of Fig 10", marker="*", linestyle="", markersize=11),
        Patch(facecolor="none", hatch=_HATCH, label="The rule picks the smaller cycle"),
    ]
    legend_below(figure, entries, columns=2)

    data = {"phi": axis.tolist(), "f_phi": f_phi.tolist()}
    for position, name in enumerate(paper.REGIONS):
        data[f"share_in_region_{name}"] = np.mean(regions == position, axis=0).tolist()
    data["share_with_smaller_cycle"] = wrong.mean(axis=0).tolist()
    data["smaller_cycle_from_theta"] = np.fmin.reduce(np.where(wrong, theta, np.nan)).tolist()
    data["smaller_cycle_to_theta"] = np.fmax.reduce(np.where(wrong, theta, np.nan)).tolist()
    marked = {
        "phi_bar": phi_bar,
        "theta_bar": theta_bar,
        "phi_of_fig10": printed["phi"],
        "theta_of_fig10": printed["theta"],
    }
    return Plot(figure, data | {name: [float(value)] * points for name, value in marked.items()})


def _name_region(axes: Axes, position: int, phi: Array, theta: Array, inside: Array) -> None:
    if not inside.any():
        return
    name = paper.REGIONS[position]
    number = f"$R_{position + 1}$"
    x = np.median(phi[inside])
    y = np.median(theta[inside])
    if inside.mean() < 0.05:  # Too small to hold its name.
        axes.annotate(f"{name}: {number}", (x, y), xytext=(1.03, y), va="center", arrowprops={"arrowstyle": "-"})
    else:
        axes.text(x, y, f"{name}\n{number}", ha="center", va="center", size=10)
