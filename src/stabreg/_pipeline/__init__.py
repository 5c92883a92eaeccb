"""The workflow behind the Snakefile. It knows about the paper and files, not about Snakemake."""
