"""Figures of the robustness notebook. Colour stays reserved for groups of people, so most are grey."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.ticker import NullFormatter, PercentFormatter

from hivrepro.analysis.sensitivity import Index
from hivrepro.analysis.thresholds import Level, Targeting, TwoCycles
from hivrepro.model.model import Group
from hivrepro.present.plots.style import (
    INK,
    Plot,
    columns_of,
    count_axis,
    key,
    legend_below,
    new_figure,
    plain_numbers,
    typeset,
)
from hivrepro.text import sentence

_GREY = "#8c8c8c"
_INDICES_SHOWN = 8


def elasticities(by_model: Mapping[str, Mapping[str, float]]) -> Plot:
    figure = new_figure(0.15 * max(map(len, by_model.values())) + 0.9)
    for axes, (model, values) in zip(
        figure.subplots(1, len(by_model), squeeze=False).flat, by_model.items(), strict=True
    ):
        bars = axes.barh(list(values), list(values.values()), color=_GREY, height=0.7)
        axes.bar_label(bars, [f"{round(value, 2) + 0:.2f}" for value in values.values()], padding=2, size=7)
        axes.axvline(0, color=INK, linewidth=0.8)
        axes.set(title=model, xlabel="Elasticity of R₀ (no unit)", ylim=(len(values) - 0.4, -0.6))
        axes.margins(x=0.2)
    rows = [(model, name, value) for model, values in by_model.items() for name, value in values.items()]
    return Plot(figure, columns_of(("model", "parameter", "elasticity"), rows))


def sobol(indices: Mapping[tuple[str, str], Sequence[Index]]) -> Plot:
    """`indices` is keyed by model and output. The data holds all parameters; the panels show the largest."""
    figure = new_figure(5.6)
    for axes, ((model, output), found) in zip(figure.subplots(len(indices) // 2, 2).flat, indices.items(), strict=True):
        names, first, first_margin, total, total_margin = zip(*found[:_INDICES_SHOWN], strict=True)
        places = np.arange(len(names))
        axes.errorbar(total, places - 0.16, xerr=total_margin, fmt="o", color=INK, markersize=4, linewidth=1)
        axes.errorbar(
            first,
            places + 0.16,
            xerr=first_margin,
            fmt="s",
            color=_GREY,
            markersize=4,
            linewidth=1,
            markerfacecolor="white",
        )
        axes.axvline(0, color=_GREY, linewidth=0.6)
        axes.set_yticks(places, names)
        axes.set(title=f"{model}: {output}", xlabel="Share of the variance", ylim=(len(names) - 0.4, -0.6))
    legend_below(
        figure,
        [key("Total index", marker="o"), key("First-order index", marker="s", color=_GREY, markerfacecolor="white")],
    )
    rows = [(*which, *index) for which, found in indices.items() for index in found]
    return Plot(figure, columns_of(("model", "output", *Index._fields), rows))


def levels(curves: Sequence[Level]) -> Plot:
    figure = new_figure(2.3 * (rows := -(-len(curves) // 2)) + 0.5)
    grid = figure.subplots(rows, 2, squeeze=False).flatten()
    for axes, curve in zip(grid, curves, strict=False):
        axes.plot(curve.factors, np.where(curve.growth < 1e-9, curve.infected, np.nan), color=INK)
        axes.plot(curve.factors, np.where(curve.disease_free_growth > 0, 0, np.nan), color=_GREY, linestyle="--")
        axes.axvline(curve.threshold, color=_GREY, linestyle=":", linewidth=1)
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
        key("Unstable (disease-free)", color=_GREY, linestyle="--"),
        key("R₀ = 1", color=_GREY, linestyle=":", linewidth=1),
        key("A paper's scenario", marker="o", linestyle="", markerfacecolor="white"),
    ]
    legend_below(figure, entries)
    data = [
        (c.label, *row)
        for c in curves
        for row in zip(c.factors.tolist(), c.infected.tolist(), c.growth.tolist(), strict=True)
    ]
    return Plot(figure, columns_of(("curve", "factor", "infected", "leading_eigenvalue"), data))


def targets(found: Targeting, groups: Mapping[str, Group]) -> Plot:
    figure = new_figure(2.7)
    best, alone, cut = figure.subplots(1, 3)
    labels = [sentence(groups[name].label).replace(" ", "\n", 1) for name in found.names]
    panels = ((best, "(a) Best target", found.best), (alone, "(b) Enough alone", found.suffices))
    for axes, title, shares in panels:
        bars = axes.barh(labels, list(shares.values()), color=[groups[name].colour for name in shares])
        axes.bar_label(bars, [f"{share:.0%}" for share in shares.values()], padding=2, size=8)
        axes.set(title=title, xlabel="Share of the sets", xlim=(0, 1.2), xticks=[0, 0.5, 1])
        axes.invert_yaxis()
        axes.xaxis.set_major_formatter(PercentFormatter(1))
    alone.tick_params(labelleft=False)
    counts, edges, _ = cut.hist(100 * found.reduction, bins=24, color=_GREY)
    cut.set(title="(c) Cut needed on all paths", xlabel="Reduction of all β's (%)", ylabel="Sets")
    rows = [(title[4:], name, share) for _, title, shares in panels for name, share in shares.items()]
    rows += [("Sets needing a cut from (%)", f"{edge:.4g}", float(n)) for edge, n in zip(edges, counts, strict=False)]
    return Plot(figure, columns_of(("panel", "item", "value"), rows))


def reductions(cycles: TwoCycles, across: str, up: str) -> Plot:
    figure = new_figure(4.7, 5.0)
    axes = figure.subplots()
    x, y = cycles.thresholds
    axes.fill_between([0, x], 0, y, color="#009E73", alpha=0.35, linewidth=0)
    axes.plot([0, x, x], [y, y, 0], color=INK)
    axes.text(x / 2, y / 2, "R₀ < 1", ha="center", va="center")
    lines = axes.contour(
        cycles.factors, cycles.factors, cycles.r0, levels=[1.5, 2, 3, 4, 5], colors=_GREY, linewidths=0.8
    )
    axes.clabel(lines, fmt="R₀ = %g", fontsize=8)
    axes.plot(*cycles.printed, "*", color=INK, markersize=12, clip_on=False, zorder=3)
    axes.xaxis.label.set(**typeset(across))
    axes.yaxis.label.set(**typeset(up))
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    entries = [
        key(f"R₀ = 1, at {x:.3f} and {y:.3f}"),
        key("The paper's intervention", marker="*", linestyle="", markersize=12),
    ]
    legend_below(figure, entries)
    grid = np.meshgrid(cycles.factors, cycles.factors)
    return Plot(
        figure, {"across": grid[0].ravel().tolist(), "up": grid[1].ravel().tolist(), "R0": cycles.r0.ravel().tolist()}
    )
