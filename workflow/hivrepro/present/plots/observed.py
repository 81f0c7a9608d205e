"""Points from a data file: markers only, since a line would stand for years that have no data."""

from collections.abc import Sequence
from itertools import cycle

from matplotlib.ticker import MaxNLocator

from hivrepro.inputs.formats.series import Point
from hivrepro.inputs.schema import DataSpec
from hivrepro.model.model import Model
from hivrepro.present.plots.style import Plot, columns_of, count_axis, key, legend_below, literal, new_figure
from hivrepro.text import sentence

_OTHER_COLOURS = ("#009E73", "#CC79A7", "#000000", "#999933")


def points(found: Sequence[Point], spec: DataSpec, model: Model) -> Plot:
    figure = new_figure(3.3, 5.4)
    axes = figure.subplots()
    entries = []
    names = dict.fromkeys([*spec.groups, *(point.group for point in found)])
    for name, marker, spare in zip(names, cycle("osD^v"), cycle(_OTHER_COLOURS)):
        group = model.state[spec.groups[name]].group if name in spec.groups else None
        own = [point for point in found if point.group == name]
        style = {"marker": marker, "linestyle": "", "color": group.colour if group else spare}
        axes.plot([point.year for point in own], [point.value for point in own], **style)  # type: ignore[arg-type]
        label = literal(sentence(group.label) if group else name, 32)
        entries.append(key(label if own else f"{label} (no data)", **style))
    years = [*spec.years, *(point.year for point in found)]
    top = 1.1 * max(point.value for point in found) or 1
    axes.set(
        xlabel="Year",
        ylabel=literal(f"{spec.label} ({spec.unit})", 40),
        xlim=(min(years) - 1, max(years) + 1),
        ylim=(0, top),
    )
    axes.set_title(f"Partial data: {len(found)} sourced points, not the paper's full series")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    count_axis(axes.yaxis)
    legend_below(figure, entries, 2)
    return Plot(figure, columns_of(Point._fields, found))
