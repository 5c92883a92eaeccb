"""From a configuration to jobs: their files, settings, recipes and resources."""
