"""Each statement of a paper, tried in the way that it allows."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from hivrepro.audit.computed import Computed
from hivrepro.audit.statements.evidence import Trial
from hivrepro.audit.statements.judgement import Judgement, Pools
from hivrepro.audit.statements.results import Result
from hivrepro.audit.verdicts import OUR_LIMIT

_NO_CHECK = f"No verdict: no check is written for this statement; give it 'holds'. {OUR_LIMIT}"


def try_statements(trial: Trial, computed: Computed, keys: Iterable[str] | None = None) -> dict[str, Result]:
    """Each by its formula, or else by the paper's own function of its name. No result depends on another."""
    pools = Pools(trial.seed, trial.samples)
    results = {}
    for key in trial.paper.published.statements if keys is None else keys:
        if trial.paper.published.statements[key].holds:
            results[key] = Judgement(computed, key, pools).result()
            continue
        check = trial.paper.code.statements().get(key)
        rng = np.random.default_rng(trial.seed)
        results[key] = check(replace(trial, rng=rng)) if check else Result("not checked", _NO_CHECK)
    return results
