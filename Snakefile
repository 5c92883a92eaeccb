# The way in. It repeats workflow/Snakefile, as an included file cannot set the default target.
include: "workflow/rules/index.smk"


rule all:
    """Every figure, with its table and its panels, and the booklet."""
    default_target: True
    input:
        default_outputs,
