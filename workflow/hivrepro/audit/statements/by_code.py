"""Statements that a paper's own code tests: by a symbolic proof, seeded samples, its example, or a counterexample.

Each public function of the paper's statements.py has the key of a statement as its name, and takes a `Trial`.
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.runs.batches import final_states
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.analysis.sweeps.ranges import Ranges
from hivrepro.audit import evidence as ev
from hivrepro.audit.evidence import Evidence
from hivrepro.audit.statements.sampling import Sampler, Sampling, broken_assumptions
from hivrepro.errors import Problem, SolverError
from hivrepro.inputs.paper import Paper
from hivrepro.model.model import Model, Values, scaled
from hivrepro.model.scenario import Scenario
from hivrepro.text import listing

if TYPE_CHECKING:  # SymPy is slow to load.
    from hivrepro.audit.statements.algebra import Algebra

_LONG_RUN = 20_000.0


def tested_by_code(paper: Paper, key: str, sampling: Sampling) -> Evidence:
    test = paper.code.functions("statements").get(key)
    return test(Trial(paper, sampling)) if test else ev.NothingToCompute()


class Trial:
    """The paper, the sample sizes and the random numbers that one statement is tried with."""

    def __init__(self, paper: Paper, sampling: Sampling) -> None:
        self.paper = paper
        self.samples = sampling.samples
        self.starts = sampling.starts
        self.rng = np.random.default_rng(sampling.seed)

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

    def draw(self, ranges: Ranges, count: int | None = None, r0: tuple[float, float] | None = None) -> dict[str, Any]:
        """Random sets that meet the paper's assumptions. With `r0`, a common factor on the β's spreads R0 so."""
        sampler = Sampler(self.paper, OneScenario(Solution(ranges.base)))
        p = sampler.draw_within(ranges, count or self.samples, self.rng)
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

    def tested(self, good: Any, p: Values, what: str, of_example: bool = False) -> Evidence:
        """`good` has an entry for each set in `p`. A statement `of_example` is about the paper's own parameters."""
        if not good.size:
            raise SolverError(f"no sample to test on ({what}); raise notebooks.theorems.samples")
        if good.all():
            return ev.HoldsInSamples(good.size, what)

        failing = np.flatnonzero(~good)
        first = {name: np.broadcast_to(value, good.shape)[failing[0]] for name, value in p.items()}
        if not of_example:
            self._require_assumed(first, what)
        return ev.FailingSamples(failing.size, good.size, first, of_example)

    def refuted(
        self, contradicts: Any, p: Values, what: str, otherwise: Callable[[], Evidence] | None = None
    ) -> Evidence:
        """`p` are the counterexample's parameters. It is refused if they break an assumption of the paper.

        Where it contradicts nothing, as it may in an edited model, the statement is tried in the way of `otherwise`.
        """
        self._require_assumed(p, what)
        if contradicts:
            return ev.Refutation(what)
        return otherwise() if otherwise else ev.ProofFailed(what)

    def _require_assumed(self, p: Values, what: str) -> None:
        broken = broken_assumptions(self.paper, p)
        if broken:
            cause = f"a counterexample breaks the paper's assumption that {listing(broken)}"
            raise Problem(f"{self.paper.name}: {cause}: {what}")


def around(scenario: Scenario, factor: float) -> Ranges:
    """Every parameter within a factor of its value, except fractions and those at zero."""
    factors = {}
    for parameter in scenario.model.parameters:
        is_fraction = parameter.maximum <= 1 and not parameter.transmission
        if not is_fraction and scenario.final_parameters[parameter.name]:
            factors[parameter.name] = factor
    return Ranges(scenario, factors)


def proved(zeros: Iterable[Any], what: str) -> Evidence:
    """Each of `zeros` must be identically zero."""
    from hivrepro.audit.statements.algebra import vanishes

    if all(vanishes(expression) for expression in zeros):
        return ev.Proof(what)
    return ev.ProofFailed(what, is_symbolic=True)


def in_example(holds: Any, what: str) -> Evidence:
    """For a statement about the paper's own numbers, which no assumption can excuse."""
    return ev.HoldsInExample(what) if holds else ev.Refutation(what, by_own_numbers=True)


def misprint(as_printed: Evidence, corrected: Evidence, correction: str) -> Evidence:
    """For a formula that may fail as printed, and hold once one symbol is corrected."""
    return ev.Misprint(as_printed, correction, corrected) if isinstance(as_printed, ev.Fails) else as_printed
