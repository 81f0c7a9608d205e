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
        logged("{params.run} sample-sweep --ranges {params.ranges:q} --output {output:q}")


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
        logged_and_shown(
            "{params.run} solve-sweep {input.points:q} --ranges {params.ranges:q} --part {wildcards.part:q}"
            " --parts {wildcards.parts:q} --output {output:q}"
        )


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
        logged("{params.run} merge-sweep {input:q} --output {output:q}")


rule sweeps:
    input:
        expand("results/sweeps/{model}/{name}.npy", model=build.sweeps, name=["points", "solved"]),


ROBUSTNESS = []
if build.robustness_figures:
    figures = list(build.robustness_figures)
    notebook = sources.notebook("robustness")
    config_of_bases = []
    for sweep in build.sweeps:
        config_of_bases += sources.config_of_scenario(build.sweep_base(sweep))
    config_files = sorted({*PAPER_CONFIG, *config_of_bases})
    further = sources.declared_for("robustness")
    sweeps_dir = str(build.results_dir / "sweeps")
    parameters = build.parameters("robustness", ranges=build.ranges(build.sweeps), sweeps_dir=sweeps_dir)

    rule assess_robustness:
        input:
            notebook=notebook,
            sweeps=rules.sweeps.input,
            config=config_files,
            further=further,
        output:
            figures=in_report("results/robustness/figures/{name}.png", figures, "Robustness", build.home),
            other_formats=expand("results/robustness/figures/{name}.{format}", name=figures, format=build.formats[1:]),
            plotted=expand("results/robustness/data/{name}.csv", name=figures),
            captions=expand("results/robustness/captions/{name}.rst", name=figures),
            answers="results/robustness/answers.json",
            computed="results/robustness/values.json",
            notebook="results/notebooks/robustness.ipynb",
            provenance="results/evidence/build/robustness.provenance.json",
        params:
            run=RUN,
            parameters=verbatim(parameters),
            made_from=made_from(NOTEBOOK_CODE + PAPER_CODE, [notebook, *config_files, *further]),
        log:
            "logs/robustness.log",
        priority: 3
        resources:
            mem_mb=max(map(build.sweep_mb, build.sweeps), default=1000),
        conda:
            ENVIRONMENT
        shell:
            signed(logged(NOTEBOOK))

    ROBUSTNESS = rules.assess_robustness.output
