"""Each statement of a paper, tried in the way that it allows."""

from dataclasses import replace

import numpy as np

from hivrepro.audit.computed import Computed
from hivrepro.audit.statements.evidence import Trial
from hivrepro.audit.statements.judgement import FormulaTrial
from hivrepro.audit.statements.results import Result
from hivrepro.inputs.schema import ClaimSpec
from hivrepro.plugins import offered

_NO_CHECK = "No verdict: no check is written for this statement; give it 'holds'. The limit is ours, not the paper's."


def try_statement(trial: Trial, key: str, computed: Computed | None = None) -> Result:
    """Try it by its formula, or else by the paper's own function of its name."""
    rng = np.random.default_rng([trial.seed, *key.encode()])  # Its own stream, so that it depends on no other.
    claim = _with_formula(trial, key)
    if claim:
        computed = computed or Computed(trial.project, trial.paper)
        by_formula = FormulaTrial(computed.formulas, key, claim, computed.scenario(claim.of))
        return by_formula.result(trial.samples, rng)

    check = offered(trial.paper, "statements", key)
    is_defined_there = getattr(check, "__module__", "").endswith(f"{trial.paper}.statements")
    if key.startswith("_") or not is_defined_there:
        return Result("not checked", _NO_CHECK)
    return check(replace(trial, rng=rng))


def _with_formula(trial: Trial, key: str) -> ClaimSpec | None:
    """The statement, if it has a formula. A user's edited copy of our file may lack one that ours has."""
    sources = [trial.project.published(trial.paper)]
    corrected = trial.project.corrected(trial.paper)
    if corrected:
        newer, _ = corrected
        sources.append(newer)
    for published in sources:
        claim = published.statements.get(key)
        if claim and claim.holds:
            return claim
    return None
