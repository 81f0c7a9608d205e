"""The user's own scenarios. No rule of a paper reads them or their results."""

SCENARIO_NOTEBOOK = sources.notebook("scenario")
SCENARIO_FURTHER = sources.declared_for("scenario")


rule run_scenario:
    input:
        notebook=SCENARIO_NOTEBOOK,
        config=build.config_of_scenario,
        further=SCENARIO_FURTHER,
    output:
        figure=report(
            "results/scenarios/{scenario}/figure.png",
            caption="../report/scenario.rst",
            category="Your scenarios",
            labels={"Scenario": "{scenario}"},
        ),
        other_formats=expand("results/scenarios/{{scenario}}/figure.{format}", format=build.formats[1:]),
        infections=expand("results/scenarios/{{scenario}}/infections.{format}", format=[*build.formats, "csv"]),
        summary=expand("results/scenarios/{{scenario}}/summary.{format}", format=["json", "txt"]),
        timeseries="results/scenarios/{scenario}/timeseries.csv",
        notebook="results/scenarios/{scenario}/notebook.ipynb",
        provenance="results/evidence/scenarios/{scenario}.provenance.json",
    params:
        run=RUN,
        parameters=lambda wildcards: build.parameters("scenario", scenario=wildcards.scenario),
        made_from=lambda wildcards: made_from(
            NOTEBOOK_CODE, [SCENARIO_NOTEBOOK, *build.config_of_scenario(wildcards), *SCENARIO_FURTHER]
        ),
    log:
        "logs/scenarios/{scenario}.log",
    priority: 1
    conda:
        ENVIRONMENT
    shell:
        signed(logged(NOTEBOOK))


SCENARIO_RESULTS = expand(rules.run_scenario.output, scenario=build.scenarios)
