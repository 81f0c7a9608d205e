"""The evidence on a statement given as `holds` and `given`. docs/method.md gives the rules in words."""

from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.analysis.reasons import Reason, Why
from hivrepro.audit import evidence as ev
from hivrepro.audit.computed import Computed
from hivrepro.audit.conventions import Convention, Meaning, conventions
from hivrepro.audit.evidence import Doubt, Edit, Evidence, InDoubt
from hivrepro.audit.statements import counterexamples
from hivrepro.audit.statements.corrections import corrections, exchanges, omissions
from hivrepro.audit.statements.counterexamples import Example
from hivrepro.audit.statements.describing import counts_of, sides_of
from hivrepro.audit.statements.sampling import Sampler, Sampling, Sets, equalities_in, picked, size_of
from hivrepro.audit.statements.statement import ALWAYS, Statement, Tally, is_clearly_met, lacks_a_side
from hivrepro.audit.witnesses import root_taken
from hivrepro.inputs.paper import Claim
from hivrepro.inputs.paper_files.claim_kinds import StatementSpec
from hivrepro.model.formula import Formula, call, conjuncts, number
from hivrepro.model.quantities import ALONG_THE_RUN, AT_REST, EIGENVALUES, R0, SLOPES, uses

FEWEST_SETS = 20
"""With fewer in which the statement holds, there is no verdict."""
_MOST_SETS = 1000
_SETS_THAT_NEED_RUNS = 60
_MOST_CONFIRMED = 12
"""Of the sets that root finding alone has seen fail."""
_MOST_RETRIED = 4
_RANKS_OF_WALKERS = (0, 1, 2, 4, 7, 11, 16, 24, 36, 54, 80, 120)
"""The sets from which a counterexample is sought, by the rank of their margin."""
_OFTEN = 0.1
_NOT_BY_CHANCE = 0.01
_MOST_CORRECTIONS = 6000
_SPIRALS_OUTWARDS = call(
    "and", *(call("gt", Formula("endemic", (Formula(part, value=1),)), number(0)) for part in EIGENVALUES)
)
"""At the endemic root. Then the run has a cycle, and no equilibrium that we could have missed."""


class Pools:
    """The sets drawn for one paper. Its statements share them, and so their solutions, where they can."""

    def __init__(self, sampling: Sampling) -> None:
        self.sampling = sampling
        self.seed = sampling.seed
        self.samples = min(sampling.samples, _MOST_SETS)
        self._drawn: dict[Any, tuple[Sets, ManySets]] = {}

    def draw(self, sampler: Sampler, key: Any, count: int) -> tuple[Sets, ManySets]:
        if (key, count) not in self._drawn:
            sets = sampler.draw(count, np.random.default_rng([self.seed, count]))
            self._drawn[key, count] = (sets, sampler.solved(sets))
        return self._drawn[key, count]


class FormulaTest:
    def __init__(self, computed: Computed, claim: Claim, pools: Pools) -> None:
        assert claim.formula and isinstance(claim.spec, StatementSpec)
        spec = self.spec = claim.spec
        self.reference = computed.run_of(claim)
        self.vocabulary = computed.paper.vocabularies[spec.of]
        self.pools = pools
        given = claim.given or ALWAYS
        likely = _likely_conventions(self.reference, Statement(claim.formula, given))
        self.statement = Statement(claim.formula, given, from_any_start=spec.starts == "all", conventions=likely)
        self.is_quick = self.statement.is_quick(self.reference)

        equalities = tuple(part for part in equalities_in(given) if claim.given and self.reference.is_quick(part))
        zeros = frozenset(name for name in self._named() if self.reference.parameters.get(name) == 0)
        self.sampler = Sampler(computed.paper, self.reference, equalities, spec.vary, zeros)
        self._unsettled: Evidence | None = None  # Why the first failure that is not certain refutes nothing.
        self._above_one: set[str] = set()  # The possible shares with which it is confirmed to fail.
        self._pool_key = (spec.of, equalities, repr(spec.vary), zeros)

    def evidence(self) -> Evidence:
        for part in call("and", self.statement.holds, self.statement.given).parts():
            if part.op == "no_value":
                return ev.NoValue((self.reference.why_missing(part),))
        if not self.sampler.moving:
            return self._on_the_printed_values()

        own = self._own_counterexample()
        if own and all(self.statement.under(other).in_one(own.run) != 1 for other in self.statement.conventions):
            return self._on_counterexample(own)
        sets, solved = self._sample  # Among them may be one that no other R0 excuses.
        if not size_of(sets):
            return self._on_counterexample(own) if own else InDoubt(Doubt.NO_SET_ADMITTED)

        tally = self.statement.tally(solved)
        example, tally = self._confirmed(sets, solved, tally)
        example = example or own or self._sought(sets, tally) or self._identical(sets, solved, tally)
        if example:
            return self._on_counterexample(example)
        doubt = self._unsettled or self._doubt(sets, solved, tally)
        if doubt:
            return self._under_a_convention(None) or doubt
        return ev.HoldsInSets(
            counts_of(self.statement, solved, tally), self.sampler.ranges, tuple(self.sampler.kept_at_zero)
        )

    # The sets

    def _named(self) -> set[str]:
        """The parameters that the statement itself names."""
        parts = list(call("and", self.statement.holds, self.statement.given).parts())
        of_slopes = [part.value for part in parts if part.op in (*SLOPES, "critical")]
        return self.reference.scenario.model.used_by(part for part in parts if part.op == "name") | set(of_slopes)

    @cached_property
    def _sample(self) -> tuple[Sets, ManySets]:
        """Where `given` is seldom met, more are drawn. Where each takes a run, only a few are used."""
        reference = self.reference
        given = self.statement.given
        few = min(self.pools.samples, _SETS_THAT_NEED_RUNS)
        is_cheap = reference.is_quick(given) and (reference.is_quick(R0) or np.isnan(reference.number(R0)))
        first = self.pools.samples if is_cheap else few
        for count in (first, 5 * first):
            sets, solved = self.pools.draw(self.sampler, self._pool_key, count)
            if not size_of(sets):
                return sets, solved
            meet = (solved.value(given) == 1) & is_clearly_met(given, solved)
            if meet.sum() >= 2 * FEWEST_SETS:
                break
        if self.is_quick or not meet.any():
            return sets, solved
        if not reference.is_quick(given):
            meet |= lacks_a_side(given, solved)
        sets = picked(sets, np.flatnonzero(meet)[:few])
        return sets, self.sampler.solved(sets)

    # Counterexamples

    def _own_counterexample(self) -> Example | None:
        """The scenario's own values, if they are among those that the statement is about."""
        own = {name: np.array([self.sampler.printed[name]]) for name in self.sampler.moving}
        if own and not self.sampler.is_admitted(own)[0]:
            return None
        tally = self.statement.tally(self.sampler.solved(own), at_the_edge=True)
        if not tally.fail[0] and self.statement.in_one(self.reference) != 0:
            return Example(self.reference, {}, {}) if self._has_identical_sides(self.reference) else None
        verdict, example = self._run_in_full({}, tally.states[:, 0])
        return example if verdict == 0 else None

    def _run_in_full(self, values: dict[str, float], state: Array) -> tuple[float, Example]:
        verdict, example = counterexamples.confirmed(self.statement, self.sampler, values, state)
        self._unsettled = self._unsettled or example.doubt
        return verdict, example

    def _confirmed(self, sets: Sets, solved: ManySets, tally: Tally) -> tuple[Example | None, Tally]:
        """The nearest failing set that a full run confirms. The tally is put right where the run says otherwise."""
        hold, fail, lack = tally.hold.copy(), tally.fail.copy(), tally.lack.copy()
        passes_one = self.sampler.passes_one(sets)
        nearest_first = np.lexsort(
            (self.sampler.distance(sets), passes_one, ~self.statement.surely_fails(solved, tally))
        )
        is_ordinary = self.sampler.is_ordinary(sets)
        failing = nearest_first[fail[nearest_first]][: _MOST_CONFIRMED if self.is_quick else None]
        unsolved = nearest_first[(lack & is_ordinary)[nearest_first]][: _MOST_RETRIED if self.is_quick else 0]

        for column in (*failing, *unsolved):
            values = {name: float(sets[name][column]) for name in sets}
            verdict, example = self._run_in_full(values, tally.states[:, column])
            if verdict == 0 and not passes_one[column]:
                return self._simplified(example), tally
            if verdict == 0:
                self._above_one |= {name for name in self.sampler.possible_shares if values[name] > 1}
            if np.isnan(verdict) and (lack[column] or example.doubt == ev.FewerRoots()):
                break
            hold[column], fail[column], lack[column] = verdict == 1, verdict == 0, np.isnan(verdict)
        return None, tally._replace(hold=hold, fail=fail, lack=lack)

    def _simplified(self, example: Example) -> Example:
        values, state = counterexamples.simplified(self.statement, self.sampler, example.values)
        verdict, simpler = counterexamples.confirmed(self.statement, self.sampler, values, state)
        return simpler if verdict == 0 else example

    def _sought(self, sets: Sets, tally: Tally) -> Example | None:
        """Follow the smallest margins downhill. Several sets do so apart, since a margin may have several hollows."""
        rng = np.random.default_rng(self.pools.seed)
        ranks, children, rounds = (_RANKS_OF_WALKERS, 30, 8) if self.is_quick else ((0, 3), 3, 3)
        margins = np.where(tally.hold & ~self.sampler.passes_one(sets), tally.margin, np.inf)
        smallest_first = np.argsort(margins)[: np.isfinite(margins).sum()]
        chosen = [smallest_first[rank] for rank in ranks if rank < smallest_first.size]
        walkers = picked(sets, chosen)
        margins = margins[chosen]

        for _ in range(rounds if chosen else 0):
            new, parents = self.sampler.around(walkers, children, rng)
            if not parents.size:
                return None
            solved = self.sampler.solved(new)
            tally = self.statement.tally(solved)
            example, tally = self._confirmed(new, solved, tally._replace(lack=np.zeros_like(tally.lack)))
            if example:
                return example
            for column in np.flatnonzero(tally.hold):
                if tally.margin[column] < margins[parents[column]]:
                    margins[parents[column]] = tally.margin[column]
                    for name in walkers:
                        walkers[name][parents[column]] = new[name][column]
        return None

    def _identical(self, sets: Sets, solved: ManySets, tally: Tally) -> Example | None:
        """The nearest set in which the sides of a strict inequality are the very same."""
        identical = self._is_identical(self.sampler, sets, solved, tally)
        if not identical.any():
            return None
        is_tied_with_any_r0 = [self.statement.under(other).tally(solved).tie for other in self.statement.conventions]
        is_unexcused = np.all([identical, *is_tied_with_any_r0], axis=0)
        column = int(np.lexsort((self.sampler.distance(sets), ~is_unexcused, ~identical))[0])
        values = {name: float(f"{sets[name][column]:.6g}") for name in sets}
        _, example = counterexamples.confirmed(self.statement, self.sampler, values, tally.states[:, column])
        return example if self._has_identical_sides(example.run) else None

    def _has_identical_sides(self, run: OneScenario) -> bool:
        """Whether they are the very same here, and so often in the sets around it that this is no accident."""
        alone = run.over({})
        if run.number(self.statement.given) != 1 or not self.statement.is_identical(alone)[0]:
            return False
        around = Sampler(self.sampler.paper, run, self.sampler.equalities)
        count = self.pools.samples // 5 if self.is_quick else _SETS_THAT_NEED_RUNS
        sets = around.draw(count, np.random.default_rng(self.pools.seed))
        if not around.moving or not size_of(sets):
            return False
        solved = around.solved(sets)
        return bool(self._is_identical(around, sets, solved, self.statement.tally(solved)).any())

    def _is_identical(self, sampler: Sampler, sets: Sets, solved: ManySets, tally: Tally) -> Array:
        """By set, or nowhere if that is so in few enough to be chance."""
        is_ordinary = tally.meet & sampler.is_ordinary(sets) & ~sampler.passes_one(sets)
        identical = is_ordinary & tally.tie
        if identical.any():
            identical &= self.statement.is_identical(solved)
        return np.asarray(identical & (identical.sum() >= max(_NOT_BY_CHANCE * is_ordinary.sum(), 3)))

    # Evidence

    def _sides(self, run: OneScenario) -> tuple[ev.Side, ...]:
        return sides_of(self.vocabulary.parsed(self.spec.holds), self.statement.holds, run)

    def _on_the_printed_values(self) -> Evidence:
        statement = self.statement
        if self.reference.number(statement.given) != 1:
            return InDoubt(Doubt.CONDITION_NOT_MET)
        own = self._own_counterexample()
        if own:
            return self._on_counterexample(own)

        holds = self.reference.number(statement.holds)
        if holds == 1 and self._unsettled:
            return self._unsettled
        if holds == 1:
            return ev.HoldsInScenario(self._sides(self.reference))
        if holds == 0:
            holds_later = counterexamples.however_long(statement, self.reference) == 1
            return self._unsettled or InDoubt(Doubt.ONLY_AT_THE_END if holds_later else Doubt.UNSETTLED)
        if lacks_a_side(statement.holds, self.reference)[0]:
            return ev.NoValue((self.reference.why_missing(statement.holds),))
        return ev.TooCloseInScenario(self._sides(self.reference))

    def _on_counterexample(self, example: Example) -> Evidence:
        """It refutes the statement unless the paper's rounding or its convention accounts for it."""
        sides = self._sides(example.run)
        fixed = [name for name in self.sampler.printed if self.spec.vary is not None and name not in self.spec.vary]
        rounded = counterexamples.rounding_that_covers(self.statement, example, fixed)
        if rounded:
            return ev.WithinRounding(sides, tuple(rounded))
        by_convention = self._under_a_convention(example)
        if by_convention:
            return by_convention

        (distance,) = self.sampler.distance({name: np.array([value]) for name, value in example.values.items()})
        edits = tuple(self._corrections(example)) if self.sampler.moving else ()
        sets = self._sample[1].size if edits else 0
        root = root_taken(self.statement.holds, example.run)
        return ev.Counterexample(
            example.run.scenario, example.values, example.start, distance, sides, root, edits, sets
        )

    def _under_a_convention(self, example: Example | None) -> Evidence | None:
        for convention in self.statement.conventions:
            if example is None and convention.meaning is not Meaning.OF_SHARES:
                continue
            if not self._holds_throughout(self.statement.under(convention), example):
                continue
            if convention.is_usual and self.statement.is_an_equation:
                return ev.HoldsUnderConvention(convention)
            return ev.FailsOnlyWithOurR0(convention)
        return None

    def _holds_throughout(self, other: Statement, example: Example | None) -> bool:
        """Whether another reading of the statement holds in the counterexample and in the sets."""
        if example and other.in_one(example.run) != 1:
            return False
        if not self.sampler.moving:
            return other.in_one(self.reference) == 1
        sets, solved = self._sample
        if self.is_quick and not other.is_quick(self.reference):
            sets = picked(sets, slice(_SETS_THAT_NEED_RUNS))
            solved = self.sampler.solved(sets)
        if not size_of(sets):
            return False
        tally = other.tally(solved)
        holds_often = tally.hold.sum() >= FEWEST_SETS and tally.tie.sum() <= _NOT_BY_CHANCE * tally.hold.sum()
        return bool(holds_often and not np.any(tally.fail & ~self.sampler.passes_one(sets)))

    def _corrections(self, example: Example) -> list[Edit]:
        """An exchange is likelier than something left out, so the second is tried only where the first fails."""
        for edits in (exchanges, omissions):
            found: dict[Formula, Edit] = {}
            for edit, formula in islice(corrections(self.vocabulary, self.spec.holds, edits), _MOST_CORRECTIONS):
                is_new = formula not in found and example.run.number(formula) == 1
                if is_new and self._holds_throughout(self.statement._replace(holds=formula), example):
                    found[formula] = edit
            saying_something = [edit for formula, edit in found.items() if not self._has_lost_its_content(formula)]
            if saying_something:
                return saying_something
        return []

    def _has_lost_its_content(self, corrected: Formula) -> bool:
        """Whether a side that was a formula has become a constant, as when β / γ becomes γ / γ."""
        _, solved = self._sample
        meet = solved.value(self.statement.given) == 1

        def constant_sides(formula: Formula) -> int:
            sides = [solved.value(side)[meet] for part in conjuncts(formula) for side in part.args]
            return sum(np.unique(np.round(values[np.isfinite(values)], 12)).size <= 1 for values in sides)

        return constant_sides(corrected) > constant_sides(self.statement.holds)

    def _doubt(self, sets: Sets, solved: ManySets, tally: Tally) -> Evidence | None:
        """Why the sets do not show that it holds, though none refutes it."""
        passes_one = self.sampler.passes_one(sets)
        if self._above_one:
            return ev.FailsOnlyAboveOne(tuple(name for name in self.sampler.possible_shares if name in self._above_one))
        if tally.fail.any():
            return InDoubt(Doubt.UNCONFIRMED, tally.fail.sum(), tally.meet.sum())

        is_ordinary = self.sampler.is_ordinary(sets)
        hiding = tally.lack & ~passes_one
        if hiding.any():
            hiding &= is_ordinary | ~self._is_beyond_our_solver(solved)
        if hiding.any() or tally.lack.sum() > _OFTEN * tally.meet.sum():
            column = int(np.where(hiding if hiding.any() else tally.lack, self.sampler.distance(sets), np.inf).argmin())
            run = solved.single(column)
            lacking = [part for part in (self.statement.given, self.statement.holds) if lacks_a_side(part, run)[0]]
            reason = run.why_missing(lacking[0]) if lacking else Reason(Why.SETTLES_SLOWLY)
            return ev.HiddenInSets(tally.lack.sum(), tally.meet.sum(), reason)
        if tally.hold.sum() < FEWEST_SETS and tally.meet.sum() < FEWEST_SETS:
            return InDoubt(Doubt.TOO_FEW_SETS, tally.meet.sum(), solved.size)
        if tally.hold.sum() < FEWEST_SETS or tally.tie.sum() > tally.hold.sum():
            return InDoubt(Doubt.TOO_MANY_TIES, tally.tie.sum(), tally.meet.sum())
        return None

    def _is_beyond_our_solver(self, solved: ManySets) -> Array:
        """By set: whether a solver failed, and not the formula itself or the equilibrium's stability."""
        both = call("and", self.statement.holds, self.statement.given)
        solved_for = [part for part in both.parts() if part.op in (*AT_REST, *ALONG_THE_RUN, *SLOPES)]
        failed = ~lacks_a_side(both, solved)  # It has values, but a longer run could not confirm them.
        for part in solved_for:
            is_a_zero = part.op == "elasticity" and solved.value(part.args[0]) == 0
            failed |= np.isnan(solved.value(part)) & ~np.asarray(is_a_zero)
        if failed.any() and self.statement.uses("equilibrium") and self.reference.is_quick(R0):
            failed &= ~(solved.value(_SPIRALS_OUTWARDS) == 1)
        return failed


def _likely_conventions(reference: OneScenario, statement: Statement) -> tuple[Convention, ...]:
    """One that is not usual for the model is tried only on a formula for R0."""
    is_a_formula_for_r0 = statement.is_an_equation and uses(statement.holds, "R0", "R0_start")
    possible = conventions(reference, call("and", statement.holds, statement.given))
    return tuple(convention for convention in possible if convention.is_usual or is_a_formula_for_r0)
