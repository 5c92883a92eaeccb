# How the Snakemake workflow catalog is to describe this workflow.
usage:
  mandatory-flags:
    desc: >-
      Install stabreg beside Snakemake, from the same version of this repository; it brings all
      other software. The flag spares a process for each small job.
    flags: --force-use-threads
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
