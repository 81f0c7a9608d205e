"""Rebuilds three papers on HIV and commercial sex, and checks them: `snakemake --cores 8`."""

import os
import sys
from pathlib import Path

# A checkout runs the package that lies beside this file, whichever one is installed.
if Path(workflow.basedir, "workflow", "hivrepro").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir, "workflow")))
    os.environ["PYTHONPATH"] = sys.path[0]

from hivrepro.build import Build
from hivrepro.paths import NOTEBOOKS, ROOT

build = Build(config)  # Reads and checks all of config/; `config` holds only --config and --configfile.
TARGETS = set(workflow.dag_settings.targets) if workflow.dag_settings else set()
JOB = [sys.executable, "-P", "-m", "hivrepro.jobs"]
ENVIRONMENT = ROOT / "envs" / "environment.yaml"

report: "workflow/report/workflow.rst"

include: "workflow/rules/papers.smk"
include: "workflow/rules/check.smk"
include: "workflow/rules/scenarios.smk"
include: "workflow/rules/robustness.smk"
include: "workflow/rules/exports.smk"
include: "workflow/rules/site.smk"

rule all:
    default_target: True
    input:
        "results/check.txt",
        "results/index.html",

onstart:
    build.lock()

onsuccess:
    if TARGETS <= {"all", "crosscheck"}:
        print(build.closing_lines(), flush=True)
