"""Choosing the parameter, the interval, and the checks of a fit. All routes share them."""
