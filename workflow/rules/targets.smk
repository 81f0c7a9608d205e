"""The rules that rest on the whole build, or describe it."""

DAG_CODE = JOB_CODE + sources.code("present/site/*.py", "present/site/templates/*.svg")


rule draw_dag:
    input:
        code=DAG_CODE,
    output:
        "results/dag.svg",
    params:
        run=RUN,
        content=sources.checksum(DAG_CODE),
        libraries=LIBRARIES,
        graph=verbatim(json.dumps(internals.rule_graph(workflow, "all"))),
    log:
        "logs/dag.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} dag --graph {params.graph:q} --output {output:q} > {log:q} 2>&1"


rule crosscheck:
    input:
        table=rules.compare_simulators.output,
        page=rules.render_crosscheck.output,
        build=rules.all.input,
        code=EXPORT_CODE,
    params:
        run=RUN,
        results_dir=RESULTS_DIR,
        required=settings.require_simulators,
    log:
        "logs/crosscheck.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} judge-simulators --results-dir {params.results_dir:q} --required {params.required}"
        " 2>&1 | tee {log:q}"


# Its files are in git, so they are no declared output: Snakemake would delete them on a failure.
rule update_docs:
    input:
        verdict=rules.check.output,
        built=SITE,
        config=ALL_CONFIG,
        code=SITE_CODE,
    params:
        run=RUN,
        config_dir=CONFIG_DIR,
        results_dir=RESULTS_DIR,
        papers=PAPERS,
    log:
        "logs/docs.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} docs --config-dir {params.config_dir:q} --results-dir {params.results_dir:q}"
        " --papers {params.papers:q} > {log:q} 2>&1"
