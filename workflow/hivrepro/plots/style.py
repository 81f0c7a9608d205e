"""The look that all figures share, and their conversion to files with reproducible bytes."""

import io
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

WIDTH = 7.2
"""Inches: two journal columns."""
INK = "#333333"
DASHES = (":", "--", "-", "-.", (0, (6, 1, 1, 1, 1, 1)))

_STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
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


def new_figure(height: float, width: float = WIDTH) -> Figure:
    mpl.rcdefaults()  # A user's matplotlibrc must not change the results.
    mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
    return Figure(figsize=(width, height), layout="constrained")


def count_axis(axis: Axis, ticks: int = 5) -> None:
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10]))
    plain_numbers(axis)


def plain_numbers(axis: Axis) -> None:
    axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def key(label: str, **style: Any) -> Line2D:
    """An entry of a legend."""
    return Line2D([], [], label=label, **{"color": INK, **style})


def legend_below(figure: Figure, entries: Sequence[Any], columns: int = 4) -> None:
    legend = figure.legend(handles=entries, loc="outside lower center", ncols=columns, handlelength=2.6)
    for text in legend.get_texts():
        text.set_parse_math(False)


def columns_of(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> dict[str, list[Any]]:
    listed = list(rows)
    return {name: [row[i] for row in listed] for i, name in enumerate(names)}


def render(figure: Figure, formats: Iterable[str], dpi: int) -> dict[str, bytes]:
    """The figure as PNG and in each of `formats`. It is laid out once, for the PNG."""
    rendered = {}
    for suffix in dict.fromkeys(["png", *formats]):
        buffer = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from font")
            figure.savefig(buffer, format=suffix, dpi=dpi, metadata=_UNDATED[suffix])
        figure.set_layout_engine(None)
        rendered[suffix] = buffer.getvalue()
    return rendered
