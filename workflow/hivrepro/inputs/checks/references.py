"""What the schema cannot see in one file alone: that every name refers to something that exists."""

import re

from hivrepro.errors import InputError, require_known
from hivrepro.inputs.checks import notebook_parameters
from hivrepro.inputs.checks.claims import check_claims
from hivrepro.inputs.checks.papers import check_paper
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Settings, Uncertainty
from hivrepro.model.formula import value_of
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


def check_project(project: Project, settings: Settings) -> None:
    """Read everything that the build will, and raise an InputError at the first fault."""
    require_known(project.settings_file, "papers", "paper", project.papers, project.files.names("papers"))
    for paper in project.papers:
        _check_name(project, paper)
        check_paper(project, paper)
        check_claims(project, paper)
        project.snapshot(paper)
        project.corrected(paper)
    for name, path in project.files.own("scenarios").items():
        if re.search(r"[{}\\\x00-\x1f]|<[a-z][a-z0-9_]*>", name) or name != name.strip():
            raise InputError(path, "", _BAD_SCENARIO_NAME)
    for name in project.scenarios:
        if paper := project.own(name).paper:
            project.paper(paper)
    for name, path in project.files.own("models").items():
        project.model(name, path)
    notebooks = {path.stem: path for path in NOTEBOOKS.glob("*.ipynb")}
    for name, given in settings.notebooks.items():
        require_known(project.settings_file, f"notebooks.{name}", "notebook", [name], notebooks)
        notebook_parameters.from_config(notebooks[name], given, project.settings_file)
    require_known(
        project.settings_file, "notebook_inputs", "notebook", settings.notebook_inputs, [*notebooks, *project.papers]
    )
    for name, ranges in settings.robustness.models.items():
        _check_ranges(project, f"robustness.models.{name}", ranges)
    if (samples := settings.robustness.samples) & (samples - 1):
        raise InputError(project.settings_file, "robustness.samples", f"must be a power of 2, not {samples}")


def _check_name(project: Project, paper: str) -> None:
    """It becomes the name of a folder of results, and of a rule."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", paper) or paper.lower() in _OUR_FOLDERS:
        cause = f"rename it: a paper's name has letters, digits, _ and -, and is none of {', '.join(_OUR_FOLDERS)}"
        raise InputError(project.file("papers", paper), "", cause)


def _check_ranges(project: Project, key: str, ranges: Uncertainty) -> None:
    file = project.settings_file
    base = project.any_scenario(ranges.base, file, f"{key}.base")
    parameters, values = base.model.parameter, base.final_parameters
    for part in ("within_factor", "between", "one_minus"):
        require_known(file, f"{key}.{part}", "parameter", getattr(ranges, part), parameters)
    bounds = {f"between.{name}": pair for name, pair in ranges.between.items()}
    bounds |= {f"within_factor.{n}": (values[n] / f, values[n] * f) for n, f in ranges.within_factor.items()}
    sampled = [*ranges.within_factor, *ranges.between]
    require_known(file, f"{key}.one_minus", "sampled parameter", ranges.one_minus.values(), sampled)
    if len({*sampled, *ranges.one_minus}) < len(sampled) + len(ranges.one_minus) or len(sampled) < 2:
        raise InputError(file, key, "needs two or more parameters, each named once")
    for part, (low, high) in bounds.items():
        own = parameters[part.partition(".")[2]]
        if not own.minimum <= low < high <= own.maximum:
            cause = f"{low:g} to {high:g} is not a rising range within {own.minimum:g} to {own.maximum:g}"
            raise InputError(file, f"{key}.{part}", cause)
    for name in sampled:
        for end in bounds.get(f"between.{name}") or bounds[f"within_factor.{name}"]:
            tied = {other: 1 - end for other, source in ranges.one_minus.items() if source == name}
            for constraint in base.model.constraints:
                if value_of(constraint.holds, values | {name: end} | tied) != 1:
                    raise InputError(file, f"{key}: {name}", f"at {end:g}, {constraint.cause}")
