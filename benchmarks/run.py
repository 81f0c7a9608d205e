"""`make bench`: measures the build and the sweeps, each beside its baseline. docs/performance.md has the method."""

import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

from hivrepro import files
from hivrepro.inputs.project import Project
from hivrepro.paths import ROOT, SHIPPED_CONFIG

HERE = Path(__file__).parent
SNAKEMAKE = ["-m", "snakemake", "--cores", "8"]
WORKFLOW = [*SNAKEMAKE, "--snakefile", str(ROOT / "Snakefile")]
TARGETS = {"rebuild_vs_script": "≤ 1.0", "noop_vs_snakemake": "≤ 1.5", "sweep_speedup_vs_roadrunner": "≥ 5"}


class Measured(NamedTuple):
    seconds: float
    peak_mb: float
    output: str


def measure(folder: Path, *arguments: str | Path) -> Measured:
    """Run Python in `folder`. The peak is that of the largest single process, children included."""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # As Snakemake sets it for a job.
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments], cwd=folder, env=environment, stdout=output, stderr=errors
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{arguments} failed:\n{errors.read()[-3000:]}")
        return Measured(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), output.read())


def new_project(scratch: Path) -> Path:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    shutil.copytree(SHIPPED_CONFIG, folder / "config")
    return folder


def medians(rounds: list[dict[str, float]]) -> dict[str, float]:
    return {name: statistics.median(each[name] for each in rounds) for name in rounds[0]}


def rebuilds(scratch: Path) -> dict[str, float]:
    papers = list(Project().paper_files)
    return {
        "checked_build_s": measure(new_project(scratch), *WORKFLOW, "check").seconds,
        "script_s": measure(
            new_project(scratch), HERE / "plain_script.py", "results", *papers, "mismatches", "theorems"
        ).seconds,
        "script_of_paper_figures_s": measure(
            new_project(scratch), HERE / "plain_script.py", "results", *papers
        ).seconds,
    }


def whole_build(scratch: Path) -> dict[str, float]:
    built, empty = new_project(scratch), new_project(scratch)
    (empty / "Snakefile").touch()
    whole, solve = measure(built, *WORKFLOW), ["-m", "hivrepro", "solve", "config/scenarios/example.yaml"]
    commands = {"noop_s": (built, WORKFLOW), "empty_snakefile_s": (empty, SNAKEMAKE), "solve_s": (built, solve)}
    rounds = [
        {name: measure(folder, *command).seconds for name, (folder, command) in commands.items()} for _ in range(7)
    ]
    return {"whole_build_s": whole.seconds, "largest_process_mb": whole.peak_mb, **medians(rounds)}


def sweeps(scratch: Path) -> dict[str, Any]:
    rounds = [json.loads(measure(scratch, HERE / "sweeps.py", "speedup").output) for _ in range(3)]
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
            ("the whole build, and runs with nothing to do", lambda: whole_build(scratch)),
            (
                "the papers' build and the plain script, three times each",
                lambda: medians([rebuilds(scratch) for _ in range(3)]),
            ),
            ("the sweeps", lambda: sweeps(scratch)),
        ):
            print(f"Measuring {title} ...", flush=True)
            found |= step()
    summary = {
        "rebuild_vs_script": found["checked_build_s"] / found["script_s"],
        "noop_vs_snakemake": found["noop_s"] / found["empty_snakefile_s"],
        "sweep_speedup_vs_roadrunner": found["sweep_hsieh"]["roadrunner_s"] / found["sweep_hsieh"]["ours_s"],
        "rebuild_vs_script_of_paper_figures": found["checked_build_s"] / found["script_of_paper_figures_s"],
        "kaur_sweep_speedup_vs_roadrunner": found["sweep_kaur"]["roadrunner_s"] / found["sweep_kaur"]["ours_s"],
        **found,
        "machine": (
            f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}"
        ),
    }
    summary = json.loads(json.dumps(summary), parse_float=lambda text: float(f"{float(text):.3g}"))
    files.write_json(ROOT / "results" / "benchmarks" / "summary.json", summary)
    for key, value in summary.items():
        print(f"{key:36} {value}" + (f"   (target {TARGETS[key]})" if key in TARGETS else ""))


if __name__ == "__main__":
    main()
