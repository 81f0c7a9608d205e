"""One paper's rows of the ledger, worked out in this process by the code that the notebooks run."""

from dataclasses import asdict
from functools import partial
from typing import Any

from tqdm import tqdm

from hivrepro.audit import gate, ledger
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
    reach = _parameters(project, "mismatches")["reach"]
    causes = Causes(project, paper, reach, computed)
    causes.progress = partial(tqdm, desc="Searching for causes", unit=" kinds", delay=2, leave=False)

    settings = _parameters(project, "theorems")
    trial = Trial(project, paper, int(settings["seed"]), int(settings["samples"]), int(settings["starts"]))
    statements = {key: asdict(try_statement(trial, key, computed)) for key in published.statements}

    evidence = ledger.Evidence(computed.claims(), causes.record(search), statements, searched=search)
    rows = ledger.rows_of(project, paper, evidence)
    faults = gate.faults_of_rows(rows, project.settings().strict)
    return rows, faults + evidence.causes["unmet"]


def _parameters(project: Project, notebook: str) -> dict[str, Any]:
    """A notebook's parameters, as a build would give them."""
    path = NOTEBOOKS / f"{notebook}.ipynb"
    given = project.settings().notebooks.get(notebook)
    defaults = notebook_parameters.declared(path)
    return defaults | notebook_parameters.from_config(path, given, project.settings_file)
