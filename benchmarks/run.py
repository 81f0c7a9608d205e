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
from collections.abc import Callable
from pathlib import Path
from typing import Any

from checks import checks
from large_models import large_models
from measuring import measure
from reading import reading

from hivrepro import files
from hivrepro.inputs.project import Project
from hivrepro.paths import ROOT

HERE = Path(__file__).parent
SNAKEMAKE = ["-m", "snakemake", "--cores", "8"]
FIRST_RELEASE = "308d9d7"
WORKFLOW = ("Snakefile", "config", "envs", "notebooks", "profiles", "workflow")
ROUNDS = 3
TARGETS = {
    "clean_build_vs_first_release": "≤ 1.0",
    "style_edit_vs_clean_build": "≤ 0.25",
    "rebuild_vs_script": "≤ 1.0",
    "noop_vs_snakemake": "≤ 1.25",
    "sweep_speedup_vs_roadrunner": "≥ 11",
    "kaur_sweep_speedup_vs_roadrunner": "≥ 11",
    "largest_process_mb": "< 500",
    "check_of_30_patches_s": "< 2",
    "check_of_900_terms_s": "< 3",
    "twice_the_patches_terms": "< 3",
    "twice_the_terms": "< 3",
    "refusal_of_10000_terms_s": "< 2",
    "check_of_a_statement_on_roots_s": "< 10",
    "check_of_300_claims_s": "< 5",
    "check_of_300_claims_with_mismatches_s": "< 5",
    "check_of_300_wrong_claims_s": "< 10",
    "check_of_100_statements_on_peaks_s": "< 60",
    "check_of_100_statements_on_peaks_mb": "< 500",
    "check_of_the_tutorial_s": "< 5",
    "search_among_2500_parameters_s": "< 30",
}
SHORT_ROUNDS = 11


def checkout(scratch: Path, commit: str = "") -> Path:
    """A copy of the workflow as it is, or at a commit, with its bytecode compiled and nothing built."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    if commit:
        archive = subprocess.run(["git", "archive", commit, *WORKFLOW], cwd=ROOT, check=True, stdout=subprocess.PIPE)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as opened:
            opened.extractall(folder, filter="data")
    else:
        for name in WORKFLOW:
            copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
            copy(ROOT / name, folder / name)
    compileall.compile_dir(folder / "workflow", quiet=1, force=True)
    return folder


def medians(rounds: list[dict[str, float]]) -> dict[str, float]:
    """The median of each measure over the rounds."""
    found = {}
    for name in rounds[0]:
        found[name] = statistics.median(measured[name] for measured in rounds)
    return found


def round_of_builds(scratch: Path) -> dict[str, float]:
    """Each kind of build once, so that all meet the same machine."""
    first_release = measure(checkout(scratch, FIRST_RELEASE), *SNAKEMAKE)

    built = checkout(scratch)
    whole = measure(built, *SNAKEMAKE)
    with (built / "workflow/hivrepro/present/site/templates/site.css").open("a") as style:
        style.write("h1 { letter-spacing: 0; }\n")
    style_edit = measure(built, *SNAKEMAKE)

    checked = measure(checkout(scratch), *SNAKEMAKE, "check")
    papers = Project().papers
    plain_script = HERE / "plain_script.py"
    script = measure(checkout(scratch), plain_script, "results", *papers, "mismatches", "theorems")
    script_of_figures = measure(checkout(scratch), plain_script, "results", *papers)
    return {
        "first_release_build_s": first_release.seconds,
        "whole_build_s": whole.seconds,
        "style_edit_s": style_edit.seconds,
        "checked_build_s": checked.seconds,
        "script_s": script.seconds,
        "script_of_paper_figures_s": script_of_figures.seconds,
    }


def builds(scratch: Path) -> dict[str, float]:
    return medians([round_of_builds(scratch) for _ in range(ROUNDS)])


def after_a_build(scratch: Path) -> dict[str, Any]:
    built = checkout(scratch)
    build = measure(built, *SNAKEMAKE, watch=True)
    empty = Path(tempfile.mkdtemp(dir=scratch))
    (empty / "Snakefile").touch()

    rounds = []
    for _ in range(SHORT_ROUNDS):
        noop = measure(built, *SNAKEMAKE)
        baseline = measure(empty, *SNAKEMAKE)
        solve = measure(built, "-m", "hivrepro", "solve", "config/scenarios/example.yaml")
        rounds.append({"noop_s": noop.seconds, "empty_snakefile_s": baseline.seconds, "solve_s": solve.seconds})

    explorer = measure(built, HERE / "explorer.py", "results/explorer.html")
    return {"largest_process_mb": build.peak_mb, **medians(rounds), "explorer_update": json.loads(explorer.output)}


def sweeps(scratch: Path) -> dict[str, Any]:
    script = HERE / "sweeps.py"
    rounds = []
    for _ in range(ROUNDS):
        run = measure(scratch, script, "speedup")
        rounds.append(json.loads(run.output))

    found: dict[str, Any] = {}
    for model in rounds[0]:
        found[f"sweep_{model}"] = medians([measured[model] for measured in rounds])
    for sets in (10_000, 100_000):
        run = measure(scratch, script, str(sets))
        found[f"sweep_of_{sets}"] = {**json.loads(run.output), "peak_mb": run.peak_mb}
    return found


def ratios(found: dict[str, Any]) -> dict[str, float]:
    hsieh = found["sweep_hsieh"]
    kaur = found["sweep_kaur"]
    return {
        "clean_build_vs_first_release": found["whole_build_s"] / found["first_release_build_s"],
        "style_edit_vs_clean_build": found["style_edit_s"] / found["whole_build_s"],
        "rebuild_vs_script": found["checked_build_s"] / found["script_s"],
        "noop_vs_snakemake": found["noop_s"] / found["empty_snakefile_s"],
        "sweep_speedup_vs_roadrunner": hsieh["roadrunner_s"] / hsieh["ours_s"],
        "rebuild_vs_script_of_paper_figures": found["checked_build_s"] / found["script_of_paper_figures_s"],
        "kaur_sweep_speedup_vs_roadrunner": kaur["roadrunner_s"] / kaur["ours_s"],
    }


def to_three_digits(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: to_three_digits(inner) for key, inner in value.items()}
    if isinstance(value, float):
        return float(f"{value:.3g}")
    return value


def main() -> None:
    steps: dict[str, Callable[[Path], dict[str, Any]]] = {
        "memory, runs with nothing to do, and the explorer": after_a_build,
        "large models": large_models,
        "large models as equations": reading,
        f"each kind of build, {ROUNDS} times in turn": builds,
        "the sweeps": sweeps,
        "hivrepro check, and the search": checks,
    }
    found: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for title, step in steps.items():
            print(f"Measuring {title} ...", flush=True)
            found.update(step(Path(scratch)))

    machine = f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}"
    summary = to_three_digits({**ratios(found), **found, "machine": machine})
    files.write_json(ROOT / "results" / "benchmarks" / "summary.json", summary)
    for key, value in summary.items():
        target = f"   (target {TARGETS[key]})" if key in TARGETS else ""
        print(f"{key:36} {value}{target}")


if __name__ == "__main__":
    main()
