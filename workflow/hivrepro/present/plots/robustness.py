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
    figure = new_figure(0.19 * max(map(len, by_model.values())) + 1.1, max(WIDTH, 3.2 * len(by_model)))
    grid = grid_of(figure, len(by_model), len(by_model))
    for index, (axes, (model, values)) in enumerate(zip(grid, by_model.items(), strict=True)):
        bars = axes.barh(range(len(values)), list(values.values()), color=GREY, height=0.7)
        axes.set_yticks(range(len(values)), [f"${symbols[model][name]}$" for name in values])
        axes.bar_label(bars, [f"{round(value, 2) + 0:.2f}" for value in values.values()], padding=2, size=7)
        axes.axvline(0, color=INK, linewidth=0.8)
        axes.set(
            title=lettered(index, model, len(grid)), xlabel="Elasticity of R₀ (no unit)", ylim=(len(values) - 0.4, -0.6)
        )
        axes.margins(x=0.2)
    rows = [(model, name, value) for model, values in by_model.items() for name, value in values.items()]
    return Plot(figure, columns_of(("model", "parameter", "elasticity"), rows))


def sobol(indices: Mapping[tuple[str, str], Sequence[Index]], symbols: Symbols) -> Plot:
    """`indices` is keyed by model and output. The data holds all parameters; the panels show the largest."""
    figure = new_figure(2.5 * -(-len(indices) // 2) + 0.6)
    grid = grid_of(figure, len(indices), 2)
    for index, (axes, ((model, output), found)) in enumerate(zip(grid, indices.items(), strict=True)):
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
        axes.set_yticks(places, [f"${symbols[model][name]}$" for name in names])
        axes.set(title=lettered(index, f"{model}: {output}".replace("R0", "R₀"), len(grid)))
        axes.set(xlabel="Share of the variance", ylim=(len(names) - 0.4, -0.6))
    legend_below(
        figure,
        [key("Total index", marker="o"), key("First-order index", marker="s", color=GREY, markerfacecolor="white")],
    )
    rows = [(*which, *index) for which, found in indices.items() for index in found]
    return Plot(figure, columns_of(("model", "output", *Index._fields), rows))


def levels(curves: Sequence[Level]) -> Plot:
    figure = new_figure(2.3 * -(-len(curves) // 2) + 0.5)
    for index, (axes, curve) in enumerate(zip(grid_of(figure, len(curves), 2), curves, strict=True)):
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
            title=lettered(index, f"{curve.label}: threshold at {curve.threshold:.3f}", len(curves)),
        )
        axes.set_xticks([0.1, 0.2, 0.5, 1, 2, 4])
        axes.xaxis.set_minor_formatter(NullFormatter())
        plain_numbers(axes.xaxis)
        count_axis(axes.yaxis)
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
