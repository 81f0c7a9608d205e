"""That a paper's figures and tables name things that exist."""

from itertools import product

from hivrepro.errors import InputError, require_known
from hivrepro.inputs.checks.bounds import require_range
from hivrepro.inputs.formats.points import read_points
from hivrepro.inputs.paper import Paper
from hivrepro.inputs.paper_files.output_kinds import Captioned, DataFigure, FormulaFigure, RunsTable, StatesFigure
from hivrepro.inputs.resolving import Resolver
from hivrepro.model.model import Model


def check_outputs(resolver: Resolver) -> None:
    paper = resolver.paper
    spec = paper.spec
    file = paper.file
    if not isinstance(spec.exact, bool):
        require_known(file, "exact", "parameter", spec.exact, paper.parameters)
    for key, factor in spec.factors.items():
        require_known(file, f"factors.{key}.parameters", "parameter", factor.parameters, paper.parameters)
    for key, table in spec.tables.items():
        if key in spec.figures:
            raise InputError(file, f"tables.{key}", "is also the name of a figure; rename one")
        require_known(file, f"tables.{key}.runs", "scenario", table.runs, spec.scenarios)
        if isinstance(table, RunsTable):
            for run, (heading, text) in product(table.runs, table.columns.items()):
                with resolver.blaming(file, f"tables.{key}.columns.{heading}"):
                    paper.vocabularies[run].quantity(text)
    for key, figure in spec.figures.items():
        _check_figure(resolver, key, figure)


def twin_names(paper: Paper) -> list[InputError]:
    """The names that differ only in case. Each becomes a file's name, and a Mac would take two for one."""
    outputs = {name: f"figures.{name}" for name in paper.spec.figures}
    outputs |= {name: f"tables.{name}" for name in paper.spec.tables}
    runs = {name: f"scenarios.{name}" for name in paper.scenarios}
    twins = []
    for keys in (runs, outputs):
        first_of: dict[str, str] = {}
        for name, key in keys.items():
            first = first_of.setdefault(name.casefold(), name)
            if first != name:
                cause = f"differs from '{first}' only in case, so on a Mac their results would be one file; rename one"
                twins.append(InputError(paper.file, key, cause))
    return twins


def _check_figure(resolver: Resolver, name: str, figure: Captioned) -> None:
    paper = resolver.paper
    key = f"figures.{name}"
    require_known(paper.file, f"{key}.runs", "scenario", figure.runs, paper.scenarios)
    if isinstance(figure, StatesFigure):
        for run in figure.runs:
            require_known(paper.file, f"{key}.states", "state", figure.states, paper.scenarios[run].model.state)
        require_known(paper.file, f"{key}.calibrate_to", "number", figure.calibrate_to, paper.published.numbers)
        shortest = min(paper.scenarios[run].years for run in figure.runs)
        if figure.until and figure.until > shortest:
            raise InputError(paper.file, f"{key}.until", f"is after the end of the run, {shortest:g}")
    elif isinstance(figure, DataFigure):
        first, *_ = paper.scenarios.values()
        require_known(paper.file, f"{key}.states", "state", figure.data.groups.values(), first.model.state)
        paper.series(name)
    elif isinstance(figure, FormulaFigure):
        with resolver.blaming(paper.file, key):
            _check_formulas(paper, name, figure)
        if figure.points:
            read_points(paper.data_files[name])


def _check_formulas(paper: Paper, name: str, figure: FormulaFigure) -> None:
    is_over_time = not figure.against
    for run in figure.runs:
        _check_against(paper.file, f"figures.{name}.against", figure, paper.scenarios[run].model)
        for text in figure.plot.values():
            paper.vocabularies[run].quantity(text, of_a_moment=figure.bifurcation or is_over_time)
        if figure.x:
            paper.vocabularies[run].quantity(figure.x, of_a_moment=is_over_time)


def _check_against(file: object, key: str, figure: FormulaFigure, model: Model) -> None:
    require_known(file, key, "parameter", figure.against, model.parameter)
    for axis, name in zip("xy", figure.against, strict=False):
        low, high = figure.against[name]
        require_range(file, f"{key}.{name}", model.parameter[name], low, high)
        if axis in figure.log and low <= 0:
            raise InputError(file, f"{key}.{name}", "a logarithmic axis must start above 0")
