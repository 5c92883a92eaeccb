tabulating = step(plan.table)
drawing_figure = step(plan.figure)
drawing_panel = step(plan.panel)


if not IS_IMPORTED:

    onstart:
        if workflow.cores > 1 and not workflow.non_local_exec:
            pool.warm_up()


rule table:
    """The numbers that a figure plots."""
    input:
        tabulating.inputs,
        RECORDS,
    output:
        reported(paths.TABLE, section_of, "{figure}", "table"),
    log:
        log_of(paths.TABLE),
    priority: 1
    resources:
        mem_mb=tabulating.megabytes,
        runtime=tabulating.minutes,
    params:
        recipe=tabulating.recipe,
    run:
        tabulating.run(wildcards, input, output, log)


rule draw_figure:
    """A whole figure, from its table alone."""
    input:
        drawing_figure.inputs,
    output:
        pdf=paths.PDF,
        png=reported(paths.PNG, section_of, "{figure}", "picture"),
    log:
        log_of(paths.PDF),
    priority: 1
    resources:
        mem_mb=drawing_figure.megabytes,
        runtime=drawing_figure.minutes,
    params:
        recipe=drawing_figure.recipe,
        caption=caption_of,
    run:
        drawing_figure.run(wildcards, input, output, log)


rule draw_panel:
    """One panel of a figure."""
    input:
        drawing_panel.inputs,
    output:
        paths.PANEL,
    log:
        log_of(paths.PANEL),
    resources:
        mem_mb=drawing_panel.megabytes,
        runtime=drawing_panel.minutes,
    params:
        recipe=drawing_panel.recipe,
    run:
        drawing_panel.run(wildcards, input, output, log)
