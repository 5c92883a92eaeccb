"""The ℓ1 penalty and constraints, on top of any linear route."""
