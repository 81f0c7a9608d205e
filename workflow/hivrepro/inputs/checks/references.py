"""What the schema cannot see in one file alone: that every name refers to something that exists."""

import re
from collections.abc import Collection, Iterable

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.checks import notebook_parameters
from hivrepro.inputs.checks.measure_names import OF_FIGURES, measure_names
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec, OutputSpec, Settings, Uncertainty
from hivrepro.model.formula import value_of
from hivrepro.paths import NOTEBOOKS
from hivrepro.plugins import offered

PLACEHOLDER = re.compile(r"\{(\w+)\.(printed|ours|variant)\}")
"""How a finding's text quotes a number, such as {fig10_R0.ours}."""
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
    _known(project.settings_file, "papers", "paper", project.papers, project.files.names("papers"))
    for paper in project.papers:
        _check_paper(project, paper)
        _check_published(project, paper)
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
        _known(project.settings_file, f"notebooks.{name}", "notebook", [name], notebooks)
        notebook_parameters.from_config(notebooks[name], given, project.settings_file)
    _known(
        project.settings_file, "notebook_inputs", "notebook", settings.notebook_inputs, [*notebooks, *project.papers]
    )
    for name, ranges in settings.robustness.models.items():
        _check_ranges(project, f"robustness.models.{name}", ranges)
    if (samples := settings.robustness.samples) & (samples - 1):
        raise InputError(project.settings_file, "robustness.samples", f"must be a power of 2, not {samples}")


def _known(file: object, key: str, kind: str, names: Iterable[str | None], known: Collection[str]) -> None:
    for name in names:
        if name is not None and name not in known:
            raise InputError(file, key, f"unknown {kind} '{shorten(name)}'; {suggest(name, known)}")


def _check_paper(project: Project, paper: str) -> None:
    spec, file = project.paper(paper), project.file("papers", paper)
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", paper) or paper.lower() in _OUR_FOLDERS:
        raise InputError(
            file,
            "",
            f"rename it: a paper's name has letters, digits, _ and -, and is none of {', '.join(_OUR_FOLDERS)}",
        )
    if not spec.scenarios:
        raise InputError(file, "scenarios", "is empty; a paper needs at least one")
    models = {name: project.scenario(f"{paper}/{name}").model for name in spec.scenarios}
    for name, factor in spec.factors.items():
        known = {parameter for model in models.values() for parameter in model.parameter}
        _known(file, f"factors.{name}.parameters", "parameter", factor.parameters, known)
    for name in spec.figures.keys() & spec.tables.keys():
        raise InputError(file, f"tables.{name}", "is also the name of a figure; rename one")
    for kind, outputs in (("figures", spec.figures), ("tables", spec.tables)):
        for name, output in outputs.items():
            _known(file, f"{kind}.{name}.runs", "scenario", output.runs, spec.scenarios)
            for run in output.runs or list(models)[:1]:
                shown = [*output.states, *(output.data.groups.values() if output.data else ())]
                _known(file, f"{kind}.{name}.states", "state", shown, models[run].state)
            _known(file, f"{kind}.{name}.calibrate_to", "number", output.calibrate_to, project.published(paper).numbers)
            if cause := _contradiction(output, kind):
                raise InputError(file, f"{kind}.{name}", cause)
            if output.data:
                project.series(output.data)


def _contradiction(output: OutputSpec, kind: str) -> str:
    if not output.runs and (output.states or output.phase_plane or output.calibrate_to or kind == "tables"):
        return "needs 'runs', the scenarios to show"
    if output.phase_plane and len(output.states) != 2:
        return "a phase plane needs two 'states'"
    return "has both 'data' and 'runs'; a figure shows one or the other" if output.data and output.runs else ""


def _check_measure(project: Project, paper: str, key: str, claim: ClaimSpec, kind: str) -> None:
    spec, file = project.paper(paper), project.file("published", paper)
    name, _, measure = claim.of.partition(".")
    known = dict.fromkeys(OF_FIGURES, "outcome") if name in spec.figures and len(spec.figures[name].runs) > 1 else {}
    if name in spec.scenarios:
        known |= measure_names(paper, project.scenario(f"{paper}/{name}"))
    if not known:
        _known(file, f"{key}.of", "scenario", [name], spec.scenarios)
    _known(file, f"{key}.of", "measure", [measure], known)
    if f"{known[measure]}s" != kind:
        raise InputError(
            file, f"{key}.of", f"{measure} is no {kind[:-1]}, so this claim belongs under '{known[measure]}s'"
        )


def _check_published(project: Project, paper: str) -> None:
    spec, published, file = project.paper(paper), project.published(paper), project.file("published", paper)
    for kind in ("numbers", "outcomes", "statements"):
        claims: dict[str, ClaimSpec] = getattr(published, kind)
        for name, claim in claims.items():
            key = f"{kind}.{name}"
            _known(file, f"{key}.at", "figure or table", claim.at, [*spec.figures, *spec.tables])
            _known(file, f"{key}.variant", "variant", [claim.variant], published.variants)
            _known(file, f"{key}.finding", "finding", [claim.finding], published.findings)
            _known(file, f"{key}.same_as", "claim", [claim.same_as], published.numbers | published.outcomes)
            if claim.of or kind == "numbers":
                _check_measure(project, paper, key, claim, kind)
            if claim.expect not in ("reproduced", "no_data") and claim.of and claim.ours is None:
                raise InputError(file, f"{key}.ours", "is missing; a mismatch is held to our own value")
            for part, text in (("printed", claim.printed), ("ours", claim.ours)):
                if kind == "numbers" and text is not None and not Printed.is_valid(text):
                    raise InputError(
                        file,
                        f"{key}.{part}",
                        f"'{text}' is not a number as papers print one, such as 0.900, 12% or 1.3e-4",
                    )
    parameters = {name for own in spec.scenarios for name in project.scenario(f"{paper}/{own}").parameters}
    for name, variant in published.variants.items():
        earlier = list(published.variants)[: list(published.variants).index(name)]
        _known(file, f"variants.{name}.given", "earlier variant", [variant.given], earlier)
        _known(file, f"variants.{name}.evidence", "number", variant.evidence, published.numbers)
        changed = [*variant.set, *(variant.exchange or ())]
        _known(file, f"variants.{name}", "parameter", changed, parameters)
        _known(
            file,
            f"variants.{name}.round",
            "intermediate",
            variant.round,
            offered(paper, "measures", "INTERMEDIATES", ()),
        )
        if variant.start:
            project.scenario(variant.start, file, f"variants.{name}.start")
    for name, finding in published.findings.items():
        quoted = [match[1] for match in PLACEHOLDER.finditer(finding.text + finding.headline)]
        _known(file, f"findings.{name}", "number", quoted, published.numbers)


def _check_ranges(project: Project, key: str, ranges: Uncertainty) -> None:
    file = project.settings_file
    base = project.any_scenario(ranges.base, file, f"{key}.base")
    parameters, values = base.model.parameter, base.final_parameters
    for part in ("within_factor", "between", "one_minus"):
        _known(file, f"{key}.{part}", "parameter", getattr(ranges, part), parameters)
    bounds = {f"between.{name}": pair for name, pair in ranges.between.items()}
    bounds |= {f"within_factor.{n}": (values[n] / f, values[n] * f) for n, f in ranges.within_factor.items()}
    sampled = [*ranges.within_factor, *ranges.between]
    _known(file, f"{key}.one_minus", "sampled parameter", ranges.one_minus.values(), sampled)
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
