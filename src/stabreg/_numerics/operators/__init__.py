"""Ways to hold A and L without their n² entries."""
