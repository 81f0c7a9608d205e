"""The rules that rest on the whole build, or describe it."""

step = steps.one("draw_dag", graph=rule_graph(workflow.rules, "all"))


rule draw_dag:
    input:
        step.stamp,
    output:
        "results/dag.svg",
    params:
        order=step.order,
    log:
        "logs/dag.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()


step = steps.one("crosscheck", "judge_simulators", required=build.settings.require_simulators)


rule crosscheck:
    input:
        rules.render_crosscheck.output,
        rules.all.input,
        step.stamp,
    params:
        order=step.order,
    log:
        "logs/crosscheck.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell(echo=True)


# Its files are in git, so they are no declared output: Snakemake would delete them on a failure.
step = steps.one("update_docs", papers=build.papers)


rule update_docs:
    input:
        rules.check.output,
        ROBUSTNESS,
        step.stamp,
    params:
        order=step.order,
    log:
        "logs/docs.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()
