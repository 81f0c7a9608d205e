"""Sentences on why a quantity is missing, and on what in a run could mislead."""

import math

import numpy as np

from hivrepro.analysis.runs.simulation import SMALLEST, Run
from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.errors import shorten
from hivrepro.model.model import Model
from hivrepro.text import listing

NO_INFECTIONS = "infections and averted: no flow of the model counts as a new infection."


def of_equilibria(solved: Equilibria) -> list[str]:
    """For a single parameter set. Each starts with the keys of the summary that it is about."""
    model, live = solved.system.model, solved.system.live
    if not solved.steady[0]:
        return ["R0, disease_free and equilibrium: the rates still change with time at the end of the run."]
    notes, r0, has_free = [], solved.r0[0], np.isfinite(solved.disease_free[live]).all()
    if not has_free:
        notes.append(
            "R0 and disease_free: the model has no steady state without infection. Its population keeps growing or "
            "dies out, or infection comes in from outside."
        )
    elif not model.infected:
        notes.append("R0: no state is infected; mark those that are with 'infected: true'.")
    elif not any(solved.system.infection_ends):
        inflows = [f.name for f in model.flows if f.source not in model.infected and f.target in model.infected]
        notes.append(
            "R0: no flow leads from an uninfected to an infected state, so the new infections must be named, with "
            "'new_infection: true' on a flow or a list under 'new_infections'."
            + f" Flows into infected states: {shorten(', '.join(inflows), 300)}."
            * bool(inflows)
        )
    elif math.isnan(r0):
        notes.append(
            "R0: the next-generation matrix has no meaning here. Infectious persons never leave, a flow that makes "
            "new infections is not marked as one, or a rate has no slope where nobody is infected."
        )
    elif unmarked := solved.unmarked:
        notes.append(
            f"R0 and equilibrium leave out the infections caused by {listing(unmarked)}; to count those, mark "
            "every state that passes infection on as infected."
        )
    elif r0 == 0:
        notes.append("R0 is 0: among very few infected persons, no chain of infection leads back to where it began.")
    if np.isnan(solved.stable[live]).any():
        notes.append(
            "equilibrium: no stable equilibrium was found. The run may keep oscillating or growing, or the epidemic "
            "burns out and ends in a state that depends on its start."
        )
    elif counters := [name for name, size in zip(model.state, solved.stable[:, 0], strict=True) if math.isnan(size)]:
        notes.append(f"equilibrium of {listing(counters)}: nobody leaves, so the size depends on the run.")
    return notes


def of_run(model: Model, run: Run) -> list[str]:
    if not model.infected:
        return []
    carriers = _carriers(model)
    notes, total = [], np.logaddexp.reduce(run.logs[[name in carriers for name in model.infected]], axis=0)
    who = " who can pass it on" * (len(carriers) < len(model.infected))
    before, after = np.maximum.accumulate(total), np.maximum.accumulate(total[::-1])[::-1]
    # A model in shares of a population has no persons to count.
    in_persons = run.states.sum(axis=0).max() > 2
    if in_persons and (dips := np.flatnonzero((total < 0) & (before > total) & (after > total + 0.01))).size:
        lowest = dips[total[dips].argmin()]
        notes.append(
            f"The run passes through less than one infected person{who} ({_size(total[lowest])} at {model.time} "
            f"{run.years[lowest]:g}) and then grows again. The equations allow that; in a population the infection "
            "would have died out."
        )
    small = np.isfinite(run.logs) & (run.logs < SMALLEST)
    if passing := [name for name, row in zip(model.infected, small, strict=True) if row.any() and not row[-1]]:
        notes.append(f"For a while a double cannot hold {listing(passing)}; those rows of the run have no number.")
    if ending := [name for name, row in zip(model.infected, small, strict=True) if row[-1]]:
        notes.append(f"At the end a double cannot hold {listing(ending)}: below 1e-308 and still falling, given as 0.")
    return notes


def beyond_doubles(model: Model, run: Run) -> str:
    """Why the run has no final state: a state is too small for a double, but is coming back, so 0 would be wrong."""
    for name, logs in zip(model.infected, run.logs, strict=True):
        if -math.inf < logs[-1] < SMALLEST and logs[-1] >= logs[-2:][0]:
            return f"{name} ends below 1e-308, which a double cannot hold, and is growing again; so there is no result"
    return ""


def _carriers(model: Model) -> set[str]:
    """The infected states that transmit, or that lead to one that does."""
    found = model.used_by(flow.rate for flow in model.flows if flow.infection) & set(model.infected)
    while more := {f.source for f in model.flows if f.target in found and f.source in model.infected} - found:
        found |= more
    return found or set(model.infected)


def _size(log: float) -> str:
    return (
        f"{math.exp(log):.2g}" if log > SMALLEST else f"about 1e{log / math.log(10):.0f}" if log > -math.inf else "none"
    )
