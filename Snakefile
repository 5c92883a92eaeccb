from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/terminal.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/checks.smk"


if not IS_IMPORTED:

    report: "workflow/report/front_page.rst"


rule all:
    """Every figure, with its table and its panels, and the booklet."""
    default_target: True
    input:
        figure_outputs(),
        paths.BOOKLET,
        report_inputs(),


rule main:
    """The figures of the main text."""
    input:
        figure_outputs("main"),


rule annex:
    """The figures of the annex."""
    input:
        figure_outputs("annex"),


rule supplement:
    """The figures of the supplement."""
    input:
        figure_outputs("supplement"),


rule companions:
    """Other readings and other solves of some figures."""
    input:
        figure_outputs("companion"),


# `snakemake fig06`. An importing workflow keeps such names for itself.
for figure_name in [] if IS_IMPORTED else catalogue.figures:
    if not workflow.is_rule(figure_name):

        rule:
            name:
                figure_name
            input:
                files_of(figure_name),
