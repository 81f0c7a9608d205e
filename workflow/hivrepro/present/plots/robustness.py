"""Figures of the robustness notebook. Colour stays reserved for groups of people, so most are grey."""

from collections.abc import Mapping, Sequence

import numpy as np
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
    key,
    legend_below,
    new_figure,
    plain_numbers,
)

_INDICES_SHOWN = 8


def elasticities(by_model: Mapping[str, Mapping[str, float]]) -> Plot:
    figure = new_figure(0.16 * max(map(len, by_model.values())) + 1.1, max(WIDTH, 3.2 * len(by_model)))
    for axes, (model, values) in zip(
        figure.subplots(1, len(by_model), squeeze=False).flat, by_model.items(), strict=True
    ):
        bars = axes.barh(list(values), list(values.values()), color=GREY, height=0.7)
        axes.bar_label(bars, [f"{round(value, 2) + 0:.2f}" for value in values.values()], padding=2, size=7)
        axes.axvline(0, color=INK, linewidth=0.8)
        axes.set(title=model, xlabel="Elasticity of R₀ (no unit)", ylim=(len(values) - 0.4, -0.6))
        axes.margins(x=0.2)
    rows = [(model, name, value) for model, values in by_model.items() for name, value in values.items()]
    return Plot(figure, columns_of(("model", "parameter", "elasticity"), rows))


def sobol(indices: Mapping[tuple[str, str], Sequence[Index]]) -> Plot:
    """`indices` is keyed by model and output. The data holds all parameters; the panels show the largest."""
    figure = new_figure(2.5 * (rows_needed := -(-len(indices) // 2)) + 0.6)
    grid = figure.subplots(rows_needed, 2, squeeze=False).flatten()
    for spare in grid[len(indices) :]:
        spare.set_axis_off()
    for axes, ((model, output), found) in zip(grid, indices.items(), strict=False):
        names, first, first_margin, total, total_margin = zip(*found[:_INDICES_SHOWN], strict=True)
        places = np.arange(len(names))
        axes.errorbar(total, places - 0.16, xerr=total_margin, fmt="o", color=INK, markersize=4, linewidth=1)
        axes.errorbar(
            first,
            places + 0.16,
            xerr=first_margin,
            fmt="s",
            color=GREY,
            markersize=4,
            linewidth=1,
            markerfacecolor="white",
        )
        axes.axvline(0, color=GREY, linewidth=0.6)
        axes.set_yticks(places, names)
        axes.set(title=f"{model}: {output}", xlabel="Share of the variance", ylim=(len(names) - 0.4, -0.6))
    legend_below(
        figure,
        [key("Total index", marker="o"), key("First-order index", marker="s", color=GREY, markerfacecolor="white")],
    )
    rows = [(*which, *index) for which, found in indices.items() for index in found]
    return Plot(figure, columns_of(("model", "output", *Index._fields), rows))


def levels(curves: Sequence[Level]) -> Plot:
    figure = new_figure(2.3 * (rows := -(-len(curves) // 2)) + 0.5)
    grid = figure.subplots(rows, 2, squeeze=False).flatten()
    for axes, curve in zip(grid, curves, strict=False):
        axes.plot(curve.factors, np.where(curve.growth < 1e-9, curve.infected, np.nan), color=INK)
        axes.plot(curve.factors, np.where(curve.disease_free_growth > 0, 0, np.nan), color=GREY, linestyle="--")
        axes.axvline(curve.threshold, color=GREY, linestyle=":", linewidth=1)
        for label, place in curve.marks.items():
            axes.plot(*place, "o", color=INK, markerfacecolor="white")
            left = place[0] < curve.threshold
            offset = (-4, 6) if left else (15, 2)
            axes.annotate(label, place, offset, textcoords="offset points", size=8, ha="right" if left else "left")
        axes.set(
            xscale="log",
            xlabel="Factor on all β's",
            ylabel="Infected (persons)",
            title=f"{curve.label}: threshold at {curve.threshold:.3f}",
        )
        axes.set_xticks([0.1, 0.2, 0.5, 1, 2, 4])
        axes.xaxis.set_minor_formatter(NullFormatter())
        plain_numbers(axes.xaxis)
        count_axis(axes.yaxis)
    for axes in grid[len(curves) :]:
        axes.set_axis_off()
    entries = [
        key("Stable"),
        key("Unstable (disease-free)", color=GREY, linestyle="--"),
        key("R₀ = 1", color=GREY, linestyle=":", linewidth=1),
        key("A paper's scenario", marker="o", linestyle="", markerfacecolor="white"),
    ]
    legend_below(figure, entries)
    data = [
        (c.label, *row)
        for c in curves
        for row in zip(c.factors.tolist(), c.infected.tolist(), c.growth.tolist(), strict=True)
    ]
    return Plot(figure, columns_of(("curve", "factor", "infected", "leading_eigenvalue"), data))
