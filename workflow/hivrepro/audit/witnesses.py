"""The second witness. Before a value blames a paper, the run and the roots must agree on it."""

from contextlib import suppress

import numpy as np

from hivrepro.analysis.equations.linear import nothing_grows
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.steady.at_a_state import spectrum
from hivrepro.analysis.steady.endemic import invaded
from hivrepro.audit.evidence import Root
from hivrepro.errors import SolverError
from hivrepro.model.formula import Formula
from hivrepro.model.quantities import OF_ROOTS, RootChoice, root_choice

_NEUTRAL = 1e-11
"""An eigenvalue under this share of the largest is 0 but for rounding."""


def witnesses_agree(formula: Formula, run: OneScenario) -> bool:
    """Whether the other route bears out each equilibrium and each root that the formula reads."""
    try:
        return all(_is_borne_out(part, its_run) for part, its_run in _read_at_rest(formula, run))
    except SolverError:
        return False


def root_taken(formula: Formula, run: OneScenario) -> Root | None:
    """The root that the formula's `endemic` reads, if we find several."""
    for part, its_run in _read_at_rest(formula, run):
        with suppress(SolverError):
            if part.op == "endemic" and np.isfinite(its_run.number(part)) and not its_run.reads_shares(part):
                count = len(its_run.roots(RootChoice()))
                root, *_ = its_run.roots(root_choice(part))
                names = [its_run.system.model.states[row].name for row in its_run.system.live]
                sizes = dict(zip(names, root[its_run.system.live, 0].tolist(), strict=True))
                return Root(sizes, count) if count > 1 else None
    return None


def _read_at_rest(formula: Formula, run: OneScenario) -> list[tuple[Formula, OneScenario]]:
    """Each such quantity, with the scenario that it is of."""
    if formula.op == "base":
        run = run.base
    elif formula.op == "with":
        run = run.with_values(formula.value)
    own = [(formula, run)] if formula.op in ("equilibrium", *OF_ROOTS) else []
    return own + [found for argument in formula.args for found in _read_at_rest(argument, run)]


def _is_borne_out(quantity: Formula, run: OneScenario) -> bool:
    if np.isnan(run.number(quantity)) or run.reads_shares(quantity):
        return True
    if quantity.op == "equilibrium":
        return _run_ends_at_a_stable_root(run)
    roots = run.roots(root_choice(quantity))
    p = run.solution.free.parameters
    if quantity.op == "endemic_count":  # Along a line of roots, a count would only be that of our starts.
        sizes = [np.abs(spectrum(run.system, root, p)) for root in roots]
        return all(np.nanmin(size) > _NEUTRAL * np.nanmax(size) for size in sizes)

    # Something could invade this root, and the run settles nowhere: it may circle a fuller root that we have missed.
    may_be_missed = np.isfinite(invaded(run.system, roots[0], p)).any() and np.isnan(run.reached).all()
    if may_be_missed and not root_choice(quantity).without:
        return False
    is_reached = run.routes.is_same(roots[0], run.reached) and run.routes.finds_stable_states
    is_stable = nothing_grows(run.system.jacobian(np.nan_to_num(roots[0]), p), 1e-9)[0]
    return bool(is_stable or not is_reached)


def _run_ends_at_a_stable_root(run: OneScenario) -> bool:
    """Where the past matters, as in a closed epidemic, roots cannot speak. Nor can they where they find nothing."""
    routes = run.routes
    if not routes.finds_stable_states or not routes.rest.is_independent_of_start.all():
        return True
    stable = [routes.rest.beside(run.reached), *routes.rest.stable]
    found = [states for states in stable if routes.rest.has_state(states)[0]]
    return not found or any(routes.is_same(states, run.reached) for states in found)
