"""The evidence on mismatches and theorems, the ledger, and the check that passes or fails the build."""

PAPER_CONFIG = sources.config_of_papers(*build.papers)
PAPER_CODE = sources.code_of_papers(*build.papers)
SNAPSHOTS = sources.snapshots(*build.papers)

for topic in ("mismatches", "theorems"):
    notebook = sources.notebook(topic)
    code = NOTEBOOK_CODE + PAPER_CODE
    further = sources.declared_for(topic)
    content = sources.checksum(notebook, PAPER_CONFIG, code, further)
    parameters = build.parameters(topic)

    MADE_FROM[topic] = checksum_of_params(content, LIBRARIES, parameters)

    rule:
        name:
            f"examine_{topic}"
        input:
            notebook=notebook,
            config=PAPER_CONFIG,
            code=code,
            further=further,
        output:
            evidence=f"results/evidence/{topic}.json",
            notebook=f"results/notebooks/{topic}.ipynb",
            provenance=f"results/evidence/{topic}.provenance.json",
        params:
            run=RUN,
            content=content,
            libraries=LIBRARIES,
            parameters=verbatim(parameters),
            made_from=MADE_FROM[topic],
        log:
            f"logs/{topic}.log",
        priority: 2
        conda:
            ENVIRONMENT
        shell:
            "{params.run} notebook {input.notebook:q} {output.notebook:q} --parameters {params.parameters:q}"
            " --log {log:q} > {log:q} 2>&1"
            " && {params.run} provenance {output.evidence:q} --made-from {params.made_from}"
            " --output {output.provenance:q}"

    CHECKED_SOURCES += [notebook, *further]

EVIDENCE = [*PAPER_RESULTS, *rules.examine_mismatches.output, *rules.examine_theorems.output]
LEDGER_CONTENT = sources.checksum(PAPER_CONFIG, SNAPSHOTS, ENGINE_CODE, PAPER_CODE)


rule write_ledger:
    input:
        evidence=EVIDENCE,
        config=PAPER_CONFIG + SNAPSHOTS,
        code=ENGINE_CODE + PAPER_CODE,
    output:
        report("results/claims.csv", caption="../report/claims.rst", category="Ledger"),
    params:
        run=RUN,
        config_dir=CONFIG_DIR,
        results_dir=RESULTS_DIR,
        content=LEDGER_CONTENT,
        libraries=LIBRARIES,
        papers=PAPERS,
    log:
        "logs/ledger.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} ledger --config-dir {params.config_dir:q} --results-dir {params.results_dir:q}"
        " --papers {params.papers:q} --output {output:q} > {log:q} 2>&1"


CHECK_MADE_FROM = checksum_of_params(LEDGER_CONTENT, MADE_FROM, settings.strict)


rule check:
    input:
        evidence=EVIDENCE,
        ledger=rules.write_ledger.output,
        config=PAPER_CONFIG + SNAPSHOTS + sources.settings_file(),
        code=ENGINE_CODE + PAPER_CODE,
    output:
        "results/check.txt",
    params:
        run=RUN,
        config_dir=CONFIG_DIR,
        results_dir=RESULTS_DIR,
        content=LEDGER_CONTENT,
        libraries=LIBRARIES,
        papers=PAPERS,
        strict=settings.strict,
        evidence=verbatim(json.dumps(MADE_FROM)),
        made_from=CHECK_MADE_FROM,
    log:
        "logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} check --config-dir {params.config_dir:q} --results-dir {params.results_dir:q}"
        " --papers {params.papers:q} --strict {params.strict} --evidence {params.evidence:q}"
        " --made-from {params.made_from} --output {output:q} > {log:q} 2>&1"


verdict = Verdict(build, CHECKED_SOURCES + SNAPSHOTS + sources.settings_file(), CHECK_MADE_FROM, MADE_FROM)


# The snapshots are no declared output, or the check would renew them by itself.
rule renew_snapshots:
    input:
        figures=PAPER_RESULTS,
        config=PAPER_CONFIG + SNAPSHOTS,
        code=ENGINE_CODE,
    params:
        run=RUN,
        config_dir=CONFIG_DIR,
        results_dir=RESULTS_DIR,
        papers=PAPERS,
    log:
        "logs/renew_snapshots.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.run} renew-snapshots --config-dir {params.config_dir:q} --results-dir {params.results_dir:q}"
        " --papers {params.papers:q} > {log:q} 2>&1"


rule calibrate:
    input:
        config=PAPER_CONFIG,
        code=ENGINE_CODE + PAPER_CODE,
    output:
        "results/calibration.json",
    params:
        run=RUN,
        config_dir=CONFIG_DIR,
        content=sources.checksum(PAPER_CONFIG, ENGINE_CODE, PAPER_CODE),
        libraries=LIBRARIES,
        papers=PAPERS,
        settings=verbatim(settings.calibration.model_dump_json()),
        reach=build.notebook_setting("mismatches", "reach"),
    log:
        "logs/calibrate.log",
    threads: 4
    conda:
        ENVIRONMENT
    shell:
        "{params.run} calibrate --config-dir {params.config_dir:q} --papers {params.papers:q}"
        " --settings {params.settings:q} --reach {params.reach} --processes {threads} --output {output:q}"
        " 2>&1 | tee {log:q}"
