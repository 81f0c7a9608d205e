"""One notebook for each paper, with the figures and tables that its file in config/papers lists."""

RUN_NOTEBOOK = job("run_notebook {input.notebook:q} {params.papermill:q} {output.notebook:q} {log:q}")

for paper in build.papers:
    spec, figures = build.project.paper(paper), build.project.figures(paper)

    rule:
        name:
            f"rebuild_{paper}"
        input:
            build.source,
            build.config_of_paper(paper),
            notebook=NOTEBOOKS / f"{paper}.ipynb",
        output:
            [report(path, **about) for path, about in build.shown(paper, spec.label, figures, spec.tables)],
            build.beside(paper, figures, spec.tables),
            f"results/{paper}/values.json",
            f"results/notebooks/{paper}.html",
            notebook=f"results/notebooks/{paper}.ipynb",
        params:
            papermill=build.parameters(paper),
        log:
            f"logs/{paper}.log",
        conda:
            ENVIRONMENT
        shell:
            RUN_NOTEBOOK


PAPER_RESULTS = [path for paper in build.papers for path in getattr(rules, f"rebuild_{paper}").output]
