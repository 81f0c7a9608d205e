"""Rebuilds three papers on HIV and commercial sex, and checks them: `snakemake --cores 8`."""

import sys
from pathlib import Path

# A checkout runs the package that lies beside this file, whichever one is installed.
if Path(workflow.basedir, "workflow", "hivrepro").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir, "workflow")))

from hivrepro.build.plan import Build, job
from hivrepro.paths import NOTEBOOKS, ROOT

build = Build(config)  # Reads and checks all of config/; `config` holds only --config and --configfile.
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
        SITE,
        rules.check.output,
        rules.write_index.output,

onstart:
    build.lock()

onsuccess:
    if set(workflow.dag_settings.targets) <= {"all", "crosscheck"}:
        print(build.closing_lines(), flush=True)

onerror:
    build.withdraw(VERDICTS, unless=EVIDENCE)
    print(build.failures(), file=sys.stderr, flush=True)
