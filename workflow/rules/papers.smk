"""One notebook for each paper. It saves the figures and tables that the paper's file in config/papers lists."""

MADE_FROM = {}  # For each notebook behind the check, the checksum of its params.
CHECKED_SOURCES = []  # The files that those notebooks read.
PAPER_RESULTS = []  # The files that the papers' notebooks write.

for paper in build.papers:
    notebook = sources.notebook(paper)  # notebooks/<paper>.ipynb, or else notebooks/paper.ipynb
    config_files = sources.config_of_papers(paper)  # its runs, its model, its data, and what it prints
    code = NOTEBOOK_CODE + sources.code_of_papers(paper)
    further = sources.declared_for(paper)
    content = sources.checksum(notebook, config_files, code, further)
    parameters = build.parameters(paper)  # the folders, formats and dpi, and its entry under `notebooks` in config.yaml

    spec = build.project.paper(paper)
    figures = build.project.figures(paper)
    tables = list(spec.tables)

    MADE_FROM[paper] = checksum_of_params(content, LIBRARIES, parameters)

    rule:
        name:
            f"rebuild_{paper}"
        input:
            notebook=notebook,
            config=config_files,
            code=code,
            further=further,
        output:
            figures=in_report(f"results/{paper}/figures/{{name}}.png", figures, spec.label, build.home),
            other_formats=expand(f"results/{paper}/figures/{{name}}.{{ext}}", name=figures, ext=build.formats[1:]),
            plotted=expand(f"results/{paper}/data/{{name}}.csv", name=figures),
            tables=in_report(f"results/{paper}/tables/{{name}}.csv", tables, spec.label, build.home),
            typeset_tables=expand(f"results/{paper}/tables/{{name}}.{{format}}", name=tables, format=["md", "tex"]),
            captions=expand(f"results/{paper}/captions/{{name}}.rst", name=figures + tables),
            computed=f"results/{paper}/values.json",
            notebook=f"results/notebooks/{paper}.ipynb",
            provenance=f"results/evidence/{paper}.provenance.json",
        params:
            run=RUN,
            content=content,
            libraries=LIBRARIES,
            parameters=verbatim(parameters),
            made_from=MADE_FROM[paper],
        log:
            f"logs/{paper}.log",
        priority: 2  # The longest jobs go first, so that no core is left alone with one at the end.
        conda:
            ENVIRONMENT
        shell:
            "{params.run} notebook {input.notebook:q} {output.notebook:q} --parameters {params.parameters:q}"
            " --log {log:q} > {log:q} 2>&1"
            " && {params.run} provenance {output.computed:q} {output.plotted:q} --made-from {params.made_from}"
            " --output {output.provenance:q}"

    CHECKED_SOURCES += [notebook, *config_files, *code, *further]
    PAPER_RESULTS += getattr(rules, f"rebuild_{paper}").output
