studying = step(audit_plan.study)
judging = step(audit_plan.claims)
tabulating_evidence = step(audit_plan.table)
drawing_evidence = step(audit_plan.figure)
listing_audit = step(check_plan.audit_manifest)


rule audit:
    """A verdict on each claim of the paper, with supporting figures."""
    input:
        audit_outputs,


rule study:
    """One group of claims, over many realizations."""
    input:
        studying.inputs,
        RECORDS,
    output:
        paths.STUDY,
    log:
        log_of(paths.STUDY),
    resources:
        mem_mb=studying.megabytes,
        runtime=studying.minutes,
    params:
        recipe=studying.recipe,
    run:
        studying.run(wildcards, input, output, log)


rule claims:
    """All verdicts in one table."""
    input:
        judging.inputs,
    output:
        reported(paths.CLAIMS, "4. Audit", "all claims", "verdicts"),
    log:
        log_of(paths.CLAIMS),
    localrule: True
    params:
        recipe=judging.recipe,
    run:
        judging.run(wildcards, input, output, log)


rule evidence_table:
    """The numbers of a supporting figure."""
    input:
        tabulating_evidence.inputs,
    output:
        reported(paths.EVIDENCE_TABLE, "4. Audit", "{evidence}", "table"),
    log:
        log_of(paths.EVIDENCE_TABLE),
    localrule: True
    params:
        recipe=tabulating_evidence.recipe,
    run:
        tabulating_evidence.run(wildcards, input, output, log)


rule draw_evidence:
    """A supporting figure."""
    input:
        drawing_evidence.inputs,
    output:
        pdf=paths.EVIDENCE_PDF,
        png=reported(paths.EVIDENCE_PNG, "4. Audit", "{evidence}", "picture"),
    log:
        log_of(paths.EVIDENCE_PDF),
    localrule: True
    params:
        recipe=drawing_evidence.recipe,
        caption=evidence_caption,
    run:
        drawing_evidence.run(wildcards, input, output, log)


rule audit_manifest:
    """What made the audit's outputs, and their checksums."""
    input:
        listing_audit.inputs,
    output:
        reported(paths.AUDIT_MANIFEST, "5. Provenance", "audit", "manifest"),
    log:
        log_of(paths.AUDIT_MANIFEST),
    localrule: True
    params:
        recipe=listing_audit.recipe,
    run:
        listing_audit.run(wildcards, input, output, log)
