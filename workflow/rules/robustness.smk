"""Each model's sweep, sampled once, solved in parts and merged; and the notebook that reads them."""

import json

from hivrepro.present.robustness_outputs import FIGURES as ROBUSTNESS_FIGURES

PARTS = build.settings.robustness.jobs

# These rules form the longest chain of jobs, so they go first.


rule sample_sweep:
    input:
        build.source,
    output:
        "results/sweeps/{model}/points.npy",
    params:
        settings=lambda _: json.dumps(build.robustness),
    log:
        "logs/sweeps/{model}/sample.log",
    priority: 1
    conda:
        ENVIRONMENT
    shell:
        job("sample_sweep {params.settings:q} {wildcards.model:q} {output:q}")


rule solve_sweep:
    input:
        lambda wildcards: build.config_of_sweep(wildcards.model),
        points=rules.sample_sweep.output[0],
    output:
        temp("results/sweeps/{model}/part{part}of{parts}.npy"),
    params:
        settings=lambda _: json.dumps(build.robustness),
    log:
        "logs/sweeps/{model}/part{part}of{parts}.log",
    priority: 1
    conda:
        ENVIRONMENT
    shell:
        job(
            "solve_sweep {params.settings:q} {wildcards.model:q} {input.points:q}"
            " {wildcards.part} {wildcards.parts} {output:q}",
            echo=True,
        )


rule merge_sweep:
    input:
        expand("results/sweeps/{{model}}/part{part}of{parts}.npy", part=range(1, PARTS + 1), parts=PARTS),
    output:
        "results/sweeps/{model}/solved.npy",
    log:
        "logs/sweeps/{model}/merge.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        job("merge_sweep {output:q} {input:q}")


rule sweeps:
    input:
        expand("results/sweeps/{model}/{name}.npy", model=build.settings.robustness.models, name=["points", "solved"]),


rule assess_robustness:
    input:
        build.source,
        build.paper_files,
        rules.sweeps.input,
        notebook=NOTEBOOKS / "robustness.ipynb",
    output:
        [report(path, **about) for path, about in build.shown("robustness", "Robustness", ROBUSTNESS_FIGURES)],
        build.beside("robustness", ROBUSTNESS_FIGURES),
        "results/robustness/answers.json",
        "results/notebooks/robustness.html",
        notebook="results/notebooks/robustness.ipynb",
    params:
        papermill=build.parameters("robustness", ranges=build.robustness, sweeps_dir="results/sweeps"),
    priority: 1
    log:
        "logs/robustness.log",
    conda:
        ENVIRONMENT
    shell:
        RUN_NOTEBOOK
