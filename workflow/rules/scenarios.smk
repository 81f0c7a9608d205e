"""The user's own scenarios. No rule of a paper reads them or their results."""


rule run_scenario:
    input:
        build.source,
        lambda wildcards: build.config_of_scenario(wildcards.scenario),
        notebook=NOTEBOOKS / "scenario.ipynb",
    output:
        report(
            "results/scenarios/{scenario}/figure.png",
            caption="../report/scenario.rst",
            category="Your scenarios",
            labels={"Scenario": "{scenario}"},
        ),
        [f"results/scenarios/{{scenario}}/figure.{suffix}" for suffix in build.formats[1:]],
        multiext("results/scenarios/{scenario}/summary", ".json", ".txt"),
        "results/scenarios/{scenario}/timeseries.csv",
        "results/scenarios/{scenario}/notebook.html",
        notebook="results/scenarios/{scenario}/notebook.ipynb",
    params:
        papermill=build.parameters("scenario"),
    log:
        "logs/scenarios/{scenario}.log",
    conda:
        ENVIRONMENT
    shell:
        RUN_NOTEBOOK
