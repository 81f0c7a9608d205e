"""The rules that rest on the whole build, or describe it."""


rule draw_dag:
    output:
        "results/dag.svg",
    params:
        run=RUN,
        graph=as_json(internals.rule_graph(workflow, "all")),
        made_from=made_from([*JOB_CODE, "present/__init__.py", "present/site/*.py", "present/site/templates/*.svg"]),
    log:
        "logs/dag.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} dag --graph {params.graph:q} --output {output:q} > {log:q} 2>&1"


rule crosscheck:
    input:
        rules.compare_simulators.output,
        rules.render_crosscheck.output,
        rules.all.input,
    params:
        run=RUN,
        required=settings.require_simulators,
    log:
        "logs/crosscheck.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} judge-simulators --required {params.required} 2>&1 | tee {log:q}"


# Its files are in git, so they are no declared output: Snakemake would delete them on a failure.
rule update_docs:
    input:
        rules.all.input,
        script=sources.named([paths.SCRIPTS / "write_docs.py"]),
    params:
        run=RUN,
    log:
        "logs/docs.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} script {input.script:q} > {log:q} 2>&1"
