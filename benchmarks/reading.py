"""How the time of `hivrepro check` grows with the size of a model that is typed as equations."""

import statistics
from pathlib import Path
from typing import Any

from measuring import measure

from hivrepro import files

_ROUNDS = 3


def reading(scratch: Path) -> dict[str, float]:
    """Each pair has a model, and one with twice as many terms."""
    models = {
        "21_patches": _patches(21),
        "30_patches": _patches(30),
        "900_terms": _contacts(30),
        "1764_terms": _contacts(42),
        "1900_definitions": _chain(1900),
    }
    found: dict[str, float] = {}
    for name, model in models.items():
        seconds, peak_mb = _checked(scratch, model)
        found |= {f"check_of_{name}_s": seconds, f"check_of_{name}_mb": peak_mb}
    found["refusal_of_10000_terms_s"], _ = _checked(scratch, _contacts(100), status=2)
    found["twice_the_patches_terms"] = found["check_of_30_patches_s"] / found["check_of_21_patches_s"]
    found["twice_the_terms"] = found["check_of_1764_terms_s"] / found["check_of_900_terms_s"]
    return found


def _checked(scratch: Path, model: dict[str, Any], status: int = 0) -> tuple[float, float]:
    """The median of the seconds, and the largest size in MB. Each model has an R0 of 3."""
    paper = {"model": model, "scenarios": {"base": {}}, "numbers": {"R0": {"formula": "R0", "printed": "3.000"}}}
    files.write_json(scratch / "paper.yaml", paper)
    runs = [measure(scratch, "-m", "hivrepro", "check", "paper.yaml", status=status) for _ in range(_ROUNDS)]
    assert status or "1 reproduced" in runs[0].output, runs[0].output
    return statistics.median(run.seconds for run in runs), max(run.peak_mb for run in runs)


def _sis(equations: dict[str, str], parameters: dict[str, float]) -> dict[str, Any]:
    return {
        "states": {state: 990 if state.startswith("S") else 10 for state in equations},
        "infected": [state for state in equations if state.startswith("I")],
        "parameters": {"L": 20, "b": 0.6, "g": 0.18, "mu": 0.02} | parameters,
        "equations": equations,
    }


def _patches(count: int) -> dict[str, Any]:
    """People move from every patch to every other, each way at a rate of its own."""
    equations = {}
    rates: dict[str, float] = {}
    for here in range(count):
        others = [there for there in range(count) if there != here]
        rates |= {f"m{here}_{there}": 0.01 for there in others}
        leaving = " + ".join(f"m{here}_{there}" for there in others)
        infection = f"b*S{here}*I{here}/(S{here} + I{here})"
        within = {"S": f"L - {infection} + g*I{here}", "I": f"{infection} - g*I{here}"}
        for state, terms in within.items():
            arriving = " + ".join(f"m{there}_{here}*{state}{there}" for there in others)
            equations[f"{state}{here}"] = f"{terms} - (mu + {leaving})*{state}{here} + {arriving}"
    return _sis(equations, rates)


def _contacts(groups: int) -> dict[str, Any]:
    """Every group infects every other, and each of these terms is written out."""
    equations = {}
    for group in range(groups):
        terms = [f"b*S{group}*I{other}/N" for other in range(groups)]
        equations[f"S{group}"] = f"L - {' - '.join(terms)} + g*I{group} - mu*S{group}"
        equations[f"I{group}"] = f"{' + '.join(terms)} - (g + mu)*I{group}"
    return _sis(equations, {"N": 1000 * groups})


def _chain(length: int) -> dict[str, Any]:
    """Recovery is the last of a chain of definitions."""
    chain = {"d0": "g*I"} | {f"d{step}": f"1*d{step - 1}" for step in range(1, length)}
    net = f"b*S*I/(S + I) - d{length - 1}"
    return _sis({"S": f"L - ({net}) - mu*S", "I": f"{net} - mu*I"}, {}) | {"definitions": chain}
