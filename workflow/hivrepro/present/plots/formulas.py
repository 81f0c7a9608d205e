"""Figures of a paper's own formulas: over time, against one parameter or two, and as a bifurcation diagram."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.bifurcation import Continuation
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.inputs.schema import OutputSpec
from hivrepro.model.formula import Formula
from hivrepro.model.printing import as_latex
from hivrepro.model.quantities import R0
from hivrepro.present.plots import style
from hivrepro.present.plots.style import GREY, INK, NothingToShow, Plot, key, typeset
from hivrepro.text import unused


class _Resolution(NamedTuple):
    """How many values of a parameter to take: many where sets are solved together, few where each takes a run."""

    quick: int
    by_runs: int

    def for_formulas(self, quantities: OneScenario, *formulas: Formula) -> int:
        if all(quantities.is_quick(formula) for formula in formulas):
            return self.quick
        return self.by_runs


Points = Mapping[str, Sequence[tuple[float, float]]]
_POINTS_OF_A_CURVE = _Resolution(quick=201, by_runs=41)
_POINTS_OF_A_SIDE = _Resolution(quick=81, by_runs=15)


class Shown(NamedTuple):
    """One scenario in a figure: its formulas by label, and that of the horizontal axis if the figure chooses one."""

    quantities: OneScenario
    formulas: Mapping[str, Formula]
    across: Formula | None


def formula_figure(spec: OutputSpec, shown: Sequence[Shown], points: Points) -> Plot:
    figure = style.new_figure(3.9, 5.6)
    axes = figure.subplots()
    if spec.bifurcation:
        entries, data = _bifurcation(axes, spec, shown[0])
    elif len(spec.against) == 2:
        entries, data = _contours(axes, spec, shown[0])
    else:
        entries, data = _curves(axes, spec, shown)
    entries += _points(axes, points, list(shown[0].formulas))
    _finish(axes, spec, shown[0])
    style.legend_below(figure, entries, 3)
    return Plot(figure, data)


def _curves(axes: Axes, spec: OutputSpec, shown: Sequence[Shown]) -> tuple[list[Any], dict[str, list[Any]]]:
    """Colour tells the formulas apart; or the runs, where there is one formula."""
    labels = list(shown[0].formulas)
    across_name = spec.x or next(iter(spec.against), "year")
    run_column, across_column = unused("run", labels), unused(across_name, labels)
    data: dict[str, list[Any]] = {run_column: [], across_column: [], **{label: [] for label in labels}}
    for index, own in enumerate(shown):
        across, curves = _against_a_parameter(spec, own) if spec.against else _over_time(own)
        data[run_column] += [own.quantities.scenario.short_name] * across.size
        data[across_column] += across.tolist()
        for position, (label, values) in enumerate(curves.items()):
            line = style.of_run(index)
            if len(labels) > 1:
                line = line | {"color": style.of_run(position)["color"]}
            axes.plot(across, values, **line)
            data[label] += values.tolist()
    if not any(np.isfinite(data[label]).any() for label in labels):
        raise NothingToShow(f"{labels[0]} has no value anywhere in this figure")
    if spec.against and R0 in shown[0].formulas.values():
        axes.axhline(1, color=GREY, linewidth=0.8, zorder=0)
    return _keys_of_curves(shown), data


def _keys_of_curves(shown: Sequence[Shown]) -> list[Any]:
    labels = list(shown[0].formulas)
    titles = [typeset(_title(own), 34) for own in shown] if len(shown) > 1 else []
    if len(labels) == 1:
        return [key(title, **style.of_run(index)) for index, title in enumerate(titles)]
    entries = []
    for index, label in enumerate(labels):
        entries.append(key(_label(label, shown[0], 34), color=style.of_run(index)["color"]))
    for index, title in enumerate(titles):
        entries.append(key(title, linestyle=style.of_run(index)["linestyle"]))
    return entries


def _over_time(own: Shown) -> tuple[Array, dict[str, Array]]:
    quantities = own.quantities
    run = quantities.solution.run
    across = quantities.over_time(own.across, run) if own.across else run.years
    return across, {label: quantities.over_time(formula, run) for label, formula in own.formulas.items()}


def _against_a_parameter(spec: OutputSpec, own: Shown) -> tuple[Array, dict[str, Array]]:
    count = _POINTS_OF_A_CURVE.for_formulas(own.quantities, *own.formulas.values())
    ((name, values),) = _grids(spec, count).items()
    sets = ManySets(own.quantities, {name: values})
    across = sets.value(own.across) if own.across else values
    return across, {label: sets.value(formula) for label, formula in own.formulas.items()}


def _contours(axes: Axes, spec: OutputSpec, own: Shown) -> tuple[list[Any], dict[str, list[Any]]]:
    ((label, formula),) = own.formulas.items()
    grids = _grids(spec, _POINTS_OF_A_SIDE.for_formulas(own.quantities, formula))
    across, up = np.meshgrid(*grids.values())
    sets = dict(zip(grids, (across.ravel(), up.ravel()), strict=True))
    values = ManySets(own.quantities, sets).value(formula).reshape(across.shape)
    if not np.isfinite(values).any() or np.nanmin(values) == np.nanmax(values):
        raise NothingToShow(f"{label} has no value, or only one, over these ranges")
    filled = axes.contourf(across, up, values, levels=10, cmap="YlGnBu")
    axes.figure.colorbar(filled, label=_label(label, own, 44))
    entries = []
    if formula == R0 and np.nanmin(values) < 1 < np.nanmax(values):
        axes.contour(across, up, values, levels=[1], colors=[style.RUN_COLOURS[1]], linewidths=1.8)
        entries.append(key("R₀ = 1", color=style.RUN_COLOURS[1]))
    place = [own.quantities.parameters[name] for name in grids]
    if all(low <= value <= high for value, (low, high) in zip(place, spec.against.values(), strict=True)):
        mark: dict[str, Any] = {"marker": "o", "linestyle": "", "color": INK, "markerfacecolor": "white"}
        axes.plot(*place, **mark, clip_on=False)
        entries.append(key("The scenario", **mark))
    data = {name: column.tolist() for name, column in sets.items()}
    return entries, data | {unused(label, data): values.ravel().tolist()}


def _bifurcation(axes: Axes, spec: OutputSpec, own: Shown) -> tuple[list[Any], dict[str, list[Any]]]:
    quantities = own.quantities
    ((label, formula),) = own.formulas.items()
    ((name, (low, high)),) = spec.against.items()
    continuation = Continuation(quantities, name, low, high, "x" in spec.log)
    curves = [("disease-free", *_disease_free_branch(own, name, continuation))]
    for number, branch in enumerate(continuation.branches(), 1):
        heights = ManySets(quantities, {name: branch.values}).in_state(formula, branch.states, branch.parameters)
        curves.append((f"endemic {number}", branch.values, heights, branch.is_stable, branch.is_fold))
    rows: list[tuple[Any, ...]] = []
    colour, fold = style.RUN_COLOURS[0], {"marker": "o", "linestyle": "", "color": INK, "markerfacecolor": "white"}
    for title, values, heights, is_stable, is_fold in curves:
        across = ManySets(quantities, {name: values}).value(own.across) if own.across else values
        # The dashed line takes one more point at each end, so that it meets the solid one.
        beside_unstable = np.convolve(~is_stable, [1, 1, 1])[1:-1] > 0
        axes.plot(across, np.where(is_stable, heights, np.nan), color=colour, linewidth=2)
        axes.plot(across, np.where(beside_unstable, heights, np.nan), color=style.RUN_COLOURS[1], linestyle="--")
        axes.plot(across[is_fold], heights[is_fold], **fold)  # type: ignore[arg-type]
        kinds = np.where(is_fold, "fold", np.where(is_stable, "stable", "unstable")).tolist()
        rows += [(title, *row) for row in zip(values.tolist(), across.tolist(), heights.tolist(), kinds, strict=True)]
    entries = [key("Stable", color=colour, linewidth=2), key("Unstable", color=style.RUN_COLOURS[1], linestyle="--")]
    if any(row[-1] == "fold" for row in rows):
        entries.append(key("Fold", **fold))
    if own.across == R0:
        axes.axvline(1, color=GREY, linewidth=0.8, zorder=0)
    headings: list[str] = []
    for heading in ("branch", name, spec.x or "x", label, "stability"):
        headings.append(unused(heading, headings))
    return entries, style.columns_of(headings, rows)


def _disease_free_branch(own: Shown, name: str, continuation: Continuation) -> tuple[Array, Array, Array, Array]:
    """With a point exactly at the threshold."""
    (formula,) = own.formulas.values()
    count = _POINTS_OF_A_CURVE.for_formulas(own.quantities, R0)
    values = continuation.value_at(np.linspace(0, 1, count))
    critical = own.quantities.number(Formula("critical", value=name))
    if values[0] < critical < values[-1]:
        values = np.union1d(values, [critical])
    sets = ManySets(own.quantities, {name: values})
    is_stable = (sets.value(Formula("growth_rate")) < 0) | (values == critical)
    return values, sets.value(Formula("disease_free", (formula,))), is_stable, np.zeros(values.size, dtype=bool)


def _grids(spec: OutputSpec, count: int) -> dict[str, Array]:
    grids: dict[str, Array] = {}
    for (name, (low, high)), axis in zip(spec.against.items(), "xy", strict=False):
        if axis in spec.log:
            grids[name] = np.geomspace(low, high, count)
        else:
            grids[name] = np.linspace(low, high, count)
    return grids


def _points(axes: Axes, points: Points, labels: list[str]) -> list[Any]:
    """A series with a formula's label takes its colour."""
    entries = []
    for index, (heading, series) in enumerate(points.items()):
        colour = style.of_run(labels.index(heading))["color"] if heading in labels else INK
        mark: dict[str, Any] = {"marker": "osD^v"[index % 5], "linestyle": "", "markersize": 4, "color": colour}
        axes.plot([across for across, _ in series], [up for _, up in series], **mark)
        entries.append(key(f"{typeset(heading, 28)} (data)", **mark))
    return entries


def _finish(axes: Axes, spec: OutputSpec, own: Shown) -> None:
    model = own.quantities.scenario.model
    parameters = [style.named_parameter(model.parameter[name]) for name in spec.against]
    across = parameters[0] if parameters else f"Time ({model.time}s)"
    if spec.x and own.across:
        across = _typeset_formula(spec.x, own.across, own, 60)
    up = ""
    if len(parameters) == 2:
        up = parameters[1]
    elif len(own.formulas) == 1:
        up = _label(next(iter(own.formulas)), own, 44)
    axes.set_xlabel(typeset(spec.xlabel, 60) or across)
    axes.set_ylabel(typeset(spec.ylabel, 44) or up)
    axes.margins(x=0)
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        if name in spec.log:
            axes.set(**{f"{name}scale": "log"})
        else:
            style.count_axis(axis, 6)
    if spec.xlim:
        axes.set_xlim(*spec.xlim)
    if spec.ylim:
        axes.set_ylim(*spec.ylim)


def _title(own: Shown) -> str:
    scenario = own.quantities.scenario
    return scenario.short_name if scenario.title == scenario.name else scenario.title


def _label(label: str, own: Shown, width: int) -> str:
    return _typeset_formula(label, own.formulas[label], own, width)


def _typeset_formula(text: str, formula: Formula, own: Shown, width: int) -> str:
    """A label that only repeats a short formula of the model's names gets their symbols."""
    if text == "R0":
        return "R₀"
    symbols = own.quantities.scenario.model.symbols
    is_plain = all(part.op in ("name", "number", "add", "neg", "mul", "div", "pow") for part in formula.parts())
    words = re.findall(r"\w+", "".join(text.split()))
    repeats_it = set(formula.names) == set(words)
    if is_plain and repeats_it and len(text) <= 30:
        return f"${as_latex(formula, symbols, inline=True)}$"
    return typeset(text, width)
