"""SBML, SED-ML and XPPAUT files of every scenario, and their runs in other simulators."""

PAPER_EXPORTS = []

for paper in build.papers:
    config_files = sources.config_of_papers(paper)
    code = [*EXPORT_CODE, *sources.code_of_papers(paper)]
    runs = build.project.paper(paper).spec.exported
    exported = expand(f"results/{paper}/models/{{run}}.{{format}}", run=runs, format=["sbml", "ode"])
    exported += [f"results/{paper}/{paper}.omex", f"results/evidence/exports/{paper}.provenance.json"]
    PAPER_EXPORTS += exported

    rule:
        name:
            f"export_{paper}"
        input:
            config_files,
        output:
            exported,
        params:
            run=RUN_BEHIND_CHECK,
            paper=paper,
            made_from=verdict.rests_on(f"exports/{paper}", code, config_files),
        log:
            f"logs/export_{paper}.log",
        conda:
            ENVIRONMENT
        shell:
            signed(logged("{params.run} export-paper {params.paper:q}"))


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
        signed(logged("{params.run} export-scenario --scenario {wildcards.scenario:q}"))


EXPORTS = [*PAPER_EXPORTS, *expand(rules.export_scenario.output, scenario=build.scenarios)]
ALL_CONFIG = sources.all_config()


rule compare_simulators:
    input:
        EXPORTS,
        ALL_CONFIG,
    output:
        "results/crosscheck.csv",
    params:
        run=RUN,
        made_from=made_from(EXPORT_CODE, ALL_CONFIG, build.papers),
        simulators=lambda wildcards: simulator_versions(),
    log:
        "logs/compare_simulators.log",
    conda:
        ENVIRONMENT
    shell:
        logged("{params.run} compare-simulators")
