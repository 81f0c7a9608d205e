"""Runs over time. Groups of different size get panels of their own."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.solution import Solution
from hivrepro.inputs.formats.series import Point
from hivrepro.model.model import Model, State
from hivrepro.model.scenario import altered
from hivrepro.present.plots import style
from hivrepro.present.plots.baselines import Baseline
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
from hivrepro.present.plots.time_axes import (
    BASE,
    CHANGE,
    EQUILIBRIUM,
    draw_states,
    equilibrium_of,
    finish_panel,
    line_of,
)
from hivrepro.present.summary import unit_of
from hivrepro.text import sentence, unused

_MOST_PANELS = 12


def over_time(
    run: Solution, base: Solution | None = None, states: Sequence[str] = (), log: Collection[str] = ()
) -> Plot:
    """One run, and dashed behind it its baseline, unless that cannot be told from the run."""
    model = run.model
    shown = list(states or model.state)
    panels = panels_of(model, shown)

    note = ""
    baseline = Baseline(run, base) if base else None
    if baseline and not log and not any(map(baseline.shows_in, panels.values())):
        note = f"The baseline, {baseline.name}, is not drawn: it would lie under the curves."
        baseline = None

    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    lines_of_legend = sum(_lines(entry.get_label()) for entry in _group_keys(model, shown))
    figure = new_figure(1.9 * rows + 0.9 + 0.08 * max(lines_of_legend - 4, 0))
    grid = style.grid_of(figure, len(panels), columns)

    for index, (heading, members) in enumerate(panels.items()):
        axes = grid[index]
        axes.set_title(lettered(index, panel_title(model, heading, members, columns), len(panels)))
        is_infected = all(model.state[name].infected for name in members)
        its_log = log if is_infected or len(panels) == 1 else set(log) - {"y"}

        draw_states(axes, run, members)
        if baseline and "y" not in its_log and baseline.would_flatten(members):
            finish_panel(axes, run, members, its_log)  # First, so that the run alone sets the scale.
            baseline.draw(axes, members)
            note = "Where the baseline leaves a panel, the scale is that of the run."
            continue
        if baseline:
            baseline.draw(axes, members)
        finish_panel(axes, run, members, its_log)

    of_baseline = [key(literal(f"Baseline: {baseline.name}", 28), **BASE)] if baseline else []
    legend_of_runs(figure, run, shown, of_baseline)

    data = data_of([run], shown) | (baseline.columns(shown) if baseline else {})
    for name, size in equilibrium_of(run, shown).items():
        data[f"{name} equilibrium"] = [size] * run.years.size
    return Plot(figure, data, note)


def infections(run: Solution, base: Solution | None = None) -> Plot:
    """Incidence, cumulative infections and prevalence, side by side."""
    unit = "share" if run.states_are_shares else "persons"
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


def against_counts(
    run: Solution, states: Sequence[str], counts: Sequence[Point], first_year: int, groups: Mapping[str, str]
) -> Plot:
    """A run by calendar year, with the counts that fall within it. `groups` gives each count's state."""
    last_year = first_year + run.scenario.years
    figure = new_figure(3.1, style.COLUMN)
    axes = figure.subplots()
    draw_states(axes, run, states, first_year=first_year)
    within = [point for point in counts if first_year <= point.year <= last_year]
    census: dict[str, Any] = {"marker": "o", "linestyle": "", "markerfacecolor": "white", "markeredgewidth": 1.4}
    for point in within:
        axes.plot(point.year, point.value, color=run.model.state[groups[point.group]].group.colour, **census)

    axes.set(xlabel="Year", ylabel="Persons", ylim=(0, None), xlim=(first_year - 1, last_year + 1))
    axes.locator_params("x", integer=True, steps=[1, 2, 5, 10])
    count_axis(axes.yaxis)
    legend_below(figure, [*_group_keys(run.model, states), key("Census count", **census)], columns=2)

    data = data_of([run], states)
    data["year"] = list(run.years + first_year)
    observed = style.columns_of(
        ("year", "group", "count"), [(point.year, point.group, point.value) for point in within]
    )
    return Plot(figure, style.with_observed(data, observed))


def by_state(runs: Sequence[Solution], states: Sequence[str], log: Collection[str] = ()) -> Plot:
    """One panel for each state, and one line for each run. The legend takes a spare panel, if there is one."""
    model = runs[0].model
    drawn = states[:_MOST_PANELS]
    columns = min(3, len(drawn))
    rows = math.ceil(len(drawn) / columns)
    titles = [_named(model.state[name], 22 if len(name) <= 12 else 17) for name in drawn]
    lines = _lines_of_runs(runs)
    labels = [typeset(run.scenario.title, 44) for run in runs]
    is_short = len(runs) <= 8 and all(len(run.scenario.title) <= 24 for run in runs)
    has_spare_panel = is_short and len(drawn) < rows * columns

    row_height = 1.9 + 0.15 * max(map(_lines, titles))
    room_for_legend = 0.3 if has_spare_panel else 0.17 * sum(map(_lines, labels))
    figure = new_figure(row_height * rows + room_for_legend)
    grid = style.grid_of(figure, len(drawn), columns)
    longest = max(runs, key=lambda run: run.scenario.years)
    for index, axes in enumerate(grid):
        for run, line in zip(runs, lines, strict=True):
            draw_states(axes, run, [drawn[index]], marker="", **line)
        axes.set_title(lettered(index, titles[index], len(drawn)), size=8)
        finish_panel(axes, longest, log=log)

    entries = [key(label, **line) for label, line in zip(labels, lines, strict=True)]
    if has_spare_panel:
        spare = figure.add_subplot(rows, columns, len(drawn) + 1)
        spare.set_axis_off()
        spare.legend(handles=entries, loc="center", handlelength=2.6).set_in_layout(False)
    else:
        legend_below(figure, entries)
    return Plot(figure, data_of(runs, states))


def phase_portrait(runs: Sequence[Solution], states: Sequence[str]) -> Plot:
    """Two states against each other, with a circle where each run starts and a star at the first's equilibrium."""
    first = runs[0]
    x_name, y_name = states
    x_label = _named(first.model.state[x_name], 30)
    y_label = _named(first.model.state[y_name], 26)
    has_long_labels = "\n" in x_label + y_label or any(len(run.scenario.title) > 24 for run in runs)
    figure = new_figure(4.6, 5.0) if has_long_labels else new_figure(3.4, style.COLUMN)
    axes = figure.subplots()

    entries = []
    for position, run in enumerate(runs):
        colour = style.of_run(position)["color"]
        x = np.nan_to_num(run.path[x_name])
        y = np.nan_to_num(run.path[y_name])
        line: dict[str, Any] = {"marker": "o", "color": colour, "markerfacecolor": "white", "linewidth": 1.3}
        axes.plot(x, y, markevery=[0], clip_on=False, **line)
        _mark_direction(axes, x, y, colour)
        entries.append(key(typeset(run.scenario.title, 24), **line))

    equilibrium = first.equilibrium or {}
    x_end = equilibrium.get(x_name)
    y_end = equilibrium.get(y_name)
    if x_end is not None and y_end is not None:
        axes.plot(x_end, y_end, "*", color=INK, markersize=11, clip_on=False)
        entries.append(key("Equilibrium", marker="*", linestyle="", markersize=11))

    unit = unit_of(first).lower()
    axes.set(xlabel=f"{x_label} ({unit})", ylabel=f"{y_label} ({unit})")
    axes.set(xlim=(0, None), ylim=(0, None))
    count_axis(axes.xaxis, most=4 if axes.get_xlim()[1] < 1e5 else 2)
    count_axis(axes.yaxis)
    legend_below(figure, entries, columns=3)

    data = data_of(runs, states)
    if x_end is not None and y_end is not None:
        rows = len(data[x_name])
        data |= {f"{x_name} equilibrium": [x_end] * rows, f"{y_name} equilibrium": [y_end] * rows}
    return Plot(figure, data)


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


def _lines_of_runs(runs: Sequence[Solution]) -> list[dict[str, Any]]:
    """Runs that differ in one parameter alone go from light to dark as it grows. Others get unlike colours."""
    lines = [style.of_run(position) for position in range(len(runs))]
    varied: set[str] = set()
    for run in runs:
        varied.update(altered(runs[0].final_parameters, run.final_parameters))
    if len(varied) != 1 or len({run.model for run in runs}) > 1:
        return lines
    (name,) = varied
    values = sorted(run.final_parameters[name] for run in runs)
    for run, line in zip(runs, lines, strict=True):
        line["color"] = style.in_order(values.index(run.final_parameters[name]), len(runs))
    return lines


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


def panels_of(model: Model, states: Sequence[str]) -> dict[str, list[str]]:
    """The states of each panel, by its heading."""
    panels = defaultdict(list)
    for name in states:
        heading = model.state[name].panel
        panels[heading].append(name)
    return dict(panels)


def panel_title(model: Model, heading: str, states: Sequence[str], columns: int = 2) -> str:
    separator = "\n" if columns > 2 else " "
    return literal(heading, 58 // columns) + separator + _symbols(model, states)


def _symbols(model: Model, states: Sequence[str]) -> str:
    """The states' symbols in brackets, for a panel's title. Empty where they would not fit."""
    if len(", ".join(states)) > 18:
        return ""
    symbols = ", ".join(style.upright(model.state[name].latex) for name in states)
    return f"({symbols})"


def _group_keys(model: Model, states: Sequence[str]) -> list[Any]:
    """The legend's entry for each group."""
    groups = dict.fromkeys(model.state[name].group for name in states)
    entries = []
    for group in groups:
        is_a_symbol = group.label in model.state
        label = group.label if is_a_symbol else sentence(group.label)
        entries.append(key(literal(label, 28), **line_of(model, group)))
    return entries


def legend_of_runs(figure: Figure, run: Solution, states: Sequence[str], other_runs: Sequence[Any]) -> None:
    """The groups, then the entries for any other runs, and then the marks."""
    entries = [*_group_keys(run.model, states), *other_runs]
    has_marks = any(line.get_marker() == EQUILIBRIUM["marker"] for axes in figure.axes for line in axes.lines)
    if has_marks:
        entries.append(key("Equilibrium", **EQUILIBRIUM))
    if run.scenario.steps:
        entries.append(key("Change", **CHANGE))

    four_save_a_row = len(entries) in (4, 7, 8)
    legend_below(figure, entries, columns=4 if four_save_a_row else 3)
