"""The route through the SVD of A: shrink the space, diagonalize, and filter."""
