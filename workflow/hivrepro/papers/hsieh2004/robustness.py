"""What would end the epidemic of Fig 11."""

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

_HIGH = PATHS["m2", "f2"]
_LOW = PATHS["m1", "f1"]


def examine(book: RobustnessBook) -> None:
    say(
        "## What would end the epidemic of 2004 Fig 11?\n\n"
        "Under restricted mixing the two cycles are separate, and each "
        r"must be brought below 1. We replace the change at year 10 by a factor on each cycle's two $\beta$'s."
    )
    cycles = TwoCycles(book.project.scenario("hsieh2004/fig11"))
    book.figure("reductions", _plot(cycles))
    say(
        "$R_0$ speaks only of small outbreaks, and by year 10 this one is large. So we also run it, just inside the "
        "corner and just outside each edge."
    )
    x, y = cycles.thresholds
    tried = [(0.95 * x, 0.95 * y), (1.05 * x, 0.95 * y), (0.95 * x, 1.05 * y), cycles.printed]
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
    """A scenario whose one change is replaced by a factor on the high-activity cycle's β's and one on the low's.

    `thresholds` are the two factors below which R0 is below 1, and `printed` those of the scenario's own change.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.factors = np.linspace(0, 1, 101)
        self.high, self.low = np.meshgrid(self.factors, self.factors)
        self.r0 = self._r0(self.high.ravel(), self.low.ravel()).reshape(self.high.shape)

        (of_high_alone,) = self._r0(high=1, low=0)
        (of_low_alone,) = self._r0(high=0, low=1)
        self.thresholds = (1 / of_high_alone, 1 / of_low_alone)
        self.printed = (self._printed_factor(_HIGH[0]), self._printed_factor(_LOW[0]))

    def run(self, high: float, low: float) -> Solution:
        factors = dict.fromkeys(_HIGH, high) | dict.fromkeys(_LOW, low)
        change = Change(self.scenario.changes[0].at, scale=factors)
        return Solution(replace(self.scenario, changes=(change,)))

    def _printed_factor(self, beta: str) -> float:
        return self.scenario.final_parameters[beta] / self.scenario.parameters[beta]

    def _r0(self, high: Array | float, low: Array | float) -> Array:
        p = scaled(self.scenario.parameters, _HIGH, high)
        p = scaled(p, _LOW, low)
        return Equilibria(self.scenario.model, p).r0


def _plot(cycles: TwoCycles) -> Plot:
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
    axes.set_xlabel(typeset("Factor on β_f22 and β_m22 (high activity)"))
    axes.set_ylabel(typeset("Factor on β_f11 and β_m11 (low activity)"))
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    entries = [
        key(f"R₀ = 1, at {x:.3f} and {y:.3f}"),
        key("The paper's intervention", marker="*", linestyle="", markersize=12),
    ]
    legend_below(figure, entries)
    grids = {"across": cycles.high, "up": cycles.low, "R0": cycles.r0}
    return Plot(figure, {name: grid.ravel().tolist() for name, grid in grids.items()})
