"""What the schema cannot see in one file alone: that every name refers to something that exists."""

import re
from collections.abc import Collection, Iterable

from hivrepro.errors import InputError, suggest
from hivrepro.inputs import notebook_parameters
from hivrepro.inputs.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec, Settings, Uncertainty
from hivrepro.models import MODELS
from hivrepro.paths import NOTEBOOKS

PLACEHOLDER = re.compile(r"\{(\w+)\.(printed|ours|variant)\}")
"""How a finding's text quotes a number, such as {fig10_R0.ours}."""


def check_project(project: Project, settings: Settings) -> None:
    """Read everything in the config folder, and raise an InputError at the first fault."""
    for paper in project.paper_files:
        _check_paper(project, paper)
        _check_published(project, paper)
    for name, path in project.scenario_files.items():
        if re.search(r"[{}\\\x00-\x1f]", name) or name != name.strip():
            raise InputError(path, "", "rename it: a name cannot hold { } \\ or start or end with a space")
        project.read_scenario(path)
    notebooks = {path.stem: path for path in NOTEBOOKS.glob("*.ipynb")}
    _known(project.folder / "papers", "", "notebook", project.paper_files, notebooks)
    for name, given in settings.notebooks.items():
        _known(project.settings_file, f"notebooks.{name}", "notebook", [name], notebooks)
        notebook_parameters.from_config(notebooks[name], given, project.settings_file)
    _known(project.settings_file, "robustness.models", "model", settings.robustness.models, MODELS)
    for name, ranges in settings.robustness.models.items():
        _check_ranges(project, f"robustness.models.{name}", ranges)
    if (samples := settings.robustness.samples) & (samples - 1):
        raise InputError(project.settings_file, "robustness.samples", f"must be a power of 2, not {samples}")


def _known(file: object, key: str, kind: str, names: Iterable[str | None], known: Collection[str]) -> None:
    for name in names:
        if name is not None and name not in known:
            raise InputError(file, key, f"unknown {kind} '{name}'; {suggest(name, known)}")


def _check_paper(project: Project, paper: str) -> None:
    spec, file = project.paper(paper), project.paper_files[paper]
    for name in spec.scenarios:
        project.scenario(f"{paper}/{name}")
    for kind, outputs in (("figures", spec.figures), ("tables", spec.tables)):
        for name, output in outputs.items():
            _known(file, f"{kind}.{name}.runs", "scenario", output.runs, spec.scenarios)
            _known(file, f"{kind}.{name}.states", "state", output.states, MODELS[spec.model].state)
            _known(file, f"{kind}.{name}.calibrate_to", "number", output.calibrate_to, project.published(paper).numbers)
            if output.data:
                project.series(output.data)


def _check_published(project: Project, paper: str) -> None:
    spec, published, file = project.paper(paper), project.published(paper), project.published_file(paper)
    for kind in ("numbers", "outcomes", "statements"):
        claims: dict[str, ClaimSpec] = getattr(published, kind)
        for name, claim in claims.items():
            key = f"{kind}.{name}"
            _known(file, f"{key}.at", "figure or table", claim.at, [*spec.figures, *spec.tables])
            _known(file, f"{key}.variant", "variant", [claim.variant], published.variants)
            _known(file, f"{key}.finding", "finding", [claim.finding], published.findings)
            if claim.of or kind == "numbers":
                _known(file, f"{key}.of", "scenario", [claim.of.partition(".")[0]], spec.scenarios)
            if claim.expect != "reproduced" and not claim.finding:
                raise InputError(file, f"{key}.finding", "is missing; a mismatch needs its cause or what was tried")
            if claim.expect != "reproduced" and claim.of and claim.ours is None:
                raise InputError(file, f"{key}.ours", "is missing; a mismatch is held to our own value")
            for part, text in (("printed", claim.printed), ("ours", claim.ours)):
                if kind == "numbers" and text is not None and not Printed.is_valid(text):
                    raise InputError(file, f"{key}.{part}", f"'{text}' is not a plain decimal number, such as 0.900")
    for name, variant in published.variants.items():
        earlier = list(published.variants)[: list(published.variants).index(name)]
        _known(file, f"variants.{name}.given", "earlier variant", [variant.given], earlier)
        _known(file, f"variants.{name}.evidence", "number", variant.evidence, published.numbers)
        changed = [*variant.set, *(variant.exchange or ())]
        _known(file, f"variants.{name}", "parameter", changed, MODELS[spec.model].parameter)
    for name, finding in published.findings.items():
        quoted = [match[1] for match in PLACEHOLDER.finditer(finding.text + finding.headline)]
        _known(file, f"findings.{name}", "number", quoted, published.numbers)


def _check_ranges(project: Project, key: str, ranges: Uncertainty) -> None:
    file = project.settings_file
    base = project.scenario(ranges.base, file, f"{key}.base")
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
        if not 0 <= low < high <= (maximum := parameters[part.partition(".")[2]].unit.maximum):
            raise InputError(
                file, f"{key}.{part}", f"{low:g} to {high:g} is not a rising range within 0 to {maximum:g}"
            )
    for name in sampled:
        for end in bounds.get(f"between.{name}") or bounds[f"within_factor.{name}"]:
            tied = {other: 1 - end for other, source in ranges.one_minus.items() if source == name}
            for constraint in base.model.constraints:
                if not constraint.holds(values | {name: end} | tied):
                    raise InputError(file, f"{key}: {name}", f"at {end:g}, {constraint.cause}")
