"""The pages of results/."""

step = steps.each("render_notebook", {place: {"place": place} for place in build.notebooks})


rule render_notebook:
    input:
        "results/{place}.ipynb",
        step.stamp,
    output:
        "results/{place}.html",
    params:
        order=step.order,
    log:
        "logs/pages/{place}.log",
    wildcard_constraints:
        place=r"notebooks/[^/]+|scenarios/[^/]+/notebook",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()


step = steps.one("write_explorer", papers=build.papers)


rule write_explorer:
    input:
        step.stamp,
    output:
        "results/explorer.html",
    params:
        order=step.order,
    log:
        "logs/explorer.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()


SITE = [
    *EVIDENCE,
    *EXPORTS,
    *ROBUSTNESS,
    *(f"results/{place}.html" for place in build.notebooks),
    *rules.write_ledger.output,
    *rules.write_explorer.output,
]
ranges = build.ranges(build.sweeps)
step = steps.one("write_index", papers=build.papers, formats=build.formats, ranges=ranges)


rule write_index:
    input:
        SITE,
        "results/dag.svg",
        [f"results/scenarios/{name}/{file}" for name in build.scenarios for file in ("summary.json", "figure.png")],
        lambda _: build.crosscheck_page(workflow.dag_settings.targets),
        step.stamp,
    output:
        "results/index.html",
    params:
        order=step.order,
    log:
        "logs/index.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()
