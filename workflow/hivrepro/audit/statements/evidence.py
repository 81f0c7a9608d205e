"""The kinds of evidence on a statement: a symbolic proof, seeded samples, the paper's example, and a counterexample."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from hivrepro.analysis.equations.codegen import ON_ARRAYS
from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.runs.batches import final_states
from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.analysis.sweeps.ranges import Ranges
from hivrepro.audit.statements.results import Result, in_example, settings
from hivrepro.errors import Problem, SolverError
from hivrepro.inputs.paper import Paper
from hivrepro.model.formula import evaluate
from hivrepro.model.model import Model, Values, scaled
from hivrepro.model.parsing import parse
from hivrepro.model.scenario import Scenario
from hivrepro.text import listing

if TYPE_CHECKING:
    from hivrepro.audit.statements.algebra import Algebra

_LONG_RUN = 20_000.0
_BUT_FOR_ROUNDING = {**ON_ARRAYS, "le": lambda left, right: left <= right + 1e-12 * np.abs(right)}
"""Shares that add up to 1 may do so only to the last bit."""


@dataclass(frozen=True)
class Trial:
    """The paper and the sample sizes that statements are tried with."""

    paper: Paper
    seed: int
    samples: int
    starts: int
    rng: Any = None

    def scenario(self, name: str) -> Scenario:
        """One of this paper, or of another if it is named as 'paper/scenario'."""
        return self.paper.scenario(name)

    def parameters(self, name: str) -> dict[str, float]:
        return self.scenario(name).final_parameters

    @property
    def model(self) -> Model:
        """That of the paper's first scenario."""
        first, *_ = self.paper.scenarios.values()
        return first.model

    @property
    def algebra(self) -> "Algebra":
        from hivrepro.audit.statements.algebra import algebra_of

        return algebra_of(self.model)

    def solved(self, p: Values) -> Equilibria:
        return Equilibria(self.model, p)

    def broken(self, p: Values) -> list[str]:
        """The paper's assumptions that any of these parameter sets breaks."""
        broken = []
        for assumption in self.paper.code.assumed:
            holds = evaluate(parse(assumption, known=p), p, operations=_BUT_FOR_ROUNDING)
            if not np.all(holds):
                broken.append(assumption)
        return broken

    def draw(self, ranges: Ranges, count: int | None = None, r0: tuple[float, float] | None = None) -> dict[str, Any]:
        """Random sets that meet the paper's assumptions. With `r0`, a common factor on the β's spreads R0 so."""
        points = self.rng.random((count or self.samples, len(ranges.names)))
        p = self.paper.code.conforming(ranges.parameters_at(points))
        if r0 is None:
            return p
        as_drawn = self.solved(p).r0
        wanted = self.spread(*r0, as_drawn.size)
        return scaled(p, self.model.transmission, wanted / as_drawn)

    def spread(self, low: float, high: float, shape: Any) -> Array:
        """Random numbers, log-uniform between these two."""
        return np.exp(self.rng.uniform(np.log(low), np.log(high), shape))

    def arrive(self, p: Values, goals: Array, infected: bool = True) -> Array:
        """Whether a run from a random start ends at its goal. Each state starts at 0.1% to 300% of the mean."""
        mean = np.nan_to_num(goals.mean(axis=0), nan=1.0)
        starts = mean * self.spread(1e-3, 3, goals.shape)
        if not infected:
            starts[[state.infected for state in self.model.states]] = 0.0
        ends = final_states(self.model, p, starts, _LONG_RUN)
        is_near = np.abs(ends - goals) <= 1e-4 * goals + 1e-3
        return is_near.all(axis=0)

    def tested(self, good: Any, p: Values, what: str, of_example: bool = False) -> Result:
        """`good` has an entry for each set in `p`. A statement `of_example` is about the paper's own parameters."""
        if not good.size:
            raise SolverError(f"no sample to test on ({what}); raise notebooks.theorems.samples")
        if good.all():
            return Result("holds", f"Tested on {good.size:,} seeded samples: {what}")

        failing = np.flatnonzero(~good)
        first = {name: np.broadcast_to(value, good.shape)[failing[0]] for name, value in p.items()}
        text = f"{failing.size:,} of {good.size:,} seeded samples fail. The first is {settings(first)}."
        if of_example:
            return in_example(False, text)
        return self.refuted(True, first, text)

    def refuted(self, contradicts: Any, p: Values, what: str, otherwise: Callable[[], Result] | None = None) -> Result:
        """`p` are the counterexample's parameters. It is refused if they break an assumption of the paper.

        Where it contradicts nothing, as it may in an edited model, the statement is tried in the way of `otherwise`.
        """
        broken = self.broken(p)
        if broken:
            raise Problem(
                f"{self.paper.name}: a counterexample breaks the paper's assumption that {listing(broken)}: {what}"
            )
        if contradicts:
            return Result("refuted", f"Refuted by a counterexample that meets the paper's assumptions: {what}")
        if otherwise:
            return otherwise()
        return Result("undecided", f"The counterexample on record contradicts nothing: {what}")


def around(scenario: Scenario, factor: float) -> Ranges:
    """Every parameter within a factor of its value, except fractions and those at zero."""
    factors = {}
    for parameter in scenario.model.parameters:
        is_fraction = parameter.maximum <= 1 and not parameter.transmission
        if not is_fraction and scenario.final_parameters[parameter.name]:
            factors[parameter.name] = factor
    return Ranges(scenario, factors)


def proved(zeros: Iterable[Any], what: str) -> Result:
    """Each of `zeros` must be identically zero."""
    from hivrepro.audit.statements.algebra import vanishes

    if all(vanishes(expression) for expression in zeros):
        return Result("holds", f"Proved symbolically: {what}")
    return Result("undecided", f"The symbolic proof failed. It was to show: {what}")
