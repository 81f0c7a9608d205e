"""From a parameter set in which a statement seems to fail, to a counterexample that a reader can run again."""

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.steady.equilibria import is_endemic
from hivrepro.analysis.steady.seeds import seeded
from hivrepro.audit.evidence import LARGEST_GAP_OF_ROUNDING, Evidence, FewerRoots, WitnessesDisagree
from hivrepro.audit.statements.sampling import Sampler, picked
from hivrepro.audit.statements.statement import Statement
from hivrepro.audit.witnesses import witnesses_agree
from hivrepro.errors import SolverError
from hivrepro.inputs.claims.digits import PrintedParameter, printed_parameters
from hivrepro.inputs.formats.printed import Printed
from hivrepro.model.formula import COMPARISONS, Formula, call, conjuncts, minus, number
from hivrepro.model.quantities import R0, replaced

_LONGER = (10, 100, 1_000, 10_000)
"""The factors by which a run is lengthened, to see whether a failure rests on where it ends."""
_SETTLED = 1e-7

Rounded = PrintedParameter | Printed


class Example(NamedTuple):
    """One scenario, with the `values` in which it differs from the paper's, and the `start` if that is another."""

    run: OneScenario
    values: dict[str, float]
    start: dict[str, float]
    doubt: Evidence | None = None
    """Why it refutes nothing, though the statement is false in it by our values."""


def confirmed(statement: Statement, sampler: Sampler, values: dict[str, float], state: Array) -> tuple[float, Example]:
    """What a full run of this set alone says, as `Statement.in_one` gives it; from its own start, or near `state`."""
    solved = sampler.solved({name: np.array([value]) for name, value in values.items()})
    run = solved.single(0) if values else sampler.reference
    if np.isnan(state).all() or statement.in_one(run) == 0:
        return _witnessed(statement, Example(run, values, {}))

    system = run.system
    if not is_endemic(system, state):
        state = seeded(system, np.nan_to_num(state)[:, None], 1e-6)[:, 0]
    sizes = zip(run.scenario.initial.items(), state.tolist(), strict=True)
    start = {name: own if math.isnan(size) else size for (name, own), size in sizes}
    run = sampler.reference.other(replace(run.scenario, initial=start))
    return _witnessed(statement, Example(run, values, start))


def _witnessed(statement: Statement, example: Example) -> tuple[float, Example]:
    """A failure counts only if it does not rest on roots that we may have missed, and the other route agrees."""
    run = example.run
    verdict = however_long(statement, run)
    if verdict != 0:
        return verdict, example
    if any(other.in_one(run) != 0 for other in statement.with_more_roots()):
        return math.nan, example._replace(doubt=FewerRoots())
    if not witnesses_agree(call("and", statement.holds, statement.given), run):
        return math.nan, example._replace(doubt=WitnessesDisagree())
    return verdict, example


def however_long(statement: Statement, run: OneScenario) -> float:
    """A failure counts only if it stays when the run goes on until it has settled."""
    verdict = statement.in_one(run)
    if verdict != 0 or not statement.uses("final", "peak", "peak_time", "total"):
        return verdict

    has_an_end = np.isfinite(run.reached).any()
    longer = run
    for factor in _LONGER if has_an_end else (2, 4):
        if has_an_end and _has_settled(longer, run.reached):
            break
        longer = run.other(run.scenario.until(factor * run.scenario.years))
        verdict = statement.in_one(longer)
        if verdict == 1:
            return verdict
    return verdict if not has_an_end or _has_settled(longer, run.reached) else math.nan


def _has_settled(run: OneScenario, limit: Array) -> bool:
    """Whether every state has come to its limit, measured by the most that it held."""
    with suppress(SolverError):
        states = run.solution.unchecked.states[run.system.live]
        distances = np.abs(states[:, -1] - limit[run.system.live, 0])
        return bool(np.all(distances <= _SETTLED * np.abs(states).max(axis=1)))
    return False


def simplified(statement: Statement, sampler: Sampler, values: dict[str, float]) -> tuple[dict[str, float], Array]:
    """With as many values as possible put back to the printed ones and the others rounded; and the state that fails."""
    names = list(values)

    def failing(candidates: list[dict[str, float]]) -> tuple[Array, Array]:
        sets = {name: np.array([each.get(name, sampler.printed[name]) for each in candidates]) for name in names}
        allowed = np.flatnonzero(sampler.is_admitted(sets) & ~sampler.passes_one(sets))
        fails = np.zeros(len(candidates), dtype=bool)
        states = np.full((sampler.reference.system.size, len(candidates)), np.nan)
        if allowed.size:
            solved = sampler.solved(picked(sets, allowed))
            tally = statement.tally(solved)
            fails[allowed] = statement.surely_fails(solved, tally)
            if statement.uses("equilibrium"):  # Round values may give R0 = 1, where a run takes ages to settle.
                fails[allowed] &= ~np.isclose(solved.value(R0), 1)
            states[:, allowed] = tally.states
        return fails, states

    def without(dropped: Collection[str]) -> dict[str, float]:
        return {name: value for name, value in values.items() if name not in dropped}

    for _ in range(4):
        fails, _ = failing([without([name]) for name in values])
        needless = list(compress(values, fails))
        if not needless:
            break
        candidates = [without(needless[:count]) for count in range(len(needless), 0, -1)]
        values = candidates[failing(candidates)[0].argmax()]
        if not values:
            break

    candidates = [{name: float(f"{value:.{digits}g}") for name, value in values.items()} for digits in (1, 2, 3, 4, 6)]
    fails, states = failing([*candidates, values])
    first = int(fails.argmax()) if fails.any() else -1
    return [*candidates, values][first], states[:, first]


def rounding_that_covers(statement: Statement, example: Example, fixed: Collection[str]) -> list[Rounded]:
    """The printed values whose last digits could close a small gap between the sides; empty if they could not.

    They are the statement's own numbers, and the parameters in `fixed`, which it takes at their printed values.
    """
    run = example.run
    printed = printed_parameters(run.scenario)
    rounded = [printed[name] for name in fixed if name in printed and not printed[name].is_exact]
    found = []
    for part in conjuncts(statement.holds):
        if run.number(part) != 0:
            continue
        if part.op not in COMPARISONS:
            return []
        left, right = map(run.number, part.args)
        gap = abs(left - right)
        if gap > LARGEST_GAP_OF_ROUNDING * max(abs(left), abs(right)):
            return []

        difference = minus(*part.args)
        moves = _moves_by_own_numbers(run, part) if part.op == "eq" else {}
        for parameter in rounded:
            slope = run.number(Formula("derivative", (difference,), parameter.name)) if parameter.margin else 0
            moves[parameter] = float(np.nan_to_num(abs(slope) * parameter.margin))
        if sum(moves.values()) < gap:
            return []
        found += [value for value, move in moves.items() if move > 0.1 * gap]
    return list(dict.fromkeys(found))


def _moves_by_own_numbers(run: OneScenario, equation: Formula) -> dict[Rounded, float]:
    """By each number that looks rounded, such as 0.333: how far half a unit of its last digit moves the difference."""
    difference = minus(*equation.args)
    moves: dict[Rounded, float] = {}
    for part in set(equation.parts()):
        if part.op != "number":
            continue
        printed = Printed(f"{part.value:.12g}")
        is_a_result = part in equation.args and printed.digits >= 2
        if is_a_result or (printed.decimals > 0 and printed.digits >= 3):
            raised = number(part.value + printed.unit / 2)
            moved = replaced(difference, {part: raised})
            moves[printed] = abs(run.number(moved) - run.number(difference))
    return moves
