"""A flow diagram for any model: states from left to right as the flows lead, with arrows that bend round the boxes.

All lengths are in inches.
"""

import math
from collections.abc import Iterable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from hivrepro.analysis.equations.system import Array
from hivrepro.errors import shorten
from hivrepro.model.model import Flow, Model
from hivrepro.model.printing import as_latex, as_text
from hivrepro.present.plots.diagrams import Place, draw_arrow, draw_nodes
from hivrepro.present.plots.style import literal

_ROW = 1.35
_MOST_COLUMNS = 6
_MOST_LABELLED = 150
_LONGEST_ON_AN_ARROW = 14
_LONGEST_IN_THE_KEY = 60
_LINE_OF_THE_KEY = 0.26
_POINTS = 11
"""The size of a rate's letters. A diagram is often wider than a page, and is scaled down there."""
_BENDS = (0.0, -0.25, 0.25, -0.4, 0.4, -0.6, 0.6, -0.9, 0.9)
_ALONG = np.linspace(0, 1, 41)[:, None]
"""The steps at which a curve is looked at, from its start to its end."""


class _Arrow(NamedTuple):
    flow: Flow
    source: str | None
    target: str | None


class _Route(NamedTuple):
    start: Place
    end: Place
    bend: float = 0.0


class LayeredDiagram:
    """A rate that is too long for its arrow gets a number there, and stands in a key below."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.arrows: list[_Arrow] = []
        for flow in model.flows:
            self.arrows += _arrows_of(flow)

        self.is_labelled = len(self.arrows) <= _MOST_LABELLED
        self.keyed = []
        if self.is_labelled:
            self.keyed = [flow.name for flow in model.flows if len(as_text(flow.rate)) > _LONGEST_ON_AN_ARROW]

        letters = min(max(len(name) for name in model.state), 24)
        half_width = max(0.22, 0.036 * letters + 0.1)
        self.half_box = np.array([half_width, 0.2])
        self.places = self._places()
        self._left = -half_width - 0.95

        rightmost = max(x for x, _ in self.places.values())
        lowest = min(y for _, y in self.places.values())
        self.width = max(rightmost + 2 * half_width + 1.9, 5.0)
        self.height = -lowest + 1.9 + _LINE_OF_THE_KEY * len(self.keyed)
        self._taken = np.empty((0, 2))  # The points of the arrows and labels that are drawn so far.

    def draw(self, axes: Axes) -> None:
        axes.set(xlim=(self._left, self._left + self.width), ylim=(0.85 - self.height, 0.85), aspect="equal")
        boxes = draw_nodes(axes, self.model, self.places)
        curves = [self._draw_arrow(axes, arrow, boxes) for arrow in self.arrows]
        if self.is_labelled:
            for arrow, curve in zip(self.arrows, curves, strict=True):
                self._label(axes, arrow, curve)
            self._key(axes)

    def _places(self) -> dict[str, Place]:
        """A state's column is its longest way from a start, and its row is that of the state that feeds it, if free."""
        following: dict[str, list[str]] = {name: [] for name in self.model.state}
        for arrow in self.arrows:
            if arrow.source and arrow.target:
                following[arrow.source].append(arrow.target)
        order = _forward_order(following)
        cells: dict[str, tuple[int, int]] = {}
        for name in order:
            feeders = [cells[other] for other in cells if name in following[other]]
            if feeders:
                column, row = max(feeders)
                column += 1
            else:
                last_row = max((row for _, row in cells.values()), default=-1)
                column = 0
                row = last_row + 1
            if column == _MOST_COLUMNS:
                column = 0
                row += 1
            while (column, row) in cells.values():
                row += 1
            cells[name] = (column, row)
        spacing = 2 * self.half_box[0] + 1.0
        return {name: (spacing * column, -_ROW * row) for name, (column, row) in cells.items()}

    def _draw_arrow(self, axes: Axes, arrow: _Arrow, boxes: dict[str, Any]) -> Array:
        """Draw it along its cheapest route, and give the points of that."""
        route = min(self._routes(arrow), key=lambda route: self._cost(arrow, route))
        draw_arrow(
            axes,
            route.start,
            route.end,
            gaps=(2, 2),
            both=arrow.flow.signed,
            bend=route.bend,
            linewidth=1.8 if arrow.flow.infection else 0.9,
            patchA=boxes.get(arrow.source or ""),
            patchB=boxes.get(arrow.target or ""),
        )
        curve = _curve(route)
        is_visible = self._distance_to_boxes(curve, self.places) > 0
        self._taken = np.vstack([self._taken, curve[is_visible]])
        return curve

    def _routes(self, arrow: _Arrow) -> list[_Route]:
        """The ways that an arrow could take, the best first."""
        if arrow.source and arrow.target:
            return [_Route(self.places[arrow.source], self.places[arrow.target], bend) for bend in _BENDS]

        x, y = self.places[arrow.source or arrow.target or ""]
        side = self.half_box[0] + 0.6
        if arrow.target:
            entries = [(-side, 0), (0, 0.65), (-0.5, 0.6), (0.5, 0.6)]
            return [_Route((x + across, y + up), (x, y)) for across, up in entries]
        exits = [(0, -0.65), (side, 0), (-0.5, -0.6), (0.5, -0.6), (0, 0.65), (0.5, 0.6), (-0.5, 0.6)]
        return [_Route((x, y), (x + across, y + up)) for across, up in exits]

    def _cost(self, arrow: _Arrow, route: _Route) -> float:
        """Running through a box or out of the figure is worst, and then running along another arrow."""
        curve = _curve(route)
        others = [name for name in self.places if name not in (arrow.source, arrow.target)]
        in_boxes = np.count_nonzero(self._distance_to_boxes(curve, others) < 0.06)
        outside = np.count_nonzero(~self._is_inside(curve))
        return 100 * (in_boxes + outside) + self._crowding(curve, reach=0.05) + abs(route.bend)

    def _is_inside(self, points: Array) -> Array:
        """Within the figure, and above its key."""
        x, y = points.T
        lowest = min(height for _, height in self.places.values())
        return (x > self._left) & (x < self._left + self.width) & (y > lowest - 0.85) & (y < 0.8)

    def _distance_to_boxes(self, points: Array, names: Iterable[str]) -> Array:
        """For each point, how far outside the nearest of these boxes it lies; negative inside."""
        centres = np.array([self.places[name] for name in names]).reshape(-1, 2)
        beyond_edges = np.abs(points[:, None] - centres) - self.half_box  # By point, box and direction.
        to_each_box = beyond_edges.max(axis=2)
        return to_each_box.min(axis=1, initial=np.inf)

    def _crowding(self, points: Array, reach: float) -> int:
        """How many of the points have something drawn within reach."""
        low = points.min(axis=0) - reach
        high = points.max(axis=0) + reach
        is_near = (self._taken > low) & (self._taken < high)
        near = self._taken[is_near.all(axis=1)]

        offsets = np.abs(points[:, None] - near)  # By point, drawn point and direction.
        is_within_reach = (offsets < reach).all(axis=2)
        return int(is_within_reach.any(axis=1).sum())

    def _label(self, axes: Axes, arrow: _Arrow, curve: Array) -> None:
        """Write the rate, or its number in the key, on the freest side of the arrow."""
        flow = arrow.flow
        if flow.name in self.keyed:
            text = f"({self.keyed.index(flow.name) + 1})"
            half_width = 0.15
        else:
            text = self._rate(flow)
            half_width = 0.034 * len(as_text(flow.rate)) + 0.05
        half_height = 0.1
        grid = np.array(list(product(np.linspace(-1, 1, 9), (-1, 0, 1))))
        footprint = grid * [half_width, half_height]

        aside = half_width + 0.06
        above = half_height + 0.05
        centres = []
        for step in _steps_for_a_label(arrow):
            centres += [curve[step] + offset for offset in ((0, above), (aside, 0), (0, -above), (-aside, 0))]

        def cost(centre: Array) -> int:
            points = centre + footprint
            in_boxes = np.count_nonzero(self._distance_to_boxes(points, self.places) < 0.02)
            outside = np.count_nonzero(~self._is_inside(points))
            return int(in_boxes + 100 * outside) + self._crowding(points, reach=0.045)

        best = min(centres, key=cost)
        self._taken = np.vstack([self._taken, best + footprint])
        axes.text(best[0], best[1], text, ha="center", va="center", size=_POINTS)

    def _key(self, axes: Axes) -> None:
        flows = {flow.name: flow for flow in self.model.flows}
        top = min(y for _, y in self.places.values()) - 1.0
        for index, name in enumerate(self.keyed):
            text = f"({index + 1})  {self._rate(flows[name])}"
            axes.text(self._left + 0.1, top - index * _LINE_OF_THE_KEY, text, va="center", size=_POINTS)

    def _rate(self, flow: Flow) -> str:
        text = as_text(flow.rate)
        if len(text) > _LONGEST_IN_THE_KEY:
            return literal(shorten(text, math.floor(9 * self.width)))
        return f"${as_latex(flow.rate, self.model.symbols, inline=True)}$"


def _arrows_of(flow: Flow) -> list[_Arrow]:
    """One from each state that loses to each that gains. None stands for outside."""
    sources: list[str | None] = [name for name, change in flow.changes.items() if change < 0]
    targets: list[str | None] = [name for name, change in flow.changes.items() if change > 0]
    if not sources and not targets:
        return []
    return [_Arrow(flow, source, target) for source, target in product(sources or [None], targets or [None])]


def _steps_for_a_label(arrow: _Arrow) -> tuple[int, ...]:
    """Points of the curve, the best first: the middle between two states, and otherwise towards the free end."""
    if arrow.source and arrow.target:
        return (20, 16, 24, 12, 28, 32, 8)
    if arrow.source:
        return (28, 34, 40)
    return (12, 6, 0)


def _forward_order(following: dict[str, list[str]]) -> list[str]:
    """Each state before those that it feeds, unless the flow leads back: a depth-first search's reverse postorder."""
    seen: set[str] = set()

    def from_state(name: str) -> list[str]:
        seen.add(name)
        later: list[str] = []
        for target in reversed(following[name]):
            if target not in seen:
                later = from_state(target) + later
        return [name, *later]

    order = []
    for name in following:
        if name not in seen:
            order += from_state(name)
    return order


def _curve(route: _Route) -> Array:
    """The points of Matplotlib's arc3, a quadratic Bézier curve."""
    first = np.array(route.start)
    last = np.array(route.end)
    across, up = last - first
    control = (first + last) / 2 + route.bend * np.array([up, -across])
    return (1 - _ALONG) ** 2 * first + 2 * _ALONG * (1 - _ALONG) * control + _ALONG**2 * last
