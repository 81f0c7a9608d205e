"""SBML, SED-ML and XPPAUT files of every scenario, and their runs in other simulators."""

for paper in PAPERS:

    rule:
        name:
            f"export_{paper}"
        input:
            sources.config_of_papers(paper),
        output:
            **outputs_of(f"exports/{paper}"),
        params:
            run=RUN_BEHIND_CHECK,
            paper=paper,
            made_from=made_from_export(paper),
        log:
            f"logs/export_{paper}.log",
        conda:
            ENVIRONMENT
        shell:
            "{params.run} --made-from {params.made_from:q} export-paper {params.paper:q} > {log:q} 2>&1"


rule export_scenario:
    input:
        build.config_of_scenario,
    output:
        "results/scenarios/{scenario}/model.sbml",
        "results/scenarios/{scenario}/model.ode",
        "results/evidence/exports/scenarios/{scenario}.provenance.json",
    params:
        run=RUN,
        made_from=lambda wildcards: made_from(EXPORT_CODE, build.config_of_scenario(wildcards)),
    log:
        "logs/scenarios/{scenario}.export.log",
    conda:
        ENVIRONMENT
    shell:
        "{params.run} --made-from {params.made_from:q} export-scenario --scenario {wildcards.scenario:q} > {log:q} 2>&1"


rule compare_simulators:
    input:
        EXPORTS,
        ALL_CONFIG,
    output:
        "results/crosscheck.csv",
    params:
        run=RUN,
        made_from=made_from(EXPORT_CODE + PAPER_CODE, ALL_CONFIG, PAPERS),
        simulators=lambda wildcards: simulator_versions(),
    log:
        "logs/compare_simulators.log",
    conda:
        ENVIRONMENT
    shell:
        "{params.run} compare-simulators > {log:q} 2>&1"
