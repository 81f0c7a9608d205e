"""Figures of the robustness notebook. Colour stays reserved for groups of people, so most are grey."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from hivrepro.analysis.sweeps.sensitivity import Index
from hivrepro.analysis.sweeps.thresholds import Level
from hivrepro.present.plots.style import (
    GREY,
    INK,
    WIDTH,
    Plot,
    columns_of,
    count_axis,
    grid_of,
    key,
    legend_below,
    lettered,
    new_figure,
    plain_numbers,
)

Symbols = Mapping[str, Mapping[str, str]]
"""By model, the TeX of each parameter."""
_INDICES_SHOWN = 8


def elasticities(by_model: Mapping[str, Mapping[str, float]], symbols: Symbols) -> Plot:
    """A panel for each model, with a bar for each parameter."""
    most_bars = max(len(values) for values in by_model.values())
    figure = new_figure(0.19 * most_bars + 1.1, max(WIDTH, 3.2 * len(by_model)))
    grid = grid_of(figure, len(by_model), columns=len(by_model))

    rows = []
    for index, (model, values) in enumerate(by_model.items()):
        axes = grid[index]
        _draw_bars(axes, values, symbols[model])
        axes.set_title(lettered(index, model, len(grid)))
        rows += [(model, name, value) for name, value in values.items()]
    return Plot(figure, columns_of(("model", "parameter", "elasticity"), rows))


def sobol(indices: Mapping[tuple[str, str], Sequence[Index]], symbols: Symbols) -> Plot:
    """`indices` is keyed by model and output. The data holds all parameters; the panels show the largest."""
    figure = new_figure(2.5 * math.ceil(len(indices) / 2) + 0.6)
    grid = grid_of(figure, len(indices), columns=2)

    rows = []
    for position, (model, output) in enumerate(indices):
        axes = grid[position]
        found = indices[model, output]
        _draw_indices(axes, found[:_INDICES_SHOWN], symbols[model])
        title = f"{model}: {output}".replace("R0", "R₀")
        axes.set_title(lettered(position, title, len(grid)))
        rows += [(model, output, *index) for index in found]

    entries = [
        key("Total index", marker="o"),
        key("First-order index", marker="s", color=GREY, markerfacecolor="white"),
    ]
    legend_below(figure, entries)
    return Plot(figure, columns_of(("model", "output", *Index._fields), rows))


def levels(curves: Sequence[Level]) -> Plot:
    """A panel for each curve: the number infected at equilibrium, against a factor on all transmission."""
    figure = new_figure(2.3 * math.ceil(len(curves) / 2) + 0.5)
    grid = grid_of(figure, len(curves), columns=2)

    rows = []
    for index, curve in enumerate(curves):
        axes = grid[index]
        _draw_level(axes, curve)
        axes.set_title(lettered(index, f"{curve.label}: threshold at {curve.threshold:.3f}", len(curves)))
        points = np.column_stack([curve.factors, curve.infected, curve.growth])
        rows += [(curve.label, *point) for point in points.tolist()]

    entries = [
        key("Stable"),
        key("Unstable (disease-free)", color=GREY, linestyle="--"),
        key("R₀ = 1", color=GREY, linestyle=":", linewidth=1),
        key("A paper's scenario", marker="o", linestyle="", markerfacecolor="white"),
    ]
    legend_below(figure, entries)
    return Plot(figure, columns_of(("curve", "factor", "infected", "leading_eigenvalue"), rows))


def _draw_bars(axes: Axes, values: Mapping[str, float], symbols: Mapping[str, str]) -> None:
    places = range(len(values))
    bars = axes.barh(places, list(values.values()), color=GREY, height=0.7)
    axes.set_yticks(places, [f"${symbols[name]}$" for name in values])
    axes.bar_label(bars, [f"{value:z.2f}" for value in values.values()], padding=2, size=7)
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.set(xlabel="Elasticity of R₀ (no unit)", ylim=(len(values) - 0.4, -0.6))
    axes.margins(x=0.2)


def _draw_indices(axes: Axes, indices: Sequence[Index], symbols: Mapping[str, str]) -> None:
    names, first, first_margin, total, total_margin = zip(*indices, strict=True)
    places = np.arange(len(names))
    axes.errorbar(total, places - 0.16, xerr=total_margin, fmt="o", color=INK, markersize=4, linewidth=1)
    axes.errorbar(
        first, places + 0.16, xerr=first_margin, fmt="s", color=GREY, markersize=4, linewidth=1, markerfacecolor="white"
    )
    axes.axvline(0, color=GREY, linewidth=0.6)
    axes.set_yticks(places, [f"${symbols[name]}$" for name in names])
    axes.set(xlabel="Share of the variance", ylim=(len(names) - 0.4, -0.6))


def _draw_level(axes: Axes, curve: Level) -> None:
    stable = np.where(curve.growth < 1e-9, curve.infected, np.nan)
    unstable_disease_free = np.where(curve.disease_free_growth > 0, 0, np.nan)
    axes.plot(curve.factors, stable, color=INK)
    axes.plot(curve.factors, unstable_disease_free, color=GREY, linestyle="--")
    axes.axvline(curve.threshold, color=GREY, linestyle=":", linewidth=1)

    for label, (factor, infected) in curve.marks.items():
        axes.plot(factor, infected, "o", color=INK, markerfacecolor="white")
        if factor < curve.threshold:
            axes.annotate(label, (factor, infected), (-4, 6), textcoords="offset points", size=8, ha="right")
        else:
            axes.annotate(label, (factor, infected), (15, 2), textcoords="offset points", size=8, ha="left")

    axes.set(xscale="log", xlabel="Factor on all β's", ylabel="Infected (persons)")
    axes.set_xticks([0.1, 0.2, 0.5, 1, 2, 4])
    axes.xaxis.set_minor_formatter(NullFormatter())
    plain_numbers(axes.xaxis)
    count_axis(axes.yaxis)
