"""A model's flow diagram. A small, regular model is drawn as a grid, and any other in layers."""

import math
from collections.abc import Mapping

from matplotlib.axes import Axes

from hivrepro.analysis.steady.cycles import InfectionGraph
from hivrepro.model.model import Flow, Model
from hivrepro.model.printing import as_latex, as_text, ordered
from hivrepro.model.scenario import Scenario
from hivrepro.present.plots.diagrams import Place, draw_arrow, draw_graph, draw_nodes, group_legend
from hivrepro.present.plots.layered import LayeredDiagram
from hivrepro.present.plots.style import WIDTH, Plot, columns_of, lettered, new_figure

_LONGEST_RATE = 48
_MOST_INFECTIOUS = 6
_WIDTH_OF_GRAPH = 1.7


def flow_diagram(scenario: Scenario) -> Plot:
    model, graph = scenario.model, InfectionGraph(scenario)
    has_graph = 0 < len(graph.nodes) <= _MOST_INFECTIOUS
    if places := _grid(model):
        width, height = WIDTH - _WIDTH_OF_GRAPH, 1.15 * len({state.group for state in model.states}) + 0.9
    else:
        layered = LayeredDiagram(model)
        width, height = layered.width, layered.height + 0.5
    widths = [width, _WIDTH_OF_GRAPH] if has_graph else [width]
    figure = new_figure(height, sum(widths) + (0 if places else 0.3 + 0.1 * width))
    flows, *others = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False).flat
    flows.set_axis_off()
    if places:
        _as_grid(flows, model, places)
        group_legend(figure, model)
    else:
        layered.draw(flows)
    flows.set_title(
        lettered(0, f"Flows per {model.time}" + ("" if places else "; new infections are bold"), len(widths))
    )
    for axes in others:
        draw_graph(axes, graph, tuple(graph.infections))
        axes.set_title(lettered(1, "Who infects whom"), loc="center")
        axes.set_anchor("N")
    arrows = [(f.name, f.source or "outside", f.target or "outside", as_text(ordered(f.rate))) for f in model.flows]
    arrows += [(f"{a} infects {b}", a, b, "") for a, b in graph.infections]
    return Plot(figure, columns_of(("arrow", "from", "to", "rate"), arrows))


def _grid(model: Model) -> dict[str, Place]:
    """Groups from top to bottom and their states from left to right; empty if some flow would not find room."""
    groups = list(dict.fromkeys(state.group for state in model.states))
    sides = list(dict.fromkeys(group.side for group in groups))
    members = {group: [state.name for state in model.states if state.group == group] for group in groups}
    cells = {name: (x, y) for y, own in enumerate(members.values()) for x, name in enumerate(own)}
    ends = [frozenset(f.changes) if f.source and f.target else (f.source, f.target) for f in model.flows]

    def fits(flow: Flow) -> bool:
        if flow.source and flow.target:
            return len(flow.changes) == 2 and math.dist(cells[flow.source], cells[flow.target]) == 1
        return len(flow.changes) == 1 and (not flow.target or cells[flow.target][0] == 0)

    regular = {len(own) for own in members.values()} in ({2}, {3}) and len(set(ends)) == len(ends)
    if not regular or not all(fits(flow) and len(as_text(flow.rate)) <= _LONGEST_RATE for flow in model.flows):
        return {}
    return {name: (x, -y - 0.35 * sides.index(model.state[name].group.side)) for name, (x, y) in cells.items()}


def _as_grid(axes: Axes, model: Model, places: Mapping[str, Place]) -> None:
    across, down = zip(*places.values(), strict=True)
    axes.set(xlim=(-0.65, max(across) + 0.65), ylim=(min(down) - 0.65, 0.65))
    draw_nodes(axes, model, places)
    for flow in model.flows:
        (x0, y0), (x1, y1) = start, end = _ends(model, places, flow.source, flow.target)
        draw_arrow(axes, start, end, both=flow.signed, gaps=(17 * bool(flow.source), 17 * bool(flow.target)))
        share = 0.5 if flow.source and flow.target else 0.35 if x0 < 0 else 0.68
        offset, ha, va = ((0, 3), "center", "bottom") if y0 == y1 else ((5, 0), "left", "center")
        rate = f"${as_latex(flow.rate, model.symbols, inline=True)}$"
        middle = (x0 + share * (x1 - x0), y0 + share * (y1 - y0))
        axes.annotate(rate, middle, offset, textcoords="offset points", ha=ha, va=va, size=8)


def _ends(model: Model, places: Mapping[str, Place], source: str | None, target: str | None) -> tuple[Place, Place]:
    if source and target:
        return places[source], places[target]
    x, y = places[source or target or ""]
    if target:
        return (x - 0.6, y), (x, y)
    if x == max(place[0] for place in places.values()):
        return (x, y), (x + 0.6, y)
    # Removal leaves downwards, unless a change of group takes that way.
    joined = (f.source if f.target == source else f.target for f in model.flows if source in (f.source, f.target))
    blocked = any(places[other][1] < y for other in joined if other)
    return (x, y), (x, y + (0.52 if blocked else -0.52))
