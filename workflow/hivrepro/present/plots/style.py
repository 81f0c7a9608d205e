"""The look that all figures share, and their conversion to files with reproducible bytes."""

import io
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from hivrepro.text import SUBSCRIPT

WIDTH = 7.2
"""Inches: two journal columns."""
INK = "#333333"
DASHES = (":", "--", "-", "-.", (0, (6, 1, 1, 1, 1, 1)))

_STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.titlepad": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "pdf.fonttype": 42,
    "svg.hashsalt": "hivrepro",
}
_UNDATED: dict[str, dict[str, Any]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


class Plot(NamedTuple):
    figure: Figure
    data: Mapping[str, Sequence[Any]]

    def render(self, formats: Iterable[str], dpi: int) -> dict[str, bytes]:
        """The figure as PNG and in each of `formats`. It is laid out once for all of them."""
        figure, rendered = self.figure, {}
        figure.set_dpi(dpi)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from font")
            if engine := figure.get_layout_engine():
                engine.execute(figure)
                figure.set_layout_engine(None)
            for suffix in dict.fromkeys(["png", *formats]):
                figure.savefig(buffer := io.BytesIO(), format=suffix, metadata=_UNDATED[suffix])
                rendered[suffix] = buffer.getvalue()
        return rendered


def new_figure(height: float, width: float = WIDTH) -> Figure:
    mpl.rcdefaults()  # A user's matplotlibrc must not change the results.
    mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)  # One renderer for the layout and the PNG, so that each text is measured once.
    return figure


def count_axis(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    plain_numbers(axis)


def plain_numbers(axis: Axis) -> None:
    axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))


def upright(latex: str) -> str:
    """A symbol set in the font of the text around it."""
    return rf"$\mathregular{{{latex}}}$"


def typeset(text: str) -> dict[str, Any]:
    """Text properties that give β_f12 its subscript. Text that could be taken for TeX stays as typed."""
    if "$" in text or "\\" in text:
        return {"text": text, "parse_math": False}
    return {"text": SUBSCRIPT.sub(lambda match: match[1] + upright(f"_{{{match[2]}}}"), text)}


def key(label: str, **style: Any) -> Line2D:
    """An entry of a legend."""
    return Line2D([], [], label=label, **{"color": INK, **style})


def legend_below(figure: Figure, entries: Sequence[Any], columns: int = 4) -> None:
    figure.legend(handles=entries, loc="outside lower center", ncols=columns, handlelength=2.6)


def columns_of(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> dict[str, list[Any]]:
    listed = list(rows)
    return {name: [row[i] for row in listed] for i, name in enumerate(names)}
