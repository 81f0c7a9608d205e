"""The figure that an entry of a paper's `figures` asks for."""

from hivrepro.analysis.solution import Solution
from hivrepro.audit import scaled_runs
from hivrepro.audit.computed import Computed
from hivrepro.audit.printed_r0 import printed_r0
from hivrepro.errors import warn
from hivrepro.inputs.formats.points import read_points
from hivrepro.inputs.paper_files.output_kinds import FormulaFigure, StatesFigure
from hivrepro.inputs.project import Project
from hivrepro.present.plots import flows, runs
from hivrepro.present.plots.calibrated import with_calibrated
from hivrepro.present.plots.formula_axes import Shown
from hivrepro.present.plots.formula_figures import formula_figure
from hivrepro.present.plots.style import Plot
from hivrepro.present.plots.titles import PrintedR0


def paper_figure(project: Project, computed: Computed, name: str, is_what_if: bool) -> Plot:
    """Draw a figure of one of the general kinds."""
    spec = computed.spec.figures[name]
    shown = [computed.runs[run] for run in spec.runs]
    if isinstance(spec, FormulaFigure):
        return _of_formulas(project, computed, name, spec)
    if not isinstance(spec, StatesFigure):
        first = next(iter(computed.runs.values()))
        return flows.flow_diagram(first.scenario)

    r0 = None
    if not is_what_if:
        r0 = _with_printed_r0(project, shown)
    if spec.calibrate_to and not is_what_if:
        calibrated = Solution(scaled_runs.calibrated(computed.paper, name))
        return with_calibrated(shown[0], calibrated, spec.log, r0)
    if spec.phase_plane:
        return runs.phase_portrait(shown, spec.states, r0)
    if len(shown) > 1:
        return runs.by_state(shown, spec.states or _shared_states(shown), spec.log, r0)
    return _of_one_run(shown[0], computed, spec, r0)


def _with_printed_r0(project: Project, shown: list[Solution]) -> PrintedR0 | None:
    """The first of the runs whose R0 the paper prints."""
    for run in shown:
        printed = printed_r0(project, run.scenario)
        if printed and run.r0 is not None:
            return PrintedR0(run, printed)
    return None


def _shared_states(shown: list[Solution]) -> list[str]:
    shared = list(shown[0].model.state)
    for run in shown:
        shared = [state for state in shared if state in run.model.state]
    return shared


def _of_one_run(run: Solution, computed: Computed, spec: StatesFigure, r0: PrintedR0 | None) -> Plot:
    """An intervention is drawn over its baseline, on one scale with the other interventions on that baseline."""
    baseline = run.scenario.baseline
    siblings = [other for other in computed.runs.values() if baseline and other.scenario.baseline is baseline]
    return runs.over_time(run, run.baseline, spec.states, spec.log, same_scale=siblings, r0=r0)


def _of_formulas(project: Project, computed: Computed, name: str, spec: FormulaFigure) -> Plot:
    texts = spec.plot or {"Infected at equilibrium": "infected()"}
    is_over_time = not spec.against
    of_a_moment = spec.bifurcation or is_over_time

    shown = []
    for run in spec.runs:
        plotted = {}
        for label, text in texts.items():
            plotted[label] = computed.formulas.of_figure(name, run, text, of_a_moment)
        across = None
        if spec.x:
            across = computed.formulas.of_figure(name, run, spec.x, is_over_time)
        shown.append(Shown(computed.scenario(run), plotted, across))

    points = {}
    if spec.points:
        file = project.data_file(computed.paper.name, spec.points, f"figures.{name}.points")
        points = read_points(file, tell=warn)
    return formula_figure(spec, shown, points)
