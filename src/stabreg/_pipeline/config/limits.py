"""The largest problems that a configuration may ask for."""

# The n up to which A may be held as a dense array.
MAX_DENSE_SIZE = 5000
# The entries of all the solutions that one figure is drawn from, or of one case's draws: 400 MB.
MAX_ENTRIES = 50_000_000
MAX_PANELS = 12
