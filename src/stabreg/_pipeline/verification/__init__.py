"""The expected numbers, and how tables are held to them."""
