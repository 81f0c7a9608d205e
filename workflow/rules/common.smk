"""What the rules share: the checked config, the lists of files, and the helpers that give each job its part of them."""

import json

from hivrepro import outputs, paths
from hivrepro.pipeline.planning.handlers import Handlers
from hivrepro.pipeline.planning.libraries import simulator_versions
from hivrepro.pipeline.planning.passing import Pass
from hivrepro.pipeline.planning.plan import Build
from hivrepro.pipeline.planning.reported import in_report
from hivrepro.pipeline.provenance import checksum_in

# Reads and checks all of config/. Snakemake's `config` holds only --config and --configfile.
build = Build(workflow, config, HOME)
settings = build.settings
sources = build.sources
made_from = sources.made_from
if notice := build.project.files.copies.notice():
    print(notice, file=sys.stderr)

PAPERS = build.papers
ENVIRONMENT = paths.ROOT / "envs" / "jobs.yaml"

# Every command starts with `python launch.py`, which has those of pipeline/jobs.py. With `--made-from`, a job records
# what it read and what it wrote.
RUN = build.job_command()
RUN_BEHIND_CHECK = build.job_command(withdraws_pass=True)

# The package's code that each kind of job uses.
JOB_CODE = ["__init__.py", "errors.py", "files.py", "outputs.py", "paths.py", "text.py", "pipeline/*.py"]
ENGINE_CODE = [*JOB_CODE, "model", "inputs", "analysis", "audit"]
WORDED_CODE = [*ENGINE_CODE, "present/*.py", "present/words", "present/ledger"]
NOTEBOOK_CODE = [*WORDED_CODE, "api.py", "books.py", "present/notebook", "present/plots"]
EXPORT_CODE = [*ENGINE_CODE, "exchange"]
PAGE_CODE = [*JOB_CODE, "present/__init__.py", "present/site"]
PAPER_CODE = sources.code_of_papers(*PAPERS)
LEDGER_CODE = [*WORDED_CODE, *PAPER_CODE]
SITE_CODE = [*LEDGER_CODE, *PAGE_CODE, "exchange"]

PAPER_CONFIG = sources.config_of_papers(*PAPERS)
LEDGER_CONFIG = PAPER_CONFIG + sources.snapshots(*PAPERS)
ALL_CONFIG = sources.all_config()


def verbatim(text):
    """A param that may hold braces. Snakemake would take them for wildcards, except in what a function returns."""
    return lambda wildcards: text


def as_json(value):
    return verbatim(json.dumps(value))


def inputs_of(notebook, config_files):
    """A paper without a notebook of its own gets notebooks/paper.ipynb. `further` is from `notebook_inputs`."""
    return {"notebook": sources.notebook(notebook), "config": config_files, "further": sources.declared_for(notebook)}


def inputs_of_paper(paper):
    """Its notebook, its runs, its model, its data, and what it prints."""
    return inputs_of(paper, sources.config_of_papers(paper))


def inputs_of_scenario(wildcards):
    return inputs_of("scenario", build.config_of_scenario(wildcards))


def inputs_of_robustness():
    of_bases = [file for sweep in build.sweeps for file in sources.config_of_scenario(build.sweep_base(sweep))]
    return inputs_of("robustness", sorted({*PAPER_CONFIG, *of_bases}))


def outputs_of(job, category=None):
    """All but its notebook, from hivrepro/outputs.py. Under a `category`, its figures and tables are in the report."""
    found = build.results_of(job) | {"provenance": [outputs.provenance_of(job)]}
    found = {kind: [f"results/{path}" for path in listed] for kind, listed in found.items()}
    if category is not None:
        captions_below = HOME if RULES.is_dir() else None  # Snakemake looks for a caption where the rules are.
        found |= {kind: in_report(found[kind], category, captions_below) for kind in ("figures", "tables")}
    return found


def files_in(named):
    return [file for files in named.values() for file in ([files] if isinstance(files, str) else files)]


def made_from_notebook(code, inputs, *parameters):
    return made_from([*NOTEBOOK_CODE, *code], files_in(inputs), *parameters)


def made_from_paper(paper):
    return made_from_notebook(sources.code_of_papers(paper), inputs_of_paper(paper), build.parameters(paper))


def made_from_topic(topic):
    return made_from_notebook(PAPER_CODE, inputs_of(topic, PAPER_CONFIG), build.parameters(topic))


def made_from_export(paper):
    return made_from([*EXPORT_CODE, *sources.code_of_papers(paper)], sources.config_of_papers(paper))


def results_of(jobs, notebook=None):
    """The outputs of these jobs. `notebook` is the suffix under which their notebooks are wanted too."""
    found = [file for job in jobs for file in files_in(outputs_of(job))]
    return found + [f"results/{outputs.notebook_of(job, notebook)}" for job in jobs if notebook]


# The results that later rules ask for.
PAPER_RESULTS = results_of(PAPERS, "ipynb")
PAPER_EXPORTS = results_of([f"exports/{paper}" for paper in PAPERS])
EVIDENCE = [
    *PAPER_RESULTS,
    *expand("results/evidence/{topic}.{suffix}", topic=outputs.TOPICS, suffix=["json", "provenance.json"]),
    *expand("results/notebooks/{topic}.ipynb", topic=outputs.TOPICS),
]
EXPORTS = [
    *PAPER_EXPORTS,
    *expand("results/scenarios/{name}/model.{suffix}", name=build.scenarios, suffix=["sbml", "ode"]),
    *expand("results/evidence/exports/scenarios/{name}.provenance.json", name=build.scenarios),
]
ROBUSTNESS = [*results_of(["build/robustness"]), "results/notebooks/robustness.ipynb"] if build.robustness_figures else []
ARTICLE = [] if build.why_no_article else ["results/article.pdf"]
NOTEBOOKS = [*PAPERS, *outputs.TOPICS, *build.guides, *(["robustness"] if ROBUSTNESS else [])]
SHOWN = [
    *EVIDENCE,
    *ROBUSTNESS,
    *results_of([f"scenarios/{name}" for name in build.scenarios], "html"),
    *results_of([f"what_ifs/{name}" for name in settings.what_ifs], "html"),
    *expand("results/notebooks/{name}.html", name=NOTEBOOKS),
    "results/claims.csv",
    "results/explorer.html",
]

# What each job behind the check must have been made from, for the check to pass.
BEHIND_LEDGER = {
    **{paper: checksum_in(made_from_paper(paper)) for paper in PAPERS},
    **{f"exports/{paper}": checksum_in(made_from_export(paper)) for paper in PAPERS},
    **{topic: checksum_in(made_from_topic(topic)) for topic in outputs.TOPICS},
}
LEDGER_MADE_FROM = made_from(LEDGER_CODE, LEDGER_CONFIG, BEHIND_LEDGER)
BEHIND_CHECK = BEHIND_LEDGER | {"build/ledger": checksum_in(LEDGER_MADE_FROM)}
CHECK_MADE_FROM = made_from(LEDGER_CODE, (), BEHIND_CHECK, settings.strict)
READ_BEHIND_CHECK = [file for name in (*PAPERS, *outputs.TOPICS) for file in files_in(inputs_of(name, LEDGER_CONFIG))]

handlers = Handlers(workflow, build, Pass(build, CHECK_MADE_FROM, BEHIND_CHECK, READ_BEHIND_CHECK), processes)
