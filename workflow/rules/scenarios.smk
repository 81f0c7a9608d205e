"""The user's own scenarios. No rule of a paper reads them or their results."""

runs = {name: build.notebook("scenario", f"scenarios/{name}/notebook", scenario=name) for name in build.scenarios}
step = steps.each("run_scenario", runs, "run_notebook")


rule run_scenario:
    input:
        step.stamp,
    output:
        report(
            "results/scenarios/{scenario}/figure.png",
            caption="../report/scenario.rst",
            category="Your scenarios",
            labels={"Scenario": "{scenario}"},
        ),
        [f"results/scenarios/{{scenario}}/figure.{suffix}" for suffix in build.formats[1:]],
        [f"results/scenarios/{{scenario}}/infections.{suffix}" for suffix in (*build.formats, "csv")],
        multiext("results/scenarios/{scenario}/summary", ".json", ".txt"),
        "results/scenarios/{scenario}/timeseries.csv",
        "results/scenarios/{scenario}/notebook.ipynb",
    params:
        order=step.order,
    log:
        "logs/scenarios/{scenario}.log",
    priority: 1
    conda:
        ENVIRONMENT
    shell:
        build.shell()
