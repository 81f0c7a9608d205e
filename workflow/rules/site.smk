"""The entry page, and the page of results that is kept in docs/."""


rule draw_dag:
    input:
        build.source,
        sorted(ROOT.glob("workflow/rules/*.smk")),
        snakefile=ROOT / "Snakefile",
    output:
        "results/dag.svg",
    params:
        shape=[*build.papers, bool(build.scenarios)],
    log:
        "logs/dag.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        job("draw_dag {input.snakefile:q} {output:q}")


SITE = [
    *EVIDENCE,
    *EXPORTS,
    *expand(rules.run_scenario.output, scenario=build.scenarios),
    *rules.assess_robustness.output,
    *rules.write_ledger.output,
    *rules.draw_dag.output,
]


rule write_index:
    input:
        SITE,
        # Once asked for, the cross-check stays part of the site, and is kept as fresh as the rest.
        lambda _: [
            path
            for path in rules.compare_simulators.output
            if "crosscheck" in workflow.dag_settings.targets or Path(path).exists()
        ],
    output:
        "results/index.html",
    log:
        "logs/index.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        job("write_index {input:q}")


VERDICTS = [*rules.write_ledger.output, *rules.check.output, *rules.write_index.output]


# Its files are in git, so they are no declared output: Snakemake would delete them on a failure.
rule update_docs:
    input:
        rules.check.output,
        rules.assess_robustness.output,
    log:
        "logs/docs.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        job("update_docs")
