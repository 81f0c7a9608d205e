"""One notebook for each paper. It saves the figures and tables that the paper's file in config/papers lists."""

PAPER_RESULTS = []  # The files that the papers' notebooks write.

for paper in build.papers:
    notebook = sources.notebook(paper)  # notebooks/<paper>.ipynb, or else notebooks/paper.ipynb
    config_files = sources.config_of_papers(paper)  # its runs, its model, its data, and what it prints
    further = sources.declared_for(paper)
    code = NOTEBOOK_CODE + sources.code_of_papers(paper)
    parameters = build.parameters(paper)  # the folders, formats and dpi, and its entry under `notebooks` in config.yaml

    spec = build.project.paper(paper).spec
    figures = build.project.paper(paper).drawn
    tables = list(spec.tables)
    saved = {
        "figures": in_report(f"results/{paper}/figures/{{name}}.png", figures, spec.label, build.home),
        "other_formats": expand(f"results/{paper}/figures/{{name}}.{{ext}}", name=figures, ext=build.formats[1:]),
        "plotted": expand(f"results/{paper}/data/{{name}}.csv", name=figures),
        "tables": in_report(f"results/{paper}/tables/{{name}}.csv", tables, spec.label, build.home),
        "typeset_tables": expand(f"results/{paper}/tables/{{name}}.{{ext}}", name=tables, ext=["md", "tex"]),
        "captions": expand(f"results/{paper}/captions/{{name}}.rst", name=figures + tables),
        "computed": [f"results/{paper}/values.json"],
        "provenance": [f"results/evidence/{paper}.provenance.json"],
    }

    rule:
        name:
            f"rebuild_{paper}"
        input:
            notebook=notebook,
            config=config_files,
            further=further,
        output:
            **saved,
            notebook=f"results/notebooks/{paper}.ipynb",
        params:
            run=RUN_BEHIND_CHECK,
            parameters=verbatim(parameters),
            made_from=verdict.rests_on(paper, code, [notebook, *config_files, *further], parameters),
        log:
            f"logs/{paper}.log",
        priority: 2  # The longest jobs go first, so that no core is left alone with one at the end.
        conda:
            ENVIRONMENT
        shell:
            signed(logged(NOTEBOOK))

    for paths in saved.values():
        PAPER_RESULTS += map(str, paths)
    PAPER_RESULTS.append(f"results/notebooks/{paper}.ipynb")
