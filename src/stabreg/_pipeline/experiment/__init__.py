"""Problems, noise models, methods and choices of γ: one contract, and the jobs that call them."""
