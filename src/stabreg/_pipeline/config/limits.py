"""The largest problems that a configuration may ask for."""

# The n up to which A may be held as a dense array.
MAX_DENSE_SIZE = 5000
# The n up to which heat is factored within 2 GB.
MAX_HEAT_SIZE = 30_000
# The entries of all the solutions that one figure's band is drawn from: 400 MB.
MAX_BAND_ENTRIES = 50_000_000
