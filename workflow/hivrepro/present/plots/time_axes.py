"""One panel of states over time: its curves, its marks and its two axes."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hivrepro.analysis.solution import Solution
from hivrepro.model.model import Model
from hivrepro.present.plots import style
from hivrepro.present.summary import unit_of

EQUILIBRIUM: dict[str, Any] = {"marker": "<", "markersize": 6, "linestyle": "", "clip_on": False}
CHANGE: dict[str, Any] = {"color": "#777777", "linewidth": 0.8, "linestyle": ":"}
BASE: dict[str, Any] = {"linestyle": "--", "linewidth": 1.0}
_ZERO = 1e-280


def draw_states(
    axes: Axes, run: Solution, states: Sequence[str], colours: Model | None = None, first_year: float = 0, **line: Any
) -> None:
    """Draw a curve for each state, in its group's colour in the model `colours`; by default the run's own."""
    model = colours or run.model
    for index, name in enumerate(states):
        is_first_of_two = index == 0 and len(states) == 2
        width = 2.3 if is_first_of_two else 1.4  # So that it stays visible where the two coincide.
        usual: dict[str, Any] = {"color": model.state[name].group.colour, "linewidth": width}
        axes.plot(run.years + first_year, run.path[name], **(usual | line))


def finish_panel(axes: Axes, run: Solution, settling: Sequence[str] = (), log: Collection[str] = ()) -> None:
    """Label and scale the axes, mark the changes, and mark the equilibrium of the states in `settling`."""
    for name in settling:
        size = (run.equilibrium or {}).get(name)
        if size is not None and heads_for_equilibrium(run):
            colour = run.model.state[name].group.colour
            axes.plot(run.scenario.years, size, color=colour, **EQUILIBRIUM)
    for time in run.scenario.steps:
        axes.axvline(time, **CHANGE)
    _time_axis(axes, run, is_log="x" in log)
    _size_axis(axes, run, is_log="y" in log)


def heads_for_equilibrium(run: Solution) -> bool:
    """If nobody is infected, `equilibrium` is where a trace of infection would lead, and the run does not go there."""
    return run.is_ever_infected or not run.model.infected


def _time_axis(axes: Axes, run: Solution, is_log: bool) -> None:
    """A logarithmic axis is linear at first, so that it can start at 0, and until well after the first change."""
    years = run.scenario.years
    unit = f"{run.model.time}s"
    axes.set(xlabel=f"Time ({unit})", xlim=(0, years))
    if not is_log:
        style.count_axis(axes.xaxis, most=5 if years < 2000 else 2)
        return

    linear_until = years / 100
    if run.scenario.steps:
        linear_until = min(10 * next(iter(run.scenario.steps)), years)
    axes.set_xscale("symlog", linthresh=linear_until, linscale=2)
    axes.set_xlabel(f"Time ({unit};\nlogarithmic after {linear_until:,.6g})")
    decades = [linear_until * 10**power for power in range(5)]
    ticks = [0, linear_until / 2, *(tick for tick in decades if tick <= years)]
    if years > 1e4:  # Such long labels would overlap.
        ticks = ticks[::2]
    axes.set_xticks(ticks)
    style.plain_numbers(axes.xaxis)


def _size_axis(axes: Axes, run: Solution, is_log: bool) -> None:
    """A logarithmic axis is linear below one person, so that it can start at 0."""
    bottom, top = _range_of_sizes(axes)
    if not is_log:
        axes.set(ylabel=unit_of(run), ylim=(1.06 * bottom, 1.06 * top))
        style.count_axis(axes.yaxis)
        return

    linear_below = 1e-6 if run.in_shares else 1.0
    axes.set_yscale("symlog", linthresh=linear_below, linscale=0.5)
    axes.set(ylabel=f"{unit_of(run)} (log scale)", ylim=(bottom, 2 * top))
    hundredfolds = [linear_below * 100.0**power for power in range(8)]
    axes.set_yticks([0, *(tick for tick in hundredfolds if tick <= 2 * top)])
    style.plain_numbers(axes.yaxis)


def _range_of_sizes(axes: Axes) -> tuple[float, float]:
    """From zero or below to the largest size, in these axes and those that share their scale."""
    ends = [0.0]
    for sibling in axes.get_shared_y_axes().get_siblings(axes):
        ends += [end for end in sibling.dataLim.intervaly if np.isfinite(end)]
    if max(ends) <= _ZERO:  # Nothing to scale by: every curve is at zero.
        return min(ends), 1
    return min(ends), max(ends)
