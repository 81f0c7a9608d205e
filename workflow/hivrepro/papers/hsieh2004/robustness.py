"""What would end the epidemic of Fig 11."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.model.model import scaled
from hivrepro.model.scenario import Change, Scenario
from hivrepro.papers.hsieh2004.routes import PATHS
from hivrepro.present.notebook.display import say, say_table
from hivrepro.present.notebook.robustness_book import RobustnessBook
from hivrepro.present.plots.style import GREY, INK, Plot, key, legend_below, new_figure, typeset


def examine(book: RobustnessBook) -> None:
    say(
        "## What would end the epidemic of 2004 Fig 11?\n\n"
        "Under restricted mixing the two cycles are separate, and each "
        r"must be brought below 1. We replace the change at year 10 by a factor on each cycle's two $\beta$'s."
    )
    cycles = TwoCycles(book.project.scenario("hsieh2004/fig11"), PATHS["m2", "f2"], PATHS["m1", "f1"])
    labels = ("Factor on β_f22 and β_m22 (high activity)", "Factor on β_f11 and β_m11 (low activity)")
    book.figure("reductions", _plot(cycles, *labels))
    say(
        "$R_0$ speaks only of small outbreaks, and by year 10 this one is large. So we also run it, just inside the "
        "corner and just outside each edge."
    )
    x, y = cycles.thresholds
    tried = [(0.95 * x, 0.95 * y), (1.05 * x, 0.95 * y), (0.95 * x, 1.05 * y), tuple(cycles.printed)]
    rows = []
    for high, low in tried:
        run = cycles.run(high, low)
        rows.append((f"{high:.3f}", f"{low:.3f}", f"{run.r0:.3f}", run.outcome))
    say_table(["High-activity factor", "Low-activity factor", "$R_0$", "The run ends"], rows)
    book.answer(
        f"To end the epidemic of 2004 Fig 11, the change at year 10 must cut the high-activity β's by more than "
        f"{1 - x:.1%} and also the low-activity β's by more than {1 - y:.1%}. The paper's cuts are "
        f"{1 - cycles.printed[0]:.0%} and {1 - cycles.printed[1]:.0%}."
    )


class TwoCycles:
    """A scenario with one change, that change replaced by a factor on each of two separate cycles."""

    def __init__(self, scenario: Scenario, across: Sequence[str], up: Sequence[str]) -> None:
        self.scenario = scenario
        self.cycles = (tuple(across), tuple(up))
        self.factors = np.linspace(0, 1, 101)
        x, y = (grid.ravel() for grid in np.meshgrid(self.factors, self.factors))
        self.r0 = self._r0(x, y).reshape(len(self.factors), -1)
        self.thresholds = (1 / self._r0(1, 0)[0], 1 / self._r0(0, 1)[0])
        self.printed = [scenario.final_parameters[betas[0]] / scenario.parameters[betas[0]] for betas in self.cycles]

    def run(self, across: float, up: float) -> Solution:
        factors = dict.fromkeys(self.cycles[0], across) | dict.fromkeys(self.cycles[1], up)
        return Solution(replace(self.scenario, changes=(Change(self.scenario.changes[0].at, scale=factors),)))

    def _r0(self, across: Array | float, up: Array | float) -> Array:
        p = scaled(scaled(self.scenario.parameters, self.cycles[0], across), self.cycles[1], up)
        return Equilibria(self.scenario.model, p).r0


def _plot(cycles: TwoCycles, across: str, up: str) -> Plot:
    figure = new_figure(4.7, 5.0)
    axes = figure.subplots()
    x, y = cycles.thresholds
    axes.fill_between([0, x], 0, y, color="#009E73", alpha=0.35, linewidth=0)
    axes.plot([0, x, x], [y, y, 0], color=INK)
    axes.text(x / 2, y / 2, "R₀ < 1", ha="center", va="center")
    lines = axes.contour(
        cycles.factors, cycles.factors, cycles.r0, levels=[1.5, 2, 3, 4, 5], colors=GREY, linewidths=0.8
    )
    axes.clabel(lines, fmt="R₀ = %g", fontsize=8)
    axes.plot(*cycles.printed, "*", color=INK, markersize=12, clip_on=False, zorder=3)
    axes.set(xlabel=typeset(across), ylabel=typeset(up), xlim=(0, 1), ylim=(0, 1), aspect="equal")
    entries = [
        key(f"R₀ = 1, at {x:.3f} and {y:.3f}"),
        key("The paper's intervention", marker="*", linestyle="", markersize=12),
    ]
    legend_below(figure, entries)
    grid = np.meshgrid(cycles.factors, cycles.factors)
    return Plot(
        figure, {"across": grid[0].ravel().tolist(), "up": grid[1].ravel().tolist(), "R0": cycles.r0.ravel().tolist()}
    )
