"""One panel of states over time: its curves, its marks and its two axes."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from hivrepro.analysis.solution import Solution
from hivrepro.model.model import Group, Model
from hivrepro.present.plots import style
from hivrepro.present.summary import unit_of

EQUILIBRIUM: dict[str, Any] = {"marker": "<", "markersize": 6, "linestyle": "", "clip_on": False}
CHANGE: dict[str, Any] = {"color": "#777777", "linewidth": 0.8, "linestyle": ":"}
BASE: dict[str, Any] = {"linestyle": "--", "linewidth": 0.9, "marker": ""}
_MARKERS = "os^Dv"
_MARKERS_ON_A_CURVE = 4
_MOST_DECADES = 12
_ZERO = 1e-280


def line_of(model: Model, group: Group) -> dict[str, Any]:
    """A group's curve. Its markers tell it from others in grey print, and where two curves coincide."""
    groups = list(dict.fromkeys(state.group for state in model.states))
    marker = _MARKERS[groups.index(group) % len(_MARKERS)]
    return {"color": group.colour, "linewidth": 1.4, "marker": marker, "markersize": 4.4, "markeredgewidth": 0}


def draw_states(axes: Axes, run: Solution, states: Sequence[str], first_year: float = 0, **line: Any) -> None:
    spacing = run.years.size // _MARKERS_ON_A_CURVE
    for index, name in enumerate(states):
        first_marker = round(spacing * (index + 1) / (len(states) + 1))
        usual: dict[str, Any] = line_of(run.model, run.model.state[name].group) | {"markevery": (first_marker, spacing)}
        axes.plot(run.years + first_year, run.path[name], **(usual | line))


def finish_panel(axes: Axes, run: Solution, settling: Sequence[str] = (), log: Collection[str] = ()) -> None:
    """Label and scale the axes to all that is drawn, mark the changes, and mark the equilibrium of `settling`."""
    for name, size in equilibrium_of(run, settling).items():
        if size > 0 or "y" not in log:
            axes.plot(run.scenario.years, size, color=run.model.state[name].group.colour, **EQUILIBRIUM)
    _time_axis(axes, run, is_log="x" in log)
    _size_axis(axes, run, is_log="y" in log)
    for time in run.scenario.steps:
        axes.axvline(time, **CHANGE)


def equilibrium_of(run: Solution, states: Sequence[str]) -> dict[str, float]:
    """If nobody is infected, `equilibrium` is where a trace of infection would lead, and the run does not go there."""
    if not states or (run.model.infected and not run.is_ever_infected):
        return {}
    sizes = run.equilibrium or {}
    return {name: sizes[name] for name in states if sizes.get(name) is not None}


def _time_axis(axes: Axes, run: Solution, is_log: bool) -> None:
    """A logarithmic axis starts at the first time after 0 that the run has."""
    years = run.scenario.years
    unit = f"{run.model.time}s"
    if is_log:
        axes.set(xscale="log", xlabel=f"Time ({unit}, log scale)", xlim=(run.years[1], years))
        style.plain_numbers(axes.xaxis)
    else:
        axes.set(xlabel=f"Time ({unit})", xlim=(0, years))
        style.count_axis(axes.xaxis, most=5 if years < 2000 else 2)


def _size_axis(axes: Axes, run: Solution, is_log: bool) -> None:
    sizes = _sizes_drawn(axes)
    positive = sizes[sizes > _ZERO]
    if not is_log or not positive.size:
        top = positive.max() if positive.size else 1.0  # With every curve at zero, there is nothing to scale by.
        axes.set(ylabel=unit_of(run), ylim=(1.06 * sizes.min(initial=0.0), 1.06 * top))
        style.count_axis(axes.yaxis)
        return

    highest = math.log10(positive.max()) + 0.15
    lowest = max(math.log10(positive.min()), highest - _MOST_DECADES)
    axes.set(yscale="log", ylabel=f"{unit_of(run)} (log scale)", ylim=(10.0 ** math.floor(lowest), 10**highest))
    axes.yaxis.set_major_locator(LogLocator(numticks=7))
    axes.yaxis.set_minor_locator(NullLocator())
    if lowest > -4:
        style.plain_numbers(axes.yaxis)


def _sizes_drawn(axes: Axes) -> np.ndarray:
    """In these axes and those that share their scale."""
    sizes = [0.0]
    for sibling in axes.get_shared_y_axes().get_siblings(axes):
        for line in sibling.lines:
            if line.get_transform() is sibling.transData:
                sizes += np.atleast_1d(line.get_ydata()).tolist()
    return np.array([size for size in sizes if math.isfinite(size)])
