"""Each statement of a paper, tried in the way that it allows."""

from dataclasses import replace

import numpy as np

from hivrepro.audit.computed import Computed
from hivrepro.audit.statements.evidence import Trial
from hivrepro.audit.statements.formulas import FormulaTrial
from hivrepro.audit.statements.results import Result
from hivrepro.inputs.schema import ClaimSpec
from hivrepro.plugins import offered

_NO_CHECK = "No verdict: no check is written for this statement; give it 'holds'. The limit is ours, not the paper's."


def try_statement(trial: Trial, key: str, computed: Computed | None = None) -> Result:
    """Each statement has its own random stream, so that none depends on the others."""
    rng = np.random.default_rng([trial.seed, *key.encode()])
    claim = _with_formula(trial, key)
    if claim:
        computed = computed or Computed(trial.project, trial.paper)
        return FormulaTrial(computed.formulas, key, claim, computed.scenario(claim.of)).result(trial.samples, rng)
    check = offered(trial.paper, "statements", key)
    if key.startswith("_") or not getattr(check, "__module__", "").endswith(f"{trial.paper}.statements"):
        return Result("not checked", _NO_CHECK)
    return check(replace(trial, rng=rng))


def _with_formula(trial: Trial, key: str) -> ClaimSpec | None:
    """A user's edited copy of our file may lack a formula that ours has."""
    newer = trial.project.corrected(trial.paper)
    for published in (trial.project.published(trial.paper), *(newer[:1] if newer else ())):
        claim = published.statements.get(key)
        if claim and claim.holds:
            return claim
    return None
