"""The look that all figures share, and their conversion to files with reproducible bytes."""

import io
import math
import re
import string
import textwrap
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
from fontTools import subset
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from hivrepro.audit.snapshots import OBSERVED
from hivrepro.errors import Problem, shorten, warn
from hivrepro.model.model import Parameter
from hivrepro.text import SUBSCRIPT, printable

COLUMN, WIDTH = 3.5, 7.2
"""Inches: one journal column, and two."""
INK, GREY = "#333333", "#8c8c8c"
RUN_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's, which most readers with a colour vision deficiency can tell apart."""
_DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)))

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
_SAVING: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
}
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

# A PDF places each glyph itself, so its fonts need no layout tables. Cutting those down took half the time of saving.
getattr(subset.Options, "_drop_tables_default", []).extend(["GPOS", "GSUB", "GDEF", "MATH", "kern"])
_ROOM_OF_A_KEY = 8
_CHARACTERS_PER_INCH = 13
_DIGITS_AFTER_GREEK = re.compile(r"(?<=[α-ωΑ-Ω])\d+")


class NothingToShow(Problem):
    """With these values a figure has no content."""


class Plot(NamedTuple):
    figure: Figure
    data: Mapping[str, Sequence[Any]]
    note: str = ""
    """What the caption must add for the picture to be read rightly. The picture itself has no words of that kind."""

    def render(self, formats: Iterable[str], dpi: int) -> dict[str, bytes]:
        """The figure as PNG and in each of `formats`. It is laid out once for all of them."""
        self.figure.set_dpi(dpi)
        rendered = {}
        with warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", "Glyph .* missing from font")
            _fix_layout(self.figure)
            for suffix in dict.fromkeys(["png", *formats]):
                buffer = io.BytesIO()
                self.figure.savefig(buffer, format=suffix, dpi=dpi, **_SAVING[suffix])
                rendered[suffix] = buffer.getvalue()
        _report_missing_glyphs(caught)
        return rendered


def _fix_layout(figure: Figure) -> None:
    engine = figure.get_layout_engine()
    if not engine:
        return
    figure.align_ylabels()
    engine.execute(figure)
    if any(axes.get_aspect() != "auto" for axes in figure.axes):
        engine.execute(figure)  # Axes of a fixed shape move when they get it, so their titles need a second pass.
    figure.set_layout_engine(None)


def _report_missing_glyphs(caught: Sequence[warnings.WarningMessage]) -> None:
    """Give one warning for all characters that the font lacks, and pass any other warning on."""
    missing = []
    for warning in caught:
        glyph = re.match(r"Glyph (\d+)", str(warning.message))
        if glyph:
            missing.append(chr(int(glyph[1])))
        else:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
    if missing:
        letters = shorten("".join(dict.fromkeys(missing)), 30)
        warn(f"the figures' font lacks the characters {letters}, so a figure shows boxes for them; pages show them")


def new_figure(height: float, width: float = WIDTH) -> Figure:
    mpl.rcdefaults()  # A user's matplotlibrc must not change the results.
    mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)  # One renderer for the layout and the PNG, so that each text is measured once.
    return figure


def nothing_to_show() -> Plot:
    """In place of a figure that must be saved, and has no content."""
    figure = new_figure(0.6, COLUMN)
    figure.text(0.5, 0.5, "Nothing to show with these values", ha="center", va="center", color=GREY)
    return Plot(figure, {"value": []})


def grid_of(figure: Figure, panels: int, columns: int) -> list[Axes]:
    rows = math.ceil(panels / columns)
    return [figure.add_subplot(rows, columns, index + 1) for index in range(panels)]


def lettered(index: int, title: str, panels: int = 2) -> str:
    """A panel's title with its letter, unless it is the only one."""
    if panels <= 1:
        return title
    letter = string.ascii_lowercase[index % 26]
    return f"({letter}) {title}"


def of_run(position: int) -> dict[str, Any]:
    """The colour and the dash of one of several runs."""
    colour = RUN_COLOURS[position % len(RUN_COLOURS)]
    dash = _DASHES[position % len(_DASHES)]
    return {"color": colour, "linestyle": dash}


def in_order(position: int, count: int) -> Any:
    """One of `count` colours that go from light to dark."""
    return mpl.colormaps["viridis"](0.8 * (1 - position / max(count - 1, 1)))


def named_parameter(parameter: Parameter) -> str:
    """For an axis: its symbol, its meaning and its unit."""
    label = f"${parameter.latex}$"
    if parameter.meaning:
        label += f", {literal(parameter.meaning, 44)}"
    if parameter.unit.label:
        label += f" ({literal(parameter.unit.label, 24)})"
    return label


def count_axis(axis: Axis, most: int = 5) -> None:
    axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]))
    plain_numbers(axis)


def plain_numbers(axis: Axis) -> None:
    """Write ticks as 20,000, with no power of ten at the end of the axis."""
    axis.set_major_formatter(FuncFormatter(_tick_label))


def _tick_label(value: float, position: int) -> str:
    if abs(value) < 1e9:
        return f"{value:,.10g}"
    return f"{value:.4g}"


def upright(latex: str) -> str:
    """A symbol set in the font of the text around it. Where Unicode will do, it saves the time that TeX takes."""
    simple = re.fullmatch(r"([A-Za-z]+)(?:_\{(\d+)\})?", latex)
    if not simple:
        return rf"$\mathregular{{{latex}}}$"
    letters, digits = simple.groups(default="")
    return letters + digits.translate(_LOWERED)


def literal(text: str, width: int = 1000) -> str:
    """A user's text, never read as TeX, on at most three lines of `width` characters."""
    wrapped = textwrap.fill(printable(text), width, max_lines=3, placeholder=" …")
    return wrapped.replace("$", r"\$")


def typeset(text: str, width: int = 1000) -> str:
    """As `literal`, but β_f12 and β2 get their subscripts."""
    shown = literal(text, width)
    if "$" in text or "\\" in text:
        return shown
    shown = _DIGITS_AFTER_GREEK.sub(lambda digits: digits[0].translate(_LOWERED), shown)
    return SUBSCRIPT.sub(_with_subscript, shown)


def key(label: str, **style: Any) -> Line2D:
    """An entry of a legend."""
    return Line2D([], [], label=label, **{"color": INK, **style})


def _with_subscript(match: re.Match[str]) -> str:
    symbol, subscript = match.group(1, 2)
    return symbol + upright("_{" + subscript + "}")


def legend_below(figure: Figure, entries: Sequence[Any], columns: int = 4) -> None:
    """Put a legend below the figure, in as many of `columns` as fit."""
    if not entries:
        return
    labels = [entry.get_label() for entry in entries]
    characters_per_column = max(map(len, labels)) + _ROOM_OF_A_KEY
    characters_that_fit = _CHARACTERS_PER_INCH * figure.get_figwidth()

    for count in range(columns, 0, -1):
        legend = figure.legend(entries, labels, loc="outside lower center", ncols=count, handlelength=2.6)
        if count == 1 or count * characters_per_column < characters_that_fit:  # No need to measure it.
            return
        if legend.get_window_extent().width < 0.98 * figure.bbox.width:
            return
        legend.remove()


def with_observed(data: Mapping[str, Sequence[Any]], observed: Mapping[str, Sequence[Any]]) -> dict[str, list[Any]]:
    """A Plot's columns, and beside them those of data points. The shorter ones end in empty cells."""
    columns = {**data, **{f"{OBSERVED}{name}": values for name, values in observed.items()}}
    rows = max(map(len, columns.values()))
    return {name: [*values, *[""] * (rows - len(values))] for name, values in columns.items()}


def columns_of(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> dict[str, list[Any]]:
    """Turn rows into a Plot's named columns."""
    rows = list(rows)
    columns = {}
    for position, name in enumerate(names):
        columns[name] = [row[position] for row in rows]
    return columns
