"""The pages of results/."""

# The pages that show the ledger or the models need the whole engine. A notebook's page needs only the templates.
SITE_CODE = PAGE_CODE + EXPORT_CODE + PAPER_CODE
EXPLORER_CODE = [*PAGE_CODE, *ENGINE_CODE, *PAPER_CODE, "present/explorer"]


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
        logged("{params.run} page {input:q} {output:q}")


rule write_explorer:
    input:
        ALL_CONFIG,
    output:
        "results/explorer.html",
    params:
        run=RUN,
        made_from=made_from(EXPLORER_CODE, ALL_CONFIG, build.papers, ARTICLE),
    log:
        "logs/explorer.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        logged("{params.run} explorer --output {output:q}")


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
        logged("{params.run} crosscheck-page")


NOTEBOOKS = [*build.papers, "mismatches", "theorems", *build.guides]
if ROBUSTNESS:
    NOTEBOOKS.append("robustness")

SHOWN = [
    *EVIDENCE,
    *ROBUSTNESS,
    *SCENARIO_RESULTS,
    *WHAT_IF_RESULTS,
    *expand("results/notebooks/{name}.html", name=NOTEBOOKS),
    *expand("results/scenarios/{name}/notebook.html", name=build.scenarios),
    *rules.write_ledger.output,
    *rules.write_explorer.output,
]
SITE = SHOWN + EXPORTS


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
        ranges=verbatim(json.dumps(build.ranges(build.sweeps))),
        what_ifs=verbatim(json.dumps(settings.model_dump()["what_ifs"])),
        guides=verbatim(json.dumps({name: guide.title for name, guide in build.guides.items()})),
        made_from=made_from(SITE_CODE, ALL_CONFIG, build.papers, ARTICLE),
    log:
        "logs/index.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        logged(
            "{params.run} index --formats {params.formats:q} --ranges {params.ranges:q} --what-ifs {params.what_ifs:q}"
            " --guides {params.guides:q}"
        )
