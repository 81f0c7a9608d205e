"""What all figures of formulas share: the scenarios that they show, their resolution, and their labels and scales."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.inputs.paper_files.output_kinds import FormulaFigure
from hivrepro.model.formula import Formula
from hivrepro.model.printing import as_latex
from hivrepro.present.plots import style
from hivrepro.present.plots.style import INK, typeset

RING: dict[str, Any] = {"marker": "o", "linestyle": "", "color": INK, "markerfacecolor": "white"}
_ARITHMETIC = ("name", "number", "add", "neg", "mul", "div", "pow")
_LONGEST_IN_SYMBOLS = 30


class Shown(NamedTuple):
    """One scenario in a figure: its formulas by label, and that of the horizontal axis if the figure chooses one."""

    quantities: OneScenario
    formulas: Mapping[str, Formula]
    across: Formula | None

    def label(self, label: str, width: int) -> str:
        """The label of one of its formulas, typeset."""
        return _typeset_formula(label, self.formulas[label], self, width)


class Drawn(NamedTuple):
    """What drawing leaves: the entries of the legend, and the plotted numbers."""

    entries: list[Any]
    data: dict[str, list[Any]]


class Resolution(NamedTuple):
    """How many values of a parameter to take: many where sets are solved together, few where each takes a run."""

    quick: int
    by_runs: int

    def for_formulas(self, quantities: OneScenario, *formulas: Formula) -> int:
        if all(quantities.is_quick(formula) for formula in formulas):
            return self.quick
        return self.by_runs


POINTS_OF_A_CURVE = Resolution(quick=201, by_runs=41)
POINTS_OF_A_SIDE = Resolution(quick=81, by_runs=15)


def finish_axes(axes: Axes, spec: FormulaFigure, shown: Shown) -> None:
    """Label and scale both axes. The figure's own labels and limits come first."""
    axes.set_xlabel(typeset(spec.xlabel, 60) or _x_label(spec, shown))
    axes.set_ylabel(typeset(spec.ylabel, 44) or _y_label(spec, shown))
    axes.margins(x=0)

    if "x" in spec.log:
        axes.set_xscale("log")
    else:
        style.count_axis(axes.xaxis, most=6)
    if "y" in spec.log:
        axes.set_yscale("log")
    else:
        style.count_axis(axes.yaxis, most=6)

    if spec.xlim:
        axes.set_xlim(*spec.xlim)
    if spec.ylim:
        axes.set_ylim(*spec.ylim)


def _x_label(spec: FormulaFigure, shown: Shown) -> str:
    model = shown.quantities.scenario.model
    if spec.x and shown.across:
        return _typeset_formula(spec.x, shown.across, shown, 60)
    if spec.against:
        first = next(iter(spec.against))
        return style.named_parameter(model.parameter[first])
    return f"Time ({model.time}s)"


def _y_label(spec: FormulaFigure, shown: Shown) -> str:
    """Empty for several formulas, which the legend names."""
    model = shown.quantities.scenario.model
    if len(spec.against) == 2:
        _, second = spec.against
        return style.named_parameter(model.parameter[second])
    if len(shown.formulas) == 1:
        (label,) = shown.formulas
        return shown.label(label, 44)
    return ""


def _typeset_formula(text: str, formula: Formula, shown: Shown, width: int) -> str:
    """A label that only repeats a short formula of the model's names gets their symbols."""
    if text == "R0":
        return "R₀"
    is_arithmetic = all(part.op in _ARITHMETIC for part in formula.parts())
    words = re.findall(r"\w+", "".join(text.split()))
    repeats_it = set(formula.names) == set(words)
    if is_arithmetic and repeats_it and len(text) <= _LONGEST_IN_SYMBOLS:
        symbols = shown.quantities.scenario.model.symbols
        return f"${as_latex(formula, symbols, inline=True)}$"
    return typeset(text, width)
