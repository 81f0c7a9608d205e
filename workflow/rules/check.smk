"""The evidence on mismatches and theorems, the ledger, and the check that passes or fails the build."""

SNAPSHOTS = sources.snapshots(*build.papers)
EVIDENCE = [*PAPER_RESULTS]

for topic in ("mismatches", "theorems"):
    notebook = sources.notebook(topic)
    further = sources.declared_for(topic)
    parameters = build.parameters(topic)
    read = [notebook, *PAPER_CONFIG, *further]
    written = {
        "evidence": f"results/evidence/{topic}.json",
        "notebook": f"results/notebooks/{topic}.ipynb",
        "provenance": f"results/evidence/{topic}.provenance.json",
    }
    EVIDENCE += written.values()

    rule:
        name:
            f"examine_{topic}"
        input:
            notebook=notebook,
            config=PAPER_CONFIG,
            further=further,
        output:
            **written,
        params:
            run=RUN_BEHIND_CHECK,
            parameters=verbatim(parameters),
            made_from=verdict.rests_on(topic, NOTEBOOK_CODE + PAPER_CODE, read, parameters),
        log:
            f"logs/{topic}.log",
        priority: 2
        conda:
            ENVIRONMENT
        shell:
            signed(logged(NOTEBOOK))


LEDGER_CODE = ENGINE_CODE + PAPER_CODE
LEDGER_CONFIG = PAPER_CONFIG + SNAPSHOTS


rule write_ledger:
    input:
        expand("results/{paper}/values.json", paper=build.papers),
        expand("results/evidence/{topic}.json", topic=["mismatches", "theorems"]),
        LEDGER_CONFIG,
    output:
        ledger=report("results/claims.csv", caption="../report/claims.rst", category="Ledger"),
        provenance="results/evidence/build/ledger.provenance.json",
    params:
        run=RUN_BEHIND_CHECK,
        made_from=verdict.rests_on("build/ledger", LEDGER_CODE, LEDGER_CONFIG, verdict.evidence),
    log:
        "logs/ledger.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        signed(logged("{params.run} ledger --output {output.ledger:q}"))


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
        evidence=verbatim(json.dumps(verdict.evidence)),
        made_from=verdict.made_from(LEDGER_CODE),
    log:
        "logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        logged(
            "{params.run} check --strict {params.strict} --evidence {params.evidence:q} --made-from {params.made_from:q}"
            " --output {output:q}"
        )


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
        logged("{params.run} renew-snapshots")


rule calibrate:
    input:
        PAPER_CONFIG,
    output:
        "results/calibration.json",
    params:
        run=RUN,
        settings=verbatim(settings.calibration.model_dump_json()),
        reach=build.notebook_setting("mismatches", "reach"),
        made_from=made_from(LEDGER_CODE, PAPER_CONFIG, build.papers),
    log:
        "logs/calibrate.log",
    threads: 4
    conda:
        ENVIRONMENT
    shell:
        logged_and_shown(
            "{params.run} calibrate --settings {params.settings:q} --reach {params.reach} --processes {threads}"
            " --output {output:q}"
        )
