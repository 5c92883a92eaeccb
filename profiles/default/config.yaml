cores: all
# A progress bar. It comes with stabreg.
logger: stabreg
# Rules hand their work to warm worker processes, so their bodies need no process of their own.
force-use-threads: true
# The default scheduler solves an integer program after every job, which costs more than a solve.
scheduler: greedy
# Otherwise it weighs every waiting job again each time that one ends.
scheduler-subsample: 16
# No limit on local jobs. Any other timespan is also waited out at the end of a run.
max-jobs-per-timespan: 10000/0s
rerun-incomplete: true
# The rules' memory requests bind only when there is a total.
resources:
  mem_mb: 8000
