"""Figures of a paper's own formulas: over time, against one parameter or two, and as a bifurcation diagram."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hivrepro.analysis.equations.system import Array
from hivrepro.inputs.paper_files.output_kinds import FormulaFigure
from hivrepro.model.quantities import R0
from hivrepro.present.plots import style
from hivrepro.present.plots.bifurcation import draw_bifurcation
from hivrepro.present.plots.formula_axes import POINTS_OF_A_CURVE, POINTS_OF_A_SIDE, RING, Drawn, Shown, finish_axes
from hivrepro.present.plots.style import GREY, INK, NothingToShow, Plot, key, typeset
from hivrepro.text import unused

Points = Mapping[str, Sequence[tuple[float, float]]]
"""Series of data points, by their heading."""
_MARKERS = "osD^v"


def formula_figure(spec: FormulaFigure, scenarios: Sequence[Shown], points: Points) -> Plot:
    first = scenarios[0]
    figure = style.new_figure(3.9, 5.6)
    axes = figure.subplots()
    if spec.bifurcation:
        drawn = draw_bifurcation(axes, spec, first)
    elif len(spec.against) == 2:
        drawn = _draw_contours(axes, spec, first)
    else:
        drawn = _draw_curves(axes, spec, scenarios)

    entries_of_points = _draw_points(axes, points, list(first.formulas))
    finish_axes(axes, spec, first)
    style.legend_below(figure, drawn.entries + entries_of_points, columns=3)
    rows = [(heading, x, y) for heading, series in points.items() for x, y in series]
    observed = style.columns_of(("series", "x", "y"), rows) if rows else {}
    return Plot(figure, style.with_observed(drawn.data, observed))


def _draw_curves(axes: Axes, spec: FormulaFigure, scenarios: Sequence[Shown]) -> Drawn:
    """The dash tells the scenarios apart. Colour tells the formulas apart; or the scenarios, with one formula."""
    formulas = scenarios[0].formulas
    labels = list(formulas)
    across_name = spec.x or next(iter(spec.against), "year")
    run_column = unused("run", labels)
    across_column = unused(across_name, labels)
    data: dict[str, list[Any]] = {column: [] for column in (run_column, across_column, *labels)}

    for index, shown in enumerate(scenarios):
        if spec.against:
            across, curves = _against_a_parameter(spec, shown)
        else:
            across, curves = _over_time(shown)
        data[run_column] += [shown.quantities.scenario.short_name] * across.size
        data[across_column] += across.tolist()

        for position, (label, values) in enumerate(curves.items()):
            line = style.of_run(index)
            if len(labels) > 1:
                line["color"] = style.of_run(position)["color"]
            axes.plot(across, values, **line)
            data[label] += values.tolist()

    if not any(np.isfinite(data[label]).any() for label in labels):
        raise NothingToShow(f"{labels[0]} has no value anywhere in this figure")
    if spec.against and R0 in formulas.values():
        axes.axhline(1, color=GREY, linewidth=0.8, zorder=0)
    return Drawn(_keys_of_curves(scenarios), data)


def _keys_of_curves(scenarios: Sequence[Shown]) -> list[Any]:
    first = scenarios[0]
    titles = []
    if len(scenarios) > 1:
        titles = [typeset(_title(shown), 34) for shown in scenarios]
    if len(first.formulas) == 1:
        return [key(title, **style.of_run(index)) for index, title in enumerate(titles)]

    entries = []
    for index, label in enumerate(first.formulas):
        entries.append(key(first.label(label, 34), color=style.of_run(index)["color"]))
    for index, title in enumerate(titles):
        entries.append(key(title, linestyle=style.of_run(index)["linestyle"]))
    return entries


def _title(shown: Shown) -> str:
    scenario = shown.quantities.scenario
    has_title = scenario.title != scenario.name
    return scenario.title if has_title else scenario.short_name


def _over_time(shown: Shown) -> tuple[Array, dict[str, Array]]:
    quantities = shown.quantities
    run = quantities.solution.run
    across = quantities.over_time(shown.across, run) if shown.across else run.years
    curves = {label: quantities.over_time(formula, run) for label, formula in shown.formulas.items()}
    return across, curves


def _against_a_parameter(spec: FormulaFigure, shown: Shown) -> tuple[Array, dict[str, Array]]:
    count = POINTS_OF_A_CURVE.for_formulas(shown.quantities, *shown.formulas.values())
    grids = _grids(spec, count)
    (values,) = grids.values()
    sets = shown.quantities.over(grids)
    across = sets.value(shown.across) if shown.across else values
    curves = {label: sets.value(formula) for label, formula in shown.formulas.items()}
    return across, curves


def _draw_contours(axes: Axes, spec: FormulaFigure, shown: Shown) -> Drawn:
    (label,) = shown.formulas
    formula = shown.formulas[label]
    x_name, y_name = spec.against
    grids = _grids(spec, POINTS_OF_A_SIDE.for_formulas(shown.quantities, formula))
    x, y = np.meshgrid(grids[x_name], grids[y_name])
    sets = shown.quantities.over({x_name: x.ravel(), y_name: y.ravel()})
    values = sets.value(formula).reshape(x.shape)
    if not np.isfinite(values).any() or np.nanmin(values) == np.nanmax(values):
        raise NothingToShow(f"{label} has no value, or only one, over these ranges")

    filled = axes.contourf(x, y, values, levels=10, cmap="YlGnBu")
    axes.figure.colorbar(filled, label=shown.label(label, 44))
    entries = []
    if formula == R0 and np.nanmin(values) < 1 < np.nanmax(values):
        colour = style.RUN_COLOURS[1]
        axes.contour(x, y, values, levels=[1], colors=[colour], linewidths=1.8)
        entries.append(key("R₀ = 1", color=colour))

    parameters = shown.quantities.parameters
    is_in_view = all(low <= parameters[name] <= high for name, (low, high) in spec.against.items())
    if is_in_view:
        axes.plot(parameters[x_name], parameters[y_name], **RING, clip_on=False)
        entries.append(key("The scenario", **RING))

    data = {x_name: x.ravel().tolist(), y_name: y.ravel().tolist()}
    data[unused(label, data)] = values.ravel().tolist()
    return Drawn(entries, data)


def _grids(spec: FormulaFigure, count: int) -> dict[str, Array]:
    """The values of each parameter, evenly spaced on its axis."""
    grids: dict[str, Array] = {}
    for axis, name in zip("xy", spec.against, strict=False):
        low, high = spec.against[name]
        if axis in spec.log:
            grids[name] = np.geomspace(low, high, count)
        else:
            grids[name] = np.linspace(low, high, count)
    return grids


def _draw_points(axes: Axes, points: Points, labels: list[str]) -> list[Any]:
    """Gives the legend's entries. A series with a formula's label takes that formula's colour."""
    entries = []
    for heading, marker in zip(points, cycle(_MARKERS)):
        colour = INK
        if heading in labels:
            colour = style.of_run(labels.index(heading))["color"]
        mark: dict[str, Any] = {"marker": marker, "linestyle": "", "markersize": 4, "color": colour}

        series = points[heading]
        axes.plot([x for x, _ in series], [y for _, y in series], **mark)
        entries.append(key(f"{typeset(heading, 28)} (data)", **mark))
    return entries
