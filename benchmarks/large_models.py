"""The time and memory of `hivrepro solve` on large models."""

from pathlib import Path
from typing import Any

from measuring import measure

from hivrepro import files
from hivrepro.model import largest

_INITIAL = {"S": 1e4, "E": 1, "I": 0, "J": 0, "A": 0}
"""The stages of each group. All but the first are infected."""
_PROGRESSION = (("E", "I", 12), ("I", "J", 0.1), ("J", "A", 0.5))
"""From which stage to which, and at what rate."""


def large_models(scratch: Path) -> dict[str, Any]:
    files.write(scratch / "scenario.yaml", "model: large.yaml")
    measured = {}
    for states in (50, largest.STATES):
        files.write_json(scratch / "large.yaml", _model(states // len(_INITIAL)))
        run = measure(scratch, "-m", "hivrepro", "solve", "scenario.yaml")
        measured[f"solve_of_{states}_states"] = {"seconds": run.seconds, "peak_mb": run.peak_mb}
    return measured


def _model(groups: int) -> dict[str, Any]:
    states = {}
    flows = {}
    for group in range(groups):
        for stage, initial in _INITIAL.items():
            states[f"{stage}{group}"] = {"infected": stage != "S", "initial": initial}
        flows.update(_flows_of(group, groups))
    return {"states": states, "definitions": {"N": " + ".join(states)}, "flows": flows}


def _flows_of(group: int, groups: int) -> dict[str, Any]:
    """Every group infects every other, with a weight of 1, 2 or 3."""
    terms = []
    for other in range(groups):
        weight = 1 + (group * other) % 3
        terms.append(f"{weight} * (I{other} + 2 * J{other})")
    contacts = " + ".join(terms)

    susceptible = f"S{group}"
    incidence = f"0.1 * {susceptible} * ({contacts}) / N"
    flows = {
        f"birth{group}": {"to": susceptible, "rate": "200"},
        f"infection{group}": {"from": susceptible, "to": f"E{group}", "rate": incidence},
    }
    for stage, next_stage, rate in _PROGRESSION:
        state = f"{stage}{group}"
        flows[f"on_{state}"] = {"from": state, "to": f"{next_stage}{group}", "rate": f"{rate} * {state}"}
    for stage in _INITIAL:
        state = f"{stage}{group}"
        flows[f"death_{state}"] = {"from": state, "rate": f"0.02 * {state}"}
    return flows
