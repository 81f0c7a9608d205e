"""The data that evidence on a statement carries: its sides in one scenario, and where each of the sets went."""

import numpy as np

from hivrepro.analysis.quantities.arithmetic import SOLVED
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.audit.evidence import Counts, Side
from hivrepro.audit.statements.statement import Statement, Tally
from hivrepro.model.formula import COMPARISONS, Formula
from hivrepro.model.quantities import R0


def sides_of(written: Formula, resolved: Formula, run: OneScenario) -> tuple[Side, ...]:
    """Those of the first comparison that fails; else of the first that we cannot decide; else of the first."""
    comparisons = _comparisons(written, resolved)
    if not comparisons:
        return ()
    as_written, comparison = min(comparisons, key=lambda pair: np.nan_to_num(run.number(pair[1]), nan=0.5))
    return tuple(map(Side, as_written.args, map(run.number, comparison.args)))


def _comparisons(written: Formula, resolved: Formula) -> list[tuple[Formula, Formula]]:
    """Each that the statement requires, as it is written and as it is computed."""
    if written.op in COMPARISONS:
        return [(written, resolved)]
    if written.op != "and":
        return []
    return [pair for parts in zip(written.args, resolved.args, strict=True) for pair in _comparisons(*parts)]


def counts_of(statement: Statement, solved: ManySets, tally: Tally) -> Counts:
    r0 = solved.value(R0)[tally.hold] if solved.is_quick(R0) else np.empty(0)
    below_and_above = int(np.sum(r0 < 1 - SOLVED)), int(np.sum(r0 > 1 + SOLVED))
    has_a_meaning = statement.has_a_meaning(solved)
    return Counts(
        drawn=solved.size,
        hold=int(tally.hold.sum()),
        below_and_above=below_and_above if np.isfinite(r0).any() else None,
        outside_condition=int(np.sum(~tally.meet & has_a_meaning)),
        without_population=int(np.sum(~has_a_meaning)),
        tied=int(tally.tie.sum()),
        without_value=int(tally.lack.sum()),
    )
