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
    ancestors = _ancestors(graph, order)
    edges = _direct_edges(graph, ancestors)
    users: dict[str, list[str]] = {rule: [] for rule in graph}
    for need, user in edges:
        users[need].append(user)
    columns = _columns_from_the_right(order, users)

    longest_name = max(map(len, graph), default=0)
    box = _LETTER * longest_name + 8
    width = len(columns) * (box + _GAP) - _GAP + 4
    height = max(map(len, columns)) * _ROW
    places: dict[str, tuple[float, float]] = {}

    def height_of_users(rule: str) -> tuple[float, int]:
        """Sorting by this, the barycentre heuristic, makes few arrows cross."""
        heights = [places[user][1] for user in users[rule]]
        return mean(heights or [0]), len(ancestors[rule])

    for from_the_right, rules in enumerate(columns):
        from_the_left = len(columns) - 1 - from_the_right
        x = from_the_left * (box + _GAP) + 2
        for row, rule in enumerate(sorted(rules, key=height_of_users)):
            y = round((row + 0.5) * height / len(rules))
            places[rule] = (x, y)
    return fill("dag.svg", places=places, edges=edges, box=box, width=width, height=height)


def _ancestors(graph: Graph, order: list[str]) -> Graph:
    """Each rule with all that it needs, directly or not."""
    ancestors: Graph = {}
    for rule in order:
        ancestors[rule] = set(graph[rule])
        for need in graph[rule]:
            ancestors[rule] |= ancestors[need]
    return ancestors


def _direct_edges(graph: Graph, ancestors: Graph) -> list[tuple[str, str]]:
    """The transitive reduction, as pairs of a needed rule and its user."""
    edges = []
    for rule, needs in graph.items():
        direct = set(needs)
        for need in needs:
            direct -= ancestors[need]
        edges += [(need, rule) for need in direct]
    return sorted(edges)


def _columns_from_the_right(order: list[str], users: dict[str, list[str]]) -> list[list[str]]:
    """A rule stands one column to the left of its leftmost user."""
    column_of: dict[str, int] = {}
    for rule in reversed(order):
        column_of[rule] = max((column_of[user] + 1 for user in users[rule]), default=0)

    last = max(column_of.values(), default=0)
    columns: list[list[str]] = [[] for _ in range(last + 1)]
    for rule in sorted(order):
        columns[column_of[rule]].append(rule)
    return columns
