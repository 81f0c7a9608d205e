"""The article. It comes after the check, so none stands beside a failed one."""

from hivrepro.inputs.article_plan import written_for

if ARTICLE:
    ARTICLE_TEXT = sources.named(paths.ARTICLE.glob("[!.]*"))

    rule write_article:
        input:
            rules.check.output,
            rules.write_ledger.output,
            EVIDENCE,
            ROBUSTNESS,
            LEDGER_CONFIG,
            ARTICLE_TEXT,
        output:
            article=report("results/article.pdf", caption="../report/article.rst", category="Article"),
            data="results/article.json",
            provenance="results/evidence/build/article.provenance.json",
        params:
            run=RUN,
            suffix="pdf" if "pdf" in build.formats else "png",
            ranges=as_json(build.ranges(written_for()["sweeps"])),
            made_from=made_from([*LEDGER_CODE, "present/article"], LEDGER_CONFIG + ARTICLE_TEXT),
        log:
            "logs/article.log",
        localrule: True
        conda:
            ENVIRONMENT
        shell:
            "{params.run} --made-from {params.made_from:q} article --format {params.suffix} --ranges {params.ranges:q}"
            " > {log:q} 2>&1"
