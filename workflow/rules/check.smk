"""The evidence on mismatches and theorems, the ledger, and the check that passes or fails the build."""

for topic in ("mismatches", "theorems"):
    step = steps.one(f"examine_{topic}", "run_notebook", **build.notebook(topic))

    rule:
        name:
            f"examine_{topic}"
        input:
            step.stamp,
        output:
            f"results/evidence/{topic}.json",
            f"results/notebooks/{topic}.ipynb",
        params:
            order=step.order,
        log:
            f"logs/{topic}.log",
        priority: 2
        conda:
            ENVIRONMENT
        shell:
            build.shell()


EVIDENCE = [*PAPER_RESULTS, *rules.examine_mismatches.output, *rules.examine_theorems.output]
step = steps.one("write_ledger", papers=build.papers)


rule write_ledger:
    input:
        EVIDENCE,
        step.stamp,
    output:
        report("results/claims.csv", caption="../report/claims.rst", category="Ledger"),
    params:
        order=step.order,
    log:
        "logs/ledger.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()


step = steps.one("check", papers=build.papers, strict=build.settings.strict)


rule check:
    input:
        EVIDENCE,
        rules.write_ledger.output,
        step.stamp,
    output:
        "results/check.txt",
    params:
        order=step.order,
    log:
        "logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()


# The snapshots are no declared output, or the check would renew them by itself.
step = steps.one("renew_snapshots", papers=build.papers)


rule renew_snapshots:
    input:
        PAPER_RESULTS,
        step.stamp,
    params:
        order=step.order,
    log:
        "logs/renew_snapshots.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        build.shell()


reach = build.notebook_setting("mismatches", "reach")
step = steps.one("calibrate", papers=build.papers, reach=reach, **build.settings.calibration.model_dump())


rule calibrate:
    input:
        step.stamp,
    output:
        "results/calibration.json",
    params:
        order=step.order,
    log:
        "logs/calibrate.log",
    conda:
        ENVIRONMENT
    shell:
        build.shell(echo=True)
