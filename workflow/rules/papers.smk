"""One notebook for each paper. It saves the figures and tables that the paper's file in config/papers lists."""

for paper in PAPERS:

    rule:
        name:
            f"rebuild_{paper}"
        input:
            **inputs_of_paper(paper),
        output:
            **outputs_of(paper, category=build.project.paper(paper).spec.label),
            notebook=f"results/notebooks/{paper}.ipynb",
        params:
            run=RUN_BEHIND_CHECK,
            parameters=verbatim(build.parameters(paper)),
            made_from=made_from_paper(paper),
        log:
            f"logs/{paper}.log",
        priority: 2  # The longest jobs go first, so that no core is left alone with one at the end.
        conda:
            ENVIRONMENT
        shell:
            "{params.run} --made-from {params.made_from:q} papermill {input.notebook:q} {output.notebook:q}"
            " --parameters {params.parameters:q} --log {log:q} > {log:q} 2>&1"


# Each entry of `what_ifs` in config.yaml: a paper's own notebook with other values. No rule of a paper reads them.
for what_if, entry in settings.what_ifs.items():

    rule:
        name:
            f"what_if_{what_if}"
        input:
            **inputs_of_paper(entry.paper),
        output:
            **outputs_of(f"what_ifs/{what_if}"),
            notebook=f"results/what_ifs/{what_if}/notebook.ipynb",
        params:
            run=RUN,
            parameters=verbatim(build.parameters_of_what_if(what_if)),
            made_from=made_from_paper(entry.paper),
        log:
            f"logs/what_ifs/{what_if}.log",
        priority: 1
        conda:
            ENVIRONMENT
        shell:
            "{params.run} --made-from {params.made_from:q} papermill {input.notebook:q} {output.notebook:q}"
            " --parameters {params.parameters:q} --log {log:q} > {log:q} 2>&1"
