rule table:
    """The numbers that a figure plots."""
    input:
        solutions=needed(plan.table, paths.SOLUTION),
        problems=needed(plan.table, paths.PROBLEM, paths.NOISE),
        factors=needed(plan.table, paths.FACTORS),
        records=RECORDS,
    output:
        reported(paths.TABLE, section_of, "{figure}", "table"),
    log:
        log_of(paths.TABLE),
    resources:
        **sized(plan.table),
    params:
        recipe=recipe(plan.table),
    run:
        run_stage("stages/*_table.py", plan.table, wildcards, input, output, log)


rule draw_figure:
    """A whole figure, from its table alone."""
    input:
        table=needed(plan.figure, paths.TABLE),
    output:
        pdf=paths.PDF,
        png=reported(paths.PNG, section_of, "{figure}", "picture"),
    log:
        log_of(paths.PDF),
    resources:
        **sized(plan.figure),
    params:
        recipe=recipe(plan.figure),
        caption=caption_of,
    run:
        run_stage("stages/draw.py", plan.figure, wildcards, input, output, log)


rule draw_panel:
    """One panel of a figure."""
    input:
        table=needed(plan.panel, paths.TABLE),
    output:
        paths.PANEL,
    log:
        log_of(paths.PANEL),
    resources:
        **sized(plan.panel),
    params:
        recipe=recipe(plan.panel),
    run:
        run_stage("stages/draw.py", plan.panel, wildcards, input, output, log)
