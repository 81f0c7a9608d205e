"""That a paper's figures and tables name things that exist, and that their keys go together."""

from hivrepro.errors import InputError, require_known
from hivrepro.inputs.checks.bounds import require_range
from hivrepro.inputs.claims.claim_formulas import Formulas
from hivrepro.inputs.formats.points import read_points
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import OutputSpec
from hivrepro.model.model import Model

_OF_PASTED_TABLES = {"file", "csv", "formula", "of", "rows", "columns", "approximate"}
_OF_FORMULA_FIGURES = {"plot", "against", "bifurcation", "x", "points", "xlabel", "ylabel", "xlim", "ylim"}
_OF_OTHER_FIGURES = {"states", "phase_plane", "calibrate_to", "data"}


def check_paper(project: Project, paper: str) -> None:
    spec = project.paper(paper)
    file = project.file("papers", paper)
    if not spec.scenarios:
        raise InputError(file, "scenarios", "is empty; a paper needs at least one")

    parameters = project.parameters_of(paper)
    if not isinstance(spec.exact, bool):
        require_known(file, "exact", "parameter", spec.exact, parameters)
    for name, factor in spec.factors.items():
        require_known(file, f"factors.{name}.parameters", "parameter", factor.parameters, parameters)
    for name, table in spec.tables.items():
        if name in spec.figures:
            raise InputError(file, f"tables.{name}", "is also the name of a figure; rename one")
        if table.of:
            require_known(file, f"tables.{name}.of", "scenario", [table.of], spec.scenarios)

    for name, figure in spec.figures.items():
        _check_output(project, paper, "figures", name, figure)
    for name, table in spec.tables.items():
        _check_output(project, paper, "tables", name, table)


def _check_output(project: Project, paper: str, section: str, name: str, output: OutputSpec) -> None:
    file = project.file("papers", paper)
    key = f"{section}.{name}"
    scenarios = project.scenarios_of(paper)
    require_known(file, f"{key}.runs", "scenario", output.runs, scenarios)

    states = list(output.states)
    if output.data:
        states += output.data.groups.values()
    first_scenario = next(iter(scenarios))
    for run in output.runs or [first_scenario]:
        require_known(file, f"{key}.states", "state", states, scenarios[run].model.state)
    require_known(file, f"{key}.calibrate_to", "number", output.calibrate_to, project.published(paper).numbers)

    cause = _misplaced_key(output, section) or _contradiction(output, section)
    if cause:
        raise InputError(file, key, cause)
    if output.data:
        project.series(output.data)
    if output.has_formulas:
        _check_formula_figure(project, paper, name)


def _misplaced_key(output: OutputSpec, section: str) -> str:
    """Why one of its keys does not belong there; empty if all do."""
    given = output.model_fields_set
    of_pasted_tables = given & _OF_PASTED_TABLES
    of_formula_figures = given & _OF_FORMULA_FIGURES
    of_other_figures = given & _OF_OTHER_FIGURES
    is_pasted_table = section == "tables" and output.is_pasted
    is_formula_figure = section == "figures" and output.has_formulas

    if of_pasted_tables and not is_pasted_table:
        return f"'{min(of_pasted_tables)}' belongs to a pasted table, which has a 'formula' and either 'file' or 'csv'"
    if of_formula_figures and not is_formula_figure:
        return f"'{min(of_formula_figures)}' belongs to a figure with 'plot', the formulas to draw"
    if of_other_figures and output.has_formulas:
        return f"'{min(of_other_figures)}' does not go with a figure of formulas"

    has_axes_to_scale = section == "figures" and output.runs and not output.phase_plane
    if "log" in given and not has_axes_to_scale:
        return "'log' belongs to a figure over time, or to one of formulas"
    about_runs = of_other_figures | (given & {"runs"})
    if about_runs and output.is_pasted:
        return f"'{min(about_runs)}' does not go with a pasted table"
    return ""


def _contradiction(output: OutputSpec, section: str) -> str:
    """Why its keys do not make one figure or table together; empty if they do."""
    is_figure_of_runs = output.states or output.phase_plane or output.calibrate_to or output.has_formulas
    is_table_of_runs = section == "tables" and not output.is_pasted
    has_contours = len(output.against) == 2
    has_several_curves = len(output.plot) > 1 or len(output.runs) > 1

    if (is_figure_of_runs or is_table_of_runs) and not output.runs:
        return "needs 'runs', the scenarios to show"
    if output.phase_plane and len(output.states) != 2:
        return "a phase plane needs two 'states'"
    if output.data and output.runs:
        return "has both 'data' and 'runs'; to draw points beside a run, give 'plot' and 'points'"
    if output.bifurcation and len(output.against) != 1:
        return "a bifurcation diagram needs one parameter and its range, as in against: {beta: [0.1, 0.5]}"
    if output.against and not output.plot and not output.bifurcation:
        return "needs 'plot', the formula to draw"
    if (output.bifurcation or has_contours) and has_several_curves:
        return "contours and bifurcation diagrams show one formula of one run"
    if has_contours and (output.x or output.points):
        return "contours have their two parameters as axes, and take neither 'x' nor 'points'"
    return ""


def _check_formula_figure(project: Project, paper: str, name: str) -> None:
    figure = project.paper(paper).figures[name]
    file = project.file("papers", paper)
    formulas = Formulas(project, paper)
    is_over_time = not figure.against
    for run in figure.runs:
        model = project.scenario(f"{paper}/{run}").model
        _check_against(file, f"figures.{name}.against", figure, model)
        for text in figure.plot.values():
            formulas.of_figure(name, run, text, of_a_moment=figure.bifurcation or is_over_time)
        if figure.x:
            formulas.of_figure(name, run, figure.x, of_a_moment=is_over_time)
    if figure.points:
        read_points(project.data_file(paper, figure.points, f"figures.{name}.points"))


def _check_against(file: object, key: str, figure: OutputSpec, model: Model) -> None:
    require_known(file, key, "parameter", figure.against, model.parameter)
    for axis, name in zip("xy", figure.against, strict=False):
        low, high = figure.against[name]
        require_range(file, f"{key}.{name}", model.parameter[name], low, high)
        if axis in figure.log and low <= 0:
            raise InputError(file, f"{key}.{name}", "a logarithmic axis must start above 0")
