"""Each model's sweep, sampled once, solved in parts and merged; and the notebook that reads them.

These rules form the longest chain of jobs, so they go first.
"""

PARTS = settings.robustness.jobs


rule sample_sweep:
    input:
        build.config_of_sweep,
    output:
        "results/sweeps/{model}/points.npy",
    params:
        run=RUN,
        ranges=lambda wildcards: json.dumps(build.ranges([wildcards.model])),
        made_from=lambda wildcards: made_from(ENGINE_CODE, build.config_of_sweep(wildcards)),
    log:
        "logs/sweeps/{model}/sample.log",
    priority: 3
    resources:
        mem_mb=lambda wildcards: build.sweep_mb(wildcards.model),
    conda:
        ENVIRONMENT
    shell:
        "{params.run} sample-sweep --ranges {params.ranges:q} --output {output:q} > {log:q} 2>&1"


rule solve_sweep:
    input:
        points=rules.sample_sweep.output,
        config=build.config_of_sweep,
    output:
        temp("results/sweeps/{model}/part{part}of{parts}.npy"),
    params:
        run=RUN,
        ranges=lambda wildcards: json.dumps(build.ranges([wildcards.model])),
        made_from=lambda wildcards: made_from(ENGINE_CODE, build.config_of_sweep(wildcards)),
    log:
        "logs/sweeps/{model}/part{part}of{parts}.log",
    priority: 3
    resources:
        mem_mb=lambda wildcards: build.sweep_mb(wildcards.model, PARTS),
    conda:
        ENVIRONMENT
    shell:
        "{params.run} solve-sweep {input.points:q} --ranges {params.ranges:q} --part {wildcards.part:q}"
        " --parts {wildcards.parts:q} --output {output:q} 2>&1 | tee {log:q}"


rule merge_sweep:
    input:
        expand("results/sweeps/{{model}}/part{part}of{parts}.npy", part=range(1, PARTS + 1), parts=PARTS),
    output:
        "results/sweeps/{model}/solved.npy",
    params:
        run=RUN,
        made_from=made_from(JOB_CODE),
    log:
        "logs/sweeps/{model}/merge.log",
    priority: 3
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} merge-sweep {input:q} --output {output:q} > {log:q} 2>&1"


rule sweeps:
    input:
        expand("results/sweeps/{model}/{name}.npy", model=build.sweeps, name=["points", "solved"]),


if ROBUSTNESS:

    rule assess_robustness:
        input:
            **inputs_of_robustness(),
            sweeps=rules.sweeps.input,
        output:
            **outputs_of("build/robustness", category="Robustness"),
            notebook="results/notebooks/robustness.ipynb",
        params:
            run=RUN,
            parameters=lambda wildcards: build.parameters(
                "robustness", ranges=build.ranges(build.sweeps), sweeps_dir=str(build.results_dir / "sweeps")
            ),
            made_from=made_from_notebook(PAPER_CODE, inputs_of_robustness()),
        log:
            "logs/robustness.log",
        priority: 3
        resources:
            mem_mb=max(map(build.sweep_mb, build.sweeps), default=1000),
        conda:
            ENVIRONMENT
        shell:
            "{params.run} --made-from {params.made_from:q} papermill {input.notebook:q} {output.notebook:q}"
            " --parameters {params.parameters:q} --log {log:q} > {log:q} 2>&1"
