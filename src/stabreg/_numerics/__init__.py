"""The solver. It knows about arrays and nothing else."""

from stabreg._numerics.former_homes import keep_former_homes

keep_former_homes()
