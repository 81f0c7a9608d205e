"""Flow diagrams and infection cycles, drawn from a model's flows and its next-generation matrix."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

from hivrepro.analysis.cycles import Edge, InfectionGraph, Loop
from hivrepro.model.model import Model, State
from hivrepro.model.scenario import Scenario
from hivrepro.present.plots.style import INK, Plot, columns_of, key, legend_below, new_figure
from hivrepro.text import sentence

Place = tuple[float, float]


class Cycle(NamedTuple):
    """A panel: the infections to draw, under a heading that ends with `value`."""

    graph: InfectionGraph
    loop: Loop
    heading: str
    value: float


def flow_diagram(scenario: Scenario) -> Plot:
    """Stages from left to right, groups from top to bottom, and beside them who infects whom."""
    model, graph = scenario.model, InfectionGraph(scenario)
    stages = list(dict.fromkeys(state.stage for state in model.states))
    groups = list(dict.fromkeys(state.group for state in model.states))
    sides = list(dict.fromkeys(group.side for group in groups))
    rows = {group: -groups.index(group) - 0.35 * sides.index(group.side) for group in groups}
    places: dict[str, Place] = {state.name: (stages.index(state.stage), rows[state.group]) for state in model.states}
    figure = new_figure(1.15 * len(groups) + 0.9)
    flows, paths = figure.subplots(1, 2, width_ratios=[3.3, 1])
    flows.set(xlim=(-0.65, len(stages) - 0.35), ylim=(min(rows.values()) - 0.65, 0.65))
    flows.set_title("(a) Flows, in persons per year")
    flows.set_axis_off()
    _nodes(flows, model, places)
    for flow in model.equations.flows:
        start, end = _ends(model, places, flow.source, flow.target)
        _arrow(flows, start, end, both=flow.signed, gaps=(17 * bool(flow.source), 17 * bool(flow.target)))
        _label(flows, start, end, model.equations.latex(flow.rate), outside=not (flow.source and flow.target))
    _graph(paths, graph, tuple(graph.infections))
    paths.set_title("(b) Who infects whom")
    paths.set_anchor("N")
    _group_legend(figure, model)
    arrows = [(f.name, f.source or "outside", f.target or "outside", str(f.rate)) for f in model.equations.flows]
    arrows += [(f"{a} infects {b}", a, b, "") for a, b in graph.infections]
    return Plot(figure, columns_of(("arrow", "from", "to", "rate"), arrows))


def cycles(panels: Sequence[Cycle], labels: Mapping[Edge, str]) -> Plot:
    """`labels` gives the LaTeX beside each arrow of infection. Moves between groups are dashed."""
    figure = new_figure(3.1 if len(panels) <= 2 else 2.6)
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False).flat, panels, strict=True):
        _graph(axes, panel.graph, panel.loop, labels, moves=True)
        axes.add_patch(Rectangle((0, 0), 1, 1, transform=axes.transAxes, color="#f4f4f4", zorder=0))
        axes.set_title(f"{panel.heading} = {panel.value:.4g}", loc="center")
    moving = [key("Change of group", linestyle="--", linewidth=1)] * any(panel.graph.moves for panel in panels)
    _group_legend(figure, panels[0].graph.model, moving)
    rows = [(i, " ".join(f"{a}>{b}" for a, b in panel.loop), panel.value) for i, panel in enumerate(panels, 1)]
    return Plot(figure, columns_of(("panel", "infections", "value"), rows))


def _ends(model: Model, places: Mapping[str, Place], source: str | None, target: str | None) -> tuple[Place, Place]:
    if source and target:
        return places[source], places[target]
    x, y = places[source or target or ""]
    if target:
        return (x - 0.6, y), (x, y)
    if x == max(place[0] for place in places.values()):
        return (x, y), (x + 0.6, y)
    # Removal leaves downwards, unless a change of group takes that way.
    joined = (
        f.source if f.target == source else f.target for f in model.equations.flows if source in (f.source, f.target)
    )
    blocked = any(places[other][1] < y for other in joined if other)
    return (x, y), (x, y + (0.52 if blocked else -0.52))


def _label(axes: Axes, start: Place, end: Place, latex: str, outside: bool) -> None:
    (x0, y0), (x1, y1) = start, end
    share = (0.35 if x0 < 0 else 0.68) if outside else 0.5
    middle = (x0 + share * (x1 - x0), y0 + share * (y1 - y0))
    offset, across, up = ((0, 3), "center", "bottom") if y0 == y1 else ((5, 0), "left", "center")
    axes.annotate(f"${latex}$", middle, offset, textcoords="offset points", ha=across, va=up, size=8)


def _graph(
    axes: Axes, graph: InfectionGraph, edges: Loop, labels: Mapping[Edge, str] | None = None, moves: bool = False
) -> None:
    places = _layout([graph.model.state[name] for name in graph.nodes])
    used = {name for edge in edges for name in edge}
    axes.set(xlim=(-1.6, 1.6), ylim=(-1.75, 1.75), aspect="equal")
    axes.set_axis_off()
    _nodes(axes, graph.model, places, faint=set(places) - used)
    for a, b in edges:
        bend = 0.16 if (b, a) in edges else 0.0
        _arrow(axes, places[a], places[b], bend=bend, gaps=(15, 15))
        if labels:
            (x0, y0), (x1, y1) = places[a], places[b]
            crowded = len(edges) > 2 and x0 != x1 and y0 != y1
            share, away = (0.27 if crowded else 0.5), (bend / 2 + 0.27 / math.dist(places[a], places[b]))
            if not bend and not crowded and y0 * (x1 - x0) > 0:
                away = -away
            x, y = x0 + share * (x1 - x0) + away * (y1 - y0), y0 + share * (y1 - y0) - away * (x1 - x0)
            axes.text(x, y, f"${labels[a, b]}$", ha="center", va="center", size=8)
    for a, b in graph.moves if moves else ():
        _arrow(axes, places[a], places[b], gaps=(15, 15), linestyle="--")


def _layout(states: Sequence[State]) -> dict[str, Place]:
    """Two sides face each other; any other set of groups stands on a circle."""
    sides = list(dict.fromkeys(state.group.side for state in states))
    if len(sides) != 2:
        turn = 2 * math.pi / len(states)
        return {s.name: (-1.15 * math.sin(i * turn), 1.15 * math.cos(i * turn)) for i, s in enumerate(states)}
    places: dict[str, Place] = {}
    for x, side in zip((-1.1, 1.1), sides, strict=True):
        own = [state.name for state in states if state.group.side == side]
        places |= {name: (x, 1.1 - 2.2 * i / max(len(own) - 1, 1)) for i, name in enumerate(own)}
    return places


def _nodes(axes: Axes, model: Model, places: Mapping[str, Place], faint: set[str] | None = None) -> None:
    for name, place in places.items():
        state, alpha = model.state[name], 0.3 if faint and name in faint else 1.0
        fill = (state.group.colour, 0.25 * alpha) if name in model.infected else "white"
        box = {
            "boxstyle": "round,pad=0.4",
            "facecolor": fill,
            "edgecolor": (state.group.colour, alpha),
            "linewidth": 1.6,
        }
        axes.text(*place, f"${state.latex}$", ha="center", va="center", size=11, bbox=box, alpha=alpha)


def _arrow(
    axes: Axes,
    start: Place,
    end: Place,
    gaps: tuple[int, int],
    both: bool = False,
    bend: float = 0.0,
    linestyle: str = "-",
) -> None:
    style: dict[str, Any] = {"arrowstyle": "<|-|>" if both else "-|>", "connectionstyle": f"arc3,rad={bend}"}
    axes.add_patch(
        FancyArrowPatch(
            start, end, mutation_scale=10, shrinkA=gaps[0], shrinkB=gaps[1], color=INK, linestyle=linestyle, **style
        )
    )


def _group_legend(figure: Any, model: Model, extra: Sequence[Any] = ()) -> None:
    groups = dict.fromkeys(state.group for state in model.states)
    entries = [key(sentence(group.label), color=group.colour, marker="s", linestyle="") for group in groups]
    legend_below(figure, [*entries, *extra], 3 if extra else 4)
