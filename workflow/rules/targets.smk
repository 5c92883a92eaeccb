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


rule followup:
    """The paper's two open questions, and rates of convergence. Not part of the default target."""
    input:
        figure_outputs("followup"),


rule report:
    """All that the report shows: the figures, the audit and the provenance."""
    input:
        report_outputs,


# `snakemake fig06`. An importing workflow keeps such names for itself.
for figure_name in [] if IS_IMPORTED else catalogue.figures:
    if figure_name != "all" and not workflow.is_rule(figure_name):

        rule:
            name:
                figure_name
            input:
                files_of(figure_name),
