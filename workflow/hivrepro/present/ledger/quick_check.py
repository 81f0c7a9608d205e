"""One paper's rows of the ledger, worked out in this process by the code that the notebooks run."""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, NamedTuple

from tqdm import tqdm

from hivrepro.audit import snapshots
from hivrepro.audit.computed import Computed
from hivrepro.audit.judge import Judged, judge, looked_into
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.audit.statements.sampling import Sampling
from hivrepro.errors import InputError, warn
from hivrepro.inputs.checks import notebook_parameters
from hivrepro.inputs.checks.papers import twin_names
from hivrepro.inputs.paper import Paper
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import Settings
from hivrepro.paths import NOTEBOOKS
from hivrepro.present.ledger import ledger
from hivrepro.present.ledger.records import Records, records_of
from hivrepro.present.ledger.regression import regression
from hivrepro.present.ledger.rows import Row

_PATIENCE = 2.0
"""Seconds for which mismatches are looked into before the verdicts so far are shown."""


class Checked(NamedTuple):
    paper: Paper
    rows: list[Row]
    judged: dict[str, Judged]
    """By the id of a row."""
    faults: list[str]
    """The lines on all that differs from what config expects."""


def quick_check(
    project: Project, name: str, search: bool, meanwhile: Callable[[Checked], None] | None = None
) -> Checked:
    """If the mismatches take long to look into, or that is interrupted, `meanwhile` gets the verdicts so far."""
    paper = project.paper(name)
    for twin in twin_names(paper):
        warn(str(twin))
    if not paper.claims:
        cause = "is missing, so this is a study, with no claim to check; in config/papers a build makes its tables"
        raise InputError(paper.claims_file, "numbers", cause)

    computed = Computed(paper)
    settings = project.settings()
    of_theorems = _parameters(project, settings, "theorems")
    sampling = Sampling(*(int(of_theorems[name]) for name in Sampling._fields))
    judged = judge(paper, computed=computed, sampling=sampling, progress=_shown("Checking claims"))

    causes = Causes(computed, _parameters(project, settings, "mismatches")["reach"], searches=search)
    causes.progress = _shown("Searching for causes")
    so_far = _checked(project, paper, judged, records_of(computed, judged))
    with _if_slow(partial(meanwhile, so_far) if meanwhile else None):
        judged = looked_into(judged, causes, _shown("Looking into mismatches"))

    records = records_of(computed, judged, causes.unmet(), searched=search)
    checked = _checked(project, paper, judged, records)
    return checked._replace(faults=regression(project, checked.rows, records.unmet, settings.strict))


def _checked(project: Project, paper: Paper, judged: Sequence[Judged], records: Records) -> Checked:
    rows = ledger.rows_of(paper, records, snapshots.is_new(project, paper.name))
    return Checked(paper, rows, {row.id: each for row, each in zip(rows, judged, strict=True)}, [])


@contextmanager
def _if_slow(action: Callable[[], None] | None) -> Iterator[None]:
    """Act once, when the block has taken a while or is interrupted."""
    once = cache(action or (lambda: None))
    timer = threading.Timer(_PATIENCE, once)
    timer.start()
    try:
        yield
    except KeyboardInterrupt:
        once()
        raise
    finally:
        timer.cancel()
        timer.join()


def _shown(what: str) -> Callable[[Sequence[Any]], Iterable[Any]]:
    """Gives steps with a bar of progress, once they take a while."""
    return partial(tqdm, desc=what, delay=1, leave=False, unit="", mininterval=0.2 if sys.stderr.isatty() else 2)


def _parameters(project: Project, settings: Settings, notebook: str) -> dict[str, Any]:
    """A notebook's parameters, as a build would give them."""
    path = NOTEBOOKS / f"{notebook}.ipynb"
    given = settings.notebooks.get(notebook)
    defaults = notebook_parameters.declared(path)
    return defaults | notebook_parameters.from_config(path, given, project.settings_file)
