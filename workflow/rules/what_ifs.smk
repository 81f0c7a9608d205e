"""Each entry of `what_ifs` in config.yaml: a paper's own notebook with other values. No rule of a paper reads them."""

WHAT_IF_RESULTS = []

for what_if, entry in settings.what_ifs.items():
    folder = f"results/what_ifs/{what_if}"
    notebook = sources.notebook(entry.paper)
    config_files = sources.config_of_papers(entry.paper)
    further = sources.declared_for(entry.paper)
    code = NOTEBOOK_CODE + sources.code_of_papers(entry.paper)

    figures = build.project.paper(entry.paper).drawn
    tables = list(build.project.paper(entry.paper).spec.tables)
    saved = {
        "figures": expand(f"{folder}/figures/{{name}}.{{ext}}", name=figures, ext=build.formats),
        "plotted": expand(f"{folder}/data/{{name}}.csv", name=figures),
        "tables": expand(f"{folder}/tables/{{name}}.{{ext}}", name=tables, ext=["csv", "md", "tex"]),
        "captions": expand(f"{folder}/captions/{{name}}.rst", name=figures + tables),
        "provenance": [f"results/evidence/what_ifs/{what_if}.provenance.json"],
    }

    rule:
        name:
            f"what_if_{what_if}"
        input:
            notebook=notebook,
            config=config_files,
            further=further,
        output:
            **saved,
            notebook=f"{folder}/notebook.ipynb",
        params:
            run=RUN,
            parameters=verbatim(build.parameters_of_what_if(what_if)),
            made_from=made_from(code, [notebook, *config_files, *further]),
        log:
            f"logs/what_ifs/{what_if}.log",
        priority: 1
        conda:
            ENVIRONMENT
        shell:
            signed(logged(NOTEBOOK))

    for paths in saved.values():
        WHAT_IF_RESULTS += paths
    WHAT_IF_RESULTS.append(f"{folder}/notebook.html")
