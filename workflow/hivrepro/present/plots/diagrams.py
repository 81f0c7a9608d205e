"""Who infects whom, drawn from the next-generation matrix, and the boxes and arrows of all diagrams."""

import math
from collections.abc import Container, Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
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
    """One panel for each cycle. `labels` gives the LaTeX beside each arrow of infection."""
    if not panels:
        raise NothingToShow("no such cycle of infection is left")
    is_roomy = len(panels) <= 2
    figure = new_figure(3.1 if is_roomy else 2.7)
    grid = grid_of(figure, len(panels), columns=len(panels))

    rows = []
    for index, panel in enumerate(panels):
        axes = grid[index]
        draw_graph(axes, panel.graph, panel.loop, labels, moves=True)
        background = Rectangle((0, 0), 1, 1, transform=axes.transAxes, color="#f4f4f4", zorder=0)
        axes.add_patch(background)
        title = lettered(index, f"{panel.heading} = {panel.value:.4g}", len(panels))
        axes.set_title(title, loc="center", size=9 if is_roomy else 8)

        infections = " ".join(f"{source}>{target}" for source, target in panel.loop)
        rows.append((index + 1, infections, panel.value))

    extra_keys = []
    if any(panel.graph.moves for panel in panels):
        extra_keys.append(key("Change of group", linestyle="--", linewidth=1))
    group_legend(figure, panels[0].graph.model, extra_keys)
    return Plot(figure, columns_of(("panel", "infections", "value"), rows))


def draw_graph(
    axes: Axes, graph: InfectionGraph, edges: Loop, labels: Mapping[Edge, str] | None = None, moves: bool = False
) -> None:
    """Draw these infections, with the other states faint. With `moves`, changes of group are drawn too, dashed."""
    places = _layout([graph.model.state[name] for name in graph.nodes])
    axes.set(xlim=(-1.6, 1.6), ylim=(-1.75, 1.75), aspect="equal")
    axes.set_axis_off()
    draw_nodes(axes, graph.model, places, faint=set(places).difference(*edges))

    for source, target in edges:
        start = places[source]
        end = places[target]
        if source == target:
            _draw_loop(axes, start)
            continue
        is_mutual = (target, source) in edges
        bend = 0.16 if is_mutual else 0.0
        draw_arrow(axes, start, end, bend=bend, gaps=(15, 15))
        if labels:
            x, y = _place_of_label(start, end, bend, has_many_edges=len(edges) > 2)
            axes.text(x, y, f"${labels[source, target]}$", ha="center", va="center", size=8)

    if moves:
        for source, target in graph.moves:
            draw_arrow(axes, places[source], places[target], gaps=(15, 15), linestyle="--")


def draw_paths(axes: Axes, graph: InfectionGraph, paths: Mapping[Edge, str]) -> None:
    """A two-headed arrow for each path, with its label along it. Only two sides that face each other leave room."""
    places = {name: (x, 1.9 * y) for name, (x, y) in _layout([graph.model.state[name] for name in graph.nodes]).items()}
    axes.set(xlim=(-1.5, 1.5), ylim=(-2.6, 2.6), aspect="equal")
    axes.set_axis_off()
    draw_nodes(axes, graph.model, places)
    for ends, label in paths.items():
        (x0, y0), (x1, y1) = sorted(places[name] for name in ends)
        draw_arrow(axes, (x0, y0), (x1, y1), gaps=(15, 15), both=True)
        along = 0.5 if y0 == y1 else 0.26  # Diagonals cross in the middle.
        angle = math.degrees(math.atan2(y1 - y0, x1 - x0))
        place = (x0 + along * (x1 - x0), y0 + along * (y1 - y0))
        aside = (-4 * math.sin(math.radians(angle)), 4 * math.cos(math.radians(angle)))
        turned: dict[str, Any] = {"rotation": angle, "rotation_mode": "anchor", "ha": "center", "va": "bottom"}
        axes.annotate(f"${label}$", place, aside, textcoords="offset points", size=9, **turned)


def _draw_loop(axes: Axes, place: Place) -> None:
    x, y = place
    draw_arrow(axes, (x - 0.25, y + 0.3), (x + 0.25, y + 0.3), gaps=(0, 0), bend=-1.3)


def _place_of_label(start: Place, end: Place, bend: float, has_many_edges: bool) -> Place:
    """Beside the middle of the arrow; or beside its first part, where diagonals may cross in the middle."""
    x, y = start
    across = end[0] - x
    up = end[1] - y
    may_be_crossed = has_many_edges and across != 0 and up != 0

    # Both as shares of the arrow's length: along it, and to its right.
    along = 0.27 if may_be_crossed else 0.5
    aside = bend / 2 + 0.27 / math.dist(start, end)
    right_is_inside = y * across > 0
    if right_is_inside and not bend and not may_be_crossed:
        aside = -aside
    return x + along * across + aside * up, y + along * up - aside * across


def _layout(states: Sequence[State]) -> dict[str, Place]:
    """Two sides face each other; any other set of groups stands on a circle."""
    sides = list(dict.fromkeys(state.group.side for state in states))
    places: dict[str, Place] = {}
    if len(sides) == 2:
        for x, side in zip((-1.1, 1.1), sides, strict=True):
            names = [state.name for state in states if state.group.side == side]
            gaps = max(len(names) - 1, 1)
            for row, name in enumerate(names):
                places[name] = (x, 1.1 - 2.2 * row / gaps)
    else:
        for position, state in enumerate(states):
            angle = position * (2 * math.pi / len(states))
            places[state.name] = (-1.15 * math.sin(angle), 1.15 * math.cos(angle))
    return places


def draw_nodes(axes: Axes, model: Model, places: Mapping[str, Place], faint: Container[str] = ()) -> dict[str, Any]:
    """Draw each state in a box, filled if it is infected. Gives the boxes."""
    boxes = {}
    for name, (x, y) in places.items():
        state = model.state[name]
        colour = state.group.colour
        alpha = 0.3 if name in faint else 1.0
        fill = (colour, 0.25 * alpha) if state.infected else "white"
        box = {"boxstyle": "round,pad=0.4", "facecolor": fill, "edgecolor": (colour, alpha), "linewidth": 1.6}

        is_symbol = len(name) <= 5
        text = f"${state.latex}$" if is_symbol else shorten(name, 24)
        size = 11 if is_symbol else 7
        label = axes.text(x, y, text, ha="center", va="center", size=size, bbox=box, alpha=alpha, zorder=0.5)
        boxes[name] = label.get_bbox_patch()
    return boxes


def draw_arrow(
    axes: Axes, start: Place, end: Place, gaps: tuple[int, int], both: bool = False, bend: float = 0.0, **more: Any
) -> None:
    """`gaps` are left free at the two ends, in points. With `both`, it has a head at each end."""
    gap_at_start, gap_at_end = gaps
    arrow = FancyArrowPatch(
        start,
        end,
        arrowstyle="<|-|>" if both else "-|>",
        connectionstyle=f"arc3,rad={bend}",
        mutation_scale=10,
        shrinkA=gap_at_start,
        shrinkB=gap_at_end,
        color=INK,
        **more,
    )
    axes.add_patch(arrow)


def group_legend(figure: Figure, model: Model, extra: Sequence[Any] = ()) -> None:
    entries = []
    for group in dict.fromkeys(state.group for state in model.states):
        label = literal(sentence(group.label), 28)
        entries.append(key(label, color=group.colour, marker="s", linestyle=""))
    legend_below(figure, [*entries, *extra], columns=3 if extra else 4)
