"""The workflow's rules as a picture, without Graphviz."""

from graphlib import TopologicalSorter
from statistics import mean

from hivrepro.present.site.markup import fill

Graph = dict[str, set[str]]
"""Each rule with the rules that it needs."""

_GAP = 34
_ROW = 46
_LETTER = 9
"""All three in pixels."""


def to_svg(graph: Graph) -> str:
    """Rules from left to right, each as late as it can run. An arrow that others imply is left out."""
    order = list(TopologicalSorter(graph).static_order())
    ancestors: Graph = {}
    for rule in order:
        ancestors[rule] = graph[rule].union(*(ancestors[need] for need in graph[rule]))
    edges = _direct_edges(graph, ancestors)
    users = {rule: [user for need, user in edges if need == rule] for rule in graph}
    columns = _columns_from_the_right(order, users)
    height = max(map(len, columns)) * _ROW
    box = _LETTER * max(map(len, graph), default=0) + 8
    places: dict[str, tuple[float, float]] = {}

    def height_of_users(rule: str) -> tuple[float, int]:
        heights = [places[user][1] for user in users[rule]]
        return mean(heights or [0]), len(ancestors[rule])

    for level, rules in enumerate(columns):
        x = (len(columns) - 1 - level) * (box + _GAP) + 2
        for row, rule in enumerate(sorted(rules, key=height_of_users)):
            places[rule] = (x, round((row + 0.5) * height / len(rules)))
    width = len(columns) * (box + _GAP) - _GAP + 4
    return fill("dag.svg", places=places, edges=edges, box=box, width=width, height=height)


def _direct_edges(graph: Graph, ancestors: Graph) -> list[tuple[str, str]]:
    """The transitive reduction."""
    edges = []
    for rule, needs in graph.items():
        implied = set[str]().union(*(ancestors[need] for need in needs))
        edges += [(need, rule) for need in needs - implied]
    return sorted(edges)


def _columns_from_the_right(order: list[str], users: dict[str, list[str]]) -> list[list[str]]:
    depth: dict[str, int] = {}
    for rule in reversed(order):
        depth[rule] = max((depth[user] + 1 for user in users[rule]), default=0)
    levels = range(max(depth.values(), default=0) + 1)
    return [sorted(rule for rule in order if depth[rule] == level) for level in levels]
