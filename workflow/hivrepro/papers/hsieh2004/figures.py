"""What only the 2004 paper draws: its region map, and the names it gives to the steps of a cycle."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from hivrepro.analysis.steady.cycles import InfectionGraph, Loop
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.papers.hsieh2004 import formulas as paper
from hivrepro.papers.hsieh2004.routes import PATHS
from hivrepro.present.notebook.paper_book import PaperBook
from hivrepro.present.plots import diagrams, runs
from hivrepro.present.plots.style import INK, NothingToShow, Plot, key, legend_below, new_figure

SETTINGS = ("map_points",)
_FACTORS = {(m, f): f"R^2_{{m{m[1]}{f[1]}}}" for m, f in PATHS} | {(f, m): f"R^2_{{f{m[1]}{f[1]}}}" for m, f in PATHS}
_SHADES = ListedColormap(["#d9d9d9", "#f7f7f7", "#bdbdbd", "#e9e9e9"])


def fig05(book: PaperBook) -> Plot:
    census = book.spec.figures["fig01"].data
    assert census
    states = book.spec.figures["fig05"].states
    return runs.against_counts(book.run("fig05"), states, book.project.series(census), census.years[0], census.groups)


def fig06(book: PaperBook) -> Plot:
    return _cycles(book, lambda graph: graph.cycles(2))


def fig07(book: PaperBook) -> Plot:
    return _cycles(book, lambda graph: graph.cycles(4))


def fig08(book: PaperBook) -> Plot:
    return _cycles(book, InfectionGraph.disjoint_pairs)


def fig12(book: PaperBook) -> Plot:
    """The low- and the high-activity cycle on each side of the switch, under the paper's number for it."""
    scenario, panels = book.scenario("fig10"), []
    for theta in (0.4, 0.5):
        p = scenario.parameters | {"theta": theta}
        graph, numbers = InfectionGraph(replace(scenario, parameters=p)), closed_forms(book.name, p)
        for loop in graph.cycles(2):
            i = (1 if paper.disease_free(p).above else 3) + ("f2" in loop[0])
            panels.append(diagrams.Cycle(graph, loop, f"θ = {theta:g}\n$R_{i}$", float(numbers[f"R{i}"])))
    return diagrams.cycles(panels, _FACTORS)


def _cycles(book: PaperBook, chosen: Callable[[InfectionGraph], list[Loop]]) -> Plot:
    """Each loop under the product of its factors, a term of eq (28)."""
    scenario = book.scenario("fig05")
    graph = InfectionGraph(replace(scenario, parameters=scenario.parameters | paper.NO_BEHAVIOUR_CHANGE))
    headings = {loop: "$" + r"\,".join(_FACTORS[edge] for edge in loop) + "$" for loop in chosen(graph)}
    return diagrams.cycles(
        [diagrams.Cycle(graph, loop, text, graph.weight(loop)) for loop, text in headings.items()], _FACTORS
    )


@np.errstate(all="ignore")
def fig09(book: PaperBook) -> Plot:
    scenario, points = book.scenario("fig10"), int(book.settings.get("map_points", 401))
    if not 0 < paper.boundary(scenario.parameters)[1] < 1:
        raise NothingToShow("one of the two cycles has no transmission, so there is no boundary between them")
    axis = (np.arange(points) + 0.5) / points
    phi, theta = np.meshgrid(axis, axis)
    p = scenario.parameters | {"phi": phi, "theta": theta}
    regions, wrong = paper.region(p), paper.picks_smaller_cycle(p)
    theta_bar, phi_bar = paper.boundary(scenario.parameters)
    share = paper.disease_free(scenario.parameters | {"phi": axis}).share

    figure = new_figure(5.3, 5.4)
    axes = figure.subplots()
    axes.imshow(regions, origin="lower", extent=(0, 1, 0, 1), cmap=_SHADES, vmin=0, vmax=3, interpolation="nearest")
    axes.contourf(phi, theta, wrong, levels=[0.5, 1.5], colors=[("#009E73", 0.45)], hatches=["////"])
    axes.plot(axis, share, color=INK)
    axes.axvline(phi_bar, color=INK, linestyle="--", linewidth=1.2)
    for i, name in enumerate(paper.REGIONS):
        if (inside := (regions == i) & ~wrong).any():
            centre = np.median(phi[inside]), np.median(theta[inside])
            if inside.mean() < 0.05:  # Too small to hold its name.
                axes.annotate(
                    f"{name}: $R_{i + 1}$", centre, (1.03, centre[1]), va="center", arrowprops={"arrowstyle": "-"}
                )
            else:
                axes.text(*centre, f"{name}\n$R_{i + 1}$", ha="center", va="center", size=10)
    axes.plot(scenario.parameters["phi"], scenario.parameters["theta"], "*", color=INK, markersize=11)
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
        Patch(facecolor=("#009E73", 0.45), hatch="////", label=f"Rule picks the smaller cycle ({wrong.mean():.1%})"),
    ]
    legend_below(figure, entries, 2)
    shares = {f"share_in_region_{name}": (regions == i).mean(axis=0) for i, name in enumerate(paper.REGIONS)}
    data = {"phi": axis, "f_phi": share, **shares, "share_with_smaller_cycle": wrong.mean(axis=0)}
    return Plot(figure, {name: column.tolist() for name, column in data.items()})
