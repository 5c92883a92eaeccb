"""Figures, tables and numbers for a manuscript."""
