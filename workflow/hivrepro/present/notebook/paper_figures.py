"""The figure that an entry of a paper's `figures` asks for."""

from hivrepro.analysis.solution import Solution
from hivrepro.audit import scaled_runs
from hivrepro.audit.computed import Computed
from hivrepro.inputs.formats.points import read_points
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import OutputSpec
from hivrepro.model.scenario import altered
from hivrepro.present.plots import flows, runs
from hivrepro.present.plots.formulas import Shown, formula_figure
from hivrepro.present.plots.style import Plot


def paper_figure(project: Project, computed: Computed, name: str, is_what_if: bool) -> Plot:
    spec = computed.spec.figures[name]
    shown = [computed.runs[run] for run in spec.runs]
    if not shown:
        return flows.flow_diagram(next(iter(computed.runs.values())).scenario)
    if spec.has_formulas:
        return _of_formulas(project, computed, name, spec)
    if spec.calibrate_to and not is_what_if:
        calibrated = Solution(scaled_runs.calibrated(project, computed.paper, name))
        return runs.beside_calibrated(shown[0], calibrated, spec.log)
    if spec.phase_plane:
        return runs.phase_portrait(shown, spec.states)
    if len(shown) > 1:
        shared = [state for state in shown[0].model.state if all(state in run.model.state for run in shown)]
        return runs.by_state(shown, spec.states or shared, spec.log)
    (run,) = shown
    if not _is_intervention(run):
        return runs.over_time(run, states=spec.states, log=spec.log)
    siblings = [
        other
        for other in computed.runs.values()
        if _is_intervention(other) and other.scenario.base is run.scenario.base
    ]
    return runs.over_time(run, run.base, spec.states, spec.log, siblings)


def _is_intervention(run: Solution) -> bool:
    """Whether it has its base's model and start, and changes a minority of its parameters."""
    scenario, base = run.scenario, run.scenario.base
    if not base or base.paper != scenario.paper or base.model != scenario.model or base.initial != scenario.initial:
        return False
    changed = len(altered(base.final_parameters, scenario.final_parameters))
    return 2 * changed <= len(scenario.parameters) and (changed > 0 or scenario.changes != base.changes)


def _of_formulas(project: Project, computed: Computed, name: str, spec: OutputSpec) -> Plot:
    formulas, texts = computed.formulas, spec.plot or {"Infected at equilibrium": "infected()"}
    of_a_moment = spec.bifurcation or not spec.against
    shown = []
    for run in spec.runs:
        plotted = {label: formulas.of_figure(name, run, text, of_a_moment) for label, text in texts.items()}
        across = formulas.of_figure(name, run, spec.x, not spec.against) if spec.x else None
        shown.append(Shown(computed.scenario(run), plotted, across))
    points = (
        read_points(project.data_file(computed.paper, spec.points, f"figures.{name}.points")) if spec.points else {}
    )
    return formula_figure(spec, shown, points)
