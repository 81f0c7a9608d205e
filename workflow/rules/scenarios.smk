"""The user's own scenarios. No rule of a paper reads them or their results."""


rule run_scenario:
    input:
        unpack(inputs_of_scenario),
    output:
        **{kind: files for kind, files in outputs_of("scenarios/{scenario}").items() if kind != "figure"},
        figure=report(
            "results/scenarios/{scenario}/figure.png",
            caption="../report/scenario.rst",
            category="Your scenarios",
            labels={"Scenario": "{scenario}"},
        ),
        notebook="results/scenarios/{scenario}/notebook.ipynb",
    params:
        run=RUN,
        parameters=lambda wildcards: build.parameters("scenario", scenario=wildcards.scenario),
        made_from=lambda wildcards: made_from_notebook([], inputs_of_scenario(wildcards)),
    log:
        "logs/scenarios/{scenario}.log",
    priority: 1
    conda:
        ENVIRONMENT
    shell:
        "{params.run} --made-from {params.made_from:q} papermill {input.notebook:q} {output.notebook:q}"
        " --parameters {params.parameters:q} --log {log:q} > {log:q} 2>&1"
