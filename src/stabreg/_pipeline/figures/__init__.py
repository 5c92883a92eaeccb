"""One file for each kind of figure, and the jobs from solutions to pictures."""
