"""The time of `hivrepro check` on a paper of 300 claims, and of its search in a model of 2,500 parameters."""

import json
import re
import statistics
from itertools import product
from pathlib import Path
from typing import Any

from measuring import Measured, measure

from hivrepro import files
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.paths import ROOT

_FILE_IN_TUTORIAL = re.compile(r"(Save|Add)[^`]*`([^`]+)`:\n\n```\w+\n(.*?)```", re.DOTALL)
_AT_EQUILIBRIUM = ("Eh / Nh", "Ih / Nh", "Rh / Nh", "Nh", "Ev / Nv", "Iv / Nv", "Nv")
_ALONG_THE_RUN = ("peak(Ih)", "peak_time(Ih)", "total(incidence)", "at(Ih, 100.5)", "critical(sigma_v)")
_CLAIMS = 300
_ADDED_CLAIMS = 244
_GROUPS = 50
_ROUNDS = 3


def checks(scratch: Path) -> dict[str, float]:
    paper = _paper_of_300_claims(scratch)
    all_right = _median_seconds(scratch, paper)

    claims = list(paper["numbers"].values())
    for claim in claims[::30]:
        raised = 1.04 * float(claim["printed"])
        claim["printed"] = f"{raised:.3g}"
    with_mismatches = _median_seconds(scratch, paper)

    for claim in paper["numbers"].values():
        claim["printed"] = f"{1.13 * float(claim['printed']):.3g}"
    paper["statements"] = {}
    paper["tables"] = {}
    paper["numbers"] |= {f"again{count}": claim for count, claim in enumerate(claims[: _CLAIMS - len(claims)])}
    all_wrong = _median_seconds(scratch, paper)

    on_peaks = _check(scratch, _paper_of_100_statements_on_peaks())
    search = _median_seconds(scratch, _paper_of_2500_parameters(scratch), "--search")
    return {
        "check_of_300_claims_s": all_right,
        "check_of_300_claims_with_mismatches_s": with_mismatches,
        "check_of_300_wrong_claims_s": all_wrong,
        "check_of_100_statements_on_peaks_s": on_peaks.seconds,
        "check_of_100_statements_on_peaks_mb": on_peaks.peak_mb,
        "check_of_the_tutorial_s": _median_seconds(scratch, read_yaml(scratch / "chitnis2008.yaml")),
        "check_of_a_statement_on_roots_s": _median_seconds(scratch, _paper_on_roots()),
        "search_among_2500_parameters_s": search,
    }


def _check(scratch: Path, paper: dict[str, Any], *options: str) -> Measured:
    files.write_json(scratch / "paper.yaml", paper)
    return measure(scratch, "-m", "hivrepro", "check", "paper.yaml", "--json", *options)


def _median_seconds(scratch: Path, paper: dict[str, Any], *options: str) -> float:
    runs = [_check(scratch, paper, *options) for _ in range(_ROUNDS)]
    return statistics.median(run.seconds for run in runs)


def _save_files_of_tutorial(scratch: Path) -> None:
    tutorial = (ROOT / "docs/tutorial.md").read_text("utf-8")
    for verb, name, text in _FILE_IN_TUTORIAL.findall(tutorial):
        mode = "w" if verb == "Save" else "a"
        with (scratch / name).open(mode, encoding="utf-8") as file:
            file.write(text)


def _paper_of_300_claims(scratch: Path) -> dict[str, Any]:
    """The tutorial's paper with 238 elasticities of its equilibria and 6 more numbers, printed as we compute them."""
    _save_files_of_tutorial(scratch)
    paper = read_yaml(scratch / "chitnis2008.yaml")
    parameters = paper["model"]["parameters"]

    formulas = []
    for quantity in _AT_EQUILIBRIUM:
        formulas += [f"elasticity(equilibrium({quantity}), {parameter})" for parameter in parameters]
    formulas += _ALONG_THE_RUN

    claims = []
    for formula in formulas:
        claims += [{"of": scenario, "formula": formula, "printed": "1"} for scenario in ("low", "high")]
    added = {f"n{number}": claim for number, claim in enumerate(claims[:_ADDED_CLAIMS])}
    paper["numbers"].update(added)

    rows = json.loads(_check(scratch, paper).output)
    assert len(rows) == _CLAIMS, len(rows)
    for row in rows:
        key = row["id"].split("/")[-1]
        if key in added:
            added[key]["printed"] = f"{row['computed']:.3g}"
    return paper


def _paper_of_100_statements_on_peaks() -> dict[str, Any]:
    """In a closed SIR model: 50 true equations, 25 true inequalities, and 25 false ones."""
    model = {
        "time": "day",
        "states": {"S": "N - I0", "I": {"initial": "I0", "infected": True}, "R": 0},
        "parameters": {"beta": 0.3, "gamma": 0.1, "N": 10_000, "I0": 10},
        "equations": {"S": "-beta*S*I/N", "I": "beta*S*I/N - gamma*I", "R": "gamma*I"},
    }
    height = "(N - N/R0*(1 + log(R0*(N - I0)/N)))"
    statements = {}
    for count in range(1, 51):
        statements[f"height{count}"] = {"given": "R0*(N - I0)/N > 1", "holds": f"peak({count}*I) == {count}*{height}"}
    for count in range(1, 26):
        statements[f"bound{count}"] = {"holds": f"peak(I/{count}) < N"}
        statements[f"false{count}"] = {"holds": f"peak(I) < N/{count + 2}"}
    return {"model": model, "scenarios": {"base": {"days": 160}}, "statements": statements}


def _paper_on_roots() -> dict[str, Any]:
    """Two infections that a person may have at once, and a true statement about where both persist."""
    model = {
        "states": {"S": 900, "X": 40, "Y": 40, "Z": 20},
        "infected": ["X", "Y", "Z"],
        "parameters": {"L": 20, "mu": 0.02, "a": 0.6, "b": 0.5, "g": 0.18, "h": 0.2},
        "definitions": {"N": "S + X + Y + Z", "f": "a*(X + Z)/N", "k": "b*(Y + Z)/N"},
        "equations": {
            "S": "L - (f + k + mu)*S + g*X + h*Y",
            "X": "f*S - (k + g + mu)*X + h*Z",
            "Y": "k*S - (f + h + mu)*Y + g*Z",
            "Z": "k*X + f*Y - (g + h + mu)*Z",
        },
    }
    both = {"given": "a > g + mu and b > h + mu", "holds": "endemic_count == 3 and endemic(eigenvalue(1)) < 0"}
    return {"model": model, "scenarios": {"base": {}}, "statements": {"both": both}}


def _paper_of_2500_parameters(scratch: Path) -> dict[str, Any]:
    """Fifty groups without immunity, each pair with its own rate of transmission, and one R0 that is off."""
    groups = range(_GROUPS)
    states: dict[str, Any] = {}
    for group in groups:
        states[f"S{group}"] = 1000
    for group in groups:
        states[f"I{group}"] = {"infected": True, "initial": 1}

    parameters = {}
    for group, other in product(groups, groups):
        hundredths = (7 * group + 3 * other) % 89  # Uneven, and the same in every run.
        parameters[f"b{group}_{other}"] = f"{1 + hundredths / 100:.2f}e-5"

    flows = {}
    for group in groups:
        susceptible = f"S{group}"
        infected = f"I{group}"
        force = " + ".join(f"b{group}_{other} * I{other}" for other in groups)
        flows[f"birth{group}"] = {"to": susceptible, "rate": "20"}
        flows[f"infection{group}"] = {"from": susceptible, "to": infected, "rate": f"{susceptible} * ({force})"}
        flows[f"recovery{group}"] = {"from": infected, "to": susceptible, "rate": f"0.3 * {infected}"}
        for state in (susceptible, infected):
            flows[f"death_{state}"] = {"from": state, "rate": f"0.02 * {state}"}

    files.write_json(scratch / "groups.yaml", {"states": states, "parameters": parameters, "flows": flows})
    return {"model": "groups.yaml", "scenarios": {"all": {}}, "numbers": {"R0": {"formula": "R0", "printed": "2.2617"}}}
