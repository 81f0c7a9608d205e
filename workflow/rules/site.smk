"""The pages of results/."""


rule render_notebook:
    input:
        "results/{place}.ipynb",
    output:
        "results/{place}.html",
    params:
        run=RUN,
        made_from=made_from(PAGE_CODE, (), ARTICLE),
    log:
        "logs/pages/{place}.log",
    wildcard_constraints:
        place=r"notebooks/[^/]+|(scenarios|what_ifs)/[^/]+/notebook",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} page {input:q} {output:q} > {log:q} 2>&1"


rule write_explorer:
    input:
        ALL_CONFIG,
    output:
        "results/explorer.html",
    params:
        run=RUN,
        made_from=made_from([*SITE_CODE, "present/explorer"], ALL_CONFIG, PAPERS, ARTICLE),
    log:
        "logs/explorer.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} explorer --output {output:q} > {log:q} 2>&1"


rule render_crosscheck:
    input:
        rules.compare_simulators.output,
    output:
        "results/crosscheck.html",
    params:
        run=RUN,
        made_from=made_from(SITE_CODE, (), ARTICLE),
    log:
        "logs/render_crosscheck.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} crosscheck-page > {log:q} 2>&1"


rule write_index:
    input:
        SHOWN,
        [path for path in EXPORTS if path.endswith(".provenance.json")],
        "results/dag.svg",
        ALL_CONFIG,
        sources.settings_file(),
        crosscheck=build.crosscheck_once_asked_for,
    output:
        expand("results/{page}.html", page=["index", "notebooks", "gallery", "mismatches", "ledger"]),
    params:
        run=RUN,
        formats=" ".join(build.formats),
        ranges=as_json(build.ranges(build.sweeps)),
        what_ifs=as_json(settings.model_dump()["what_ifs"]),
        guides=as_json({name: guide.title for name, guide in build.guides.items()}),
        made_from=made_from(SITE_CODE, ALL_CONFIG, PAPERS, ARTICLE),
    log:
        "logs/index.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} index --formats {params.formats:q} --ranges {params.ranges:q} --what-ifs {params.what_ifs:q}"
        " --guides {params.guides:q} > {log:q} 2>&1"
