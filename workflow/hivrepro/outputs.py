"""Where each result lies in results/. The rules, the jobs that write a file and those that read it all ask here.

A job is known by a name, such as `kaur2014`, `exports/kaur2014`, `what_ifs/half`, `scenarios/example` or `theorems`.
"""

from collections.abc import Sequence

# From the folder of a paper, a what-if or the robustness notebook.
FIGURE = "figures/{name}.{format}"
PLOTTED = "data/{name}.csv"
TABLE = "tables/{name}.{format}"
CAPTION = "captions/{name}.rst"
EXPORT = "models/{name}.{format}"
VALUES = "values.json"

EVIDENCE = "evidence/{name}.json"
PROVENANCE_SUFFIX = ".provenance.json"
TOPICS = ("mismatches", "theorems")
"""The notebooks that span all papers, and give evidence to the ledger."""

Paths = dict[str, list[str]]
"""A job's results, by their kind."""


def provenance_of(job: str) -> str:
    return f"evidence/{job}{PROVENANCE_SUFFIX}"


def notebook_of(job: str, suffix: str = "ipynb") -> str:
    """The notebook as it was run, or with the suffix html its page."""
    return f"{job}/notebook.{suffix}" if "/" in job else f"notebooks/{job}.{suffix}"


def of_figures_and_tables(folder: str, figures: Sequence[str], tables: Sequence[str], formats: Sequence[str]) -> Paths:
    """`figures` and `tables` hold the forms that Snakemake's report shows."""
    return {
        "figures": _each(folder, FIGURE, figures, ["png"]),
        "other_formats": _each(folder, FIGURE, figures, [suffix for suffix in formats if suffix != "png"]),
        "plotted": _each(folder, PLOTTED, figures),
        "tables": _each(folder, TABLE, tables, ["csv"]),
        "typeset_tables": _each(folder, TABLE, tables, ["md", "tex"]),
        "captions": _each(folder, CAPTION, [*figures, *tables]),
    }


def of_exports(paper: str, runs: Sequence[str]) -> Paths:
    return {"models": _each(paper, EXPORT, runs, ["sbml", "ode"]), "archive": [f"{paper}/{paper}.omex"]}


def of_scenario(folder: str, formats: Sequence[str]) -> Paths:
    return {
        "figure": [f"{folder}/figure.png"],
        "other_formats": [f"{folder}/figure.{suffix}" for suffix in formats if suffix != "png"],
        "infections": [f"{folder}/infections.{suffix}" for suffix in (*formats, "csv")],
        "summary": [f"{folder}/summary.json", f"{folder}/summary.txt"],
        "timeseries": [f"{folder}/timeseries.csv"],
    }


def _each(folder: str, pattern: str, names: Sequence[str], formats: Sequence[str] = ("",)) -> list[str]:
    return [f"{folder}/{pattern.format(name=name, format=suffix)}" for name in names for suffix in formats]
