"""A run from the printed parameters, with one whose β's are scaled to the printed R0."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes

from hivrepro.analysis.solution import Solution
from hivrepro.present.plots.baselines import Baseline
from hivrepro.present.plots.runs import data_of, legend_of_runs, panel_title, panels_of
from hivrepro.present.plots.style import INK, Plot, grid_of, key, lettered, new_figure
from hivrepro.present.plots.time_axes import BASE, draw_states, finish_panel
from hivrepro.present.summary import both_r0

_SCALED: dict[str, Any] = {"color": INK, "linestyle": ":", "linewidth": 1.0, "marker": ""}


def with_calibrated(printed: Solution, calibrated: Solution, log: Collection[str]) -> Plot:
    """A run with changes needs its baseline too, so there the two get a column each."""
    if printed.scenario.changes:
        return _side_by_side(printed, calibrated, log)
    return _laid_over(printed, calibrated, log)


def _laid_over(printed: Solution, calibrated: Solution, log: Collection[str]) -> Plot:
    states = list(printed.model.state)
    panels = panels_of(printed.model, states)
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    figure = new_figure(1.9 * rows + 1.3)
    grid = grid_of(figure, len(panels), columns)
    for index, (heading, members) in enumerate(panels.items()):
        axes = grid[index]
        draw_states(axes, printed, members)
        draw_states(axes, calibrated, members, **_SCALED)
        axes.set_title(lettered(index, panel_title(printed.model, heading, members), len(panels)))
        finish_panel(axes, printed, members, log)

    scaled = key(f"Scaled to R₀ = {both_r0(calibrated)}", **_SCALED)
    legend_of_runs(figure, printed, states, [scaled])
    return Plot(figure, data_of([printed, calibrated], states), _on_scaling(calibrated))


def _side_by_side(printed: Solution, calibrated: Solution, log: Collection[str]) -> Plot:
    states = list(printed.model.state)
    panels = panels_of(printed.model, states)
    runs = [printed, calibrated]
    baselines = [Baseline(run, Solution(replace(run.scenario, changes=()))) for run in runs]

    figure = new_figure(1.45 * len(panels) + 1.5)
    grid = figure.subplots(len(panels), 2, sharex=True, sharey="row", squeeze=False)
    for row, (heading, members) in enumerate(panels.items()):
        for axes, run, baseline in zip(grid[row], runs, baselines, strict=True):
            baseline.draw(axes, members)
            draw_states(axes, run, members)

        # The two share their scale, so both are drawn before either is scaled.
        for column, run in enumerate(runs):
            axes = grid[row, column]
            axes.set_title(lettered(2 * row + column, panel_title(printed.model, heading, members)))
            finish_panel(axes, run, members, log)
            axes.label_outer()
        grid[row, 1].set_facecolor("#f2f2f2")

    _head_column(grid[0, 0], "From the printed parameters")
    _head_column(grid[0, 1], "Scaled to the printed R₀")
    legend_of_runs(figure, printed, states, [key("Without the change", **BASE)])

    data = data_of(runs, states)
    for baseline in baselines:
        for name, values in baseline.columns(states).items():
            data[name] = data.get(name, []) + values
    return Plot(figure, data, _on_scaling(calibrated))


def _head_column(top_axes: Axes, heading: str) -> None:
    place: dict[str, Any] = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
    top_axes.annotate(heading, xytext=(0, 34), size=8.5, weight="bold", **place)


def _on_scaling(calibrated: Solution) -> str:
    return f"The scaled run is no reproduction. {calibrated.scenario.title}."
