"""From a rule to the process that runs its stage."""
