"""Convolutions, which a Fourier or cosine transform diagonalizes."""
