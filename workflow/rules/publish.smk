rule booklet:
    """The outcome, then every figure with its measurements and verdicts."""
    input:
        tables_and_pictures=needed(publishing.booklet),
        recipe=recipe(publishing.booklet),
    output:
        paths.BOOKLET,
    log:
        log_of(paths.BOOKLET),
    localrule: True
    run:
        run_stage("*/booklet/document.py", publishing.booklet, wildcards, input, output, log)


rule site:
    """The booklet's content as web pages, in figures/site/."""
    input:
        tables_and_pictures=needed(publishing.site),
        recipe=recipe(publishing.site),
    output:
        paths.SITE,
    log:
        log_of(paths.SITE),
    localrule: True
    run:
        run_stage("publishing/site/pages.py", publishing.site, wildcards, input, output, log)


rule explorer:
    """The numbers behind the site's slider."""
    input:
        solutions=needed(plan.explorer),
        recipe=recipe(plan.explorer),
    output:
        paths.EXPLORER,
    log:
        log_of(paths.EXPLORER),
    localrule: True
    run:
        run_stage("figures/explorer.py", plan.explorer, wildcards, input, output, log)


rule latex:
    """Figures, captions, tables and numbers for a manuscript, in figures/latex/."""
    input:
        tables_and_pictures=needed(publishing.latex),
        recipe=recipe(publishing.latex),
    output:
        paths.LATEX,
    log:
        log_of(paths.LATEX),
    localrule: True
    run:
        run_stage("publishing/latex/folder.py", publishing.latex, wildcards, input, output, log)
