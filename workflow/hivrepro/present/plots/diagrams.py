"""Who infects whom, drawn from the next-generation matrix, and the boxes and arrows of all diagrams."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

from hivrepro.analysis.steady.cycles import Edge, InfectionGraph, Loop
from hivrepro.errors import shorten
from hivrepro.model.model import Model, State
from hivrepro.present.plots.style import (
    INK,
    NothingToShow,
    Plot,
    columns_of,
    grid_of,
    key,
    legend_below,
    lettered,
    literal,
    new_figure,
)
from hivrepro.text import sentence

Place = tuple[float, float]


class Cycle(NamedTuple):
    """A panel: the infections to draw, under a heading that ends with `value`."""

    graph: InfectionGraph
    loop: Loop
    heading: str
    value: float


def cycles(panels: Sequence[Cycle], labels: Mapping[Edge, str]) -> Plot:
    """`labels` gives the LaTeX beside each arrow of infection. Moves between groups are dashed."""
    if not panels:
        raise NothingToShow("no such cycle of infection is left")
    figure = new_figure(3.1 if len(panels) <= 2 else 2.7)
    for index, (axes, panel) in enumerate(zip(grid_of(figure, len(panels), len(panels)), panels, strict=True)):
        draw_graph(axes, panel.graph, panel.loop, labels, moves=True)
        axes.add_patch(Rectangle((0, 0), 1, 1, transform=axes.transAxes, color="#f4f4f4", zorder=0))
        title = lettered(index, f"{panel.heading} = {panel.value:.4g}", len(panels))
        axes.set_title(title, loc="center", size=9 if len(panels) <= 2 else 8)
    has_moves = any(panel.graph.moves for panel in panels)
    moving = [key("Change of group", linestyle="--", linewidth=1)] if has_moves else []
    group_legend(figure, panels[0].graph.model, moving)
    rows = [(i, " ".join(f"{a}>{b}" for a, b in panel.loop), panel.value) for i, panel in enumerate(panels, 1)]
    return Plot(figure, columns_of(("panel", "infections", "value"), rows))


def draw_graph(
    axes: Axes, graph: InfectionGraph, edges: Loop, labels: Mapping[Edge, str] | None = None, moves: bool = False
) -> None:
    places = _layout([graph.model.state[name] for name in graph.nodes])
    used = {name for edge in edges for name in edge}
    axes.set(xlim=(-1.6, 1.6), ylim=(-1.75, 1.75), aspect="equal")
    axes.set_axis_off()
    draw_nodes(axes, graph.model, places, faint=set(places) - used)
    for a, b in edges:
        if a == b:
            x, y = places[a]
            draw_arrow(axes, (x - 0.25, y + 0.3), (x + 0.25, y + 0.3), gaps=(0, 0), bend=-1.3)
            continue
        bend = 0.16 if (b, a) in edges else 0.0
        draw_arrow(axes, places[a], places[b], bend=bend, gaps=(15, 15))
        if labels:
            (x0, y0), (x1, y1) = places[a], places[b]
            crowded = len(edges) > 2 and x0 != x1 and y0 != y1
            share, away = (0.27 if crowded else 0.5), (bend / 2 + 0.27 / math.dist(places[a], places[b]))
            if not bend and not crowded and y0 * (x1 - x0) > 0:
                away = -away
            x, y = x0 + share * (x1 - x0) + away * (y1 - y0), y0 + share * (y1 - y0) - away * (x1 - x0)
            axes.text(x, y, f"${labels[a, b]}$", ha="center", va="center", size=8)
    for a, b in graph.moves if moves else ():
        draw_arrow(axes, places[a], places[b], gaps=(15, 15), linestyle="--")


def _layout(states: Sequence[State]) -> dict[str, Place]:
    """Two sides face each other; any other set of groups stands on a circle."""
    sides = list(dict.fromkeys(state.group.side for state in states))
    if len(sides) != 2:
        turn = 2 * math.pi / max(len(states), 1)
        return {s.name: (-1.15 * math.sin(i * turn), 1.15 * math.cos(i * turn)) for i, s in enumerate(states)}
    places: dict[str, Place] = {}
    for x, side in zip((-1.1, 1.1), sides, strict=True):
        own = [state.name for state in states if state.group.side == side]
        places |= {name: (x, 1.1 - 2.2 * i / max(len(own) - 1, 1)) for i, name in enumerate(own)}
    return places


def draw_nodes(axes: Axes, model: Model, places: Mapping[str, Place], faint: set[str] | None = None) -> dict[str, Any]:
    """Gives each state's box."""
    boxes = {}
    for name, place in places.items():
        state, alpha = model.state[name], 0.3 if faint and name in faint else 1.0
        fill = (state.group.colour, 0.25 * alpha) if name in model.infected else "white"
        box = {
            "boxstyle": "round,pad=0.4",
            "facecolor": fill,
            "edgecolor": (state.group.colour, alpha),
            "linewidth": 1.6,
        }
        text, size = (f"${state.latex}$", 11) if len(name) <= 5 else (shorten(name, 24), 7)
        boxes[name] = axes.text(
            *place, text, ha="center", va="center", size=size, bbox=box, alpha=alpha, zorder=0.5
        ).get_bbox_patch()
    return boxes


def draw_arrow(
    axes: Axes,
    start: Place,
    end: Place,
    gaps: tuple[int, int],
    both: bool = False,
    bend: float = 0.0,
    **more: Any,
) -> None:
    style: dict[str, Any] = {"arrowstyle": "<|-|>" if both else "-|>", "connectionstyle": f"arc3,rad={bend}"}
    axes.add_patch(
        FancyArrowPatch(start, end, mutation_scale=10, shrinkA=gaps[0], shrinkB=gaps[1], color=INK, **style, **more)
    )


def group_legend(figure: Any, model: Model, extra: Sequence[Any] = ()) -> None:
    groups = dict.fromkeys(state.group for state in model.states)
    entries = [
        key(literal(sentence(group.label), 28), color=group.colour, marker="s", linestyle="") for group in groups
    ]
    legend_below(figure, [*entries, *extra], 3 if extra else 4)
