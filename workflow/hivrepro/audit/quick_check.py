"""One paper's rows of the ledger, worked out in this process by the code that the notebooks run."""

from dataclasses import asdict
from functools import partial
from typing import Any

from tqdm import tqdm

from hivrepro.audit import check, ledger
from hivrepro.audit.causes.report import Causes
from hivrepro.audit.computed import Computed
from hivrepro.audit.rows import Row
from hivrepro.audit.statements.evidence import Trial
from hivrepro.audit.statements.trials import try_statement
from hivrepro.errors import InputError
from hivrepro.inputs.checks import notebook_parameters
from hivrepro.inputs.checks.claims import check_claims
from hivrepro.inputs.checks.papers import check_paper
from hivrepro.inputs.project import Project
from hivrepro.paths import NOTEBOOKS


def quick_check(project: Project, paper: str, search: bool) -> tuple[list[Row], list[str]]:
    """The rows, and all in them that differs from what config expects."""
    check_paper(project, paper)
    check_claims(project, paper)
    published = project.published(paper)
    if not published.numbers and not published.outcomes and not published.statements:
        raise InputError(project.file("published", paper), "numbers", "is missing; the paper needs a claim to check")
    computed = Computed(project, paper)
    causes = Causes(project, paper, _parameters(project, "mismatches")["reach"], computed)
    causes.progress = partial(tqdm, desc="Searching for causes", unit=" kinds", delay=2, leave=False)
    sizes = _parameters(project, "theorems")
    trial = Trial(project, paper, int(sizes["seed"]), int(sizes["samples"]), int(sizes["starts"]))
    statements = {key: asdict(try_statement(trial, key, computed)) for key in published.statements}
    evidence = ledger.Evidence(computed.claims(), causes.record(search), statements, search)
    rows = ledger.rows_of(project, paper, evidence)
    return rows, check.faults_of_rows(rows, project.settings().strict) + evidence.causes["unmet"]


def _parameters(project: Project, notebook: str) -> dict[str, Any]:
    """As a build would give them to that notebook."""
    path, given = NOTEBOOKS / f"{notebook}.ipynb", project.settings().notebooks.get(notebook)
    return notebook_parameters.declared(path) | notebook_parameters.from_config(path, given, project.settings_file)
