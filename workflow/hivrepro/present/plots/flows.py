"""A model's flow diagram. A small, regular model is drawn as a grid, and any other in layers."""

import math
from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hivrepro.analysis.steady.cycles import Edge, InfectionGraph
from hivrepro.model.model import Flow, Model
from hivrepro.model.printing import as_latex, as_text, ordered
from hivrepro.model.scenario import Scenario
from hivrepro.present.plots.diagrams import Place, draw_arrow, draw_graph, draw_nodes, draw_paths, group_legend
from hivrepro.present.plots.layered import LayeredDiagram
from hivrepro.present.plots.style import WIDTH, Plot, columns_of, lettered, new_figure

_LONGEST_RATE = 48
_MOST_INFECTIOUS = 6
_WIDTH_OF_GRAPH = 2.2
_GAP_BETWEEN_SIDES = 0.35
_GAP_AT_A_STATE = 17
"""In points."""


def flow_diagram(scenario: Scenario, paths: Mapping[Edge, str] | None = None) -> Plot:
    """The flows, and beside them who infects whom, if few enough states do.

    `paths` gives the LaTeX for each pair of states that infect each other.
    """
    model = scenario.model
    graph = InfectionGraph(scenario)
    has_graph = 0 < len(graph.nodes) <= _MOST_INFECTIOUS
    title = f"Flows per {model.time}"

    places = _grid(model)
    if places:
        groups = {state.group for state in model.states}
        figure, panels = _new_panels(WIDTH - _WIDTH_OF_GRAPH, 1.15 * len(groups) + 0.9, has_graph)
        _as_grid(panels[0], model, places)
        group_legend(figure, model)
    else:
        layered = LayeredDiagram(model)
        margin = 0.3 + 0.1 * layered.width
        figure, panels = _new_panels(layered.width, layered.height + 0.5, has_graph, margin)
        layered.draw(panels[0])
        title += "; new infections are bold"
    panels[0].set_title(lettered(0, title, len(panels)))

    if has_graph:
        if paths:
            draw_paths(panels[1], graph, paths)
        else:
            draw_graph(panels[1], graph, tuple(graph.infections))
        panels[1].set_title(lettered(1, "Who infects whom"), loc="center")
        panels[1].set_anchor("N")
    return Plot(figure, columns_of(("arrow", "from", "to", "rate"), _arrows(model, graph)))


def _arrows(model: Model, graph: InfectionGraph) -> list[tuple[str, str, str, str]]:
    arrows = []
    for flow in model.flows:
        rate = as_text(ordered(flow.rate))
        arrows.append((flow.name, flow.source or "outside", flow.target or "outside", rate))
    for source, target in graph.infections:
        arrows.append((f"{source} infects {target}", source, target, ""))
    return arrows


def _new_panels(width: float, height: float, has_graph: bool, margin: float = 0.0) -> tuple[Figure, list[Axes]]:
    """`width` is that of the flows alone."""
    widths = [width, _WIDTH_OF_GRAPH] if has_graph else [width]
    figure = new_figure(height, sum(widths) + margin)
    (panels,) = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)
    panels[0].set_axis_off()
    return figure, list(panels)


def _grid(model: Model) -> dict[str, Place]:
    """Groups from top to bottom and their states from left to right; empty if some flow would not find room."""
    groups = list(dict.fromkeys(state.group for state in model.states))
    cells = {}
    row_lengths = set()
    for row, group in enumerate(groups):
        names = [state.name for state in model.states if state.group == group]
        row_lengths.add(len(names))
        for column, name in enumerate(names):
            cells[name] = (column, row)

    is_regular = row_lengths in ({2}, {3})
    all_fit = all(_fits(flow, cells) for flow in model.flows)
    if not is_regular or not all_fit or _has_parallel_flows(model):
        return {}

    sides = list(dict.fromkeys(group.side for group in groups))
    places = {}
    for name, (column, row) in cells.items():
        side = sides.index(model.state[name].group.side)
        places[name] = (float(column), -row - _GAP_BETWEEN_SIDES * side)
    return places


def _has_parallel_flows(model: Model) -> bool:
    """Whether two arrows would lie on top of each other."""
    routes: set[object] = set()
    for flow in model.flows:
        if flow.source and flow.target:
            routes.add(frozenset(flow.changes))  # In either direction.
        else:
            routes.add((flow.source, flow.target))
    return len(routes) < len(model.flows)


def _fits(flow: Flow, cells: Mapping[str, Place]) -> bool:
    """A flow joins neighbours, enters the first column, or leaves."""
    if len(as_text(flow.rate)) > _LONGEST_RATE:
        return False
    if flow.source and flow.target:
        return len(flow.changes) == 2 and math.dist(cells[flow.source], cells[flow.target]) == 1
    if flow.target and cells[flow.target][0] != 0:
        return False
    return len(flow.changes) == 1


def _as_grid(axes: Axes, model: Model, places: Mapping[str, Place]) -> None:
    rightmost = max(x for x, _ in places.values())
    lowest = min(y for _, y in places.values())
    axes.set(xlim=(-0.65, rightmost + 0.65), ylim=(lowest - 0.65, 0.65))
    draw_nodes(axes, model, places)
    for flow in model.flows:
        start, end = _ends(model, places, flow.source, flow.target)
        gap_at_start = _GAP_AT_A_STATE if flow.source else 0
        gap_at_end = _GAP_AT_A_STATE if flow.target else 0
        draw_arrow(axes, start, end, both=flow.signed, gaps=(gap_at_start, gap_at_end))
        _write_rate(axes, model, flow, start, end)


def _write_rate(axes: Axes, model: Model, flow: Flow, start: Place, end: Place) -> None:
    """Above a level arrow and beside an upright one, clear of the state's box."""
    x0, y0 = start
    x1, y1 = end
    if flow.source and flow.target:
        along = 0.5
    elif x0 < 0:
        along = 0.35
    else:
        along = 0.68
    place = (x0 + along * (x1 - x0), y0 + along * (y1 - y0))
    rate = f"${as_latex(flow.rate, model.symbols, inline=True)}$"
    if y0 == y1:
        axes.annotate(rate, place, (0, 3), textcoords="offset points", ha="center", va="bottom", size=8)
    else:
        axes.annotate(rate, place, (5, 0), textcoords="offset points", ha="left", va="center", size=8)


def _ends(model: Model, places: Mapping[str, Place], source: str | None, target: str | None) -> tuple[Place, Place]:
    """Entry comes from the left. Removal leaves the last column to the right, and any other up or down."""
    if source and target:
        return places[source], places[target]
    if target:
        x, y = places[target]
        return (x - 0.6, y), (x, y)

    assert source
    x, y = places[source]
    rightmost = max(across for across, _ in places.values())
    if x == rightmost:
        return (x, y), (x + 0.6, y)
    if _has_flow_below(model, places, source):
        return (x, y), (x, y + 0.52)
    return (x, y), (x, y - 0.52)


def _has_flow_below(model: Model, places: Mapping[str, Place], state: str) -> bool:
    """Whether a change of group joins this state to one in a lower row."""
    _, height = places[state]
    for flow in model.flows:
        ends = [name for name in (flow.source, flow.target) if name]
        if state in ends and any(places[name][1] < height for name in ends):
            return True
    return False
