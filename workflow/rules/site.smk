"""The entry page, and the page of results that is kept in docs/."""

# Once asked for, the cross-check stays part of the site, and is kept as fresh as the rest.
WITH_CROSSCHECK = "crosscheck" in TARGETS or Path(rules.compare_simulators.output[0]).exists()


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
        "{JOB:q} draw_dag {input.snakefile:q} {output:q} > {log:q} 2>&1"


rule write_index:
    input:
        EVIDENCE,
        EXPORTS,
        expand(rules.run_scenario.output, scenario=build.scenarios),
        rules.compare_simulators.output if WITH_CROSSCHECK else [],
        rules.assess_robustness.output,
        rules.write_ledger.output,
        rules.draw_dag.output,
    output:
        "results/index.html",
    log:
        "logs/index.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{JOB:q} write_index {input:q} > {log:q} 2>&1"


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
        "{JOB:q} update_docs > {log:q} 2>&1"
