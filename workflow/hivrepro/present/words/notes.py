"""The notes on a solved scenario. One on a missing quantity starts with that quantity's key in the summary."""

import numpy as np

from hivrepro.analysis.reasons import Reason, Why
from hivrepro.analysis.solution import Sizes, Solution
from hivrepro.analysis.steady.equilibria import is_endemic
from hivrepro.present.words import on_runs
from hivrepro.present.words.reasons import in_words
from hivrepro.text import count, listing


def all_notes(run: Solution) -> list[str]:
    return on_r0(run) + on_r0_start(run) + on_equilibrium(run) + on_run(run) + on_counts(run) + on_averted(run)


def on_r0(run: Solution) -> list[str]:
    """And on the disease-free state."""
    free = run.free
    notes = []
    if free.limit.reason:
        if free.why_no_r0 == free.limit.reason:
            return [f"R0 and disease_free: {in_words(free.limit.reason)}."]
        notes.append(f"disease_free: {in_words(free.limit.reason)}.")
    if free.why_no_r0:
        return [*notes, f"R0: {in_words(free.why_no_r0)}."]

    if len(free.threshold.unmarked):
        unmarked = listing(run.model.states[row].name for row in free.threshold.unmarked)
        notes.append(
            f"R0 counts {unmarked} as infected, or it would leave out the infections caused by {unmarked}. "
            "Mark as infected every state that leads back to infection."
        )
    if free.r0 == 0:
        notes.append("R0 is 0: among very few infected persons, no chain of infection leads back to where it began.")
    return notes


def on_r0_start(run: Solution) -> list[str]:
    """A reason that is already given for R0 is not repeated."""
    start = run.at_start
    if start.is_of_initial_state:
        return ["R0_start is taken at the initial state without infection, since no disease-free state is steady."]
    if start.why_no_r0 and start.why_no_r0 != run.free.why_no_r0:
        return [f"R0_start: {in_words(start.why_no_r0)}."]
    return []


def on_equilibrium(run: Solution) -> list[str]:
    if run.limit.reason:
        opening = "" if run.limit.fails_for(Why.STILL_CHANGING) else "no stable equilibrium was found; "
        return [f"equilibrium: {opening}{in_words(run.limit.reason)}."]

    notes = []
    endless = [name for name, size in run.required("equilibrium").items() if size is None]
    if endless:
        notes.append(f"equilibrium of {listing(endless)}: nobody leaves, so the count grows without end.")
    if run.other_stable_state:
        notes.append(_on_second_equilibrium(run, run.other_stable_state))
    return notes


def on_run(run: Solution) -> list[str]:
    return on_runs.on_run(run.model, run.run, run.states_are_shares) + on_runs.on_units(run.model)


def on_counts(run: Solution) -> list[str]:
    notes = []
    if run.model.infected and run.why_no_prevalence:
        notes.append(f"prevalence: {in_words(run.why_no_prevalence)}.")
    if not run.has_infections:
        notes.append(f"infections and averted: {in_words(Reason(Why.NO_NEW_INFECTIONS))}.")
    return notes


def on_averted(run: Solution) -> list[str]:
    if run.has_infections and run.base and run.averted is None:
        return [f"averted: the base has no count of new infections up to {run.scenario.years:g}."]
    return []


def _on_second_equilibrium(run: Solution, other: Sizes) -> str:
    states = np.array([size or 0.0 for size in other.values()])
    if is_endemic(run.system, states):
        return f"A second stable equilibrium has {count(run.infected(other))} infected, so the start matters."
    return "The disease-free state is stable too: a second stable equilibrium, so the start matters."
