"""The jobs that gather the studies' findings."""
