"""SBML, SED-ML and XPPAUT files of every scenario, and their runs in other simulators."""

EXPORTS = expand("results/scenarios/{name}/model.{format}", name=build.scenarios, format=["sbml", "ode"])

for paper in build.papers:
    config_files = sources.config_of_papers(paper)
    runs = build.project.paper(paper).exported

    rule:
        name:
            f"export_{paper}"
        input:
            config=config_files,
            code=EXPORT_CODE,
        output:
            models=expand(f"results/{paper}/models/{{run}}.{{format}}", run=runs, format=["sbml", "ode"]),
            archive=f"results/{paper}/{paper}.omex",
        params:
            run=RUN,
            config_dir=CONFIG_DIR,
            results_dir=RESULTS_DIR,
            content=sources.checksum(config_files, EXPORT_CODE),
            libraries=LIBRARIES,
            paper=paper,
        log:
            f"logs/export_{paper}.log",
        conda:
            ENVIRONMENT
        shell:
            "{params.run} export-paper --config-dir {params.config_dir:q} --results-dir {params.results_dir:q}"
            " --paper {params.paper} > {log:q} 2>&1"

    EXPORTS += getattr(rules, f"export_{paper}").output


rule export_scenario:
    input:
        config=build.config_of_scenario,
        code=EXPORT_CODE,
    output:
        "results/scenarios/{scenario}/model.sbml",
        "results/scenarios/{scenario}/model.ode",
    params:
        run=RUN,
        config_dir=CONFIG_DIR,
        results_dir=RESULTS_DIR,
        content=lambda wildcards: sources.checksum(build.config_of_scenario(wildcards), EXPORT_CODE),
        libraries=LIBRARIES,
    log:
        "logs/scenarios/{scenario}.export.log",
    conda:
        ENVIRONMENT
    shell:
        "{params.run} export-scenario --config-dir {params.config_dir:q} --results-dir {params.results_dir:q}"
        " --scenario {wildcards.scenario:q} > {log:q} 2>&1"


ALL_CONFIG = sources.all_config()


rule compare_simulators:
    input:
        exports=EXPORTS,
        config=ALL_CONFIG,
        code=EXPORT_CODE,
    output:
        "results/crosscheck.csv",
    params:
        run=RUN,
        config_dir=CONFIG_DIR,
        results_dir=RESULTS_DIR,
        content=sources.checksum(ALL_CONFIG, EXPORT_CODE),
        libraries=LIBRARIES,
        simulators=lambda wildcards: simulator_versions(),
        papers=PAPERS,
    log:
        "logs/compare_simulators.log",
    conda:
        ENVIRONMENT
    shell:
        "{params.run} compare-simulators --config-dir {params.config_dir:q} --results-dir {params.results_dir:q}"
        " --papers {params.papers:q} > {log:q} 2>&1"
