"""The kinds of evidence on a statement: a symbolic proof, seeded samples, the paper's example, and a counterexample."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from hivrepro.analysis.equations.codegen import ON_ARRAYS
from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.runs.batches import final_states
from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.analysis.sweeps.sampling import Ranges
from hivrepro.audit.statements.results import Result, in_example, settings
from hivrepro.errors import Problem, SolverError
from hivrepro.inputs.project import Project
from hivrepro.model.formula import evaluate
from hivrepro.model.model import Model, Values, scaled
from hivrepro.model.parsing import parse
from hivrepro.model.scenario import Scenario
from hivrepro.plugins import offered
from hivrepro.text import listing

if TYPE_CHECKING:
    from hivrepro.audit.statements.algebra import Algebra

_LONG_RUN = 20_000.0


@dataclass(frozen=True)
class Trial:
    """The paper and the sample sizes that statements are tried with."""

    project: Project
    paper: str
    seed: int
    samples: int
    starts: int
    rng: Any = None

    def scenario(self, name: str) -> Scenario:
        return self.project.scenario(name if "/" in name else f"{self.paper}/{name}")

    def parameters(self, name: str) -> dict[str, float]:
        return self.scenario(name).final_parameters

    @property
    def model(self) -> Model:
        return self.scenario(next(iter(self.project.paper(self.paper).scenarios))).model

    @property
    def algebra(self) -> "Algebra":
        from hivrepro.audit.statements.algebra import algebra_of

        return algebra_of(self.model)

    def solved(self, p: Values) -> Equilibria:
        return Equilibria(self.model, p)

    def broken(self, p: Values) -> list[str]:
        """The paper's assumptions that any of these parameter sets breaks."""
        assumed = offered(self.paper, "assumptions", "ASSUMED", ())
        return [text for text in assumed if not np.all(evaluate(parse(text, p), p, operations=ON_ARRAYS))]

    def draw(self, ranges: Ranges, count: int | None = None, r0: tuple[float, float] | None = None) -> dict[str, Any]:
        """Random sets that meet the paper's assumptions. With `r0`, a common factor on the β's spreads R0 so."""
        p = ranges.at(self.rng.random((count or self.samples, len(ranges.names))))
        p = offered(self.paper, "assumptions", "conforming", dict)(p)
        if r0 is None:
            return p
        now = self.solved(p).r0
        return scaled(p, self.model.transmission, self.spread(*r0, now.size) / now)

    def spread(self, low: float, high: float, shape: Any) -> Array:
        return np.exp(self.rng.uniform(np.log(low), np.log(high), shape))

    def arrive(self, p: Values, goals: Array, infected: bool = True) -> Array:
        """Whether a run from a random start ends at its goal. Each state starts at 0.1% to 300% of the mean."""
        starts = np.nan_to_num(goals.mean(axis=0), nan=1.0) * self.spread(1e-3, 3, goals.shape)
        starts[[state.infected for state in self.model.states]] *= infected
        ends = final_states(self.model, p, starts, _LONG_RUN)
        return (np.abs(ends - goals) <= 1e-4 * goals + 1e-3).all(axis=0)

    def tested(self, good: Any, p: Values, what: str, of_example: bool = False) -> Result:
        """`good` has an entry for each set in `p`. A statement `of_example` is about the paper's own parameters."""
        if not good.size:
            raise SolverError(f"no sample to test on ({what}); raise notebooks.theorems.samples")
        if good.all():
            return Result("holds", f"Tested on {good.size:,} seeded samples: {what}")
        first = {name: np.broadcast_to(value, good.shape)[np.argmin(good)] for name, value in p.items()}
        text = f"{(~good).sum():,} of {good.size:,} seeded samples fail. The first is {settings(first)}."
        return in_example(False, text) if of_example else self.refuted(True, first, text)

    def refuted(self, contradicts: Any, p: Values, what: str, otherwise: Callable[[], Result] | None = None) -> Result:
        """`p` are the counterexample's parameters. It is refused if they break an assumption of the paper.

        Where it contradicts nothing, as it may in an edited model, the statement is tried in the way of `otherwise`.
        """
        if broken := self.broken(p):
            raise Problem(
                f"{self.paper}: a counterexample breaks the paper's assumption that {listing(broken)}: {what}"
            )
        if contradicts:
            return Result("refuted", f"Refuted by a counterexample that meets the paper's assumptions: {what}")
        if otherwise:
            return otherwise()
        return Result("undecided", f"The counterexample on record contradicts nothing: {what}")


def around(scenario: Scenario, factor: float) -> Ranges:
    """Every parameter within a factor of its value, except fractions and those at zero."""
    varied = [p.name for p in scenario.model.parameters if p.maximum > 1 or p.transmission]
    return Ranges(scenario, {name: factor for name in varied if scenario.final_parameters[name]})


def proved(zeros: Iterable[Any], what: str) -> Result:
    """Each of `zeros` must be identically zero."""
    from hivrepro.audit.statements.algebra import vanishes

    if all(vanishes(expression) for expression in zeros):
        return Result("holds", f"Proved symbolically: {what}")
    return Result("undecided", f"The symbolic proof failed. It was to show: {what}")
