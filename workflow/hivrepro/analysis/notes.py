"""Sentences on what in a model or a run could mislead."""

import math
import re

import numpy as np

from hivrepro.analysis.runs.integration import COARSE
from hivrepro.analysis.runs.simulation import SMALLEST, Run
from hivrepro.errors import shorten
from hivrepro.model.model import Model
from hivrepro.text import listing

NO_INFECTIONS = "infections and averted: no flow of the model counts as a new infection."
_UNITS_OF_TIME = {
    "day": r"days?|daily|d(?=\^|⁻|-1)|(?<=/)d",
    "week": r"weeks?|weekly|wk",
    "month": r"months?|monthly",
    "year": r"years?|yearly|annum|annual|yrs?",
}


def on_units(model: Model) -> list[str]:
    """Units are labels, so a rate per day in a model of years is most likely a mistake."""
    others = "|".join(pattern for unit, pattern in _UNITS_OF_TIME.items() if unit != model.time)
    odd = [
        f"{parameter.name} ({shorten(parameter.unit.label)})"
        for parameter in model.parameters
        if re.search(rf"(?<![a-z])({others})(?![a-z])", parameter.unit.label.lower())
    ]
    if not odd:
        return []
    return [
        f"The model's time is in {model.time}s, but another unit is given for {shorten(listing(odd), 300)}. "
        "Nothing is converted; change the values, or the model's 'time'."
    ]


def on_run(model: Model, run: Run, in_shares: bool) -> list[str]:
    notes = [] if in_shares else _on_trough(model, run)
    too_small = np.isfinite(run.logs) & (run.logs < SMALLEST)
    if passing := [name for name, row in zip(model.infected, too_small, strict=True) if row.any() and not row[-1]]:
        notes.append(f"For a while a double cannot hold {listing(passing)}; those rows of the run have no number.")
    if ending := [name for name, row in zip(model.infected, too_small, strict=True) if row[-1]]:
        notes.append(f"At the end a double cannot hold {listing(ending)}: below 1e-308 and still falling, given as 0.")
    if run.noisy_flow:
        notes.append(
            f"Rounding in the rate of {run.noisy_flow} limits the accuracy, as its formula subtracts numbers that are "
            f"nearly equal. The run is good to about {100 * COARSE:g} of its largest state; smaller ones may be off."
        )
    return notes


def beyond_doubles(model: Model, run: Run) -> str:
    """Why the run has no final state: a state is too small for a double, but is coming back, so 0 would be wrong."""
    for name, logs in zip(model.infected, run.logs, strict=True):
        before, last = logs[-2:][0], logs[-1]
        if -math.inf < last < SMALLEST and last >= before:
            return f"{name} ends below 1e-308, which a double cannot hold, and is growing again; so there is no result"
    return ""


def _on_trough(model: Model, run: Run) -> list[str]:
    if not model.infected:
        return []
    carriers = _carriers(model)
    total = np.logaddexp.reduce(run.logs[[name in carriers for name in model.infected]], axis=0)
    highest_before = np.maximum.accumulate(total)
    highest_after = np.maximum.accumulate(total[::-1])[::-1]
    dips = np.flatnonzero((total < 0) & (highest_before > total) & (highest_after > total + 0.01))
    if not dips.size:
        return []
    lowest = dips[total[dips].argmin()]
    who = " who can pass it on" if len(carriers) < len(model.infected) else ""
    return [
        f"The run passes through less than one infected person{who} ({_size(total[lowest])} at {model.time} "
        f"{run.years[lowest]:g}) and then grows again. The equations allow that; in a population the infection "
        "would have died out."
    ]


def _carriers(model: Model) -> set[str]:
    """The infected states that transmit, or that lead to one that does."""
    found = model.used_by(flow.rate for flow in model.flows if flow.infection) & set(model.infected)
    moves = [(flow.source, flow.target) for flow in model.flows if flow.source and flow.source in model.infected]
    while earlier := {source for source, target in moves if target in found} - found:
        found |= earlier
    return found or set(model.infected)


def _size(log: float) -> str:
    if log > SMALLEST:
        return f"{math.exp(log):.2g}"
    return f"about 1e{log / math.log(10):.0f}" if log > -math.inf else "none"
