"""The content as one PDF."""
