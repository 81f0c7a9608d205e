"""Sentences on what in a model or a run could mislead."""

import math
import re

import numpy as np

from hivrepro.analysis.runs.integration import COARSE
from hivrepro.analysis.runs.simulation import SMALLEST, Run
from hivrepro.errors import shorten
from hivrepro.model.model import Model
from hivrepro.text import listing

_UNITS_OF_TIME = {
    "day": r"days?|daily|d(?=\^|⁻|-1)|(?<=/)d",
    "week": r"weeks?|weekly|wk",
    "month": r"months?|monthly",
    "year": r"years?|yearly|annum|annual|yrs?",
}


def on_units(model: Model) -> list[str]:
    """Units are labels, so a rate per day in a model of years is most likely a mistake."""
    others = "|".join(pattern for unit, pattern in _UNITS_OF_TIME.items() if unit != model.time)
    another_unit = re.compile(rf"(?<![a-z])({others})(?![a-z])")
    odd = []
    for parameter in model.parameters:
        label = parameter.unit.label
        if another_unit.search(label.lower()):
            odd.append(f"{parameter.name} ({shorten(label)})")
    if not odd:
        return []
    return [
        f"The model's time is in {model.time}s, but another unit is given for {shorten(listing(odd), 300)}. "
        "Nothing is converted; change the values, or the model's 'time'."
    ]


def on_run(model: Model, run: Run, states_are_shares: bool) -> list[str]:
    notes = [] if states_are_shares else _on_trough(model, run)
    notes += _on_underflow(model, run)
    if run.noisy_flow:
        notes.append(
            f"Rounding in the rate of {run.noisy_flow} limits the accuracy, as its formula subtracts numbers that are "
            f"nearly equal. The run is good to about {100 * COARSE:g} of its largest state; smaller ones may be off."
        )
    return notes


def _on_underflow(model: Model, run: Run) -> list[str]:
    for_a_while = []
    at_the_end = []
    for name, logs in zip(model.infected, run.logs, strict=True):
        too_small = np.isfinite(logs) & (logs < SMALLEST)
        if too_small[-1]:
            at_the_end.append(name)
        elif too_small.any():
            for_a_while.append(name)

    notes = []
    if for_a_while:
        notes.append(f"For a while a double cannot hold {listing(for_a_while)}; those rows of the run have no number.")
    if at_the_end:
        names = listing(at_the_end)
        notes.append(f"At the end a double cannot hold {names}: below 1e-308 and still falling, given as 0.")
    return notes


def _on_trough(model: Model, run: Run) -> list[str]:
    if not model.infected:
        return []
    carriers = _carriers(model)
    is_carrier = [name in carriers for name in model.infected]
    log_total = np.logaddexp.reduce(run.logs[is_carrier], axis=0)

    has_fallen = np.maximum.accumulate(log_total) > log_total
    will_rise = np.maximum.accumulate(log_total[::-1])[::-1] > log_total + 0.01
    troughs = np.flatnonzero((log_total < 0) & has_fallen & will_rise)
    if not troughs.size:
        return []

    lowest = troughs[log_total[troughs].argmin()]
    who = " who can pass it on" if len(carriers) < len(model.infected) else ""
    return [
        f"The run passes through less than one infected person{who} ({_size(log_total[lowest])} at {model.time} "
        f"{run.years[lowest]:g}) and then grows again. The equations allow that; in a population the infection "
        "would have died out."
    ]


def _carriers(model: Model) -> set[str]:
    """The infected states that transmit, or that lead to one that does."""
    infected = set(model.infected)
    carriers = infected & model.used_by(flow.rate for flow in model.flows if flow.infection)
    while True:
        feeding = {flow.source for flow in model.flows if flow.source and flow.target in carriers}
        further = (feeding & infected) - carriers
        if not further:
            return carriers or infected
        carriers |= further


def _size(log: float) -> str:
    if log > SMALLEST:
        return f"{math.exp(log):.2g}"
    if log == -math.inf:
        return "none"
    return f"about 1e{log / math.log(10):.0f}"
