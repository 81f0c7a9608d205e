"""SBML, SED-ML and XPPAUT files of every scenario, and their runs in other simulators."""

from hivrepro.exchange.crosscheck.available import installed

for paper in build.papers:

    rule:
        name:
            f"export_{paper}"
        input:
            build.source,
            build.config_of_paper(paper),
        output:
            expand(f"results/{paper}/models/{{run}}.{{kind}}", run=build.project.paper(paper).exported, kind=["sbml", "ode"]),
            f"results/{paper}/{paper}.omex",
        params:
            paper=paper,
        log:
            f"logs/export_{paper}.log",
        conda:
            ENVIRONMENT
        shell:
            job("export_paper {params.paper:q}")


rule export_scenario:
    input:
        build.source,
        config=lambda wildcards: build.config_of_scenario(wildcards.scenario),
    output:
        sbml="results/scenarios/{scenario}/model.sbml",
        ode="results/scenarios/{scenario}/model.ode",
    log:
        "logs/scenarios/{scenario}.export.log",
    conda:
        ENVIRONMENT
    shell:
        job("export_scenario {input.config[0]:q} {output.sbml:q}")


EXPORTS = [
    *(path for paper in build.papers for path in getattr(rules, f"export_{paper}").output),
    *expand(rules.export_scenario.output, scenario=build.scenarios),
]


rule compare_simulators:
    input:
        EXPORTS,
    output:
        "results/crosscheck.csv",
        "results/crosscheck.html",
    params:
        installed=installed(),
    log:
        "logs/compare_simulators.log",
    conda:
        ENVIRONMENT
    shell:
        job("compare_simulators")


rule crosscheck:
    input:
        rules.compare_simulators.output,
        lambda _: rules.all.input,
    params:
        required=build.settings.require_simulators,
    log:
        "logs/crosscheck.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        job("judge_simulators {params.required}", echo=True)
