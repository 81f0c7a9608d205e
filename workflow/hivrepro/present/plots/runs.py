"""Runs over time. Groups of different size get panels of their own."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.solution import Solution
from hivrepro.inputs.formats.series import Point
from hivrepro.model.model import Model, State
from hivrepro.present.plots import style
from hivrepro.present.plots.style import (
    INK,
    Plot,
    count_axis,
    key,
    legend_below,
    lettered,
    literal,
    new_figure,
    typeset,
)
from hivrepro.present.summary import both_r0, unit_of
from hivrepro.text import label_of, sentence, unused

_EQUILIBRIUM: dict[str, Any] = {"marker": "<", "markersize": 6, "linestyle": "", "clip_on": False}
_CHANGE: dict[str, Any] = {"color": "#777777", "linewidth": 0.8, "linestyle": ":"}
_BASE: dict[str, Any] = {"linestyle": "--", "linewidth": 1.0}
_MOST_NAMED = 12
_MOST_PANELS = 12


def over_time(
    run: Solution,
    base: Solution | None = None,
    states: Sequence[str] = (),
    log: Collection[str] = (),
    same_scale: Sequence[Solution] = (),
) -> Plot:
    """One run, and dashed behind it its baseline. The axes also have room for the runs in `same_scale`."""
    model = run.model
    shown = list(states or model.state)
    panels = _panels(model, shown)
    title = _title_with_r0(run)
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    lines_of_legend = sum(_lines(entry.get_label()) for entry in _group_keys(model, shown))
    room_for_legend = 0.12 * max(lines_of_legend - 4, 0)
    figure = new_figure(1.9 * rows + 1.0 + room_for_legend + 0.2 * _lines(title))
    separator = "\n" if columns > 2 else " "
    grid = style.grid_of(figure, len(panels), columns)
    for index, (axes, (heading, own)) in enumerate(zip(grid, panels.items(), strict=True)):
        panel_title = literal(heading, 58 // columns) + separator + _symbols(model, own)
        axes.set_title(lettered(index, panel_title, len(panels)))
        if base:
            _draw(axes, base, [name for name in own if name in base.model.state], model, **_BASE)
        _draw(axes, run, own)
        axes.update_datalim([(0, np.nanmax(other.path[name])) for other in same_scale for name in own])
        is_infected = all(model.state[name].infected for name in own)
        takes_log_y = is_infected or len(panels) == 1
        _finish(axes, run, own, log if takes_log_y else set(log) - {"y"})
    _legend(figure, run, shown, base)
    figure.suptitle(title, fontsize=10)
    return Plot(figure, data_of([run], shown))


def infections(run: Solution, base: Solution | None = None) -> Plot:
    figure = new_figure(2.7)
    unit = "share" if run.in_shares else "persons"
    panels = {
        "incidence": f"Incidence\n({unit} per {run.model.time})",
        "cumulative": f"New infections\nso far ({unit})",
        "prevalence": "Prevalence\n(%)",
    }
    for index, (axes, (name, title)) in enumerate(zip(figure.subplots(1, 3), panels.items(), strict=True)):
        factor = 100 if name == "prevalence" else 1
        if base:
            axes.plot(base.years, factor * base.infections[name], color=INK, **_BASE)
        axes.plot(run.years, factor * run.infections[name], color=style.RUN_COLOURS[0])
        _finish(axes, run)
        axes.set(title=lettered(index, title), ylabel="")
        if np.isnan(run.infections[name]).all():
            axes.text(0.5, 0.6, "The model\nhas none", ha="center", transform=axes.transAxes)
    if base:
        legend_below(figure, [key("Scenario", color=style.RUN_COLOURS[0]), key("Baseline", **_BASE)])
    return Plot(figure, {"year": run.years.tolist(), **{name: run.infections[name].tolist() for name in panels}})


def beside_calibrated(printed: Solution, calibrated: Solution, log: Collection[str] = ()) -> Plot:
    """A run with changes has as its baseline the same run without them."""
    model, both = printed.model, (printed, calibrated)
    panels = _panels(model, list(model.state))
    bases = [Solution(replace(run.scenario, changes=())) if printed.scenario.changes else None for run in both]
    figure = new_figure(1.55 * len(panels) + 1.4)
    grid = figure.subplots(len(panels), 2, sharex=True, sharey="row", squeeze=False)
    for row, (heading, states) in enumerate(panels.items()):
        for axes, run, base in zip(grid[row], both, bases, strict=True):
            if base:
                _draw(axes, base, states, **_BASE)
            _draw(axes, run, states)
        for column, (axes, run) in enumerate(zip(grid[row], both, strict=True)):
            axes.set_title(lettered(2 * row + column, f"{literal(heading, 34)} {_symbols(model, states)}"))
            _finish(axes, run, states, log)
            axes.label_outer()
        grid[row, 1].set_facecolor("#f2f2f2")
    headings = ("From the printed parameters\n", calibrated.scenario.title.replace(": ", ", not a reproduction\n"))
    for axes, run, heading in zip(grid[0], both, headings, strict=True):
        text = f"{heading}\nR₀ = {both_r0(run)}"
        axes.annotate(text, (0.5, 1), (0, 20), "axes fraction", "offset points", ha="center", va="bottom", size=8)
    _legend(figure, printed, list(model.state), bases[0], "Without the change")
    return Plot(figure, data_of(both, list(model.state)))


def against_counts(
    run: Solution, states: Sequence[str], counts: Sequence[Point], first_year: int, groups: Mapping[str, str]
) -> Plot:
    """A run by calendar year, with the counts that fall within it. `groups` gives each count's state."""
    figure = new_figure(3.6, 5.4)
    axes = figure.subplots()
    _draw(axes, run, states, first_year=first_year)
    for point in counts:
        if 0 <= point.year - first_year <= run.scenario.years:
            colour = run.model.state[groups[point.group]].group.colour
            axes.plot(point.year, point.value, "o", color=colour, markersize=5, clip_on=False)
    axes.set(xlabel="Year", ylabel="Persons", ylim=(0, None), xlim=(first_year, first_year + run.scenario.years))
    axes.xaxis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10])  # type: ignore[call-arg]
    count_axis(axes.yaxis)
    legend_below(figure, [*_group_keys(run.model, states), key("Census count", marker="o", linestyle="")], 3)
    return Plot(figure, data_of([run], states) | {"year": list(run.years + first_year)})


def by_state(runs: Sequence[Solution], states: Sequence[str], log: Collection[str] = ()) -> Plot:
    """One panel for each state, and one colour and dash for each run."""
    drawn = states[:_MOST_PANELS]
    titles = [_named(runs[0].model.state[name], 17) for name in drawn]
    labels = [typeset(run.scenario.title, 44) for run in runs]
    rows = math.ceil(len(drawn) / 3)
    row_height = 1.9 + 0.15 * max(map(_lines, titles))
    room_for_legend = 0.17 * sum(map(_lines, labels))
    figure = new_figure(row_height * rows + room_for_legend)
    longest = max(runs, key=lambda run: run.scenario.years)
    for index, axes in enumerate(style.grid_of(figure, len(drawn), min(3, len(drawn)))):
        for position, run in enumerate(runs):
            _draw(axes, run, [drawn[index]], linewidth=1.4, **style.of_run(position))
        axes.set_title(lettered(index, titles[index], len(drawn)), size=8)
        _finish(axes, longest, log=log)
    legend_below(figure, [key(label, **style.of_run(position)) for position, label in enumerate(labels)])
    return Plot(figure, data_of(runs, states))


def phase_portrait(runs: Sequence[Solution], states: Sequence[str]) -> Plot:
    figure = new_figure(4.2, 5.0)
    axes = figure.subplots()
    across, up = (runs[0].model.state[name] for name in states)
    entries = []
    for position, run in enumerate(runs):
        colour = style.of_run(position)["color"]
        x, y = np.nan_to_num(run.path[across.name]), np.nan_to_num(run.path[up.name])
        start: dict[str, Any] = {"marker": "o", "color": colour, "markerfacecolor": "white", "linewidth": 1.3}
        axes.plot(x, y, markevery=[0], clip_on=False, **start)
        _mark_direction(axes, x, y, colour)
        entries.append(key(typeset(run.scenario.title, 30), **start))
    end: list[Any] = [(runs[0].equilibrium or {}).get(name) for name in states]
    if None not in end:
        axes.plot(*end, "*", color=INK, markersize=11, clip_on=False)
        entries.append(key(f"Equilibrium ({end[0]:.5g}, {end[1]:.5g})", marker="*", linestyle="", markersize=11))
    unit = unit_of(runs[0]).lower()
    axes.set(xlabel=f"{_named(across, 44)} ({unit})", ylabel=f"{_named(up, 34)} ({unit})")
    axes.set(xlim=(0, None), ylim=(0, None))
    count_axis(axes.xaxis)
    count_axis(axes.yaxis)
    legend_below(figure, entries, 3)
    return Plot(figure, data_of(runs, states))


def data_of(runs: Sequence[Solution], states: Sequence[str]) -> dict[str, list[Any]]:
    data: dict[str, list[Any]] = {}
    if len(runs) > 1:
        data[unused("run", states)] = [run.scenario.name for run in runs for _ in run.years]
    data[unused("year", states)] = np.concatenate([run.years for run in runs]).tolist()
    for name in states:
        data[name] = np.concatenate([run.path.get(name, run.years * np.nan) for run in runs]).tolist()
    return data


def _title_with_r0(run: Solution) -> str:
    title = typeset(run.scenario.title, 60)
    r0 = both_r0(run, 3)
    if not r0:
        return title
    is_one_number = len(r0) < 9
    return f"{title}:  R₀ = {r0}" if is_one_number else f"{title}\nR₀ = {r0}"


def _mark_direction(axes: Axes, x: Array, y: Array, colour: str) -> None:
    """An arrowhead three tenths of the way along the curve, as the page shows it."""
    across = np.diff(x) / (np.ptp(x) or 1)
    up = np.diff(y) / (np.ptp(y) or 1)
    travelled = np.cumsum(np.hypot(across, up))
    at = int(np.searchsorted(travelled, 0.3 * travelled[-1]))
    arrow = {"arrowstyle": "-|>", "color": colour, "mutation_scale": 14}
    axes.annotate("", (x[at + 1], y[at + 1]), (x[at], y[at]), arrowprops=arrow)


def _lines(text: str) -> int:
    return text.count("\n") + 1


def _named(state: State, width: int) -> str:
    if len(state.name) > 12:
        return literal(state.label, width)
    symbol = style.upright(state.latex)
    return symbol if state.label == state.name else f"{literal(state.label, width)}, {symbol}"


def _panels(model: Model, states: Sequence[str]) -> dict[str, list[str]]:
    panels: dict[str, list[str]] = {}
    for name in states:
        panels.setdefault(model.state[name].panel, []).append(name)
    return panels


def _symbols(model: Model, states: Sequence[str]) -> str:
    """Empty where they would not fit."""
    if len("__".join(states)) > 18:
        return ""
    return f"({', '.join(style.upright(model.state[name].latex) for name in states)})"


def _draw(
    axes: Axes, run: Solution, states: Sequence[str], colours: Model | None = None, first_year: float = 0, **line: Any
) -> None:
    for index, name in enumerate(states):
        width = 2.3 if index == 0 and len(states) == 2 else 1.4  # The first of two stays visible where they coincide.
        usual: dict[str, Any] = {"color": (colours or run.model).state[name].group.colour, "linewidth": width}
        axes.plot(run.years + first_year, run.path[name], **(usual | line))


def _finish(axes: Axes, run: Solution, settling: Sequence[str] = (), log: Collection[str] = ()) -> None:
    """Label and scale the axes, mark the changes, and mark the equilibrium of the states in `settling`."""
    for name in settling:
        size = (run.equilibrium or {}).get(name)
        if size is not None and (run.is_ever_infected or not run.model.infected):
            axes.plot(run.scenario.years, size, color=run.model.state[name].group.colour, **_EQUILIBRIUM)
    for at in run.scenario.steps:
        axes.axvline(at, **_CHANGE)
    _time_axis(axes, run, "x" in log)
    _size_axis(axes, run, "y" in log)


def _time_axis(axes: Axes, run: Solution, is_log: bool) -> None:
    """A logarithmic one is linear up to the first change, so that it can start at 0."""
    years, unit = run.scenario.years, f"{run.model.time}s"
    axes.set(xlabel=f"Time ({unit})", xlim=(0, years))
    if not is_log:
        count_axis(axes.xaxis, 5 if years < 2000 else 2)
        return
    linear_until = next(iter(run.scenario.steps), years / 100)
    axes.set_xscale("symlog", linthresh=linear_until, linscale=0.6)
    axes.set_xlabel(f"Time ({unit};\nlogarithmic after {linear_until:.3g})")
    decades = [linear_until * 10**power for power in range(5)]
    ticks = [0, *(tick for tick in decades if tick <= years)]
    axes.set_xticks(ticks[::2] if years > 1e4 else ticks)
    style.plain_numbers(axes.xaxis)


def _size_axis(axes: Axes, run: Solution, is_log: bool) -> None:
    """A logarithmic one is linear below one person, so that it can start at 0."""
    limits = [other.dataLim for other in axes.get_shared_y_axes().get_siblings(axes)]
    ends = [0.0, *(end for box in limits for end in box.intervaly if np.isfinite(end))]
    bottom, top = min(ends), max(ends)
    if top <= 1e-280:  # Nothing to scale by: every curve is at zero.
        top = 1
    if not is_log:
        axes.set(ylabel=unit_of(run), ylim=(1.06 * bottom, 1.06 * top))
        count_axis(axes.yaxis)
        return
    least = 1e-6 if run.in_shares else 1.0
    axes.set_yscale("symlog", linthresh=least, linscale=0.5)
    axes.set(ylabel=f"{unit_of(run)} (log scale)", ylim=(bottom, 2 * top))
    hundredfolds = [least * 100.0**power for power in range(8)]
    axes.set_yticks([0, *(tick for tick in hundredfolds if tick <= 2 * top)])
    style.plain_numbers(axes.yaxis)


def _group_keys(model: Model, states: Sequence[str]) -> list[Any]:
    """None where there are more groups than colours."""
    groups = dict.fromkeys(model.state[name].group for name in states)
    if len(groups) > _MOST_NAMED:
        return []
    labels = [group.label if group.label in model.state else sentence(group.label) for group in groups]
    return [key(literal(label, 28), color=group.colour) for label, group in zip(labels, groups, strict=True)]


def _legend(figure: Any, run: Solution, states: Sequence[str], base: Solution | None, base_label: str = "") -> None:
    entries = _group_keys(run.model, states)
    if base:
        entries.append(key(base_label or literal(f"Baseline: {_name_of_base(run, base)}", 28), **_BASE))
    if run.equilibrium and (run.is_ever_infected or not run.model.infected):
        entries.append(key("Equilibrium", **_EQUILIBRIUM))
    if run.scenario.steps:
        entries.append(key("Change", **_CHANGE))
    legend_below(figure, entries, 4 if len(entries) in (4, 7, 8) else 3)


def _name_of_base(run: Solution, base: Solution) -> str:
    is_of_one_paper = "/" in run.scenario.name and run.scenario.paper == base.scenario.paper
    return label_of(base.scenario.short_name) if is_of_one_paper else base.scenario.name
