"""One paper's rows of the ledger, worked out in this process by the code that the notebooks run."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from tqdm import tqdm

from hivrepro.audit import ledger, snapshots
from hivrepro.audit.causes.report import Causes
from hivrepro.audit.computed import Computed
from hivrepro.audit.regression import regression
from hivrepro.audit.rows import Row
from hivrepro.audit.statements.evidence import Trial
from hivrepro.audit.statements.trials import try_statements
from hivrepro.errors import InputError, warn
from hivrepro.inputs.checks import notebook_parameters
from hivrepro.inputs.checks.papers import checked_paper, twin_names
from hivrepro.inputs.project import Project
from hivrepro.paths import NOTEBOOKS


def quick_check(project: Project, name: str, search: bool) -> tuple[list[Row], list[str]]:
    """The rows, and all in them that differs from what config expects."""
    paper = checked_paper(project, name)
    for twin in twin_names(paper):
        warn(str(twin))
    published = paper.published
    if not published.has_claims:
        cause = "is missing, so this is a study, with no claim to check; in config/papers a build makes its tables"
        raise InputError(paper.claims_file, "numbers", cause)

    computed = Computed(paper)
    causes = Causes(computed, _parameters(project, "mismatches")["reach"])
    causes.progress = _shown
    settings = _parameters(project, "theorems")
    trial = Trial(paper, int(settings["seed"]), int(settings["samples"]), int(settings["starts"]))

    for key in _shown(list(published.numbers), "Working out numbers"):
        computed.number(key)
    results = try_statements(trial, computed, _shown(list(published.statements), "Testing statements"))
    statements = {key: asdict(result) for key, result in results.items()}
    evidence = ledger.Evidence(computed.claims(), causes.record(search), statements, searched=search)
    rows = ledger.rows_of(paper, evidence, snapshots.is_new(project, name))
    return rows, regression(project, rows, evidence.causes["unmet"], project.settings().strict)


def _shown(steps: Sequence[Any], what: str) -> Iterable[Any]:
    """These steps, with a bar of progress once they take a while."""
    return tqdm(steps, desc=what, delay=1, leave=False, unit="", mininterval=0.2 if sys.stderr.isatty() else 2)


def _parameters(project: Project, notebook: str) -> dict[str, Any]:
    """A notebook's parameters, as a build would give them."""
    path = NOTEBOOKS / f"{notebook}.ipynb"
    given = project.settings().notebooks.get(notebook)
    defaults = notebook_parameters.declared(path)
    return defaults | notebook_parameters.from_config(path, given, project.settings_file)
