"""A bifurcation diagram: the branches of equilibria along one parameter, solid where they are stable."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.continuation import Continuation
from hivrepro.inputs.paper_files.output_kinds import FormulaFigure
from hivrepro.model.formula import Formula
from hivrepro.model.quantities import R0
from hivrepro.present.plots.formula_axes import POINTS_OF_A_CURVE, RING, Drawn, Shown
from hivrepro.present.plots.style import GREY, RUN_COLOURS, columns_of, key
from hivrepro.text import unused

_STABLE: dict[str, Any] = {"color": RUN_COLOURS[0], "linewidth": 2}
_UNSTABLE: dict[str, Any] = {"color": RUN_COLOURS[1], "linestyle": "--"}


class _Curve(NamedTuple):
    """One branch. At each of the parameter's `values`, `heights` has the value of the plotted formula."""

    title: str
    values: Array
    heights: Array
    is_stable: Array
    is_fold: Array


def draw_bifurcation(axes: Axes, spec: FormulaFigure, shown: Shown) -> Drawn:
    (label,) = shown.formulas
    (parameter,) = spec.against
    low, high = spec.against[parameter]
    continuation = Continuation(shown.quantities, parameter, low, high, "x" in spec.log)
    curves = [_disease_free_curve(shown, parameter, continuation), *_endemic_curves(shown, parameter, continuation)]

    rows = []
    for curve in curves:
        across = curve.values
        if shown.across:
            across = shown.quantities.over({parameter: curve.values}).value(shown.across)
        _draw_curve(axes, across, curve)
        rows += _rows_of(across, curve)
    if shown.across == R0:
        axes.axvline(1, color=GREY, linewidth=0.8, zorder=0)

    entries = [key("Stable", **_STABLE), key("Unstable", **_UNSTABLE)]
    if any(curve.is_fold.any() for curve in curves):
        entries.append(key("Fold", **RING))

    headings: list[str] = []
    for heading in ("branch", parameter, spec.x or "x", label, "stability"):
        headings.append(unused(heading, headings))
    return Drawn(entries, columns_of(headings, rows))


def _disease_free_curve(shown: Shown, parameter: str, continuation: Continuation) -> _Curve:
    """It has a point exactly at the threshold, where its solid part ends."""
    (formula,) = shown.formulas.values()
    count = POINTS_OF_A_CURVE.for_formulas(shown.quantities, R0)
    values = continuation.value_at(np.linspace(0, 1, count))
    critical = shown.quantities.number(Formula("critical", value=parameter))
    if values[0] < critical < values[-1]:
        values = np.union1d(values, [critical])

    sets = shown.quantities.over({parameter: values})
    growth_rate = sets.value(Formula("growth_rate"))
    is_stable = (growth_rate < 0) | (values == critical)
    heights = sets.value(Formula("disease_free", (formula,)))
    return _Curve("disease-free", values, heights, is_stable, is_fold=np.zeros(values.size, dtype=bool))


def _endemic_curves(shown: Shown, parameter: str, continuation: Continuation) -> list[_Curve]:
    (formula,) = shown.formulas.values()
    curves = []
    for number, branch in enumerate(continuation.branches(), 1):
        sets = shown.quantities.over({parameter: branch.values})
        heights = sets.in_state(formula, branch.states, branch.parameters)
        curves.append(_Curve(f"endemic {number}", branch.values, heights, branch.is_stable, branch.is_fold))
    return curves


def _draw_curve(axes: Axes, across: Array, curve: _Curve) -> None:
    # The dashed line takes one more point at each end, so that it meets the solid one.
    is_unstable = ~curve.is_stable
    is_dashed = is_unstable.copy()
    is_dashed[1:] |= is_unstable[:-1]
    is_dashed[:-1] |= is_unstable[1:]

    axes.plot(across, np.where(curve.is_stable, curve.heights, np.nan), **_STABLE)
    axes.plot(across, np.where(is_dashed, curve.heights, np.nan), **_UNSTABLE)
    axes.plot(across[curve.is_fold], curve.heights[curve.is_fold], **RING)


def _rows_of(across: Array, curve: _Curve) -> list[tuple[str, float, float, float, str]]:
    rows = []
    for point, value in enumerate(curve.values):
        if curve.is_fold[point]:
            stability = "fold"
        elif curve.is_stable[point]:
            stability = "stable"
        else:
            stability = "unstable"
        rows.append((curve.title, float(value), float(across[point]), float(curve.heights[point]), stability))
    return rows
