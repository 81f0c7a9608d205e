"""`make bench`: measures the build and the sweeps, each beside its baseline. docs/performance.md has the method."""

import compileall
import io
import json
import os
import platform
import shutil
import statistics
import subprocess
import tarfile
import tempfile
from pathlib import Path
from typing import Any

from checks import checks
from measuring import measure

from hivrepro import files
from hivrepro.inputs.project import Project
from hivrepro.model import limits
from hivrepro.paths import ROOT

HERE = Path(__file__).parent
SNAKEMAKE = ["-m", "snakemake", "--cores", "8"]
FIRST_RELEASE = "308d9d7"
WORKFLOW = ("Snakefile", "config", "envs", "notebooks", "profiles", "workflow")
ROUNDS = 3
TARGETS = {
    "clean_build_vs_first_release": "≤ 0.85",
    "style_edit_vs_clean_build": "≤ 0.25",
    "rebuild_vs_script": "≤ 1.0",
    "noop_vs_snakemake": "≤ 1.3",
    "sweep_speedup_vs_roadrunner": "≥ 11",
    "kaur_sweep_speedup_vs_roadrunner": "≥ 11",
    "largest_process_mb": "< 500",
    "check_of_300_claims_s": "< 5",
    "check_of_300_claims_with_mismatches_s": "< 5",
    "search_among_2500_parameters_s": "< 30",
}


def checkout(scratch: Path, commit: str = "") -> Path:
    """A copy of the workflow as it is, or at a commit, with its bytecode compiled and nothing built."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    if commit:
        archive = subprocess.run(["git", "archive", commit, *WORKFLOW], cwd=ROOT, check=True, stdout=subprocess.PIPE)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as opened:
            opened.extractall(folder, filter="data")
    for name in () if commit else WORKFLOW:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    compileall.compile_dir(folder / "workflow", quiet=1, force=True)
    return folder


def medians(rounds: list[dict[str, float]]) -> dict[str, float]:
    return {name: statistics.median(each[name] for each in rounds) for name in rounds[0]}


def builds(scratch: Path) -> dict[str, float]:
    """One round of each kind of build, so that all meet the same machine."""
    papers, script = Project().papers, HERE / "plain_script.py"
    found = {"first_release_build_s": measure(checkout(scratch, FIRST_RELEASE), *SNAKEMAKE).seconds}
    found["whole_build_s"] = measure(built := checkout(scratch), *SNAKEMAKE).seconds
    with (built / "workflow/hivrepro/present/site/templates/site.css").open("a") as style:
        style.write("h1 { letter-spacing: 0; }\n")
    return found | {
        "style_edit_s": measure(built, *SNAKEMAKE).seconds,
        "checked_build_s": measure(checkout(scratch), *SNAKEMAKE, "check").seconds,
        "script_s": measure(checkout(scratch), script, "results", *papers, "mismatches", "theorems").seconds,
        "script_of_paper_figures_s": measure(checkout(scratch), script, "results", *papers).seconds,
    }


def after_a_build(scratch: Path) -> dict[str, Any]:
    built, empty = checkout(scratch), Path(tempfile.mkdtemp(dir=scratch))
    (empty / "Snakefile").touch()
    peak = measure(built, *SNAKEMAKE, watch=True).peak_mb
    solve = ["-m", "hivrepro", "solve", "config/scenarios/example.yaml"]
    commands = {"noop_s": (built, SNAKEMAKE), "empty_snakefile_s": (empty, SNAKEMAKE), "solve_s": (built, solve)}
    rounds = [
        {name: measure(folder, *command).seconds for name, (folder, command) in commands.items()} for _ in range(11)
    ]
    explorer = json.loads(measure(built, HERE / "explorer.py", "results/explorer.html").output)
    return {"largest_process_mb": peak, **medians(rounds), "explorer_update": explorer}


def large_models(scratch: Path) -> dict[str, Any]:
    """Groups of five stages, in which every group infects every other."""
    found = {}
    for size in (50, limits.STATES):
        groups = range(size // 5)
        states = {
            f"{s}{g}": {"infected": s != "S", "initial": {"S": 1e4, "E": 1}.get(s, 0)} for g in groups for s in "SEIJA"
        }
        definitions, flows = {"N": " + ".join(states)}, {}
        for g in groups:
            contacts = " + ".join(f"{1 + (g * h) % 3} * (I{h} + 2 * J{h})" for h in groups)
            flows[f"birth{g}"] = {"to": f"S{g}", "rate": "200"}
            flows[f"infection{g}"] = {"from": f"S{g}", "to": f"E{g}", "rate": f"0.1 * S{g} * ({contacts}) / N"}
            flows |= {
                f"on_{a}{g}": {"from": f"{a}{g}", "to": f"{b}{g}", "rate": f"{r} * {a}{g}"}
                for a, b, r in (("E", "I", 12), ("I", "J", 0.1), ("J", "A", 0.5))
            }
            flows |= {f"death_{s}{g}": {"from": f"{s}{g}", "rate": f"0.02 * {s}{g}"} for s in "SEIJA"}
        files.write_json(scratch / "large.yaml", {"states": states, "definitions": definitions, "flows": flows})
        files.write(scratch / "scenario.yaml", "model: large.yaml")
        run = measure(scratch, "-m", "hivrepro", "solve", "scenario.yaml")
        found[f"solve_of_{size}_states"] = {"seconds": run.seconds, "peak_mb": run.peak_mb}
    return found


def sweeps(scratch: Path) -> dict[str, Any]:
    rounds = [json.loads(measure(scratch, HERE / "sweeps.py", "speedup").output) for _ in range(ROUNDS)]
    found: dict[str, Any] = {f"sweep_{model}": medians([each[model] for each in rounds]) for model in rounds[0]}
    for sets in (10_000, 100_000):
        run = measure(scratch, HERE / "sweeps.py", str(sets))
        found[f"sweep_of_{sets}"] = {**json.loads(run.output), "peak_mb": run.peak_mb}
    return found


def main() -> None:
    found: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for title, step in (
            ("memory, runs with nothing to do, and the explorer", after_a_build),
            ("large models", large_models),
            (
                f"each kind of build, {ROUNDS} times in turn",
                lambda folder: medians([builds(folder) for _ in range(ROUNDS)]),
            ),
            ("the sweeps", sweeps),
            ("hivrepro check, and the search", checks),
        ):
            print(f"Measuring {title} ...", flush=True)
            found |= step(scratch)
    summary = {
        "clean_build_vs_first_release": found["whole_build_s"] / found["first_release_build_s"],
        "style_edit_vs_clean_build": found["style_edit_s"] / found["whole_build_s"],
        "rebuild_vs_script": found["checked_build_s"] / found["script_s"],
        "noop_vs_snakemake": found["noop_s"] / found["empty_snakefile_s"],
        "sweep_speedup_vs_roadrunner": found["sweep_hsieh"]["roadrunner_s"] / found["sweep_hsieh"]["ours_s"],
        "rebuild_vs_script_of_paper_figures": found["checked_build_s"] / found["script_of_paper_figures_s"],
        "kaur_sweep_speedup_vs_roadrunner": found["sweep_kaur"]["roadrunner_s"] / found["sweep_kaur"]["ours_s"],
        **found,
        "machine": f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, "
        f"Python {platform.python_version()}",
    }
    summary = json.loads(json.dumps(summary), parse_float=lambda text: float(f"{float(text):.3g}"))
    files.write_json(ROOT / "results" / "benchmarks" / "summary.json", summary)
    for key, value in summary.items():
        print(f"{key:36} {value}" + (f"   (target {TARGETS[key]})" if key in TARGETS else ""))


if __name__ == "__main__":
    main()
