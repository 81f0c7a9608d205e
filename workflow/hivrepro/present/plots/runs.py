"""Simulations over time. Groups of different size get panels of their own, each with a linear axis."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hivrepro.analysis.solution import Solution
from hivrepro.inputs.formats.series import Point
from hivrepro.model.model import Model, State
from hivrepro.present.plots.style import (
    DASHES,
    INK,
    Plot,
    count_axis,
    key,
    legend_below,
    literal,
    new_figure,
    plain_numbers,
    typeset,
    upright,
)
from hivrepro.text import sentence, unused

_EQUILIBRIUM: dict[str, Any] = {"marker": "<", "markersize": 6, "linestyle": "", "clip_on": False}
_CHANGE: dict[str, Any] = {"color": "#777777", "linewidth": 0.8, "linestyle": ":"}
_BASE: dict[str, Any] = {"linestyle": "--", "linewidth": 1.1}
_EARLY = 20
"""A run this many times longer than the time to its first change gets a logarithmic time axis."""
_MOST_NAMED = 12
_MOST_PANELS = 12


def over_time(run: Solution, base: Solution | None = None, states: Sequence[str] = ()) -> Plot:
    """One run, and dashed behind it the run it is compared with."""
    shown = list(states or run.model.state)
    figure, panels = _panel_grid(run.model, shown, _lines(title := typeset(run.scenario.title, 60)) - 1)
    for axes, own in panels:
        if base:
            _draw(axes, base, [name for name in own if name in base.model.state], run.model, **_BASE)
        _draw(axes, run, own)
        _finish(axes, run, own)
    extra = [key("Scenario"), key(literal(f"Base: {base.scenario.name}", 28), **_BASE)] if base else []
    _legend(figure, run, shown, extra)
    r0 = "" if run.r0 is None else f":  R₀ = {run.r0:.3f}"
    figure.suptitle(title + r0, fontsize=10)
    return Plot(figure, _data([run, base] if base else [run], shown))


def infections(run: Solution, base: Solution | None = None) -> Plot:
    figure, time = new_figure(2.7), run.model.time
    panels = {
        "incidence": f"Incidence\n(persons per {time})",
        "cumulative": "New infections\nso far",
        "prevalence": "Prevalence\n(%)",
    }
    for axes, (name, title) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        for each, style in ((base, _BASE), (run, {})):
            if each:
                axes.plot(each.years, each.infections[name] * (100 if name == "prevalence" else 1), color=INK, **style)
        _finish(axes, run, [])
        axes.set(title=title, ylabel="")
        if np.isnan(run.infections[name]).all():
            axes.text(0.5, 0.6, "The model\nhas none", ha="center", transform=axes.transAxes)
    legend_below(figure, [key("Scenario"), *([key("Base", **_BASE)] if base else [])])
    return Plot(figure, {"year": run.years.tolist(), **{name: run.infections[name].tolist() for name in panels}})


def beside_calibrated(printed: Solution, calibrated: Solution) -> Plot:
    panels = _panels(printed.model, list(printed.model.state))
    figure = new_figure(1.55 * len(panels) + 1.3)
    grid = figure.subplots(len(panels), 2, sharex=True, sharey="row", squeeze=False)
    headings = ("From the printed parameters\n", calibrated.scenario.title.replace(": ", ", not a reproduction\n"))
    for row, (title, states) in zip(grid, panels.items(), strict=True):
        for axes, run in zip(row, (printed, calibrated), strict=True):
            _draw(axes, run, states)
        for axes, run in zip(row, (printed, calibrated), strict=True):
            axes.set_title(f"{literal(title, 36)} {_symbols(run.model, states)}")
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
    _draw(axes, run, states, first_year=first_year)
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
    drawn = states[:_MOST_PANELS]
    titles, labels = (
        [_named(runs[0].model.state[name], 20) for name in drawn],
        [typeset(r.scenario.title, 44) for r in runs],
    )
    figure = new_figure(
        (1.9 + 0.15 * max(map(_lines, titles))) * (rows := -(-len(drawn) // 3)) + 0.17 * sum(map(_lines, labels))
    )
    grid = figure.subplots(rows, min(3, len(drawn)), squeeze=False).flatten()
    longest = max(runs, key=lambda run: run.scenario.years)
    for axes, name, title in zip(grid, drawn, titles, strict=False):
        for i, run in enumerate(runs):
            _draw(axes, run, [name], linestyle=DASHES[i % len(DASHES)], linewidth=1.3 + 0.8 * (i // len(DASHES)))
        axes.set_title(title, size=8)
        _finish(axes, longest, [])
    for axes in grid[len(drawn) :]:
        axes.set_axis_off()
    entries = [
        key(label, linestyle=DASHES[i % len(DASHES)], linewidth=1.3 + 0.8 * (i // len(DASHES)))
        for i, label in enumerate(labels)
    ]
    legend_below(figure, entries)
    return Plot(figure, _data(runs, states))


def phase_portrait(runs: Sequence[Solution], states: Sequence[str]) -> Plot:
    figure = new_figure(4.0, 5.0)
    axes = figure.subplots()
    across, up = (runs[0].model.state[name] for name in states)
    colour = up.group.colour
    for number, run in enumerate(runs, 1):
        x, y = np.nan_to_num(run.path[across.name]), np.nan_to_num(run.path[up.name])
        axes.plot(x, y, color=colour, linewidth=1.2)
        axes.plot(x[0], y[0], "o", color=colour, markerfacecolor="white", clip_on=False)
        axes.annotate(str(number), (x[0], y[0]), (5, 3), textcoords="offset points", size=8)
        travelled = np.cumsum(np.hypot(np.diff(x) / (np.ptp(x) or 1), np.diff(y) / (np.ptp(y) or 1)))
        i = int(np.searchsorted(travelled, 0.3 * travelled[-1]))
        arrow = {"arrowstyle": "-|>", "color": colour, "mutation_scale": 14}
        axes.annotate("", (x[i + 1], y[i + 1]), (x[i], y[i]), arrowprops=arrow)
    marks = [key("Start", marker="o", linestyle="", color=colour, markerfacecolor="white")]
    if None not in (end := [(runs[0].equilibrium or {}).get(name) for name in states]):
        axes.plot(*end, "*", color=INK, markersize=11, clip_on=False)  # type: ignore[arg-type]
        marks.append(key(f"Equilibrium ({end[0]:.5g}, {end[1]:.5g})", marker="*", linestyle="", markersize=11))
    axes.set(
        xlabel=f"{_named(across, 44)} (persons)", ylabel=f"{_named(up, 34)} (persons)", xlim=(0, None), ylim=(0, None)
    )
    count_axis(axes.xaxis)
    count_axis(axes.yaxis)
    legend_below(figure, marks)
    return Plot(figure, _data(runs, states))


def _lines(text: str) -> int:
    return text.count("\n") + 1


def _named(state: State, width: int) -> str:
    symbol = upright(state.latex) if len(state.name) <= 12 else ""
    return ", ".join(
        filter(None, (literal(state.label, width) if state.label != state.name or not symbol else "", symbol))
    )


def _panels(model: Model, states: Sequence[str]) -> dict[str, list[str]]:
    panels: dict[str, list[str]] = {}
    for name in states:
        panels.setdefault(model.state[name].panel, []).append(name)
    return panels


def _symbols(model: Model, states: Sequence[str]) -> str:
    """Empty where they would not fit."""
    return f"({', '.join(upright(model.state[name].latex) for name in states)})" * (len("__".join(states)) <= 18)


def _panel_grid(model: Model, states: Sequence[str], title_lines: int) -> tuple[Figure, list[tuple[Axes, list[str]]]]:
    panels = _panels(model, states)
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows, named = -(-len(panels) // columns), sum(_lines(entry.get_label()) for entry in _group_keys(model, states))
    figure = new_figure(1.9 * rows + 1.2 + 0.12 * max(named - 4, 0) + 0.2 * title_lines)
    grid = figure.subplots(rows, columns, squeeze=False).flatten()
    for axes, (title, own) in zip(grid, panels.items(), strict=False):
        axes.set_title(("\n" if columns > 2 else " ").join([literal(title, 62 // columns), _symbols(model, own)]))
    for spare in grid[len(panels) :]:
        spare.set_axis_off()
    return figure, list(zip(grid, panels.values(), strict=False))


def _draw(
    axes: Axes, run: Solution, states: Sequence[str], colours: Model | None = None, first_year: float = 0, **style: Any
) -> None:
    for i, name in enumerate(states):
        width = 2.3 if i == 0 and len(states) == 2 else 1.4  # The first of two stays visible where they coincide.
        line = {"color": (colours or run.model).state[name].group.colour, "linewidth": width, **style}
        axes.plot(run.years + first_year, run.path[name], **line)


def _finish(axes: Axes, run: Solution, settling: Sequence[str]) -> None:
    """Label the axes, mark the changes, and mark the equilibrium of the states in `settling`."""
    years, changes, unit = run.scenario.years, list(run.scenario.steps), f"{run.model.time}s"
    for name in settling:
        if (size := (run.equilibrium or {}).get(name)) is not None:
            axes.plot(years, size, color=run.model.state[name].group.colour, **_EQUILIBRIUM)
    for at in changes:
        axes.axvline(at, **_CHANGE)
    axes.set(xlabel=f"Time ({unit})", ylabel="Persons", xlim=(0, years))
    plain_numbers(axes.xaxis)
    if changes and years > _EARLY * changes[0] > years / 1e3:
        axes.set_xscale("symlog", linthresh=changes[0], linscale=0.6)
        axes.set_xlabel(f"Time ({unit};\nlogarithmic after {changes[0]:.3g})")
        axes.set_xticks(
            [0, *(at for power in range(5) if (at := changes[0] * 10**power) <= years)][:: 1 + (years > 1e4)]
        )
        plain_numbers(axes.xaxis)
    else:
        count_axis(axes.xaxis, 5 if years < 2000 else 2)
    limits = [other.dataLim for other in axes.get_shared_y_axes().get_siblings(axes)]
    ends = [0.0, *(end for box in limits for end in box.intervaly if np.isfinite(end))]
    top, bottom = max(ends), min(ends)
    axes.set_ylim(1.06 * bottom, 1.06 * top if top > 1e-280 else 1)
    count_axis(axes.yaxis)


def _group_keys(model: Model, states: Sequence[str]) -> list[Any]:
    """None where there are more groups than colours."""
    groups = dict.fromkeys(model.state[name].group for name in states)
    return [
        key(literal(sentence(g.label) if g.label not in model.state else g.label, 28), color=g.colour) for g in groups
    ] * (len(groups) <= _MOST_NAMED)


def _legend(figure: Figure, run: Solution, states: Sequence[str], extra: Sequence[Any] = ()) -> None:
    entries = [*_group_keys(run.model, states), *extra]
    entries += [key("Equilibrium", **_EQUILIBRIUM)] * bool(run.equilibrium)
    entries += [key("Change of parameters", **_CHANGE)] * bool(run.scenario.steps)
    legend_below(figure, entries, 4 if len(entries) in (4, 7, 8) else 3)


def _data(runs: Sequence[Solution], states: Sequence[str]) -> dict[str, list[Any]]:
    names = {unused("run", states): [run.scenario.name for run in runs for _ in run.years]} if len(runs) > 1 else {}
    sizes = {name: np.concatenate([run.path.get(name, run.years * np.nan) for run in runs]).tolist() for name in states}
    return {**names, unused("year", states): np.concatenate([run.years for run in runs]).tolist(), **sizes}
