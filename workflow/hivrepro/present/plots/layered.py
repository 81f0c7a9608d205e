"""A flow diagram for any model: states from left to right as the flows lead, with arrows that bend round the boxes.

All lengths are in inches.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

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
_MOST_LABELLED = 60
_LONGEST_ON_AN_ARROW = 16
_LONGEST_IN_THE_KEY = 70
_LINE_OF_THE_KEY = 0.2
_BENDS = (0.0, -0.25, 0.25, -0.4, 0.4, -0.6, 0.6, -0.9, 0.9)
_ALONG = np.linspace(0, 1, 41)[:, None]


class _Arrow(NamedTuple):
    flow: Flow
    source: str | None
    target: str | None


class LayeredDiagram:
    """A rate that is too long for its arrow gets a number there, and stands in a key below."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.arrows = [arrow for flow in model.flows for arrow in _arrows_of(flow)]
        self.is_labelled = len(self.arrows) <= _MOST_LABELLED
        letters = min(max(len(name) for name in model.state), 24)
        half_width = max(0.22, 0.036 * letters + 0.1)
        self.half_box = np.array([half_width, 0.2])
        self.places = self._places()
        is_long = (flow for flow in model.flows if len(as_text(flow.rate)) > _LONGEST_ON_AN_ARROW)
        self.keyed = [flow.name for flow in is_long] if self.is_labelled else []
        across, down = zip(*self.places.values(), strict=True)
        self.width = max(max(across) + 2 * self.half_box[0] + 1.9, 5.0)
        self.height = -min(down) + 1.9 + _LINE_OF_THE_KEY * len(self.keyed)
        self._taken = np.empty((0, 2))

    def draw(self, axes: Axes) -> None:
        left = -self.half_box[0] - 0.95
        axes.set(xlim=(left, left + self.width), ylim=(0.85 - self.height, 0.85), aspect="equal")
        boxes = draw_nodes(axes, self.model, self.places)
        curves = []
        for arrow in self.arrows:
            start, end, bend = min(self._routes(arrow), key=lambda route: self._cost(arrow, *route))
            width = 1.8 if arrow.flow.infection else 0.9
            ends = {"patchA": boxes.get(arrow.source or ""), "patchB": boxes.get(arrow.target or "")}
            draw_arrow(axes, start, end, gaps=(2, 2), both=arrow.flow.signed, bend=bend, linewidth=width, **ends)
            curve = _curve(start, end, bend)
            visible = curve[self._distance_to_boxes(curve) > 0]
            self._taken = np.vstack([self._taken, visible])
            curves.append(curve)
        if self.is_labelled:
            for arrow, curve in zip(self.arrows, curves, strict=True):
                self._label(axes, arrow, curve)
            self._key(axes, left)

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
                column, row = 0, last_row + 1
            if column == _MOST_COLUMNS:
                column, row = 0, row + 1
            while (column, row) in cells.values():
                row += 1
            cells[name] = (column, row)
        spacing = 2 * self.half_box[0] + 1.0
        return {name: (spacing * column, -_ROW * row) for name, (column, row) in cells.items()}

    def _routes(self, arrow: _Arrow) -> Iterator[tuple[Place, Place, float]]:
        if arrow.source and arrow.target:
            yield from ((self.places[arrow.source], self.places[arrow.target], bend) for bend in _BENDS)
            return
        x, y = self.places[arrow.source or arrow.target or ""]
        side = self.half_box[0] + 0.6
        if arrow.target:
            for across, up in ((-side, 0), (0, 0.65), (-0.5, 0.6), (0.5, 0.6)):
                yield (x + across, y + up), (x, y), 0.0
        else:
            for across, up in ((0, -0.65), (side, 0), (-0.5, -0.6), (0.5, -0.6), (0, 0.65), (0.5, 0.6), (-0.5, 0.6)):
                yield (x, y), (x + across, y + up), 0.0

    def _cost(self, arrow: _Arrow, start: Place, end: Place, bend: float) -> float:
        """Running through a box is worst, and then running along another arrow."""
        curve = _curve(start, end, bend)
        others = [name for name in self.places if name not in (arrow.source, arrow.target)]
        in_boxes = np.count_nonzero(self._distance_to_boxes(curve, others) < 0.06)
        outside = np.count_nonzero(curve[:, 1] > 0.8)
        return 100 * (in_boxes + outside) + self._crowding(curve, np.array([0.05, 0.05])) + abs(bend)

    def _distance_to_boxes(self, points: Array, names: list[str] | None = None) -> Array:
        centres = np.array([self.places[name] for name in (self.places if names is None else names)]).reshape(-1, 2)
        beyond = np.abs(points[:, None] - centres) - self.half_box
        return beyond.max(axis=2).min(axis=1, initial=np.inf)

    def _crowding(self, points: Array, reach: Array) -> int:
        """How many of the points have something drawn within reach."""
        low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
        near = self._taken[((self._taken > low) & (self._taken < high)).all(axis=1)]
        is_within_reach = (np.abs(points[:, None] - near) < reach).all(axis=2)
        return int(is_within_reach.any(axis=1).sum())

    def _label(self, axes: Axes, arrow: _Arrow, curve: Array) -> None:
        flow = arrow.flow
        if flow.name in self.keyed:
            text, half_width = f"({self.keyed.index(flow.name) + 1})", 0.12
        else:
            text, half_width = self._rate(flow), 0.026 * len(as_text(flow.rate)) + 0.05
        half = np.array([half_width, 0.08])
        outline = np.array(list(product(np.linspace(-1, 1, 9), (-1, 0, 1)))) * half
        sides = [(0, half[1] + 0.05), (half[0] + 0.06, 0), (0, -half[1] - 0.05), (-half[0] - 0.06, 0)]

        def cost(centre: Array) -> int:
            in_boxes = np.count_nonzero(self._distance_to_boxes(centre + outline) < 0.02)
            return int(in_boxes) + self._crowding(centre + outline, np.array([0.045, 0.045]))

        centre = min((curve[step] + side for step in _steps_for_a_label(arrow) for side in sides), key=cost)
        self._taken = np.vstack([self._taken, centre + outline])
        axes.text(centre[0], centre[1], text, ha="center", va="center", size=8)

    def _key(self, axes: Axes, left: float) -> None:
        flows = {flow.name: flow for flow in self.model.flows}
        top = min(y for _, y in self.places.values()) - 1.0
        for index, name in enumerate(self.keyed):
            text = f"({index + 1})  {self._rate(flows[name])}"
            axes.text(left + 0.1, top - index * _LINE_OF_THE_KEY, text, va="center", size=8)

    def _rate(self, flow: Flow) -> str:
        text = as_text(flow.rate)
        if len(text) > _LONGEST_IN_THE_KEY:
            return literal(shorten(text, math.floor(12 * self.width)))
        return f"${as_latex(flow.rate, self.model.symbols, inline=True)}$"


def _arrows_of(flow: Flow) -> list[_Arrow]:
    sources: list[str | None] = [name for name, change in flow.changes.items() if change < 0]
    targets: list[str | None] = [name for name, change in flow.changes.items() if change > 0]
    return [_Arrow(flow, *ends) for ends in product(sources or [None], targets or [None]) if any(ends)]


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

    return [state for name in following if name not in seen for state in from_state(name)]


def _curve(start: Place, end: Place, bend: float) -> Array:
    """The points of Matplotlib's arc3, a quadratic Bézier curve."""
    first, last = np.array(start), np.array(end)
    across, up = last - first
    control = (first + last) / 2 + bend * np.array([up, -across])
    return (1 - _ALONG) ** 2 * first + 2 * _ALONG * (1 - _ALONG) * control + _ALONG**2 * last
