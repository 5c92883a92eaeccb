"""Sparse and matrix-free systems, in Krylov bases that serve every parameter."""
