"""The workflow's rules as a picture, without Graphviz."""

from graphlib import TopologicalSorter
from statistics import mean

from hivrepro.present.site.markup import fill

Graph = dict[str, set[str]]
"""Each rule with the rules that it needs."""

_GAP, _ROW, _LETTER = 34, 46, 9


def to_svg(graph: Graph) -> str:
    """Rules from left to right, each as late as it can run. An arrow that others imply is left out."""
    order = list(TopologicalSorter(graph).static_order())
    earlier: Graph = {}
    for rule in order:
        earlier[rule] = graph[rule].union(*(earlier[need] for need in graph[rule]))
    edges = sorted((a, b) for b in graph for a in graph[b] if not any(a in earlier[other] for other in graph[b]))
    depth: dict[str, int] = {}
    for rule in reversed(order):
        depth[rule] = max((depth[b] + 1 for a, b in edges if a == rule), default=0)
    columns = [
        sorted(rule for rule in graph if depth[rule] == level) for level in range(max(depth.values(), default=0) + 1)
    ]
    height = max(map(len, columns)) * _ROW
    box = _LETTER * max(map(len, graph), default=0) + 8
    places: dict[str, tuple[float, float]] = {}
    for level, rules in enumerate(columns):
        rules.sort(key=lambda rule: (mean([places[b][1] for a, b in edges if a == rule] or [0]), len(earlier[rule])))
        for i, rule in enumerate(rules):
            places[rule] = ((len(columns) - 1 - level) * (box + _GAP) + 2, round((i + 0.5) * height / len(rules)))
    return fill(
        "dag.svg", places=places, edges=edges, box=box, width=len(columns) * (box + _GAP) - _GAP + 4, height=height
    )
