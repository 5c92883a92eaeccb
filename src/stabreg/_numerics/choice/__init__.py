"""Choosing the parameter, on any route."""

# Pickles of a `Solution` from version 0.1.0 look for the class here.
from stabreg._numerics.solution import Choice as Choice
