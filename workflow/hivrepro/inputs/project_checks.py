"""What the schema cannot see in one file alone: that every name refers to something that exists."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from hivrepro.errors import InputError, require_known, warn
from hivrepro.inputs.checks import notebook_parameters
from hivrepro.inputs.checks.bounds import require_range
from hivrepro.inputs.checks.papers import twin_names
from hivrepro.inputs.project import COMMAND_LINE, Project
from hivrepro.inputs.schema import Robustness, Settings, Uncertainty
from hivrepro.inputs.what_if import WhatIf
from hivrepro.model.formula import value_of
from hivrepro.model.scenario import Scenario
from hivrepro.paths import NOTEBOOKS
from hivrepro.text import listing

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


def check_project(project: Project, settings: Settings, overrides: Mapping[str, Any] | None = None) -> None:
    """Read everything that the build will, and raise an InputError at the first fault.

    `overrides` are the settings that came from the command line.
    """
    source = partial(_source, project, overrides or {})
    require_known(project.settings_file, "papers", "paper", project.papers, project.files.names("papers"))
    for paper in project.papers:
        _check_name(project, paper)
        for twin in twin_names(project.paper(paper)):
            if _folds_case(project.folder):
                raise twin
            warn(str(twin))
        project.paper(paper).snapshot()

    _check_scenarios(project)
    for name, path in project.files.own("models").items():
        project.loader.model(name, path)
    _check_notebooks(project, settings, source)
    _check_what_ifs(project, settings, source)
    _check_robustness(project, settings.robustness)


def _folds_case(folder: Path) -> bool:
    other_case = folder.with_name(folder.name.swapcase())
    return other_case.exists() and other_case.samefile(folder)


def _check_name(project: Project, paper: str) -> None:
    """A paper's name becomes that of a folder of results, and of a rule."""
    if not _PAPERS_NAME.fullmatch(paper) or paper.lower() in _OUR_FOLDERS:
        cause = f"rename it: a paper's name has letters, digits, _ and -, and is none of {', '.join(_OUR_FOLDERS)}"
        raise InputError(project.files.find("papers", paper), "", cause)


def _check_scenarios(project: Project) -> None:
    for name, path in project.files.own("scenarios").items():
        if _NOT_IN_A_SCENARIOS_NAME.search(name) or name != name.strip():
            raise InputError(path, "", _BAD_SCENARIO_NAME)
    for name in project.scenarios:
        scenario = project.scenario(name)
        if scenario.paper:
            project.loader.spec(scenario.paper)


def _source(project: Project, overrides: Mapping[str, Any], *keys: str) -> str:
    """Where a setting was given."""
    given: Any = overrides
    for key in keys:
        if not isinstance(given, Mapping) or key not in given:
            return str(project.settings_file)
        given = given[key]
    return COMMAND_LINE


def _check_notebooks(project: Project, settings: Settings, source: Callable[..., str]) -> None:
    notebooks = {path.stem: path for path in NOTEBOOKS.glob("[!.]*.ipynb")}
    for name, given in settings.notebooks.items():
        for key in given or ():
            if name in project.files.names("papers") and key in project.paper(name).parameters:
                example = f"what_ifs: {{mine: {{paper: {name}, set: {{{key}: VALUE}}}}}}"
                cause = f"a paper's own results take the printed values; for others, add {example}"
                raise InputError(source("notebooks", name, key), f"notebooks.{name}.{key}", cause)
        require_known(source("notebooks", name), f"notebooks.{name}", "notebook", [name], notebooks)
        notebook_parameters.from_config(notebooks[name], given, source("notebooks", name))
    known = [*notebooks, *project.papers]
    require_known(source("notebook_inputs"), "notebook_inputs", "notebook", settings.notebook_inputs, known)


def _check_what_ifs(project: Project, settings: Settings, source: Callable[..., str]) -> None:
    taken = {"what_ifs"} & {paper.lower() for paper in project.papers}
    folded: set[str] = set()
    for name, what_if in settings.what_ifs.items():
        key = f"what_ifs.{name}"
        where = partial(source, "what_ifs", name)
        if taken:
            raise InputError(where(), key, "its folder would be that of the paper what_ifs; rename that paper")
        if not _PAPERS_NAME.fullmatch(name) or name.lower() in folded:
            cause = "rename it: a name has letters, digits, _ and -, and differs from the others in more than case"
            raise InputError(where(), key, cause)
        folded.add(name.lower())

        require_known(where("paper"), f"{key}.paper", "paper", [what_if.paper], project.files.names("papers"))
        paper = project.paper(what_if.paper)
        if not what_if.set:
            raise InputError(where(), f"{key}.set", "is empty; give a parameter its new value")
        for parameter in what_if.set:
            require_known(where("set", parameter), f"{key}.set", "parameter", [parameter], paper.parameters)
        sources = dict.fromkeys(where("set", parameter) for parameter in what_if.set)
        WhatIf(project, paper.name, what_if.set, f"{listing(sources)}: {key}")


def _check_robustness(project: Project, robustness: Robustness) -> None:
    for name, ranges in robustness.models.items():
        _check_ranges(project, f"robustness.models.{name}", ranges)
    is_power_of_two = robustness.samples.bit_count() == 1
    if not is_power_of_two:
        raise InputError(project.settings_file, "robustness.samples", f"must be a power of 2, not {robustness.samples}")


def _check_ranges(project: Project, key: str, ranges: Uncertainty) -> None:
    file = project.settings_file
    base = project.scenario(ranges.base, file, f"{key}.base")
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
