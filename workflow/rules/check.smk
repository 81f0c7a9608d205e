"""The evidence on mismatches and theorems, the ledger, and the check that passes or fails the build."""

for topic in ("mismatches", "theorems"):

    rule:
        name:
            f"examine_{topic}"
        input:
            build.source,
            build.paper_files,
            build.published_files,
            notebook=NOTEBOOKS / f"{topic}.ipynb",
        output:
            f"results/evidence/{topic}.json",
            f"results/notebooks/{topic}.html",
            notebook=f"results/notebooks/{topic}.ipynb",
        params:
            papermill=build.parameters(topic),
        log:
            f"logs/{topic}.log",
        conda:
            ENVIRONMENT
        shell:
            RUN_NOTEBOOK


EVIDENCE = [*PAPER_RESULTS, *rules.examine_mismatches.output, *rules.examine_theorems.output]


rule write_ledger:
    input:
        EVIDENCE,
    output:
        report("results/claims.csv", caption="../report/claims.rst", category="Ledger"),
    log:
        "logs/ledger.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        job("write_ledger {output:q}")


rule check:
    input:
        EVIDENCE,
        rules.write_ledger.output,
        build.snapshot_files,
    output:
        "results/check.txt",
    params:
        strict=build.settings.strict,
    log:
        "logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        job("check {params.strict} {output:q}")


# The snapshots are no declared output, or the check would renew them by itself.
rule renew_snapshots:
    input:
        PAPER_RESULTS,
    log:
        "logs/renew_snapshots.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        job("renew_snapshots")
