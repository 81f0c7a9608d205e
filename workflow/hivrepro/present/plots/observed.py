"""Points from a data file: markers only, since a line would stand for years that have no data."""

from collections.abc import Sequence
from itertools import cycle

from matplotlib.ticker import MaxNLocator

from hivrepro.inputs.formats.series import Point
from hivrepro.inputs.paper_files.output_kinds import DataSpec
from hivrepro.model.model import Model
from hivrepro.present.plots.style import Plot, columns_of, count_axis, key, legend_below, literal, new_figure
from hivrepro.text import counted, sentence

_OTHER_COLOURS = ("#009E73", "#CC79A7", "#000000", "#999933")
_MARKERS = "osD^v"


def points(found: Sequence[Point], spec: DataSpec, model: Model) -> Plot:
    """One marker for each group of the data. A group that stands for a state has that state's colour and label."""
    figure = new_figure(3.3, 5.4)
    axes = figure.subplots()

    names = dict.fromkeys([*spec.groups, *(point.group for point in found)])
    entries = []
    for name, marker, other_colour in zip(names, cycle(_MARKERS), cycle(_OTHER_COLOURS)):
        if name in spec.groups:
            group = model.state[spec.groups[name]].group
            label = literal(sentence(group.label), 32)
            colour = group.colour
        else:
            label = literal(name, 32)
            colour = other_colour

        years = [point.year for point in found if point.group == name]
        values = [point.value for point in found if point.group == name]
        if values:
            axes.plot(years, values, marker=marker, linestyle="", color=colour)
            entries.append(key(label, marker=marker, linestyle="", color=colour))

    all_years = [*spec.years, *(point.year for point in found)]
    largest = max(point.value for point in found)
    axes.set(
        xlabel="Year",
        ylabel=literal(f"{spec.label} ({spec.unit})", 40),
        xlim=(min(all_years) - 1, max(all_years) + 1),
        ylim=(0, 1.1 * largest or 1),
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    count_axis(axes.yaxis)
    legend_below(figure, entries, columns=2)
    years = sorted({point.year for point in found})
    when = f"from {years[0]:g} to {years[-1]:g}" if len(years) > 1 else f"for {years[0]:g}"
    note = f"This is not the paper's full series, but {counted(len(found), 'sourced point')} {when}."
    return Plot(figure, columns_of(Point._fields, found), note)
