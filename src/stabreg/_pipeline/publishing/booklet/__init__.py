"""The booklet: each figure with what the paper claims of it, what it measures, and the verdict."""
