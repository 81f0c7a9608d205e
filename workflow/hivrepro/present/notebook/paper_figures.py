"""The figure that an entry of a paper's `figures` asks for."""

from hivrepro.analysis.solution import Solution
from hivrepro.audit import scaled_runs
from hivrepro.audit.computed import Computed
from hivrepro.errors import warn
from hivrepro.inputs.formats.points import read_points
from hivrepro.inputs.paper_files.output_kinds import DataFigure, FormulaFigure, StatesFigure
from hivrepro.inputs.project import Project
from hivrepro.present.plots import flows, observed, runs
from hivrepro.present.plots.formula_axes import Shown
from hivrepro.present.plots.formula_figures import formula_figure
from hivrepro.present.plots.scaled import with_calibrated
from hivrepro.present.plots.style import NothingToShow, Plot
from hivrepro.present.printed_r0 import printed_r0
from hivrepro.present.summary import both_r0
from hivrepro.text import label_of


def paper_figure(project: Project, computed: Computed, name: str, is_what_if: bool, own: Plot | None = None) -> Plot:
    """The one place where a figure's kind decides how it is drawn. `own` is what the paper's code drew, if it did."""
    match spec := computed.spec.figures[name]:
        case StatesFigure():
            plot = own or _of_states(computed, name, spec, is_what_if)
            r0 = on_r0(project, [computed.runs[run] for run in spec.runs], is_what_if)
            return plot._replace(note=f"{r0} {plot.note}".strip())
        case FormulaFigure():
            return own or _of_formulas(computed, name, spec)
        case DataFigure():
            return own or _of_data(computed, name, spec)
    return own or flows.flow_diagram(next(iter(computed.runs.values())).scenario)


def _of_data(computed: Computed, name: str, spec: DataFigure) -> Plot:
    points = computed.paper.series(name)
    if not points:
        raise NothingToShow(f"config/data/{spec.data.file} has no points")
    return observed.points(points, spec.data, next(iter(computed.runs.values())).model)


def _of_states(computed: Computed, name: str, spec: StatesFigure, is_what_if: bool) -> Plot:
    shown = [computed.runs[run] for run in spec.runs]
    if spec.calibrate_to and spec.draw_scaled and not is_what_if:
        calibrated = scaled_runs.calibrated(computed.paper, name)
        return with_calibrated(_cut(shown[0], spec.until), _cut(Solution(calibrated), spec.until), spec.log)
    shown = [_cut(run, spec.until) for run in shown]
    if spec.phase_plane:
        return runs.phase_portrait(shown, spec.states)
    if len(shown) > 1:
        return runs.by_state(shown, spec.states or _shared_states(shown), spec.log)
    (run,) = shown
    return runs.over_time(run, run.baseline if spec.baseline else None, spec.states, spec.log)


def on_r0(project: Project, shown: list[Solution], is_what_if: bool) -> str:
    """For a caption: the R0 of the one run, or of each whose R0 the paper prints; and the printed one beside it."""
    sentences = []
    for run in shown:
        printed = None if is_what_if else printed_r0(project, run.scenario)
        if run.r0 is None or not run.is_ever_infected:
            continue
        subject = "R0" if len(shown) == 1 else f"R0 of {label_of(run.scenario.short_name)}"
        if printed:
            when = " at the end" if run.scenario.steps else ""
            sentences.append(f"{subject}{when} is {printed.like(run.r0)}; the paper prints {printed}.")
        elif len(shown) == 1:
            sentences.append(f"R0 is {both_r0(run, 3)}.")
    return " ".join(sentences)


def _cut(run: Solution, until: float | None) -> Solution:
    """The run as far as the figure shows it."""
    return Solution(run.scenario.until(until)) if until else run


def _shared_states(shown: list[Solution]) -> list[str]:
    shared = list(shown[0].model.state)
    for run in shown:
        shared = [state for state in shared if state in run.model.state]
    return shared


def _of_formulas(computed: Computed, name: str, spec: FormulaFigure) -> Plot:
    texts = spec.plot or {"Infected at equilibrium": "infected()"}
    is_over_time = not spec.against
    of_a_moment = spec.bifurcation or is_over_time

    shown = []
    for run in spec.runs:
        plotted = {}
        for label, text in texts.items():
            plotted[label] = computed.paper.vocabularies[run].quantity(text, of_a_moment)
        across = None
        if spec.x:
            across = computed.paper.vocabularies[run].quantity(spec.x, is_over_time)
        shown.append(Shown(computed.scenario(run), plotted, across))

    points = {}
    if spec.points:
        points = read_points(computed.paper.data_files[name], tell=warn)
    return formula_figure(spec, shown, points)
