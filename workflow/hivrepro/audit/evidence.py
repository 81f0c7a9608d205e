"""The three kinds of evidence on a statement: a symbolic proof, seeded samples, and a counterexample."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

import numpy as np
import sympy
from sympy.polys.rings import ring

from hivrepro.analysis.equilibria import Equilibria
from hivrepro.analysis.sampling import Ranges
from hivrepro.analysis.simulation import final_states
from hivrepro.analysis.system import Array
from hivrepro.errors import SolverError
from hivrepro.inputs.project import Project
from hivrepro.model.model import Model, Values, scaled
from hivrepro.model.scenario import Scenario

_LONG_RUN = 20_000.0


@dataclass(frozen=True)
class Result:
    """`outcome` is holds, refuted, or undecided when a proof or a counterexample did not go through."""

    outcome: str
    evidence: str


@dataclass(frozen=True)
class Trial:
    """The scenarios and the sample sizes that statements are tried with. Each has its own random stream."""

    project: Project
    seed: int
    samples: int
    starts: int
    rng: Any = None

    def check(self, paper: str, key: str) -> Result:
        statement = getattr(import_module(f"hivrepro.papers.{paper}.statements"), key)
        return statement(replace(self, rng=np.random.default_rng([self.seed, *key.encode()])))

    def parameters(self, name: str) -> dict[str, float]:
        return self.project.scenario(name).final_parameters

    def draw(self, ranges: Ranges, count: int | None = None, r0: tuple[float, float] | None = None) -> dict[str, Any]:
        """Random sets; with `r0`, the β's of each get the common factor that spreads R0 over that range."""
        p = ranges.at(self.rng.random((count or self.samples, len(ranges.names))))
        if r0 is None:
            return p
        now = Equilibria(ranges.base.model, p).r0
        return scaled(p, ranges.base.model.transmission, self.spread(*r0, now.size) / now)

    def spread(self, low: float, high: float, shape: Any) -> Array:
        return np.exp(self.rng.uniform(np.log(low), np.log(high), shape))

    def arrive(self, model: Model, p: Values, goals: Array, infected: bool = True) -> Array:
        """Whether a run from a random start ends at its goal. Each state starts at 0.1% to 300% of the mean."""
        starts = goals.mean(axis=0) * self.spread(1e-3, 3, goals.shape)
        starts[[i for i, name in enumerate(model.state) if name in model.infected]] *= infected
        ends = final_states(model, p, starts, _LONG_RUN)
        return (np.abs(ends - goals) <= 1e-4 * goals + 1e-3).all(axis=0)


def around(scenario: Scenario, factor: float) -> Ranges:
    """Every parameter within a factor of its value, except fractions and those at zero."""
    varied = [p.name for p in scenario.model.parameters if p.unit.maximum > 1 or p.transmission]
    return Ranges(scenario, {name: factor for name in varied if scenario.final_parameters[name]})


def proved(zeros: Iterable[Any], what: str) -> Result:
    """Each of `zeros` must be identically zero."""
    if all(vanishes(expression) for expression in zeros):
        return Result("holds", f"Proved symbolically: {what}")
    return Result("undecided", f"The symbolic proof failed. It was to show: {what}")


def tested(good: Any, p: Values, what: str) -> Result:
    """`good` has an entry for each set in `p`."""
    if not good.size:
        raise SolverError(f"no sample to test on ({what}); raise notebooks.theorems.samples")
    if good.all():
        return Result("holds", f"Tested on {good.size:,} seeded samples: {what}")
    first = {name: np.broadcast_to(value, good.shape)[np.argmin(good)] for name, value in p.items()}
    return refuted(True, f"{(~good).sum():,} of {good.size:,} seeded samples fail. The first is {settings(first)}.")


def refuted(contradicts: bool, what: str) -> Result:
    if contradicts:
        return Result("refuted", f"Refuted by a counterexample: {what}")
    return Result("undecided", f"The counterexample on record contradicts nothing: {what}")


def settings(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in values.items())


def vanishes(expression: Any) -> bool:
    """Whether a rational expression is zero for all values of its symbols."""
    numerator, _ = sympy.fraction(sympy.together(expression))
    if not numerator.free_symbols:
        return bool(numerator == 0)
    # Multiplied out in a polynomial ring, which is far quicker than SymPy's general expansion.
    polynomials = ring(sorted(numerator.free_symbols, key=str), sympy.QQ)[0]
    return bool(polynomials(numerator) == 0)


def symbols(model: Model) -> dict[str, Any]:
    """States and parameters as symbols; those with a default, which the papers absorb, take that value."""
    found = {name: model.equations.symbols[name] for name in (*model.state, *model.parameter)}
    return found | {p.name: sympy.Rational(p.default) for p in model.parameters if p.default is not None}


def at(model: Model, expression: Any, values: Values) -> Any:
    return expression.xreplace({model.equations.symbols[name]: sympy.sympify(value) for name, value in values.items()})


def derivatives(model: Model, branch: int = 0) -> dict[str, Any]:
    """The right-hand sides, on one side of any switch."""
    equations = model.equations
    return {name: at(model, equations.expanded(e, branch), symbols(model)) for name, e in equations.derivatives.items()}


def transfers(model: Model, branch: int = 0) -> tuple[Any, Any]:
    """The matrices F and V with nobody infected, and the susceptible groups at any size."""
    equations, nobody = model.equations, dict.fromkeys(model.infected, 0)
    infected = [equations.symbols[name] for name in model.infected]

    def linear(rates: Values) -> Any:
        column = sympy.Matrix([at(model, equations.expanded(rates[n], branch), symbols(model)) for n in model.infected])
        # The slope at zero in one state needs no other infected state: dropping them first saves time.
        alone = [column.xreplace({other: sympy.S.Zero for other in infected if other != x}) for x in infected]
        return at(model, sympy.Matrix.hstack(*(c.diff(x) for c, x in zip(alone, infected, strict=True))), nobody)

    F = linear(equations.new_infections)
    return F, F - linear(equations.derivatives)
