"""SBML, SED-ML and XPPAUT files of every scenario, and their runs in other simulators."""

from hivrepro.exchange.crosscheck.available import installed

for paper in build.papers:
    runs = build.project.paper(paper).exported
    step = steps.one(f"export_{paper}", "export_paper", paper=paper)

    rule:
        name:
            f"export_{paper}"
        input:
            step.stamp,
        output:
            expand(f"results/{paper}/models/{{run}}.{{kind}}", run=runs, kind=["sbml", "ode"]),
            f"results/{paper}/{paper}.omex",
        params:
            order=step.order,
        log:
            f"logs/export_{paper}.log",
        conda:
            ENVIRONMENT
        shell:
            build.shell()


step = steps.each("export_scenario", {name: {"name": name} for name in build.scenarios})


rule export_scenario:
    input:
        step.stamp,
    output:
        "results/scenarios/{scenario}/model.sbml",
        "results/scenarios/{scenario}/model.ode",
    params:
        order=step.order,
    log:
        "logs/scenarios/{scenario}.export.log",
    conda:
        ENVIRONMENT
    shell:
        build.shell()


EXPORTS = [
    *(path for paper in build.papers for path in getattr(rules, f"export_{paper}").output),
    *(f"results/scenarios/{name}/model.{kind}" for name in build.scenarios for kind in ("sbml", "ode")),
]
step = steps.one("compare_simulators", papers=build.papers, scenarios=build.scenarios, installed=installed())


rule compare_simulators:
    input:
        EXPORTS,
        step.stamp,
    output:
        "results/crosscheck.csv",
    params:
        order=step.order,
    log:
        "logs/compare_simulators.log",
    conda:
        ENVIRONMENT
    shell:
        build.shell()


step = steps.one("render_crosscheck")


rule render_crosscheck:
    input:
        rules.compare_simulators.output,
        step.stamp,
    output:
        "results/crosscheck.html",
    params:
        order=step.order,
    log:
        "logs/render_crosscheck.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()
