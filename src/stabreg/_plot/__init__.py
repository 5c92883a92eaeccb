"""The picture that shows why a solution can be trusted, or not."""

import os
import sys
from contextlib import suppress

# Matplotlib refuses to load if MPLBACKEND names a backend that is not installed, as a notebook's
# does in every other environment. No backend is needed here, but a valid one is still the user's.
if "matplotlib" not in sys.modules and (_backend := os.environ.pop("MPLBACKEND", None)):
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend
