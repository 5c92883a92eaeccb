from stabreg._pipeline.figures.plan import ANIMATION, DRAWING


rule table:
    """The numbers that a figure plots."""
    input:
        solutions=needed(plan.table, paths.SOLUTION),
        problems=needed(plan.table, paths.PROBLEM),
        factors=needed(plan.table, paths.FACTORS),
        recipe=recipe(plan.table),
    output:
        reported(paths.TABLE, section_of, "{figure}", "table"),
    log:
        log_of(paths.TABLE),
    resources:
        **sized(plan.table),
    run:
        run_stage("figures/*table.py", plan.table, wildcards, input, output, log)


rule draw_figure:
    """A whole figure, from its table alone."""
    input:
        table=needed(plan.figure, paths.TABLE),
        recipe=recipe(plan.figure),
    output:
        pdf=paths.PDF,
        png=reported(paths.PNG, section_of, "{figure}", "picture"),
        drawing=DRAWING,
    log:
        log_of(paths.PDF),
    resources:
        **sized(plan.figure),
    params:
        caption=caption_of,
    run:
        run_stage("drawing/draw.py", plan.figure, wildcards, input, output, log)


rule draw_panel:
    """One panel, copied from the drawing of its figure."""
    input:
        drawing=needed(plan.panel, DRAWING),
        recipe=recipe(plan.panel),
    output:
        paths.PANEL,
    log:
        log_of(paths.PANEL),
    localrule: True
    run:
        run_stage("drawing/copy_page.py", plan.panel, wildcards, input, output, log)


rule draw_svg:
    """A whole figure as SVG, made only when asked for."""
    input:
        table=needed(plan.svg, paths.TABLE),
        recipe=recipe(plan.svg),
    output:
        paths.SVG,
    log:
        log_of(paths.SVG),
    resources:
        **sized(plan.svg),
    run:
        run_stage("drawing/draw.py", plan.svg, wildcards, input, output, log)


rule booklet:
    """The method and the outcome, then every figure with its measurements and verdicts."""
    input:
        tables_and_pictures=needed(checks.booklet),
        recipe=recipe(checks.booklet),
    output:
        paths.BOOKLET,
    log:
        log_of(paths.BOOKLET),
    localrule: True
    run:
        run_stage("*/booklet/document.py", checks.booklet, wildcards, input, output, log)


rule animation:
    """The README's moving picture, made only when asked for."""
    input:
        solutions=needed(plan.animation),
        recipe=recipe(plan.animation),
    output:
        ANIMATION,
    log:
        log_of(ANIMATION),
    localrule: True
    run:
        run_stage("figures/animate.py", plan.animation, wildcards, input, output, log)
