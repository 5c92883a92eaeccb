verifying = step(check_plan.verify)
recording = step(check_plan.record)
listing_figures = step(check_plan.manifest)
summarizing = step(check_plan.front_page)


rule verify:
    """Compare every table with its expected numbers. It has no output, so it always runs."""
    input:
        verifying.inputs,
    log:
        log_of("verify"),
    localrule: True
    run:
        verifying.run(wildcards, input, output, log)


rule update_expected:
    """Make the current numbers the expected ones."""
    input:
        recording.inputs,
    log:
        log_of("update_expected"),
    localrule: True
    run:
        recording.run(wildcards, input, output, log)


rule manifest:
    """What made the figures, and their checksums."""
    input:
        listing_figures.inputs,
    output:
        reported(paths.MANIFEST, "5. Provenance", "figures", "manifest"),
    log:
        log_of(paths.MANIFEST),
    localrule: True
    params:
        recipe=listing_figures.recipe,
    run:
        listing_figures.run(wildcards, input, output, log)


rule front_page:
    """The verdicts and provenance, for the report."""
    input:
        summarizing.inputs,
    output:
        paths.FRONT_PAGE,
    log:
        log_of(paths.FRONT_PAGE),
    localrule: True
    params:
        recipe=summarizing.recipe,
    run:
        summarizing.run(wildcards, input, output, log)
