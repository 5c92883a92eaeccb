"""The experiments. Each is a job, and leaves claims and curves."""
