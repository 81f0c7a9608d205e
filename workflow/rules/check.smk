"""The evidence on mismatches and theorems, the ledger, and the check that passes or fails the build."""

for topic in outputs.TOPICS:

    rule:
        name:
            f"examine_{topic}"
        input:
            **inputs_of(topic, PAPER_CONFIG),
        output:
            evidence=f"results/evidence/{topic}.json",
            provenance=f"results/evidence/{topic}.provenance.json",
            notebook=f"results/notebooks/{topic}.ipynb",
        params:
            run=RUN_BEHIND_CHECK,
            parameters=verbatim(build.parameters(topic)),
            made_from=made_from_topic(topic),
        log:
            f"logs/{topic}.log",
        priority: 2
        conda:
            ENVIRONMENT
        shell:
            "{params.run} --made-from {params.made_from:q} papermill {input.notebook:q} {output.notebook:q}"
            " --parameters {params.parameters:q} --log {log:q} > {log:q} 2>&1"


rule write_ledger:
    input:
        expand("results/{paper}/values.json", paper=PAPERS),
        expand("results/evidence/{topic}.json", topic=outputs.TOPICS),
        LEDGER_CONFIG,
    output:
        ledger=report("results/claims.csv", caption="../report/claims.rst", category="Ledger"),
        provenance="results/evidence/build/ledger.provenance.json",
    params:
        run=RUN_BEHIND_CHECK,
        made_from=LEDGER_MADE_FROM,
    log:
        "logs/ledger.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} --made-from {params.made_from:q} ledger --output {output.ledger:q} > {log:q} 2>&1"


rule check:
    input:
        EVIDENCE,
        PAPER_EXPORTS,
        rules.write_ledger.output,
        LEDGER_CONFIG,
    output:
        "results/check.txt",
    params:
        run=RUN,
        strict=settings.strict,
        evidence=as_json(BEHIND_CHECK),
        made_from=CHECK_MADE_FROM,
    log:
        "logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} --made-from {params.made_from:q} check --strict {params.strict} --evidence {params.evidence:q}"
        " --output {output:q} > {log:q} 2>&1"


# The snapshots are no declared output, or the check would renew them by itself.
rule renew_snapshots:
    input:
        PAPER_RESULTS,
        PAPER_CONFIG,
    params:
        run=RUN,
    log:
        "logs/renew_snapshots.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} renew-snapshots > {log:q} 2>&1"


CALIBRATION = sources.named([*paths.SCRIPTS.glob("calibration/*.py"), *paths.SCRIPTS.glob("calibration/models/*.yaml")])


rule calibrate:
    input:
        script=sources.named([paths.SCRIPTS / "calibrate.py"]),
        trials=CALIBRATION,
        config=PAPER_CONFIG,
    output:
        "results/calibration.json",
    params:
        run=RUN,
        settings=verbatim(settings.calibration.model_dump_json()),
        reach=build.notebook_setting("mismatches", "reach"),
        made_from=made_from(LEDGER_CODE, PAPER_CONFIG + CALIBRATION, PAPERS),
    log:
        "logs/calibrate.log",
    threads: 4
    conda:
        ENVIRONMENT
    shell:
        "{params.run} script {input.script:q} --settings {params.settings:q} --reach {params.reach}"
        " --processes {threads} --output {output:q} 2>&1 | tee {log:q}"
