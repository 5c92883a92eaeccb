"""The route for a large A without low rank."""
