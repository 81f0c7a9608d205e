"""What the schema cannot see in one file alone: that every name refers to something that exists."""

import re
from pathlib import Path

from hivrepro.errors import InputError, require_known, warn
from hivrepro.inputs.checks import notebook_parameters
from hivrepro.inputs.checks.bounds import require_range
from hivrepro.inputs.checks.papers import checked_paper, twin_names
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Robustness, Settings, Uncertainty
from hivrepro.model.formula import value_of
from hivrepro.model.scenario import Scenario
from hivrepro.paths import NOTEBOOKS

_BAD_SCENARIO_NAME = (
    "rename it: a name cannot start or end with a space, or hold { } \\ or a <word>, "
    "which Snakemake reads as a variable"
)
_OUR_FOLDERS = (
    "benchmarks",
    "evidence",
    "notebooks",
    "robustness",
    "scenarios",
    "sweeps",
    "scenario",
    "mismatches",
    "theorems",
)
_NOT_IN_A_SCENARIOS_NAME = re.compile(r"[{}\\\x00-\x1f]|<[a-z][a-z0-9_]*>")
_PAPERS_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}")


def check_project(project: Project, settings: Settings) -> None:
    """Read everything that the build will, and raise an InputError at the first fault."""
    require_known(project.settings_file, "papers", "paper", project.papers, project.files.names("papers"))
    for paper in project.papers:
        _check_name(project, paper)
        for twin in twin_names(checked_paper(project, paper)):
            if _folds_case(project.folder):
                raise twin
            warn(str(twin))
        project.snapshot(paper)

    _check_scenarios(project)
    for name, path in project.files.own("models").items():
        project.model(name, path)
    _check_notebooks(project, settings)
    _check_robustness(project, settings.robustness)


def _folds_case(folder: Path) -> bool:
    other_case = folder.with_name(folder.name.swapcase())
    return other_case.exists() and other_case.samefile(folder)


def _check_name(project: Project, paper: str) -> None:
    """A paper's name becomes that of a folder of results, and of a rule."""
    if not _PAPERS_NAME.fullmatch(paper) or paper.lower() in _OUR_FOLDERS:
        cause = f"rename it: a paper's name has letters, digits, _ and -, and is none of {', '.join(_OUR_FOLDERS)}"
        raise InputError(project.file("papers", paper), "", cause)


def _check_scenarios(project: Project) -> None:
    for name, path in project.files.own("scenarios").items():
        if _NOT_IN_A_SCENARIOS_NAME.search(name) or name != name.strip():
            raise InputError(path, "", _BAD_SCENARIO_NAME)
    for name in project.scenarios:
        scenario = project.own(name)
        if scenario.paper:
            project.paper(scenario.paper)


def _check_notebooks(project: Project, settings: Settings) -> None:
    file = project.settings_file
    notebooks = {path.stem: path for path in NOTEBOOKS.glob("[!.]*.ipynb")}
    for name, given in settings.notebooks.items():
        require_known(file, f"notebooks.{name}", "notebook", [name], notebooks)
        notebook_parameters.from_config(notebooks[name], given, file)
    require_known(file, "notebook_inputs", "notebook", settings.notebook_inputs, [*notebooks, *project.papers])


def _check_robustness(project: Project, robustness: Robustness) -> None:
    for name, ranges in robustness.models.items():
        _check_ranges(project, f"robustness.models.{name}", ranges)
    is_power_of_two = robustness.samples.bit_count() == 1
    if not is_power_of_two:
        raise InputError(project.settings_file, "robustness.samples", f"must be a power of 2, not {robustness.samples}")


def _check_ranges(project: Project, key: str, ranges: Uncertainty) -> None:
    file = project.settings_file
    base = project.any_scenario(ranges.base, file, f"{key}.base")
    parameters = base.model.parameter
    for part in ("within_factor", "between", "one_minus"):
        require_known(file, f"{key}.{part}", "parameter", getattr(ranges, part), parameters)

    sampled = [*ranges.within_factor, *ranges.between]
    require_known(file, f"{key}.one_minus", "sampled parameter", ranges.one_minus.values(), sampled)
    named = [*sampled, *ranges.one_minus]
    if len(sampled) < 2 or len(set(named)) < len(named):
        raise InputError(file, key, "needs two or more parameters, each named once")

    bounds = {}
    for name, factor in ranges.within_factor.items():
        value = base.final_parameters[name]
        bounds[name] = (value / factor, value * factor)
    bounds.update(ranges.between)
    for name, (low, high) in bounds.items():
        part = "between" if name in ranges.between else "within_factor"
        require_range(file, f"{key}.{part}.{name}", parameters[name], low, high)
    for name, ends in bounds.items():
        for end in ends:
            _check_constraints(file, f"{key}: {name}", base, ranges, name, end)


def _check_constraints(file: object, key: str, base: Scenario, ranges: Uncertainty, name: str, end: float) -> None:
    """The model's constraints must hold with one parameter at an end of its range."""
    values = base.final_parameters | {name: end}
    for follower, leader in ranges.one_minus.items():
        if leader == name:
            values[follower] = 1 - end
    for constraint in base.model.constraints:
        if value_of(constraint.holds, values) != 1:
            raise InputError(file, key, f"at {end:g}, {constraint.cause}")
