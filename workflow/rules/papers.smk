"""One notebook for each paper, with the figures and tables that its file in config/papers lists."""

# The longest jobs have a priority, so that no core is left alone with one at the end.
for paper in build.papers:
    spec, figures = build.project.paper(paper), build.project.figures(paper)
    step = steps.one(f"rebuild_{paper}", "run_notebook", **build.notebook(paper))

    rule:
        name:
            f"rebuild_{paper}"
        input:
            step.stamp,
        output:
            [report(path, **about) for path, about in build.shown(paper, spec.label, figures, spec.tables)],
            build.beside(paper, figures, spec.tables),
            f"results/{paper}/values.json",
            f"results/notebooks/{paper}.ipynb",
        params:
            order=step.order,
        log:
            f"logs/{paper}.log",
        priority: 2
        conda:
            ENVIRONMENT
        shell:
            build.shell()


PAPER_RESULTS = [path for paper in build.papers for path in getattr(rules, f"rebuild_{paper}").output]
