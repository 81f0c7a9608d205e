"""Each model's sweep, sampled once, solved in parts and merged; and the notebook that reads them."""

PARTS = build.settings.robustness.jobs
NUMBERS = range(1, PARTS + 1)
RANGES = {name: {"ranges": build.ranges([name])} for name in build.sweeps}

# These rules form the longest chain of jobs, so they go first.
step = steps.each("sample_sweep", RANGES)


rule sample_sweep:
    input:
        step.stamp,
    output:
        "results/sweeps/{model}/points.npy",
    params:
        order=step.order,
    log:
        "logs/sweeps/{model}/sample.log",
    priority: 3
    resources:
        mem_mb=lambda wildcards: build.sweep_mb(wildcards.model),
    conda:
        ENVIRONMENT
    shell:
        build.shell()


parts = {f"{name}/{i}/{PARTS}": RANGES[name] | {"part": i, "parts": PARTS} for name in RANGES for i in NUMBERS}
step = steps.each("solve_sweep", parts)


rule solve_sweep:
    input:
        rules.sample_sweep.output,
        step.stamp,
    output:
        temp("results/sweeps/{model}/part{part}of{parts}.npy"),
    params:
        order=step.order,
    log:
        "logs/sweeps/{model}/part{part}of{parts}.log",
    priority: 3
    resources:
        mem_mb=lambda wildcards: build.sweep_mb(wildcards.model, PARTS),
    conda:
        ENVIRONMENT
    shell:
        build.shell(echo=True)


step = steps.each("merge_sweep", {name: {"parts": PARTS} for name in RANGES})


rule merge_sweep:
    input:
        expand("results/sweeps/{{model}}/part{part}of{parts}.npy", part=NUMBERS, parts=PARTS),
        step.stamp,
    output:
        "results/sweeps/{model}/solved.npy",
    params:
        order=step.order,
    log:
        "logs/sweeps/{model}/merge.log",
    priority: 3
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()


rule sweeps:
    input:
        expand("results/sweeps/{model}/{name}.npy", model=build.sweeps, name=["points", "solved"]),


ROBUSTNESS = []
if figures := build.robustness_figures:
    folder = str(build.results / "sweeps")
    notebook = build.notebook("robustness", ranges=build.ranges(build.sweeps), sweeps_dir=folder)
    step = steps.one("assess_robustness", "run_notebook", **notebook)

    rule assess_robustness:
        input:
            rules.sweeps.input,
            step.stamp,
        output:
            [report(path, **about) for path, about in build.shown("robustness", "Robustness", figures)],
            build.beside("robustness", figures),
            "results/robustness/answers.json",
            "results/notebooks/robustness.ipynb",
        params:
            order=step.order,
        log:
            "logs/robustness.log",
        priority: 3
        resources:
            mem_mb=max(map(build.sweep_mb, build.sweeps), default=1000),
        conda:
            ENVIRONMENT
        shell:
            build.shell()

    ROBUSTNESS = rules.assess_robustness.output
