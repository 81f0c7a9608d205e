"""The notebooks that teach by example. They save nothing but themselves."""

for guide, needs in build.guides.items():
    notebook = sources.notebook(guide)
    config_files = sources.named(needs.files)
    further = sources.declared_for(guide)

    rule:
        name:
            guide
        input:
            notebook=notebook,
            config=config_files,
            further=further,
        output:
            notebook=f"results/notebooks/{guide}.ipynb",
        params:
            run=RUN,
            parameters=verbatim(json.dumps(build.own_settings(guide))),
            made_from=made_from(NOTEBOOK_CODE + PAPER_CODE, [notebook, *config_files, *further]),
        log:
            f"logs/{guide}.log",
        priority: 1
        conda:
            ENVIRONMENT
        shell:
            logged(NOTEBOOK)
