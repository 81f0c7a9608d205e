"""The notebooks that teach by example. They save nothing but themselves."""

for guide, needs in build.guides.items():

    rule:
        name:
            guide
        input:
            **inputs_of(guide, sources.named(needs.files)),
        output:
            notebook=f"results/notebooks/{guide}.ipynb",
        params:
            run=RUN,
            parameters=as_json(build.own_settings(guide)),
            made_from=made_from_notebook(PAPER_CODE, inputs_of(guide, sources.named(needs.files))),
        log:
            f"logs/{guide}.log",
        priority: 1
        conda:
            ENVIRONMENT
        shell:
            "{params.run} papermill {input.notebook:q} {output.notebook:q}"
            " --parameters {params.parameters:q} --log {log:q} > {log:q} 2>&1"
