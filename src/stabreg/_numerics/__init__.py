"""The solver. It knows about arrays and nothing else."""
