"""The article. It comes after the check, so none stands beside a failed one."""

from hivrepro.inputs.article_plan import written_for
from hivrepro.paths import ARTICLE as ARTICLE_SOURCE

ARTICLE = []
if not build.why_no_article:
    suffix = "pdf" if "pdf" in build.formats else "png"
    text = sources.named(ARTICLE_SOURCE.glob("[!.]*"))

    rule write_article:
        input:
            rules.check.output,
            rules.write_ledger.output,
            EVIDENCE,
            ROBUSTNESS,
            LEDGER_CONFIG,
            text,
        output:
            article=report("results/article.pdf", caption="../report/article.rst", category="Article"),
            data="results/article.json",
            provenance="results/evidence/build/article.provenance.json",
        params:
            run=RUN,
            suffix=suffix,
            ranges=verbatim(json.dumps(build.ranges(written_for()["sweeps"]))),
            made_from=made_from([*LEDGER_CODE, "present/article"], [*LEDGER_CONFIG, *text]),
        log:
            "logs/article.log",
        localrule: True
        conda:
            ENVIRONMENT
        shell:
            signed(logged("{params.run} article --format {params.suffix} --ranges {params.ranges:q}"))

    ARTICLE = ["results/article.pdf"]
