"""The largest problems that a configuration may ask for."""

# The n up to which A may be held as a dense array.
MAX_DENSE_SIZE = 5000
# The entries of all the solutions that one figure is drawn from, or of one case's draws: 400 MB.
MAX_ENTRIES = 50_000_000
MAX_PANELS = 12
# The rows of a contest, each a case under one combination of `vary`: ours to draw, or a user's.
MAX_ROWS = 60
MAX_CUSTOM_ROWS = 500
# The steps of a user's iterative method, and those of all the draws of one curve in a history.
MAX_STEPS = 100_000
MAX_RECORDED_STEPS = 10_000_000
