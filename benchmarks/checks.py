"""The time of `hivrepro check` on a paper of 300 claims, and of its search in a model of 2,500 parameters."""

import json
import re
import statistics
from pathlib import Path
from typing import Any

from measuring import measure

from hivrepro import files
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.paths import ROOT

_SAVED_FILE = re.compile(r"(Save|Add)[^`]*`([^`]+)`:\n\n```\w+\n(.*?)```", re.DOTALL)
_AT_REST = ("Eh / Nh", "Ih / Nh", "Rh / Nh", "Nh", "Ev / Nv", "Iv / Nv", "Nv")
_ALONG_THE_RUN = ("peak(Ih)", "peak_time(Ih)", "total(human_infection)", "at(Ih, 100.5)", "critical(sigma_v)")
_GROUPS = 50


def checks(scratch: Path) -> dict[str, float]:
    paper = _paper_of_300_claims(scratch)
    found = {"check_of_300_claims_s": _median_seconds(scratch, paper)}
    for claim in list(paper["numbers"].values())[::30]:
        claim["printed"] = f"{1.04 * float(claim['printed']):.3g}"
    found["check_of_300_claims_with_mismatches_s"] = _median_seconds(scratch, paper)
    return found | {"search_among_2500_parameters_s": _median_seconds(scratch, _large_paper(scratch), "--search")}


def _check(scratch: Path, paper: dict[str, Any], *options: str) -> Any:
    files.write_json(scratch / "paper.yaml", paper)
    return measure(scratch, "-m", "hivrepro", "check", "paper.yaml", "--json", *options)


def _median_seconds(scratch: Path, paper: dict[str, Any], *options: str) -> float:
    return statistics.median(_check(scratch, paper, *options).seconds for _ in range(3))


def _paper_of_300_claims(scratch: Path) -> dict[str, Any]:
    """The tutorial's paper with 238 elasticities of its equilibria and 7 more numbers, printed as we compute them."""
    for verb, name, text in _SAVED_FILE.findall((ROOT / "docs/tutorial.md").read_text("utf-8")):
        with (scratch / name).open("w" if verb == "Save" else "a", encoding="utf-8") as file:
            file.write(text)
    paper = read_yaml(scratch / "chitnis2008.yaml")
    parameters = read_yaml(scratch / "malaria.yaml")["parameters"]
    elasticities = [f"elasticity(equilibrium({state}), {name})" for state in _AT_REST for name in parameters]
    claims = [(of, formula) for formula in (*elasticities, *_ALONG_THE_RUN) for of in ("low", "high")][:245]
    added = {f"n{i}": {"of": of, "formula": formula, "printed": "1"} for i, (of, formula) in enumerate(claims)}
    paper["numbers"] |= added
    rows = json.loads(_check(scratch, paper).output)
    assert len(rows) == 300, len(rows)
    for row in rows:
        if (key := row["id"].rpartition("/")[2]) in added:
            added[key]["printed"] = f"{row['computed']:.3g}"
    return paper


def _large_paper(scratch: Path) -> dict[str, Any]:
    """Fifty groups without immunity, each pair with its own rate of transmission, and one R0 that is off."""
    groups = range(_GROUPS)
    states: dict[str, Any] = {f"S{g}": 1000 for g in groups}
    states |= {f"I{g}": {"infected": True, "initial": 1} for g in groups}
    parameters = {f"b{g}_{h}": f"{1 + (7 * g + 3 * h) % 89 / 100:.2f}e-5" for g in groups for h in groups}
    flows = {}
    for g in groups:
        force = " + ".join(f"b{g}_{h} * I{h}" for h in groups)
        flows[f"birth{g}"] = {"to": f"S{g}", "rate": "20"}
        flows[f"infection{g}"] = {"from": f"S{g}", "to": f"I{g}", "rate": f"S{g} * ({force})"}
        flows[f"recovery{g}"] = {"from": f"I{g}", "to": f"S{g}", "rate": f"0.3 * I{g}"}
        flows |= {f"death_{state}{g}": {"from": f"{state}{g}", "rate": f"0.02 * {state}{g}"} for state in "SI"}
    files.write_json(scratch / "groups.yaml", {"states": states, "parameters": parameters, "flows": flows})
    return {"model": "groups.yaml", "scenarios": {"all": {}}, "numbers": {"R0": {"formula": "R0", "printed": "2.2617"}}}
