"""What the routes without an SVD have in common."""
