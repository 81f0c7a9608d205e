"""That a paper's figures and tables name things that exist, and that their keys go together."""

from hivrepro.errors import InputError, require_known
from hivrepro.inputs.claims.formulas import Formulas
from hivrepro.inputs.formats.points import read_points
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import OutputSpec

_OF_PASTED_TABLES = {"file", "csv", "formula", "of", "rows", "columns", "approximate"}
_OF_FORMULA_FIGURES = {"plot", "against", "bifurcation", "x", "points", "xlabel", "ylabel", "xlim", "ylim"}
_OF_OTHER_FIGURES = {"states", "phase_plane", "calibrate_to", "data"}


def check_paper(project: Project, paper: str) -> None:
    spec, file = project.paper(paper), project.file("papers", paper)
    if not spec.scenarios:
        raise InputError(file, "scenarios", "is empty; a paper needs at least one")
    scenarios = project.scenarios_of(paper)
    parameters = {name for scenario in scenarios.values() for name in scenario.parameters}
    for name, factor in spec.factors.items():
        require_known(file, f"factors.{name}.parameters", "parameter", factor.parameters, parameters)
    for name in spec.figures.keys() & spec.tables.keys():
        raise InputError(file, f"tables.{name}", "is also the name of a figure; rename one")
    for name, table in spec.tables.items():
        require_known(file, f"tables.{name}.of", "scenario", [table.of or None], scenarios)
    for section, outputs in (("figures", spec.figures), ("tables", spec.tables)):
        for name, output in outputs.items():
            key = f"{section}.{name}"
            require_known(file, f"{key}.runs", "scenario", output.runs, scenarios)
            shown = [*output.states, *(output.data.groups.values() if output.data else ())]
            for run in output.runs or [next(iter(scenarios))]:
                require_known(file, f"{key}.states", "state", shown, scenarios[run].model.state)
            require_known(file, f"{key}.calibrate_to", "number", output.calibrate_to, project.published(paper).numbers)
            if cause := _misplaced_key(output, section) or _contradiction(output, section):
                raise InputError(file, key, cause)
            if output.data:
                project.series(output.data)
            if output.has_formulas:
                _check_formula_figure(project, paper, name)


def _misplaced_key(output: OutputSpec, section: str) -> str:
    given = output.model_fields_set
    if not (section == "tables" and output.is_pasted) and (keys := given & _OF_PASTED_TABLES):
        return f"'{min(keys)}' belongs to a pasted table, which has a 'formula' and either 'file' or 'csv'"
    if not (section == "figures" and output.has_formulas) and (keys := given & _OF_FORMULA_FIGURES):
        return f"'{min(keys)}' belongs to a figure with 'plot', the formulas to draw"
    if output.has_formulas and (keys := given & _OF_OTHER_FIGURES):
        return f"'{min(keys)}' does not go with a figure of formulas"
    if "log" in given and (section == "tables" or not output.runs or output.phase_plane):
        return "'log' belongs to a figure over time, or to one of formulas"
    if output.is_pasted and (keys := given & {*_OF_OTHER_FIGURES, "runs"}):
        return f"'{min(keys)}' does not go with a pasted table"
    return ""


def _contradiction(output: OutputSpec, section: str) -> str:
    is_of_runs = output.states or output.phase_plane or output.calibrate_to or output.has_formulas
    if not output.runs and (is_of_runs or (section == "tables" and not output.is_pasted)):
        return "needs 'runs', the scenarios to show"
    if output.phase_plane and len(output.states) != 2:
        return "a phase plane needs two 'states'"
    if output.data and output.runs:
        return "has both 'data' and 'runs'; to draw points beside a run, give 'plot' and 'points'"
    if output.bifurcation and len(output.against) != 1:
        return "a bifurcation diagram needs one parameter and its range, as in against: {beta: [0.1, 0.5]}"
    if output.against and not output.plot and not output.bifurcation:
        return "needs 'plot', the formula to draw"
    if (output.bifurcation or len(output.against) == 2) and (len(output.plot) > 1 or len(output.runs) > 1):
        return "contours and bifurcation diagrams show one formula of one run"
    if len(output.against) == 2 and (output.x or output.points):
        return "contours have their two parameters as axes, and take neither 'x' nor 'points'"
    return ""


def _check_formula_figure(project: Project, paper: str, name: str) -> None:
    figure, file = project.paper(paper).figures[name], project.file("papers", paper)
    formulas = Formulas(project, paper)
    for run in figure.runs:
        parameters = project.scenario(f"{paper}/{run}").model.parameter
        require_known(file, f"figures.{name}.against", "parameter", figure.against, parameters)
        for (own, (low, high)), axis in zip(figure.against.items(), "xy", strict=False):
            least, most = parameters[own].minimum, parameters[own].maximum
            if not least <= low < high <= most:
                cause = f"{low:g} to {high:g} is not a rising range within {least:g} to {most:g}"
                raise InputError(file, f"figures.{name}.against.{own}", cause)
            if axis in figure.log and low <= 0:
                raise InputError(file, f"figures.{name}.against.{own}", "a logarithmic axis must start above 0")
        for text in figure.plot.values():
            formulas.of_figure(name, run, text, of_a_moment=figure.bifurcation or not figure.against)
        if figure.x:
            formulas.of_figure(name, run, figure.x, of_a_moment=not figure.against)
    if figure.points:
        read_points(project.data_file(paper, figure.points, f"figures.{name}.points"))
