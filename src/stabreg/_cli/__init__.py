"""The `stabreg` command."""
