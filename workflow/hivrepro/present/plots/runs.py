"""Simulations over time. Groups of different size get panels of their own, each with a linear axis."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hivrepro.analysis.solution import Solution
from hivrepro.inputs.series import Point
from hivrepro.model.model import Model
from hivrepro.present.plots.style import (
    DASHES,
    INK,
    Plot,
    count_axis,
    key,
    legend_below,
    new_figure,
    plain_numbers,
    typeset,
    upright,
)
from hivrepro.text import sentence

_EQUILIBRIUM: dict[str, Any] = {"marker": "<", "markersize": 6, "linestyle": "", "clip_on": False}
_CHANGE: dict[str, Any] = {"color": "#777777", "linewidth": 0.8, "linestyle": ":"}
_EARLY = 20
"""A run this many times longer than the time to its first change gets a logarithmic time axis."""


def over_time(run: Solution, base: Solution | None = None) -> Plot:
    """One run, and dashed behind it the run it is compared with."""
    figure, panels = _panel_grid(run.model)
    for axes, states in panels:
        if base:
            _draw(axes, base, states, linestyle="--", linewidth=1.1)
        _draw(axes, run, states)
        _finish(axes, run, states)
    extra = [key("Scenario"), key(f"Base: {base.scenario.name}", linestyle="--", linewidth=1.1)] if base else []
    _legend(figure, run, list(run.model.state), extra)
    title = f"{textwrap.fill(run.scenario.title, 80)}:  R₀ = {run.r0:.3f}"
    figure.suptitle("", fontsize=10).set(**typeset(title))
    return Plot(figure, _data([run, base] if base else [run], list(run.model.state)))


def beside_calibrated(printed: Solution, calibrated: Solution) -> Plot:
    panels = _panels(printed.model)
    figure = new_figure(1.55 * len(panels) + 1.3)
    grid = figure.subplots(len(panels), 2, sharex=True, sharey="row")
    headings = ("From the printed parameters\n", calibrated.scenario.title.replace(": ", ", not a reproduction\n"))
    for row, (title, states) in zip(grid, panels.items(), strict=True):
        for axes, run in zip(row, (printed, calibrated), strict=True):
            _draw(axes, run, states)
        for axes, run in zip(row, (printed, calibrated), strict=True):
            axes.set_title(title)
            _finish(axes, run, states)
            axes.label_outer()
        row[1].set_facecolor("#f2f2f2")
    for axes, run, heading in zip(grid[0], (printed, calibrated), headings, strict=True):
        end = " at the end" * bool(run.scenario.changes)
        text = f"{heading}\nR₀ = {run.r0:.4f}{end}"
        axes.annotate(
            text, (0.5, 1), (0, 20), "axes fraction", "offset points", ha="center", va="bottom", weight="bold", size=8
        )
    _legend(figure, printed, list(printed.model.state))
    return Plot(figure, _data([printed, calibrated], list(printed.model.state)))


def against_counts(
    run: Solution, states: Sequence[str], counts: Sequence[Point], first_year: int, groups: Mapping[str, str]
) -> Plot:
    """A run by calendar year, with the counts that fall within it. `groups` gives each count's state."""
    figure = new_figure(3.6, 5.4)
    axes = figure.subplots()
    _draw(axes, run, states, first_year)
    for point in counts:
        if 0 <= point.year - first_year <= run.scenario.years:
            colour = run.model.state[groups[point.group]].group.colour
            axes.plot(point.year, point.value, "o", color=colour, markersize=5, clip_on=False)
    axes.set(xlabel="Year", ylabel="Persons", ylim=(0, None), xlim=(first_year, first_year + run.scenario.years))
    axes.xaxis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10])  # type: ignore[call-arg]
    count_axis(axes.yaxis)
    legend_below(figure, [*_group_keys(run.model, states), key("Census count", marker="o", linestyle="")], 3)
    return Plot(figure, _data([run], states) | {"year": list(run.years + first_year)})


def by_state(runs: Sequence[Solution], states: Sequence[str]) -> Plot:
    """One panel for each state, one kind of dash for each run."""
    figure = new_figure(2.2 * (rows := len(states) // 3 + 1))
    *grid, spare = figure.subplots(rows, 3).flat
    for axes, name in zip(grid, states, strict=False):
        for i, run in enumerate(runs):
            _draw(axes, run, [name], linestyle=DASHES[i % len(DASHES)], linewidth=1.3)
        axes.set_title(f"{runs[0].model.state[name].label}, {upright(runs[0].model.state[name].latex)}", size=8)
        _finish(axes, runs[0], [])
    for axes in (*grid[len(states) :], spare):
        axes.set_axis_off()
    entries = [key(run.scenario.title, linestyle=DASHES[i % len(DASHES)]) for i, run in enumerate(runs)]
    spare.legend(handles=entries, loc="center", handlelength=3)
    return Plot(figure, _data(runs, states))


def phase_portrait(runs: Sequence[Solution], states: Sequence[str]) -> Plot:
    figure = new_figure(4.0, 5.0)
    axes = figure.subplots()
    across, up = (runs[0].model.state[name] for name in states)
    colour = up.group.colour
    for number, run in enumerate(runs, 1):
        x, y = run.path[across.name], run.path[up.name]
        axes.plot(x, y, color=colour, linewidth=1.2)
        axes.plot(x[0], y[0], "o", color=colour, markerfacecolor="white", clip_on=False)
        axes.annotate(str(number), (x[0], y[0]), (-11, 0), textcoords="offset points", size=8)
        travelled = np.cumsum(np.hypot(np.diff(x) / np.ptp(x), np.diff(y) / np.ptp(y)))
        i = int(np.searchsorted(travelled, 0.3 * travelled[-1]))
        axes.annotate(
            "",
            (x[i + 1], y[i + 1]),
            (x[i], y[i]),
            arrowprops={"arrowstyle": "-|>", "color": colour, "mutation_scale": 14},
        )
    end = [runs[0].equilibrium[name] for name in states]
    axes.plot(*end, "*", color=INK, markersize=11)
    axes.set(
        xlabel=f"{across.label}, {upright(across.latex)} (persons)", ylabel=f"{up.label}, {upright(up.latex)} (persons)"
    )
    axes.set(xlim=(0, None), ylim=(0, None))
    count_axis(axes.xaxis)
    count_axis(axes.yaxis)
    marks = [
        key("Start", marker="o", linestyle="", color=colour, markerfacecolor="white"),
        key(f"Equilibrium ({end[0]:.5g}, {end[1]:.5g})", marker="*", linestyle="", markersize=11),
    ]
    legend_below(figure, marks)
    return Plot(figure, _data(runs, states))


def _panels(model: Model) -> dict[str, list[str]]:
    panels: dict[str, list[str]] = {}
    for state in model.states:
        panels.setdefault(sentence(state.stage.format(state.group.side)), []).append(state.name)
    symbols = {title: ",\\ ".join(model.state[name].latex for name in names) for title, names in panels.items()}
    return {f"{title} ({upright(symbols[title])})": names for title, names in panels.items()}


def _panel_grid(model: Model) -> tuple[Figure, list[tuple[Axes, list[str]]]]:
    panels, sides = _panels(model), len({state.group.side for state in model.states})
    rows = len(panels) // sides if sides > 1 else 1
    figure = new_figure(1.9 * rows + 1.2)
    grid = figure.subplots(rows, len(panels) // rows, squeeze=False).flatten()
    for axes, title in zip(grid, panels, strict=True):
        axes.set_title(title if sides > 1 else title.replace(" (", "\n("))
    return figure, list(zip(grid, panels.values(), strict=True))


def _draw(axes: Axes, run: Solution, states: Sequence[str], first_year: float = 0, **style: Any) -> None:
    for i, name in enumerate(states):
        width = 2.3 if i == 0 and len(states) == 2 else 1.4  # The first of two stays visible where they coincide.
        line = {"color": run.model.state[name].group.colour, "linewidth": width, **style}
        axes.plot(run.years + first_year, run.path[name], **line)


def _finish(axes: Axes, run: Solution, settling: Sequence[str]) -> None:
    """Label the axes, mark the changes, and mark the equilibrium of the states in `settling`."""
    years, changes = run.scenario.years, list(run.scenario.phases)[1:]
    for name in settling:
        axes.plot(years, run.equilibrium[name], color=run.model.state[name].group.colour, **_EQUILIBRIUM)
    for at in changes:
        axes.axvline(at, **_CHANGE)
    axes.set(xlabel="Time (years)", ylabel="Persons", xlim=(0, years))
    if changes and years > _EARLY * changes[0] > years / 1e4:
        axes.set_xscale("symlog", linthresh=changes[0], linscale=0.6)
        axes.set_xlabel(f"Time (years; logarithmic after {changes[0]:g})")
    axes.set_ylim(0, 1.06 * max(other.dataLim.ymax for other in axes.get_shared_y_axes().get_siblings(axes)) or 1)
    plain_numbers(axes.xaxis)
    count_axis(axes.yaxis)


def _group_keys(model: Model, states: Sequence[str]) -> list[Any]:
    groups = dict.fromkeys(model.state[name].group for name in states)
    return [key(sentence(group.label), color=group.colour) for group in groups]


def _legend(figure: Figure, run: Solution, states: Sequence[str], extra: Sequence[Any] = ()) -> None:
    entries = [*_group_keys(run.model, states), *extra, key("Equilibrium", **_EQUILIBRIUM)]
    entries += [key("Change of parameters", **_CHANGE)] * (len(run.scenario.phases) > 1)
    legend_below(figure, entries, 4 if len(entries) in (4, 7, 8) else 3)


def _data(runs: Sequence[Solution], states: Sequence[str]) -> dict[str, list[Any]]:
    names = {"run": [run.scenario.name for run in runs for _ in run.years]} if len(runs) > 1 else {}
    sizes = {name: np.concatenate([run.path[name] for run in runs]).tolist() for name in states}
    return {**names, "year": np.concatenate([run.years for run in runs]).tolist(), **sizes}
