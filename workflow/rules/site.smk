"""The pages of results/."""

# The pages that show the ledger or the models need the whole engine. A notebook's page needs only the templates.
SITE_CODE = sorted({*PAGE_CODE, *EXPORT_CODE, *PAPER_CODE})
EXPLORER_CODE = sorted({*PAGE_CODE, *ENGINE_CODE, *sources.code("present/explorer")})


rule render_notebook:
    input:
        notebook="results/{place}.ipynb",
        code=PAGE_CODE,
    output:
        "results/{place}.html",
    params:
        run=RUN,
        results_dir=RESULTS_DIR,
        content=sources.checksum(PAGE_CODE),
        libraries=LIBRARIES,
    log:
        "logs/pages/{place}.log",
    wildcard_constraints:
        place=r"notebooks/[^/]+|scenarios/[^/]+/notebook",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} page {input.notebook:q} {output:q} --results-dir {params.results_dir:q} > {log:q} 2>&1"


rule write_explorer:
    input:
        config=ALL_CONFIG,
        code=EXPLORER_CODE,
    output:
        "results/explorer.html",
    params:
        run=RUN,
        config_dir=CONFIG_DIR,
        content=sources.checksum(ALL_CONFIG, EXPLORER_CODE),
        libraries=LIBRARIES,
        papers=PAPERS,
    log:
        "logs/explorer.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} explorer --config-dir {params.config_dir:q} --papers {params.papers:q} --output {output:q}"
        " > {log:q} 2>&1"


rule render_crosscheck:
    input:
        table=rules.compare_simulators.output,
        code=SITE_CODE,
    output:
        "results/crosscheck.html",
    params:
        run=RUN,
        results_dir=RESULTS_DIR,
        content=sources.checksum(SITE_CODE),
        libraries=LIBRARIES,
    log:
        "logs/render_crosscheck.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} crosscheck-page --results-dir {params.results_dir:q} > {log:q} 2>&1"


NOTEBOOKS = [*build.papers, "mismatches", "theorems"]
if ROBUSTNESS:
    NOTEBOOKS.append("robustness")

SITE = [
    *EVIDENCE,
    *EXPORTS,
    *ROBUSTNESS,
    *expand("results/notebooks/{name}.html", name=NOTEBOOKS),
    *expand("results/scenarios/{name}/notebook.html", name=build.scenarios),
    *rules.write_ledger.output,
    *rules.write_explorer.output,
]


rule write_index:
    input:
        linked=SITE,
        dag="results/dag.svg",
        scenarios=expand("results/scenarios/{name}/{file}", name=build.scenarios, file=["summary.json", "figure.png"]),
        crosscheck=build.crosscheck_once_asked_for,
        config=ALL_CONFIG,
        code=SITE_CODE,
    output:
        "results/index.html",
        expand("results/{page}.html", page=["gallery", "mismatches", "ledger", "notebooks"]),
    params:
        run=RUN,
        config_dir=CONFIG_DIR,
        results_dir=RESULTS_DIR,
        content=sources.checksum(ALL_CONFIG, SITE_CODE),
        libraries=LIBRARIES,
        papers=PAPERS,
        formats=" ".join(build.formats),
        ranges=verbatim(json.dumps(build.ranges(build.sweeps))),
    log:
        "logs/index.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} index --config-dir {params.config_dir:q} --results-dir {params.results_dir:q}"
        " --papers {params.papers:q} --formats {params.formats:q} --ranges {params.ranges:q} > {log:q} 2>&1"
