"""Runs over time. Groups of different size get panels of their own."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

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
from hivrepro.present.plots.time_axes import BASE, CHANGE, EQUILIBRIUM, draw_states, finish_panel, heads_for_equilibrium
from hivrepro.present.summary import both_r0, unit_of
from hivrepro.text import label_of, sentence, unused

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
    grid = style.grid_of(figure, len(panels), columns)

    separator = "\n" if columns > 2 else " "
    for index, (heading, members) in enumerate(panels.items()):
        axes = grid[index]
        panel_title = literal(heading, 58 // columns) + separator + _symbols(model, members)
        axes.set_title(lettered(index, panel_title, len(panels)))

        if base:
            in_base = [name for name in members if name in base.model.state]
            draw_states(axes, base, in_base, colours=model, **BASE)
        draw_states(axes, run, members)
        _make_room_for(axes, same_scale, members)

        is_infected = all(model.state[name].infected for name in members)
        if is_infected or len(panels) == 1:
            finish_panel(axes, run, members, log)
        else:
            finish_panel(axes, run, members, set(log) - {"y"})

    _legend(figure, run, shown, base)
    figure.suptitle(title, fontsize=10)
    return Plot(figure, data_of([run], shown))


def infections(run: Solution, base: Solution | None = None) -> Plot:
    """Incidence, cumulative infections and prevalence, side by side."""
    unit = "share" if run.in_shares else "persons"
    titles = {
        "incidence": f"Incidence\n({unit} per {run.model.time})",
        "cumulative": f"New infections\nso far ({unit})",
        "prevalence": "Prevalence\n(%)",
    }
    figure = new_figure(2.7)
    grid = figure.subplots(1, 3)
    colour = style.RUN_COLOURS[0]
    data = {"year": run.years.tolist()}

    for index, (name, title) in enumerate(titles.items()):
        axes = grid[index]
        values = run.infections[name]
        factor = 100 if name == "prevalence" else 1
        if base:
            axes.plot(base.years, factor * base.infections[name], color=INK, **BASE)
        axes.plot(run.years, factor * values, color=colour)
        finish_panel(axes, run)
        axes.set(title=lettered(index, title), ylabel="")
        if np.isnan(values).all():
            axes.text(0.5, 0.6, "The model\nhas none", ha="center", transform=axes.transAxes)
        data[name] = values.tolist()

    if base:
        legend_below(figure, [key("Scenario", color=colour), key("Baseline", **BASE)])
    return Plot(figure, data)


def beside_calibrated(printed: Solution, calibrated: Solution, log: Collection[str] = ()) -> Plot:
    """The run from the printed parameters on the left, and on grey beside it the calibrated one.

    A run with changes has as its baseline the same run without them.
    """
    model = printed.model
    all_states = list(model.state)
    panels = _panels(model, all_states)
    runs = [printed, calibrated]
    bases: list[Solution | None] = [None, None]
    if printed.scenario.changes:
        bases = [Solution(replace(run.scenario, changes=())) for run in runs]

    figure = new_figure(1.55 * len(panels) + 1.4)
    grid = figure.subplots(len(panels), 2, sharex=True, sharey="row", squeeze=False)
    for row, (heading, members) in enumerate(panels.items()):
        for axes, run, base in zip(grid[row], runs, bases, strict=True):
            if base:
                draw_states(axes, base, members, **BASE)
            draw_states(axes, run, members)

        # The two share their scale, so both are drawn before either is scaled.
        title = f"{literal(heading, 34)} {_symbols(model, members)}"
        for column, run in enumerate(runs):
            axes = grid[row, column]
            axes.set_title(lettered(2 * row + column, title))
            finish_panel(axes, run, members, log)
            axes.label_outer()
        grid[row, 1].set_facecolor("#f2f2f2")

    _head_column(grid[0, 0], "From the printed parameters\n", printed)
    _head_column(grid[0, 1], calibrated.scenario.title.replace(": ", ", not a reproduction\n"), calibrated)
    _legend(figure, printed, all_states, bases[0], "Without the change")
    return Plot(figure, data_of(runs, all_states))


def against_counts(
    run: Solution, states: Sequence[str], counts: Sequence[Point], first_year: int, groups: Mapping[str, str]
) -> Plot:
    """A run by calendar year, with the counts that fall within it. `groups` gives each count's state."""
    last_year = first_year + run.scenario.years
    figure = new_figure(3.6, 5.4)
    axes = figure.subplots()
    draw_states(axes, run, states, first_year=first_year)
    for point in counts:
        if first_year <= point.year <= last_year:
            state = run.model.state[groups[point.group]]
            axes.plot(point.year, point.value, "o", color=state.group.colour, markersize=5, clip_on=False)

    axes.set(xlabel="Year", ylabel="Persons", ylim=(0, None), xlim=(first_year, last_year))
    axes.locator_params("x", integer=True, steps=[1, 2, 5, 10])
    count_axis(axes.yaxis)
    entries = [*_group_keys(run.model, states), key("Census count", marker="o", linestyle="")]
    legend_below(figure, entries, columns=3)

    data = data_of([run], states)
    data["year"] = list(run.years + first_year)
    return Plot(figure, data)


def by_state(runs: Sequence[Solution], states: Sequence[str], log: Collection[str] = ()) -> Plot:
    """One panel for each state, and one colour and dash for each run."""
    model = runs[0].model
    drawn = states[:_MOST_PANELS]
    titles = [_named(model.state[name], 17) for name in drawn]
    labels = [typeset(run.scenario.title, 44) for run in runs]

    rows = math.ceil(len(drawn) / 3)
    row_height = 1.9 + 0.15 * max(map(_lines, titles))
    room_for_legend = 0.17 * sum(map(_lines, labels))
    figure = new_figure(row_height * rows + room_for_legend)
    grid = style.grid_of(figure, len(drawn), columns=min(3, len(drawn)))

    longest = max(runs, key=lambda run: run.scenario.years)
    for index, axes in enumerate(grid):
        for position, run in enumerate(runs):
            draw_states(axes, run, [drawn[index]], linewidth=1.4, **style.of_run(position))
        axes.set_title(lettered(index, titles[index], len(drawn)), size=8)
        finish_panel(axes, longest, log=log)

    entries = [key(label, **style.of_run(position)) for position, label in enumerate(labels)]
    legend_below(figure, entries)
    return Plot(figure, data_of(runs, states))


def phase_portrait(runs: Sequence[Solution], states: Sequence[str]) -> Plot:
    """Two states against each other, with a circle where each run starts and a star at the first's equilibrium."""
    first = runs[0]
    x_name, y_name = states
    figure = new_figure(4.2, 5.0)
    axes = figure.subplots()

    entries = []
    for position, run in enumerate(runs):
        colour = style.of_run(position)["color"]
        x = np.nan_to_num(run.path[x_name])
        y = np.nan_to_num(run.path[y_name])
        line: dict[str, Any] = {"marker": "o", "color": colour, "markerfacecolor": "white", "linewidth": 1.3}
        axes.plot(x, y, markevery=[0], clip_on=False, **line)
        _mark_direction(axes, x, y, colour)
        entries.append(key(typeset(run.scenario.title, 30), **line))

    equilibrium = first.equilibrium or {}
    x_end = equilibrium.get(x_name)
    y_end = equilibrium.get(y_name)
    if x_end is not None and y_end is not None:
        axes.plot(x_end, y_end, "*", color=INK, markersize=11, clip_on=False)
        entries.append(key(f"Equilibrium ({x_end:.5g}, {y_end:.5g})", marker="*", linestyle="", markersize=11))

    unit = unit_of(first).lower()
    x_label = _named(first.model.state[x_name], 44)
    y_label = _named(first.model.state[y_name], 34)
    axes.set(xlabel=f"{x_label} ({unit})", ylabel=f"{y_label} ({unit})")
    axes.set(xlim=(0, None), ylim=(0, None))
    count_axis(axes.xaxis)
    count_axis(axes.yaxis)
    legend_below(figure, entries, columns=3)
    return Plot(figure, data_of(runs, states))


def data_of(runs: Sequence[Solution], states: Sequence[str]) -> dict[str, list[Any]]:
    """The plotted numbers in columns, with one run after another. A state that a run lacks is NaN."""
    run_column = unused("run", states)
    year_column = unused("year", states)
    data: dict[str, list[Any]] = defaultdict(list)
    for run in runs:
        if len(runs) > 1:
            data[run_column] += [run.scenario.name] * len(run.years)
        data[year_column] += run.years.tolist()
        missing = np.full(len(run.years), np.nan)
        for name in dict.fromkeys(states):
            data[name] += run.path.get(name, missing).tolist()
    return dict(data)


def _make_room_for(axes: Axes, runs: Sequence[Solution], states: Sequence[str]) -> None:
    for run in runs:
        peaks = [(0, np.nanmax(run.path[name])) for name in states]
        axes.update_datalim(peaks)


def _head_column(top_axes: Axes, heading: str, run: Solution) -> None:
    top_axes.annotate(
        f"{heading}\nR₀ = {both_r0(run)}",
        xy=(0.5, 1),
        xycoords="axes fraction",
        xytext=(0, 20),
        textcoords="offset points",
        ha="center",
        va="bottom",
        size=8,
    )


def _title_with_r0(run: Solution) -> str:
    title = typeset(run.scenario.title, 60)
    r0 = both_r0(run, 3)
    if not r0:
        return title
    is_one_number = len(r0) < 9
    if is_one_number:
        return f"{title}:  R₀ = {r0}"
    return f"{title}\nR₀ = {r0}"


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
    """A state's label with its symbol, unless the symbol is long or says the same."""
    label = literal(state.label, width)
    if len(state.name) > 12:
        return label
    symbol = style.upright(state.latex)
    if state.label == state.name:
        return symbol
    return f"{label}, {symbol}"


def _panels(model: Model, states: Sequence[str]) -> dict[str, list[str]]:
    """The states of each panel, by its heading."""
    panels = defaultdict(list)
    for name in states:
        heading = model.state[name].panel
        panels[heading].append(name)
    return dict(panels)


def _symbols(model: Model, states: Sequence[str]) -> str:
    """The states' symbols in brackets, for a panel's title. Empty where they would not fit."""
    if len(", ".join(states)) > 18:
        return ""
    symbols = ", ".join(style.upright(model.state[name].latex) for name in states)
    return f"({symbols})"


def _group_keys(model: Model, states: Sequence[str]) -> list[Any]:
    """The legend's entry for each group. There are none where there are more groups than colours."""
    groups = dict.fromkeys(model.state[name].group for name in states)
    if len(groups) > _MOST_NAMED:
        return []
    entries = []
    for group in groups:
        is_a_symbol = group.label in model.state
        label = group.label if is_a_symbol else sentence(group.label)
        entries.append(key(literal(label, 28), color=group.colour))
    return entries


def _legend(figure: Figure, run: Solution, states: Sequence[str], base: Solution | None, base_label: str = "") -> None:
    entries = _group_keys(run.model, states)
    if base:
        label = base_label or literal(f"Baseline: {_name_of_base(run, base)}", 28)
        entries.append(key(label, **BASE))
    if run.equilibrium and heads_for_equilibrium(run):
        entries.append(key("Equilibrium", **EQUILIBRIUM))
    if run.scenario.steps:
        entries.append(key("Change", **CHANGE))

    four_save_a_row = len(entries) in (4, 7, 8)
    legend_below(figure, entries, columns=4 if four_save_a_row else 3)


def _name_of_base(run: Solution, base: Solution) -> str:
    is_of_one_paper = "/" in run.scenario.name and run.scenario.paper == base.scenario.paper
    if is_of_one_paper:
        return label_of(base.scenario.short_name)
    return base.scenario.name
